package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// expr resolves an expression, or returns nil. The type wanted, which may be nil, only settles what is not evident.
func (s *scope) expr(x *syntax.Expr, want *model.Type) *model.Expr {
	if s.claims != nil {
		x = s.asInstance(&s.claims.instances, x)
		if x != nil {
			x = s.withInstance(&s.claims.instances, x)
		}
		if x == nil {
			return nil
		}
	}
	return s.placed(x, s.exprByForm(x, want))
}

// placed gives e, which may be nil, the position of x.
func (s *scope) placed(x *syntax.Expr, e *model.Expr) *model.Expr {
	if e != nil {
		e.Pos = s.At(x.At)
	}
	return e
}

func (s *scope) exprByForm(x *syntax.Expr, want *model.Type) *model.Expr {
	switch x.Form {
	case syntax.Number:
		return constant(model.NewRange(x.Value, x.Value), x.Value)
	case syntax.Duration:
		if x.Value > syntax.MaxNumber {
			s.fail(x.At, "here a duration must be under 146 years")
			return nil
		}
		return constant(rangeLike(model.DurationType, x.Value, x.Value), x.Value)
	case syntax.Truth:
		return constant(model.BoolType, x.Value)
	case syntax.Token:
		return s.token(x, want)
	case syntax.Ident:
		return s.ident(x.Name, want)
	case syntax.Select:
		return s.selection(x)
	case syntax.Index:
		return s.index(s.expr(x.Args[0], nil), x)
	case syntax.Apply:
		return s.application(x, want)
	case syntax.List, syntax.Fill:
		return s.array(x, want)
	case syntax.If:
		return s.conditional(x, want)
	case syntax.In:
		return s.membership(x)
	case syntax.Quantifier:
		return s.quantifier(x)
	case syntax.Unary:
		return s.unary(x)
	case syntax.Binary:
		return s.binary(x)
	default:
		s.fail(x.At, "any can only be a whole value that a none row assigns, sends or passes")
		return nil
	}
}

func (s *scope) token(x *syntax.Expr, want *model.Type) *model.Expr {
	switch {
	case x.Value < 1 || x.Value > model.MaxTokens:
		s.fail(x.At, fmt.Sprintf("the tokens are #1 to #%d", model.MaxTokens))
	case want == nil:
		s.fail(x.At, "the type of this token is not evident")
	case withoutOptional(want).Kind != model.Opaque:
		s.fail(x.At, fmt.Sprintf("expected %s, found a token", want))
	default:
		return constant(withoutOptional(want), x.Value-1)
	}
	return nil
}

func (s *scope) index(array *model.Expr, x *syntax.Expr) *model.Expr {
	if array == nil {
		return nil
	}
	array = unwrapped(array)
	if array.Type.Kind != model.Array {
		s.mismatch(x.At, "an array", array)
		return nil
	}
	t := array.Type
	if t.Index.Kind == model.Enum {
		return operation(model.OpIndex, t.Elem, array, s.value(x.Args[1], t.Index))
	}
	i := s.number(x.Args[1])
	if i == nil {
		return nil
	}
	if lo, hi := bounds(i); hi < t.Index.Lo || lo > t.Index.Hi {
		s.warn(x.Args[1].At, fmt.Sprintf("the index is outside %d..%d, so the range check fails wherever this is reached", t.Index.Lo, t.Index.Hi))
	}
	return operation(model.OpIndex, t.Elem, array, i)
}

func (s *scope) array(x *syntax.Expr, want *model.Type) *model.Expr {
	switch {
	case want == nil:
		s.fail(x.At, "the type of this array is not evident")
		return nil
	case withoutOptional(want).Kind != model.Array:
		s.fail(x.At, fmt.Sprintf("expected %s, found an array", want))
		return nil
	}
	t := withoutOptional(want)
	if x.Form == syntax.Fill {
		return operation(model.OpArray, t, slices.Repeat([]*model.Expr{s.value(x.Args[0], t.Elem)}, t.Len())...)
	}
	if len(x.Args) != t.Len() {
		s.fail(x.At, fmt.Sprintf("%s has %d elements, not %d", t, t.Len(), len(x.Args)))
		return nil
	}
	elems := make([]*model.Expr, len(x.Args))
	for i, arg := range x.Args {
		elems[i] = s.value(arg, t.Elem)
	}
	return operation(model.OpArray, t, elems...)
}

// unify resolves expressions that must be compatible, starting with the one whose type is most evident.
func (s *scope) unify(xs []*syntax.Expr, want *model.Type) []*model.Expr {
	first := 0
	best := needsContext
	for i, x := range xs {
		inferred := s.inferenceOf(x)
		if inferred > best {
			first = i
			best = inferred
		}
	}
	es := make([]*model.Expr, len(xs))
	es[first] = s.expr(xs[first], want)
	if es[first] == nil {
		return nil
	}
	t := es[first].Type
	if want != nil && want.Kind == model.Optional && compatible(t, want) {
		t = want
	}
	for i, x := range xs {
		if i == first {
			continue
		}
		es[i] = s.expr(x, t)
		if es[i] != nil && !compatible(es[i].Type, t) {
			s.mismatch(x.At, describe(t), es[i])
			es[i] = nil
		}
	}
	if slices.Contains(es, nil) {
		return nil
	}
	return es
}

func describe(t *model.Type) string {
	if t.Duration {
		return "a duration"
	}
	if t.Kind == model.Int {
		return "a number"
	}
	return t.String()
}

func (s *scope) conditional(x *syntax.Expr, want *model.Type) *model.Expr {
	condition := s.truth(x.Args[0])
	if branch := s.branchTaken(condition, x); branch != nil {
		return s.expr(branch, want)
	}
	branches := s.unify(x.Args[1:], want)
	if branches == nil {
		return nil
	}
	t := join(branches[0].Type, branches[1].Type)
	return operation(model.OpIf, t, condition, s.convert(branches[0], t, x.At), s.convert(branches[1], t, x.At))
}

// compare resolves an equality or membership. If one side is optional, all become so.
func (s *scope) compare(op model.Op, xs []*syntax.Expr) *model.Expr {
	es := s.unify(xs, nil)
	if es == nil {
		return nil
	}
	if s.claims != nil {
		s.warnNeverEqual(es[0], xs[1:])
	}
	if i := slices.IndexFunc(es, func(e *model.Expr) bool { return e.Type.Kind == model.Optional }); i >= 0 {
		optional := es[i].Type
		for j, e := range es {
			if e.Type.Kind != model.Optional {
				es[j] = operation(model.OpWrap, join(optional, e.Type), e)
			}
		}
	}
	return operation(op, model.BoolType, es...)
}

// warnNeverEqual finds a number that the left side's type does not hold, which would let a claim pass for no reason.
func (s *scope) warnNeverEqual(e *model.Expr, xs []*syntax.Expr) {
	left := withoutOptional(e.Type)
	if left.Kind != model.Int || e.Op == model.OpConst {
		return
	}
	for _, x := range xs {
		if x.Form == syntax.Number && (x.Value < left.Lo || x.Value > left.Hi) {
			s.warn(x.At, fmt.Sprintf("the left side lies in %d..%d, so it is never %d", left.Lo, left.Hi, x.Value))
		}
	}
}

func (s *scope) membership(x *syntax.Expr) *model.Expr {
	if left := x.Args[0]; left.Form == syntax.Ident && s.claims != nil {
		if instance := s.claims.instances.entries[left.Name.Text]; instance != nil && s.asksForState(instance, x) {
			return s.inState(instance, x.Args[1:])
		}
	}
	return s.compare(model.OpIn, x.Args)
}

func (s *scope) number(x *syntax.Expr) *model.Expr {
	e := s.quantity(x, nil)
	if e != nil && e.Type.Duration {
		s.mismatch(x.At, "a number", e)
		return nil
	}
	return e
}

func (s *scope) unary(x *syntax.Expr) *model.Expr {
	if x.Name.Text == "not" {
		return operation(model.OpNot, model.BoolType, s.truth(x.Args[0]))
	}
	e := s.number(x.Args[0])
	if e == nil {
		return nil
	}
	lo, hi := bounds(e)
	if x.Args[0].Form == syntax.Number {
		return constant(model.NewRange(-hi, -lo), -lo)
	}
	return operation(model.OpNegate, model.NewRange(-hi, -lo), e)
}

var operators = map[string]model.Op{
	"and": model.OpAnd, "or": model.OpOr, "implies": model.OpImplies, "=": model.OpEqual, "/=": model.OpNotEqual,
	"<": model.OpLess, "<=": model.OpLessEqual, ">": model.OpGreater, ">=": model.OpGreaterEqual,
	"+": model.OpAdd, "-": model.OpSubtract, "*": model.OpMultiply, "mod": model.OpMod,
}

func (s *scope) binary(x *syntax.Expr) *model.Expr {
	switch op := operators[x.Name.Text]; op {
	case model.OpAnd, model.OpOr, model.OpImplies:
		return s.connective(op, x)
	case model.OpEqual, model.OpNotEqual:
		return s.compare(op, x.Args)
	case model.OpAdd, model.OpSubtract, model.OpMultiply, model.OpMod:
		return s.arithmetic(op, x)
	default:
		a, b := s.quantities(x.Args[0], x.Args[1])
		return operation(op, model.BoolType, a, b)
	}
}
