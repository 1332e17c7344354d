package resolve

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

func (s *scope) arithmetic(op model.Op, x *syntax.Expr) *model.Expr {
	a, b := s.operands(op, x)
	if a == nil || b == nil {
		return nil
	}
	if _, hi := bounds(b); op == model.OpMod && hi < 1 {
		s.warn(x.Args[1].At, "the divisor is under 1, so the range check fails wherever this is reached")
	}
	lo, hi := resultBounds(op, a, b)
	if lo < -syntax.MaxNumber || hi > syntax.MaxNumber {
		message := "this could reach 2^62, which is too large"
		if a.Type.Duration || b.Type.Duration {
			message = "this could exceed 146 years; give its parts narrower types, such as 1s..60s"
		}
		s.fail(x.Name.At, message)
		return nil
	}
	t := model.NewRange(lo, hi)
	t.Duration = a.Type.Duration || b.Type.Duration
	if t.Duration && lo < 0 {
		s.fail(x.Name.At, "a duration cannot be multiplied by a number that could be negative")
		return nil
	}
	return operation(op, t, a, b)
}

// operands resolves both sides. Durations can be added to each other, and multiplied by numbers.
func (s *scope) operands(op model.Op, x *syntax.Expr) (a, b *model.Expr) {
	switch op {
	case model.OpAdd:
		return s.quantities(x.Args[0], x.Args[1])
	case model.OpMultiply:
		a = s.quantity(x.Args[0], nil)
		if a == nil || !a.Type.Duration {
			return a, s.quantity(x.Args[1], nil)
		}
		return a, s.number(x.Args[1])
	default:
		return s.number(x.Args[0]), s.number(x.Args[1])
	}
}

// resultBounds is interval arithmetic. Operands lie within ±syntax.MaxNumber, so sums and differences cannot overflow.
func resultBounds(op model.Op, a, b *model.Expr) (lo, hi int64) {
	aLo, aHi := bounds(a)
	bLo, bHi := bounds(b)
	switch {
	case op == model.OpAdd:
		return aLo + bLo, aHi + bHi
	case op == model.OpSubtract:
		return aLo - bHi, aHi - bLo
	case op == model.OpMultiply:
		corners := []int64{product(aLo, bLo), product(aLo, bHi), product(aHi, bLo), product(aHi, bHi)}
		return slices.Min(corners), slices.Max(corners)
	case aLo == aHi && bLo == bHi && bLo > 0:
		// mod of two constants. Unlike Go's %, it is never negative.
		rest := (aLo%bLo + bLo) % bLo
		return rest, rest
	}
	return 0, max(bHi-1, 0)
}

// product multiplies, and saturates at math.MaxInt64 whatever the sign: the caller refuses both alike.
func product(a, b int64) int64 {
	if model.Times(magnitude(a), magnitude(b)) > syntax.MaxNumber {
		return math.MaxInt64
	}
	return a * b
}

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }
