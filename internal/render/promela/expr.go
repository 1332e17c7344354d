package promela

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// scope is where an expression or an action stands.
type scope struct {
	*run
	self      *instance // nil in a claim
	input     value
	arguments value
	choices   map[*model.Choice]value
	watched   []watchedTimer
}

var operators = map[model.Op]string{
	model.OpLess: "<", model.OpLessEqual: "<=", model.OpGreater: ">", model.OpGreaterEqual: ">=",
	model.OpAdd: "+", model.OpSubtract: "-", model.OpMultiply: "*",
}

// eval translates an expression, and tells the run when evaluating it would fail.
func (s scope) eval(e *model.Expr) value { return s.shortened(s.evalInFull(e)) }

func (s scope) shortened(v value) value {
	v = slices.Clone(v)
	for i, t := range v {
		v[i] = s.system.parts.shortened(t)
	}
	return v
}

func (s scope) evalInFull(e *model.Expr) value {
	switch e.Op {
	case model.OpConst:
		return s.system.literal(e.Pos, e.Type, e.Value)
	case model.OpVariable:
		return s.read(s.owner(e).local[e.Variable.Offset:][:e.Type.Size])
	case model.OpArgument:
		return s.arguments[e.Variable.Offset:][:e.Type.Size]
	case model.OpInput:
		return s.input
	case model.OpChoice:
		return s.choices[e.Choice]
	case model.OpField:
		return s.eval(e.Args[0])[e.Field.Offset:][:e.Type.Size]
	case model.OpIndex:
		return s.element(e)
	case model.OpRecord, model.OpArray:
		return s.evalAll(e.Args)
	case model.OpWrap:
		return append(value{yes}, s.eval(e.Args[0])...)
	case model.OpUnwrap:
		v := s.eval(e.Args[0])
		s.fail(model.Range, not(v[0]))
		return v[1:]
	case model.OpIf:
		condition := s.term(e.Args[0])
		return eitherValue(condition, s.evalIf(condition, e.Args[1]), s.evalIf(not(condition), e.Args[2]))
	case model.OpCondition:
		s.arguments = s.evalAll(e.Args)
		return s.eval(e.Condition.Body)
	}
	return value{s.scalar(e)}
}

func (s scope) scalar(e *model.Expr) term {
	switch e.Op {
	case model.OpActive:
		return s.read(s.owner(e).local[e.Timer.Offset:][:1])[0]
	case model.OpInState:
		return s.owner(e).machine.in(s.system.now(s.owner(e).local[0]), e.States)
	case model.OpEmpty:
		queues := s.system.queuesTo(s.owner(e))
		if i := slices.IndexFunc(queues, func(q *queue) bool { return q.To.Port == e.Port }); i >= 0 {
			return binary(queues[i].count(), "==", number(0))
		}
		return yes
	case model.OpEqual:
		return s.eval(e.Args[0]).equals(s.eval(e.Args[1]))
	case model.OpNotEqual:
		return not(s.eval(e.Args[0]).equals(s.eval(e.Args[1])))
	case model.OpIn:
		v, found := s.eval(e.Args[0]), no
		for _, candidate := range e.Args[1:] {
			found = or(found, v.equals(s.evalIf(not(found), candidate)))
		}
		return found
	}

	a := s.term(e.Args[0])
	switch e.Op {
	case model.OpPresent:
		return a
	case model.OpNarrow:
		s.failOutside(a, e.Args[0].Type, e.Type)
		return a
	case model.OpNot:
		return not(a)
	case model.OpNegate:
		return binary(number(0), "-", a)
	case model.OpAnd:
		return and(a, s.evalIf(a, e.Args[1])[0])
	case model.OpOr:
		return or(a, s.evalIf(not(a), e.Args[1])[0])
	case model.OpImplies:
		return or(not(a), s.evalIf(a, e.Args[1])[0])
	case model.OpMod:
		b := s.term(e.Args[1])
		if e.Args[1].Type.Lo < 1 {
			// Parts are computed whether or not the step fails, so even then there must be no division by zero.
			s.fail(model.Range, binary(b, "<", number(1)))
			b = either(binary(b, "<", number(1)), number(1), b)
		}
		if e.Args[0].Type.Lo < 0 {
			a = binary(binary(a, "%", b), "+", b)
		}
		return binary(a, "%", b)
	}
	b := s.term(e.Args[1])
	result := binary(a, operators[e.Op], b)
	if max(-e.Type.Lo, scaled(e.Type).Hi) <= largest {
		return result
	}
	s.system.wide = true
	if e.Op == model.OpMultiply {
		divisor := either(binary(b, "==", number(0)), number(1), magnitude(b))
		s.fail(model.Range, binary(magnitude(a), ">", binary(number(largest), "/", divisor)))
	} else {
		s.fail(model.Range, binary(magnitude(result), ">", number(largest)))
	}
	if result.constant && max(-result.value, result.value) > largest {
		return number(0)
	}
	return result
}

