package resolve

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

func (s *scope) arithmetic(op model.Op, x *syntax.Expr) *model.Expr {
	a := s.number(x.Args[0])
	b := s.number(x.Args[1])
	if a == nil || b == nil {
		return nil
	}
	if _, hi := bounds(b); op == model.OpMod && hi < 1 {
		s.warn(x.Args[1].At, "the divisor is under 1, so the range check fails wherever this is reached")
	}
	lo, hi := resultBounds(op, a, b)
	if lo < -syntax.MaxNumber || hi > syntax.MaxNumber {
		s.fail(x.Name.At, "this could reach 2^62, which is too large")
		return nil
	}
	return operation(op, model.NewRange(lo, hi), a, b)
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
