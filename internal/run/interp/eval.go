package interp

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// evaluator computes expressions. After a failure it carries on with harmless values,
// so that callers need look at failure only once, at the end.
type evaluator struct {
	local     model.Value
	input     model.Value
	row       *model.Row // whose choices are in input
	arguments model.Value
	world     World // claims only

	inspect func(int64) // see NewInspected; usually nil

	scratch model.Value
	failure string
}

func (ev *evaluator) fail(why string) {
	if ev.failure == "" {
		ev.failure = why
	}
}

// look returns a value's first number, on which what happens next depends.
func (ev *evaluator) look(v model.Value) int64 {
	if ev.inspect != nil {
		ev.inspect(v[0])
	}
	return v[0]
}

func (ev *evaluator) equal(a, b model.Value) bool {
	for i := range a {
		if a[i] != b[i] {
			return ev.look(a[i:]) == ev.look(b[i:])
		}
	}
	return true
}

// alloc returns n zeros that stay valid until scratch is reset.
func (ev *evaluator) alloc(n int) model.Value {
	start := len(ev.scratch)
	ev.scratch = append(ev.scratch, make(model.Value, n)...)
	return ev.scratch[start : start+n : start+n]
}

func (ev *evaluator) localOf(e *model.Expr) model.Value {
	if e.Instance != nil {
		return ev.world.Local(e.Instance)
	}
	return ev.local
}

// value evaluates e. For a variable, or a part of one, the result is the variable's own storage.
func (ev *evaluator) value(e *model.Expr) model.Value {
	switch e.Op {
	case model.OpConst:
		return e.Value
	case model.OpVariable:
		return e.Variable.Of(ev.localOf(e))
	case model.OpArgument:
		return e.Variable.Of(ev.arguments)
	case model.OpInput:
		return ev.input
	case model.OpChoice:
		return ev.choice(e.Choice)
	case model.OpField:
		return e.Field.Of(ev.value(e.Args[0]))
	case model.OpIndex:
		return ev.element(e)
	case model.OpRecord, model.OpArray:
		return ev.concat(e.Args)
	case model.OpWrap:
		v := ev.alloc(e.Type.Size)
		v[0] = 1
		copy(v[1:], ev.value(e.Args[0]))
		return v
	case model.OpUnwrap:
		v := ev.value(e.Args[0])
		if ev.look(v) == 0 {
			ev.fail(e.Args[0].String() + " is absent")
		}
		return v[1:]
	case model.OpIf:
		if ev.holds(e.Args[0]) {
			return ev.value(e.Args[1])
		}
		return ev.value(e.Args[2])
	case model.OpCondition:
		outer := ev.arguments
		ev.arguments = ev.concat(e.Args)
		v := ev.value(e.Condition.Body)
		ev.arguments = outer
		return v
	}
	v := ev.alloc(1)
	v[0] = ev.scalar(e)
	return v
}

func (ev *evaluator) concat(parts []*model.Expr) model.Value {
	size := 0
	for _, part := range parts {
		size += part.Type.Size
	}
	v := ev.alloc(size)
	rest := v
	for _, part := range parts {
		rest = rest[copy(rest, ev.value(part)):]
	}
	return v
}

func (ev *evaluator) choice(wanted *model.Choice) model.Value {
	rest := ev.input
	for _, c := range ev.row.Choices[:slices.Index(ev.row.Choices, wanted)] {
		rest = rest[c.Type.Size:]
	}
	return rest[:wanted.Type.Size]
}

func (ev *evaluator) element(e *model.Expr) model.Value {
	array, index := ev.value(e.Args[0]), ev.scalar(e.Args[1])
	t := e.Args[0].Type
	if index < t.Index.Lo || index > t.Index.Hi {
		ev.fail(fmt.Sprintf("%s has no element %d", e.Args[0], index))
		index = t.Index.Lo
	}
	return array[int(index-t.Index.Lo)*t.Elem.Size:][:t.Elem.Size]
}

func (ev *evaluator) scalar(e *model.Expr) int64 {
	switch e.Op {
	case model.OpConst, model.OpVariable, model.OpArgument, model.OpInput, model.OpChoice,
		model.OpField, model.OpIndex, model.OpUnwrap, model.OpIf, model.OpCondition:
		return ev.look(ev.value(e))
	case model.OpNarrow:
		n := ev.scalar(e.Args[0])
		if n < e.Type.Lo || n > e.Type.Hi {
			ev.fail(fmt.Sprintf("%s gives %s, which is outside %s", e.Args[0], e.Type.Format(model.Value{n}), e.Type.Bounds()))
		}
		return n
	case model.OpNegate:
		return -ev.scalar(e.Args[0])
	case model.OpAdd:
		return ev.scalar(e.Args[0]) + ev.scalar(e.Args[1])
	case model.OpSubtract:
		return ev.scalar(e.Args[0]) - ev.scalar(e.Args[1])
	case model.OpMultiply:
		return ev.scalar(e.Args[0]) * ev.scalar(e.Args[1])
	case model.OpMod:
		n, divisor := ev.scalar(e.Args[0]), ev.scalar(e.Args[1])
		if divisor < 1 {
			ev.fail(fmt.Sprintf("the divisor in %s is %d", e, divisor))
			return 0
		}
		if n %= divisor; n < 0 {
			n += divisor
		}
		return n
	}
	if ev.holds(e) {
		return 1
	}
	return 0
}

func (ev *evaluator) holds(e *model.Expr) bool {
	switch e.Op {
	case model.OpActive:
		return ev.look(ev.localOf(e)[e.Timer.Offset:]) != 0
	case model.OpInState:
		state := int(ev.localOf(e)[0])
		if inst := e.Instance; inst != nil && inst.Machine.Unevaluable != nil && inst.Machine.Unevaluable.Index == state {
			ev.fail("the `where` of one of its events has no value")
		}
		return slices.ContainsFunc(e.States, func(s *model.State) bool { return s.Index == state })
	case model.OpEmpty:
		return ev.world.Empty(model.End{Instance: e.Instance, Port: e.Port})
	case model.OpPresent:
		return ev.look(ev.value(e.Args[0])) != 0
	case model.OpNot:
		return !ev.holds(e.Args[0])
	case model.OpAnd:
		return ev.holds(e.Args[0]) && ev.holds(e.Args[1])
	case model.OpOr:
		return ev.holds(e.Args[0]) || ev.holds(e.Args[1])
	case model.OpImplies:
		return !ev.holds(e.Args[0]) || ev.holds(e.Args[1])
	case model.OpEqual:
		return ev.equal(ev.value(e.Args[0]), ev.value(e.Args[1]))
	case model.OpNotEqual:
		return !ev.equal(ev.value(e.Args[0]), ev.value(e.Args[1]))
	case model.OpLess:
		return ev.scalar(e.Args[0]) < ev.scalar(e.Args[1])
	case model.OpLessEqual:
		return ev.scalar(e.Args[0]) <= ev.scalar(e.Args[1])
	case model.OpGreater:
		return ev.scalar(e.Args[0]) > ev.scalar(e.Args[1])
	case model.OpGreaterEqual:
		return ev.scalar(e.Args[0]) >= ev.scalar(e.Args[1])
	case model.OpIn:
		v := ev.value(e.Args[0])
		return slices.ContainsFunc(e.Args[1:], func(other *model.Expr) bool { return ev.equal(v, ev.value(other)) })
	}
	return ev.look(ev.value(e)) != 0
}
