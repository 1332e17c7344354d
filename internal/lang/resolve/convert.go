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

// operation returns an operation that stands where its first argument does, or nil if an argument is nil.
func operation(op model.Op, t *model.Type, args ...*model.Expr) *model.Expr {
	if slices.Contains(args, nil) {
		return nil
	}
	e := &model.Expr{Op: op, Type: t, Args: args}
	if len(args) > 0 {
		e.Pos = args[0].Pos
	}
	return e
}

// withoutOptional returns a type without its "?".
func withoutOptional(t *model.Type) *model.Type {
	if t.Kind == model.Optional {
		return t.Elem
	}
	return t
}

func unwrapped(e *model.Expr) *model.Expr {
	if e.Type.Kind == model.Optional {
		return operation(model.OpUnwrap, e.Type.Elem, e)
	}
	return e
}

// compatible reports whether values of the types can be assigned to and compared with each other.
func compatible(a, b *model.Type) bool {
	a = withoutOptional(a)
	b = withoutOptional(b)
	return a.Kind == model.Int && b.Kind == model.Int && a.Duration == b.Duration || a.Same(b)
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
		condition := s.truth(x.Args[0])
		if branch := s.branchTaken(condition, x); branch != nil {
			return s.value(branch, to)
		}
		return s.placed(x, operation(model.OpIf, to, condition, s.value(x.Args[1], to), s.value(x.Args[2], to)))
	}
	return s.convert(s.expr(x, to), to, x.At)
}

func (s *scope) truth(x *syntax.Expr) *model.Expr { return s.value(x, model.BoolType) }

// convert makes explicit each step from e's type to another: wrapping, unwrapping and the range check.
func (s *scope) convert(e *model.Expr, to *model.Type, at int) *model.Expr {
	switch {
	case e == nil:
		return nil
	case !compatible(e.Type, to):
		expected := to.String()
		if to.Duration {
			expected = "a duration such as 4s"
		}
		s.mismatch(at, expected, e)
		return nil
	case e.Type.Same(to):
		return e
	case to.Kind == model.Optional:
		wrapped := operation(model.OpWrap, to, s.convert(unwrapped(e), to.Elem, at))
		if e.Type.Kind != model.Optional {
			return wrapped
		}
		return operation(model.OpIf, to, operation(model.OpPresent, model.BoolType, e), wrapped, absent(to))
	case e.Type.Kind == model.Optional:
		return s.convert(unwrapped(e), to, at)
	case within(e.Type, to):
		return e
	}
	if lo, hi := bounds(e); hi < to.Lo || lo > to.Hi {
		message := fmt.Sprintf("%s is outside %s", e, to.Bounds())
		if s.mustFit {
			s.fail(at, message)
			return nil
		}
		s.warn(at, message+", so the range check fails wherever this is reached")
	}
	return operation(model.OpNarrow, to, e)
}

func (s *scope) mismatch(at int, expected string, e *model.Expr) {
	found := e.Type.String()
	if e.Type.Kind == model.Int && e.Type.Name == "" {
		found = describe(e.Type)
	}
	s.fail(at, fmt.Sprintf("expected %s, found %s", expected, found))
}

// join returns the type that holds the values of two compatible ones.
func join(a, b *model.Type) *model.Type {
	t := withoutOptional(a)
	if u := withoutOptional(b); t.Kind == model.Int && !within(u, t) {
		t = rangeLike(t, min(t.Lo, u.Lo), max(t.Hi, u.Hi))
	}
	if a.Kind == model.Optional || b.Kind == model.Optional {
		return model.NewOptional(t)
	}
	return t
}

// valueIn resolves the cell as a value of a type.
func (s *scope) valueIn(t *model.Type) *model.Expr {
	x, ok := parse(s.cell, (*syntax.Parser).Expr)
	if !ok {
		return nil
	}
	return s.validated(s.value(x, t))
}
