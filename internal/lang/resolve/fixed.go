package resolve

import (
	"slices"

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
	case model.OpIf:
		if parts[0] != 0 {
			return parts[1:][:e.Type.Size], true
		}
		return parts[1+e.Type.Size:], true
	case model.OpIndex:
		array := e.Args[0].Type
		i := parts[array.Size] - array.Index.Lo
		if i < 0 || i >= int64(array.Len()) {
			return nil, false
		}
		return parts[int(i)*e.Type.Size:][:e.Type.Size], true
	case model.OpAnd, model.OpOr, model.OpImplies, model.OpEqual, model.OpNotEqual, model.OpIn,
		model.OpLess, model.OpLessEqual, model.OpGreater, model.OpGreaterEqual:
		if related(e, parts) {
			return model.Value{1}, true
		}
		return model.Value{0}, true
	case model.OpNarrow:
		return parts, e.Type.Lo <= parts[0] && parts[0] <= e.Type.Hi
	case model.OpNegate:
		return model.Value{-parts[0]}, true
	case model.OpAdd, model.OpSubtract, model.OpMultiply, model.OpMod:
		// With constant operands, interval arithmetic gives a range of one number.
		result, _ := resultBounds(e.Op, constant(e.Args[0].Type, parts[0]), constant(e.Args[1].Type, parts[1]))
		return model.Value{result}, e.Op != model.OpMod || parts[1] >= 1
	default:
		return nil, false
	}
}

// related applies a comparison or a connective to the values of its operands, laid end to end.
func related(e *model.Expr, operands model.Value) bool {
	size := e.Args[0].Type.Size
	equal := false
	for i := 1; i < len(e.Args); i++ {
		equal = equal || slices.Equal(operands[:size], operands[i*size:][:size])
	}
	switch e.Op {
	case model.OpAnd:
		return operands[0] != 0 && operands[1] != 0
	case model.OpOr:
		return operands[0] != 0 || operands[1] != 0
	case model.OpImplies:
		return operands[0] == 0 || operands[1] != 0
	case model.OpLess:
		return operands[0] < operands[1]
	case model.OpLessEqual:
		return operands[0] <= operands[1]
	case model.OpGreater:
		return operands[0] > operands[1]
	case model.OpGreaterEqual:
		return operands[0] >= operands[1]
	case model.OpNotEqual:
		return !equal
	default:
		return equal
	}
}
