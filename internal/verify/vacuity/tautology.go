package vacuity

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
)

// maxCases bounds the combinations of values over which an expression is worked out.
const maxCases = 1 << 12

// isTautology reports whether an expression is true whatever the state. It takes what the expression reads for
// independent unknowns and tries all their values. That covers every real state, so it errs only towards false.
func isTautology(e *model.Expr) bool {
	for _, wholeComparisons := range []bool{false, true} {
		f := &formula{byText: map[string]*model.Expr{}, wholeComparisons: wholeComparisons, cases: 1}
		abstracted := f.abstract(e)
		if f.cases <= maxCases {
			return f.alwaysHolds(abstracted)
		}
	}
	return false
}

// formula is an expression's unknowns. Each is a constant node whose value is changed in place.
type formula struct {
	unknowns []*model.Expr
	byText   map[string]*model.Expr
	cases    uint64
	// wholeComparisons makes each comparison one unknown, for when its sides have too many values.
	wholeComparisons bool
}

func (f *formula) unknown(text string, t *model.Type) *model.Expr {
	if f.byText[text] == nil {
		f.byText[text] = &model.Expr{Op: model.OpConst, Type: t}
		f.unknowns = append(f.unknowns, f.byText[text])
		f.cases = model.Times(f.cases, t.Count())
	}
	return f.byText[text]
}

func number(n int) *model.Expr {
	return &model.Expr{Op: model.OpConst, Type: model.NewRange(int64(n), int64(n)), Value: model.Value{int64(n)}}
}

// abstract copies an expression, with unknowns for whatever reads the state.
func (f *formula) abstract(e *model.Expr) *model.Expr {
	switch {
	case !readsState(e):
		return e
	case e.Op == model.OpInState:
		states := model.NewRange(0, int64(len(e.Instance.Machine.States)-1))
		args := []*model.Expr{f.unknown(e.Instance.Name+" in", states)}
		for _, state := range e.States {
			args = append(args, number(state.Index))
		}
		return &model.Expr{Op: model.OpIn, Type: model.BoolType, Args: args}
	case isComparison(e) && (f.wholeComparisons || hasOpaque(e.Args[0].Type)):
		return f.comparison(e)
	case e.Instance != nil || e.Op == model.OpField || e.Op == model.OpIndex:
		return f.unknown(e.String(), e.Type)
	}
	copied := *e
	copied.Args = make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		copied.Args[i] = f.abstract(arg)
	}
	return &copied
}

// comparison makes one unknown of a comparison, and its negation of the opposite one.
func (f *formula) comparison(e *model.Expr) *model.Expr {
	opposite := map[model.Op]model.Op{
		model.OpNotEqual: model.OpEqual, model.OpGreaterEqual: model.OpLess, model.OpGreater: model.OpLessEqual,
	}
	if op, ok := opposite[e.Op]; ok {
		return not(f.comparison(&model.Expr{Op: op, Type: e.Type, Args: e.Args}))
	}
	if e.Op != model.OpLess && e.Args[0].String() == e.Args[1].String() {
		return &model.Expr{Op: model.OpConst, Type: model.BoolType, Value: model.Value{1}}
	}
	return f.unknown(e.String(), model.BoolType)
}

// hasOpaque reports whether a type has more values in a product than can be tried here.
func hasOpaque(t *model.Type) bool {
	return t.Kind == model.Opaque || t.Elem != nil && hasOpaque(t.Elem) ||
		slices.ContainsFunc(t.Fields, func(f *model.Field) bool { return hasOpaque(f.Type) })
}

// alwaysHolds passes over the cases that cannot be evaluated: a search that met one would not have passed.
func (f *formula) alwaysHolds(e *model.Expr) bool {
	held := false
	for n := range f.cases {
		rest := n
		for _, u := range f.unknowns {
			count := u.Type.Count()
			u.Value = u.Type.AppendNth(u.Value[:0], rest%count)
			rest /= count
		}
		holds, err := interp.Holds(e, nil)
		if err == nil && !holds {
			return false
		}
		held = held || holds
	}
	return held
}