func magnitude(t term) term { return either(binary(t, "<", number(0)), binary(number(0), "-", t), t) }

func (s scope) term(e *model.Expr) term { return s.eval(e)[0] }

// evalIf translates an expression that is evaluated only on a condition.
func (s scope) evalIf(condition term, e *model.Expr) (v value) {
	if condition.is(0) {
		return slices.Repeat(value{no}, e.Type.Size)
	}
	s.assuming(condition, func() { v = s.eval(e) })
	return v
}

func (s scope) evalAll(all []*model.Expr) value {
	var v value
	for _, e := range all {
		v = append(v, s.eval(e)...)
	}
	return v
}

func (s scope) owner(e *model.Expr) *instance {
	if s.self != nil {
		return s.self
	}
	return s.system.instances[e.Instance.Index]
}

func (s scope) failOutside(n term, from, to *model.Type) {
	from = scaled(from)
	to = scaled(to)
	if from.Lo < to.Lo && to.Lo > -largest {
		s.fail(model.Range, binary(n, "<", number(min(to.Lo, largest+1))))
	}
	if from.Hi > to.Hi && to.Hi < largest {
		s.fail(model.Range, binary(n, ">", number(max(to.Hi, -largest-1))))
	}
}

// selected returns, for each element of the array in an OpIndex, the condition that it is the one meant.
func (s scope) selected(e *model.Expr) []term {
	array, index := e.Args[0].Type, s.term(e.Args[1])
	s.failOutside(index, e.Args[1].Type, array.Index)
	each := make([]term, array.Len())
	for i := range each {
		each[i] = value{index}.equals(s.system.literal(e.Pos, array.Index, model.Value{array.Index.Lo + int64(i)}))
	}
	return each
}

func (s scope) element(e *model.Expr) value {
	array, size := s.eval(e.Args[0]), e.Type.Size
	v := array[len(array)-size:]
	for i, meant := range slices.Backward(s.selected(e)) {
		v = s.shortened(eitherValue(meant, array[i*size:][:size], v))
	}
	return v
}

// place is variables that an assignment writes if a condition holds.
type place struct {
	when  term
	cells value
}

// places returns all that the target of an assignment may be.
func (s scope) places(e *model.Expr) []place {
	if e.Op == model.OpVariable {
		return []place{{yes, s.self.local[e.Variable.Offset:][:e.Type.Size]}}
	}
	outer := s.places(e.Args[0])
	var all []place
	part := func(when term, offset int) {
		for _, p := range outer {
			all = append(all, place{and(p.when, when), p.cells[offset:][:e.Type.Size]})
		}
	}
	switch e.Op {
	case model.OpField:
		part(yes, e.Field.Offset)
	case model.OpUnwrap:
		s.eval(e)
		part(yes, 1)
	default:
		for i, meant := range s.selected(e) {
			part(meant, i*e.Type.Size)
		}
	}
	return all
}
