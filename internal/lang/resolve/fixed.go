package resolve

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// fixedIn returns the value that a cell gives to a type, or nil.
func (r *resolver) fixedIn(c cell, t *model.Type) model.Value {
	x, ok := parse(c, (*syntax.Parser).Expr)
	if !ok {
		return nil
	}
	return r.scope(c).fixed(x, t)
}

// fixed returns the value of an expression that may use only literals and constants, or nil.
func (s *scope) fixed(x *syntax.Expr, t *model.Type) model.Value {
	constants := &scope{cell: s.cell, mustFit: true}
	e := constants.validated(constants.value(x, t))
	if e == nil {
		return nil
	}
	value, ok := evaluate(e)
	if !ok {
		s.fail(x.At, "expected a fixed value of "+t.String())
		return nil
	}
	return append(model.Value{}, value...)
}

// evaluate folds an expression that is built from constants.
func evaluate(e *model.Expr) (model.Value, bool) {
	var parts model.Value
	for _, arg := range e.Args {
		part, ok := evaluate(arg)
		if !ok {
			return nil, false
		}
		parts = append(parts, part...)
	}
	switch e.Op {
	case model.OpConst:
		return e.Value, true
	case model.OpRecord, model.OpArray:
		return parts, true
	case model.OpWrap:
		// An optional is laid out as a presence flag and then its value.
		return append(model.Value{1}, parts...), true
	case model.OpUnwrap:
		return parts[1:], parts[0] != 0
	case model.OpField:
		return e.Field.Of(parts), true
	case model.OpNot:
		return model.Value{1 - parts[0]}, true
	case model.OpNarrow:
		return parts, e.Type.Lo <= parts[0] && parts[0] <= e.Type.Hi
	case model.OpNegate, model.OpAdd, model.OpSubtract, model.OpMultiply, model.OpMod:
		// Interval arithmetic has done the sum already: with constant operands, the type is a range of one number.
		exact := e.Type.Lo == e.Type.Hi
		badDivisor := e.Op == model.OpMod && parts[1] < 1
		return model.Value{e.Type.Lo}, exact && !badDivisor
	default:
		return nil, false
	}
}
