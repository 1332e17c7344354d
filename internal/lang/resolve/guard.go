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
	subject string
	holds   big.Int // a bit for each value, from the lowest
}

// truthTableOf returns nil for any other guard.
func truthTableOf(guard *model.Expr) *truthTable {
	subjects := subjectsOf(guard, nil)
	if len(subjects) == 0 || !subjects[0].Type.IsScalar() || subjects[0].Type.Count() > maxTried {
		return nil
	}
	t := &truthTable{subject: subjects[0].String()}
	if slices.ContainsFunc(subjects, func(e *model.Expr) bool { return e.String() != t.subject }) {
		return nil
	}
	for i := range subjects[0].Type.Count() {
		t.holds.SetBit(&t.holds, int(i), uint(given(guard, subjects[0].Type.Lo+int64(i))))
	}
	return t
}

func (t *truthTable) meets(u *truthTable) bool {
	return t != nil && u != nil && t.subject == u.subject && new(big.Int).And(&t.holds, &u.holds).Sign() != 0
}

// isPlain reports whether given works an operation out. Any other expression is a subject.
func isPlain(e *model.Expr) bool {
	return e.Op == model.OpConst && e.Type.IsScalar() || e.Op >= model.OpNot && e.Op != model.OpMod
}

func subjectsOf(e *model.Expr, found []*model.Expr) []*model.Expr {
	switch {
	case e == nil:
	case !isPlain(e):
		found = append(found, e)
	default:
		for _, arg := range e.Args {
			found = subjectsOf(arg, found)
		}
	}
	return found
}

// given returns the value of an expression whose only subject has a value.
func given(e *model.Expr, subject int64) int64 {
	if !isPlain(e) {
		return subject
	}
	if e.Op == model.OpConst {
		return e.Value[0]
	}
	args := make([]int64, len(e.Args))
	for i, arg := range e.Args {
		args[i] = given(arg, subject)
	}
	a, b := args[0], args[len(args)-1]
	var holds bool
	switch e.Op {
	case model.OpNegate:
		return -a
	case model.OpAdd:
		return a + b
	case model.OpSubtract:
		return a - b
	case model.OpMultiply, model.OpAnd:
		return a * b
	case model.OpOr:
		return a | b
	case model.OpNot:
		return 1 - a
	case model.OpEqual, model.OpIn:
		holds = slices.Contains(args[1:], a)
	case model.OpNotEqual:
		holds = a != b
	case model.OpLess:
		holds = a < b
	case model.OpLessEqual, model.OpImplies:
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
