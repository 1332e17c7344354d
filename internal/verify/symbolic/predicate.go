package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// split is a set of states, divided by the value that an expression has in them.
type split struct {
	parts  []part  // none is empty, and no two have the same value
	broken mdd.Set // where it cannot be evaluated
}

type part struct {
	value  model.Value
	states mdd.Set
}

var (
	no  = model.Value{0}
	yes = model.Value{1}
)

func (s split) where(value model.Value) mdd.Set {
	for _, p := range s.parts {
		if slices.Equal(p.value, value) {
			return p.states
		}
	}
	return mdd.Empty
}

func (sp *space) addPart(s *split, value model.Value, states mdd.Set) {
	if states == mdd.Empty {
		return
	}
	sp.forest.Spend(len(s.parts))
	for i, p := range s.parts {
		if slices.Equal(p.value, value) {
			s.parts[i].states = sp.forest.Union(p.states, states)
			return
		}
	}
	s.parts = append(s.parts, part{value, states})
}

func (sp *space) addSplit(s *split, more split) {
	s.broken = sp.forest.Union(s.broken, more.broken)
	for _, p := range more.parts {
		sp.addPart(s, p.value, p.states)
	}
}

// evaluate divides states by the value of a part of a claim. Like the interpreter, it evaluates an operand only
// where that is needed, so that the claim fails to evaluate in the same states.
func (sp *space) evaluate(e *model.Expr, states mdd.Set) split {
	if states == mdd.Empty {
		return split{}
	}
	if leaves := engine.LeavesOf(e); len(leaves) == 1 && leaves[0] == e {
		return sp.evaluateLeaf(e, states)
	}
	switch e.Op {
	case model.OpAnd:
		return sp.choice(e.Args[0], e.Args[1], constant(model.BoolType, no), states)
	case model.OpOr:
		return sp.choice(e.Args[0], constant(model.BoolType, yes), e.Args[1], states)
	case model.OpImplies:
		return sp.choice(e.Args[0], e.Args[1], constant(model.BoolType, yes), states)
	case model.OpIf:
		return sp.choice(e.Args[0], e.Args[1], e.Args[2], states)
	case model.OpIn:
		return sp.evaluate(asAlternatives(e), states)
	}
	var s split
	sp.operands(&s, e, nil, states)
	return s
}

func constant(t *model.Type, v model.Value) *model.Expr {
	return &model.Expr{Op: model.OpConst, Type: t, Value: v}
}

// asAlternatives writes "x in (a, b)" as "x = a or x = b".
func asAlternatives(e *model.Expr) *model.Expr {
	either := constant(model.BoolType, no)
	for _, candidate := range slices.Backward(e.Args[1:]) {
		equal := &model.Expr{Op: model.OpEqual, Type: model.BoolType, Args: []*model.Expr{e.Args[0], candidate}}
		either = &model.Expr{Op: model.OpOr, Type: model.BoolType, Args: []*model.Expr{equal, either}}
	}
	return either
}

func (sp *space) choice(condition, then, otherwise *model.Expr, states mdd.Set) split {
	decided := sp.evaluate(condition, states)
	s := split{broken: decided.broken}
	sp.addSplit(&s, sp.evaluate(then, decided.where(yes)))
	sp.addSplit(&s, sp.evaluate(otherwise, decided.where(no)))
	return s
}

// operands adds to a split the values of an operation that needs all its operands, the first of which are known.
func (sp *space) operands(s *split, e *model.Expr, known []*model.Expr, states mdd.Set) {
	if len(known) < len(e.Args) {
		operand := e.Args[len(known)]
		values := sp.evaluate(operand, states)
		s.broken = sp.forest.Union(s.broken, values.broken)
		for _, p := range values.parts {
			sp.operands(s, e, append(known, constant(operand.Type, p.value)), p.states)
		}
		return
	}
	sp.forest.Spend(valueWork)
	operation := *e
	operation.Args = known
	value, err := interp.Evaluate(&operation, localWorld(nil))
	if err != nil {
		s.broken = sp.forest.Union(s.broken, states)
		return
	}
	sp.addPart(s, value, states)
}

func (sp *space) evaluateLeaf(e *model.Expr, states mdd.Set) split {
	if e.Op != model.OpEmpty {
		in := sp.instances[engine.InstancesIn(e)[0].Index]
		return sp.splitAt(states, in.level, func(local uint32) (model.Value, bool) {
			value, err := interp.Evaluate(e, localWorld(in.locals.value(local)))
			return value, err == nil
		})
	}
	q, linked := sp.wiring.To[model.End{Instance: e.Instance, Port: e.Port}]
	if !linked {
		return split{parts: []part{{yes, states}}}
	}
	return sp.splitAt(states, sp.queues[q].level, func(contents uint32) (model.Value, bool) {
		if contents == emptyQueue {
			return yes, true
		}
		return no, true
	})
}

// splitAt divides states by a function of one level, which may fail.
func (sp *space) splitAt(states mdd.Set, level int, function func(uint32) (model.Value, bool)) (s split) {
	const failed = -1
	var results numbering
	classes := map[uint32]int{}
	fails := false
	for _, value := range sp.forest.Values(states, level) {
		sp.forest.Spend(valueWork)
		classes[value] = failed
		if result, ok := function(value); ok {
			classes[value] = int(results.number(result))
		} else {
			fails = true
		}
	}
	inClass := func(class int) mdd.Set {
		return sp.forest.Filter(states, level, func(value uint32) bool { return classes[value] == class })
	}
	for class := range results.packed {
		s.parts = append(s.parts, part{results.value(uint32(class)), inClass(class)})
	}
	if fails {
		s.broken = inClass(failed)
	}
	return s
}

// localWorld is all that a leaf needs.
type localWorld model.Value

func (w localWorld) Local(*model.Instance) model.Value { return model.Value(w) }
func (localWorld) Empty(model.End) bool                { return true }
