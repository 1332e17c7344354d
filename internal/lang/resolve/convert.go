package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

func constant(t *model.Type, value ...int64) *model.Expr {
	return &model.Expr{Op: model.OpConst, Type: t, Value: value}
}

func absent(t *model.Type) *model.Expr { return constant(t, make(model.Value, t.Size)...) }

// apply returns an operation that stands where its first argument does, or nil if an argument is nil.
func apply(op model.Op, t *model.Type, args ...*model.Expr) *model.Expr {
	if slices.Contains(args, nil) {
		return nil
	}
	e := &model.Expr{Op: op, Type: t, Args: args}
	if len(args) > 0 {
		e.Pos = args[0].Pos
	}
	return e
}

// bare returns a type without its "?".
func bare(t *model.Type) *model.Type {
	if t.Kind == model.Optional {
		return t.Elem
	}
	return t
}

func unwrapped(e *model.Expr) *model.Expr {
	if e.Type.Kind == model.Optional {
		return apply(model.OpUnwrap, e.Type.Elem, e)
	}
	return e
}

// compatible reports whether values of the types can be assigned to and compared with each other.
func compatible(a, b *model.Type) bool {
	a, b = bare(a), bare(b)
	return a.Kind == model.Int && b.Kind == model.Int || a.Same(b)
}

// bounds returns the least and greatest that a number can be.
func bounds(e *model.Expr) (lo, hi int64) {
	if e.Op == model.OpConst {
		return e.Value[0], e.Value[0]
	}
	return e.Type.Lo, e.Type.Hi
}

func within(inner, outer *model.Type) bool { return outer.Lo <= inner.Lo && inner.Hi <= outer.Hi }

// value resolves an expression whose value goes into a place of type to.
func (s *scope) value(x *syntax.Expr, to *model.Type) *model.Expr {
	if to == nil {
		return nil
	}
	if x.Form == syntax.If {
		return s.placed(x, apply(model.OpIf, to, s.truth(x.Args[0]), s.value(x.Args[1], to), s.value(x.Args[2], to)))
	}
	return s.convert(s.expr(x, to), to, x.At)
}

func (s *scope) truth(x *syntax.Expr) *model.Expr { return s.value(x, model.BoolType) }

func (s *scope) convert(e *model.Expr, to *model.Type, at int) *model.Expr {
	switch {
	case e == nil:
		return nil
	case !compatible(e.Type, to):
		s.mismatch(at, to.String(), e)
		return nil
	case e.Type.Same(to):
		return e
	case to.Kind == model.Optional:
		wrapped := apply(model.OpWrap, to, s.convert(unwrapped(e), to.Elem, at))
		if e.Type.Kind != model.Optional {
			return wrapped
		}
		return apply(model.OpIf, to, apply(model.OpPresent, model.BoolType, e), wrapped, absent(to))
	case e.Type.Kind == model.Optional:
		return s.convert(unwrapped(e), to, at)
	case within(e.Type, to):
		return e
	}
	if lo, hi := bounds(e); hi < to.Lo || lo > to.Hi {
		message := fmt.Sprintf("%s is outside %d..%d", e, to.Lo, to.Hi)
		if s.mustFit {
			s.fail(at, message)
			return nil
		}
		s.warn(at, message+", so the range check fails wherever this is reached")
	}
	return apply(model.OpNarrow, to, e)
}

func (s *scope) mismatch(at int, expected string, e *model.Expr) {
	found := e.Type.String()
	if e.Type.Kind == model.Int && e.Type.Name == "" {
		found = "a number"
	}
	s.fail(at, fmt.Sprintf("expected %s, found %s", expected, found))
}

// join returns the type that holds the values of two compatible ones.
func join(a, b *model.Type) *model.Type {
	t := bare(a)
	if u := bare(b); t.Kind == model.Int && !within(u, t) {
		t = model.NewRange(min(t.Lo, u.Lo), max(t.Hi, u.Hi))
	}
	if a.Kind == model.Optional || b.Kind == model.Optional {
		return model.NewOptional(t)
	}
	return t
}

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
	e := constants.bounded(constants.value(x, t))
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

// evaluate works out values that are built from constants. Arithmetic on those has bounds that meet.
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
		return model.Value{e.Type.Lo}, e.Type.Lo == e.Type.Hi && (e.Op != model.OpMod || parts[1] > 0)
	default:
		return nil, false
	}
}

// holdsToken reports whether a value has an opaque part. A nil value stands for all the values of t.
func holdsToken(t *model.Type, v model.Value) bool {
	part := func(t *model.Type, offset int) bool {
		if v == nil {
			return holdsToken(t, nil)
		}
		return holdsToken(t, v[offset:offset+t.Size])
	}
	switch t.Kind {
	case model.Optional:
		return (v == nil || v[0] != 0) && part(t.Elem, 1)
	case model.Record:
		return slices.ContainsFunc(t.Fields, func(f *model.Field) bool { return part(f.Type, f.Offset) })
	case model.Array:
		for i := range t.Len() {
			if part(t.Elem, i*t.Elem.Size) {
				return true
			}
		}
		return false
	default:
		return t.Kind == model.Opaque
	}
}

const tokenInProduct = "a product machine cannot make up an opaque value: it must come from a signal or a parameter, and a variable for it must be optional"

// Limits on what expressions and actions come to once conversions, conditions and procedures are written out.
const (
	maxWeight = 100_000    // in one cell
	maxWork   = 20_000_000 // in one spec
)

// bounded refuses a cell's whole expression if it is too large, or makes up a token where none may be.
func (s *scope) bounded(e *model.Expr) *model.Expr {
	if e == nil || !s.charge(s.weigh(e, 0)) {
		return nil
	}
	if s.machine != nil && s.machine.Role == model.Product && makesToken(e) {
		s.fail(0, tokenInProduct)
		return nil
	}
	return e
}

func makesToken(e *model.Expr) bool {
	switch {
	case e.Op == model.OpConst:
		return holdsToken(e.Type, e.Value)
	case e.Op == model.OpChoice && e.Choice.Values == nil:
		return holdsToken(e.Type, nil)
	case e.Op == model.OpChoice:
		return slices.ContainsFunc(e.Choice.Values, func(v model.Value) bool { return holdsToken(e.Type, v) })
	}
	return slices.ContainsFunc(e.Args, makesToken)
}

// weigh adds the size of an expression to a total, and gives up once that is too large.
func (s *scope) weigh(e *model.Expr, total int) int {
	total++
	if e.Condition != nil {
		total += s.r.weights[e.Condition.Pos]
	}
	for _, arg := range e.Args {
		if total > maxWeight {
			break
		}
		total = s.weigh(arg, total)
	}
	return total
}

// charge counts weight against the limits for the cell and for the spec.
func (s *scope) charge(weight int) bool {
	refused := s.weight > maxWeight
	if s.weight += weight; s.weight > maxWeight && !refused {
		s.fail(0, fmt.Sprintf("with conditions and procedures written out, this has more than %d parts", maxWeight))
	}
	return s.weight <= maxWeight && s.spend(weight)
}

func (c cell) spend(work int) bool {
	refused := c.r.work > maxWork
	if c.r.work += work; c.r.work > maxWork && !refused {
		c.fail(0, fmt.Sprintf("with every *, condition and procedure written out, the spec has more than %d parts", maxWork))
	}
	return c.r.work <= maxWork
}
