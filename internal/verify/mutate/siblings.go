package mutate

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// siblings gives, by a row's index, the rows whose guards share out the cases with it: those that are candidates for a
// state and input together with it, or with one of those. The none rows of a state count too. Each list is in table
// order, and includes the row itself.
func siblings(m *model.Machine) [][]*model.Row {
	groups := make([][]*model.Row, len(m.Rows))
	for _, row := range m.Rows {
		groups[row.Index] = []*model.Row{row}
	}
	join := func(rows []*model.Row) {
		for _, row := range rows {
			first := groups[rows[0].Index]
			if first[0] == groups[row.Index][0] {
				continue
			}
			joined := slices.Concat(first, groups[row.Index])
			slices.SortFunc(joined, func(a, b *model.Row) int { return a.Index - b.Index })
			for _, member := range joined {
				groups[member.Index] = joined
			}
		}
	}
	dispatch := model.NewDispatch(m)
	for _, state := range m.States {
		join(dispatch.Spontaneous(state.Index))
		for _, in := range m.Inputs {
			join(dispatch.Candidates(state.Index, in))
		}
	}
	return groups
}

// dropDisjuncts drops each term of each "or" in e. If e is a row's guard, a sibling takes the cases that it gives up.
func (g *generator) dropDisjuncts(e *model.Expr, row *model.Row) {
	never := constant(model.BoolType, 0)
	for _, term := range disjuncts(e) {
		narrowed := edit{exprs: []swap[model.Expr]{{term, never}}}
		if taker := g.takesOver(row); taker != nil {
			now := (&edited{edit: narrowed}).rewriteExpr(e)
			givenUp := operation(model.OpAnd, model.BoolType, e, negation(now))
			widened := operation(model.OpOr, model.BoolType, taker.Guard, givenUp)
			narrowed.exprs = append(narrowed.exprs, swap[model.Expr]{taker.Guard, widened})
		}
		g.add("drop the alternative `"+term.String()+"`", narrowed)
	}
}

// disjuncts returns the terms of every "or" in e.
func disjuncts(e *model.Expr) []*model.Expr {
	var terms []*model.Expr
	e.Walk(func(part *model.Expr) {
		for _, arg := range part.Args {
			if part.Op == model.OpOr && arg.Op != model.OpOr {
				terms = append(terms, arg)
			}
		}
	})
	return terms
}

// takesOver returns a guarded row for the same states and inputs, unless an else row does the job. Row may be nil.
func (g *generator) takesOver(row *model.Row) *model.Row {
	if row == nil || row.Spontaneous {
		return nil
	}
	var taker *model.Row
	for _, other := range g.siblings[row.Index] {
		if other.Else {
			return nil
		}
		samePlace := slices.Equal(other.States, row.States) && slices.Equal(other.Inputs, row.Inputs)
		if taker == nil && other != row && other.Guard != nil && samePlace {
			taker = other
		}
	}
	return taker
}

func constant(t *model.Type, v ...int64) *model.Expr {
	return &model.Expr{Op: model.OpConst, Type: t, Value: v}
}

func operation(op model.Op, t *model.Type, args ...*model.Expr) *model.Expr {
	return &model.Expr{Op: op, Type: t, Args: args}
}
