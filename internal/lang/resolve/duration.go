package resolve

import (
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// quantity resolves a number or a duration. If a name could be either, it is taken to be of the same sort as like.
func (s *scope) quantity(x *syntax.Expr, like *model.Type) *model.Expr {
	if like == nil || withoutOptional(like).Kind != model.Int {
		like = model.NewRange(0, 0) // all ranges are compatible, so its bounds do not matter
	}
	e := s.expr(x, withoutOptional(like))
	if e == nil {
		return nil
	}
	if withoutOptional(e.Type).Kind != model.Int {
		s.mismatch(x.At, describe(withoutOptional(like)), e)
		return nil
	}
	return unwrapped(e)
}

// quantities resolves two numbers or two durations, or returns two nils.
func (s *scope) quantities(x, y *syntax.Expr) (a, b *model.Expr) {
	a = s.quantity(x, nil)
	if a == nil {
		s.quantity(y, nil)
		return nil, nil
	}
	b = s.quantity(y, a.Type)
	if b == nil {
		return nil, nil
	}
	if !compatible(a.Type, b.Type) {
		s.mismatch(y.At, describe(a.Type), b)
		return nil, nil
	}
	return a, b
}

// rangeLike returns lo..hi, of numbers or of durations as t is.
func rangeLike(t *model.Type, lo, hi int64) *model.Type {
	like := model.NewRange(lo, hi)
	like.Duration = t.Duration
	return like
}

// extreme resolves min(a, b) or max(a, b) as a choice between the two.
func (s *scope) extreme(x *syntax.Expr) *model.Expr {
	if len(x.Args) != 2 {
		s.fail(x.At, x.Name.Text+" takes two numbers or two durations")
		return nil
	}
	a, b := s.quantities(x.Args[0], x.Args[1])
	if a == nil {
		return nil
	}
	// Each stands twice in the result, so nesting would double the size at every level.
	if s.validated(a) == nil || s.validated(b) == nil {
		return nil
	}
	firstWins := model.OpLessEqual
	if strings.EqualFold(x.Name.Text, "max") {
		firstWins = model.OpGreaterEqual
	}
	first, firstFixed := evaluate(a)
	second, secondFixed := evaluate(b)
	if firstFixed && secondFixed {
		n := min(first[0], second[0])
		if firstWins == model.OpGreaterEqual {
			n = max(first[0], second[0])
		}
		return constant(rangeLike(a.Type, n, n), n)
	}
	return operation(model.OpIf, join(tightened(a), tightened(b)), operation(firstWins, model.BoolType, a, b), a, b)
}

// tightened gives a named constant the type of its one value, and returns e's type.
func tightened(e *model.Expr) *model.Type {
	if e.Op == model.OpConst {
		e.Type = rangeLike(e.Type, e.Value[0], e.Value[0])
	}
	return e.Type
}

func isExtreme(name string) bool {
	return strings.EqualFold(name, "min") || strings.EqualFold(name, "max")
}

// fixedDuration returns the value of a duration that may use only literals and constants.
func (s *scope) fixedDuration(x *syntax.Expr) (time.Duration, bool) {
	if x.Form == syntax.Duration {
		return time.Duration(x.Value), true
	}
	value := s.fixed(x, model.NewDurations(0, syntax.MaxNumber))
	if value == nil {
		return 0, false
	}
	return time.Duration(value[0]), true
}

// durationRange resolves a cell such as "4s", "0s..200ms" or "T1..64 * T1".
func (r *resolver) durationRange(c cell) (least, most time.Duration, ok bool) {
	span, ok := parse(c, (*syntax.Parser).Span)
	if !ok {
		return 0, 0, false
	}
	least, ok = r.scope(c).fixedDuration(span.Least)
	if !ok || span.Most == nil {
		return least, least, ok
	}
	most, ok = r.scope(c).fixedDuration(span.Most)
	if ok && most < least {
		c.fail(span.Most.At, "the shorter duration comes first")
		return 0, 0, false
	}
	return least, most, ok
}

// timerRange resolves a timer's Duration cell. It returns zeros after a mistake.
func (r *resolver) timerRange(c cell) (least, most time.Duration) {
	least, most, ok := r.durationRange(c)
	if !ok {
		return 0, 0
	}
	if least == 0 {
		c.fail(0, "a timer's duration must be above zero")
		return 0, 0
	}
	return least, most
}

// startDuration resolves the duration that a start action names, with the check that the timer permits it.
func (s *scope) startDuration(timer *model.Timer, x *syntax.Expr) *model.Expr {
	if x == nil || timer == nil || timer.Max == 0 {
		return nil
	}
	return s.validated(s.valueOrAny(x, model.NewDurations(timer.Min, timer.Max), timer.Name))
}
