package resolve

import (
	"math/big"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// maxTried bounds the values over which a guard is worked out.
const maxTried = 256

// truthTable is a guard that depends on one small value alone, worked out for each value that it may have.
// Guards that read more may be kept apart by what is reachable, which only the search can tell.
type truthTable struct {
	operand string  // the value that it reads, as text
	holds   big.Int // a bit for each value, from the lowest
}

// truthTableOf returns nil for any other guard.
func truthTableOf(guard *model.Expr, tokens int) *truthTable {
	operands := operandsOf(guard, nil)
	if len(operands) == 0 || !operands[0].Type.IsScalar() || operands[0].Type.Count() > maxTried {
		return nil
	}
	t := &truthTable{operand: operands[0].String()}
	if slices.ContainsFunc(operands, func(e *model.Expr) bool { return e.String() != t.operand }) {
		return nil
	}
	domain := operands[0].Type.WithTokens(tokens)
	for i := range domain.Count() {
		result := evaluateAt(guard, domain.Lo+int64(i))
		t.holds.SetBit(&t.holds, int(i), uint(result))
	}
	return t
}

// overlaps reports whether some value makes both guards true. Either table may be nil.
func (t *truthTable) overlaps(u *truthTable) bool {
	return t != nil && u != nil && t.operand == u.operand && new(big.Int).And(&t.holds, &u.holds).Sign() != 0
}

// isInterpreted reports whether evaluateAt works an operation out. Any other expression is an operand: an unknown.
func isInterpreted(e *model.Expr) bool {
	if e.Op == model.OpConst {
		return e.Type.IsScalar()
	}
	// The operators of logic, comparison and arithmetic come last in model.Op. Of these only mod can fail.
	return e.Op >= model.OpNot && e.Op != model.OpMod
}

func operandsOf(e *model.Expr, found []*model.Expr) []*model.Expr {
	switch {
	case e == nil:
	case !isInterpreted(e):
		found = append(found, e)
	default:
		for _, arg := range e.Args {
			found = operandsOf(arg, found)
		}
	}
	return found
}

// evaluateAt returns the value of an expression whose only operand has a value. False is 0 and true is 1.
func evaluateAt(e *model.Expr, operand int64) int64 {
	if !isInterpreted(e) {
		return operand
	}
	if e.Op == model.OpConst {
		return e.Value[0]
	}
	args := make([]int64, len(e.Args))
	for i, arg := range e.Args {
		args[i] = evaluateAt(arg, operand)
	}
	a := args[0]
	b := args[len(args)-1]
	var holds bool
	switch e.Op {
	case model.OpNegate:
		return -a
	case model.OpAdd:
		return a + b
	case model.OpSubtract:
		return a - b
	case model.OpMultiply:
		return a * b
	case model.OpAnd:
		holds = a != 0 && b != 0
	case model.OpOr:
		holds = a != 0 || b != 0
	case model.OpImplies:
		holds = a == 0 || b != 0
	case model.OpNot:
		holds = a == 0
	case model.OpEqual, model.OpIn:
		holds = slices.Contains(args[1:], a)
	case model.OpNotEqual:
		holds = a != b
	case model.OpLess:
		holds = a < b
	case model.OpLessEqual:
		holds = a <= b
	case model.OpGreater:
		holds = a > b
	default:
		holds = a >= b
	}
	if holds {
		return 1
	}
	return 0
}
