package golang

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// analysis works out what expressions and actions can do, and remembers that for conditions and procedures.
type analysis struct {
	conditions map[*model.Condition]bool
	procedures map[*model.Procedure]effects
}

func newAnalysis() analysis {
	return analysis{map[*model.Condition]bool{}, map[*model.Procedure]effects{}}
}

// canFail reports whether the code for e needs the step's flag.
func (a analysis) canFail(e *model.Expr) bool {
	switch {
	case e == nil:
		return false
	case e.Op == model.OpUnwrap, e.Op == model.OpNarrow,
		e.Op == model.OpMod && !plainModulo(e), e.Op == model.OpIndex && !plainIndex(e),
		e.Op == model.OpCondition && a.conditionCanFail(e.Condition):
		return true
	}
	return slices.ContainsFunc(e.Args, a.canFail)
}

func (a analysis) conditionCanFail(c *model.Condition) bool {
	can, known := a.conditions[c]
	if !known {
		can = a.canFail(c.Body)
		a.conditions[c] = can
	}
	return can
}

// plainModulo reports whether Go's % gives the tables' mod.
func plainModulo(e *model.Expr) bool {
	n, divisor := e.Args[0], e.Args[1]
	return n.Type.Lo >= 0 && divisor.Op == model.OpConst && divisor.Value[0] > 0
}

// plainIndex reports whether an index needs no check. A number's type is not enough: a row runs on after it has failed,
// and its numbers may then be anything.
func plainIndex(e *model.Expr) bool {
	bounds, index := e.Args[0].Type.Index, e.Args[1]
	return bounds.Kind == model.Enum || index.Op == model.OpConst && bounds.Lo <= index.Value[0] && index.Value[0] <= bounds.Hi
}

// effects bounds what some actions do, on any path through them.
type effects struct {
	canFail       bool
	sends, timers int
	signals       map[*model.Signal]int
}

// combine adds other to e, if the two follow each other, or takes the larger, if they are alternatives.
func (e *effects) combine(other effects, operator func(a, b int) int) {
	e.canFail = e.canFail || other.canFail
	e.sends, e.timers = operator(e.sends, other.sends), operator(e.timers, other.timers)
	for signal, n := range other.signals {
		e.signals[signal] = operator(e.signals[signal], n)
	}
}

func sum(a, b int) int    { return a + b }
func larger(a, b int) int { return max(a, b) }

func (a analysis) effects(actions []*model.Action) effects {
	total := effects{signals: map[*model.Signal]int{}}
	for _, action := range actions {
		total.canFail = total.canFail || slices.ContainsFunc(operands(action), a.canFail)
		switch action.Kind {
		case model.Send:
			total.sends++
			total.signals[action.Signal]++
		case model.Start, model.Stop:
			total.timers++
		case model.Call:
			total.combine(a.procedureEffects(action.Procedure), sum)
		case model.If:
			branch := a.effects(action.Then)
			branch.combine(a.effects(action.Else), larger)
			total.combine(branch, sum)
		}
	}
	return total
}

func (a analysis) procedureEffects(p *model.Procedure) effects {
	e, known := a.procedures[p]
	if !known {
		e = a.effects(p.Body)
		a.procedures[p] = e
	}
	return e
}

// needsOutput reports whether the code for actions with these effects uses the step's output.
func (e effects) needsOutput() bool { return e.canFail || e.sends > 0 || e.timers > 0 }

// mostEffects bounds what any one row of the machine does.
func (a analysis) mostEffects(m *model.Machine) effects {
	most := a.effects(nil)
	for _, row := range m.Rows {
		most.combine(a.effects(row.Actions), larger)
	}
	return most
}
