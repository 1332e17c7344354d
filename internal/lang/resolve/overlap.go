package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// warnCompeting reports rows that overlap or are never candidates, and returns the rows that can run in each state.
func (r *resolver) warnCompeting(m *model.Machine) [][]*model.Row {
	dispatch := model.NewDispatch(m)
	live := make([][]*model.Row, len(m.States))
	candidate := make([]bool, len(m.Rows))
	guards := make([]guard, len(m.Rows))
	tokens := r.mostTokens(m)
	for i, row := range m.Rows {
		guards[i] = guard{text: "else", table: truthTableOf(row.Guard, tokens)}
		if row.Guard != nil {
			guards[i].text = row.Guard.String()
		}
		if t := guards[i].table; t != nil && t.holds.Sign() == 0 {
			r.diags.Warn(row.Pos, "this row can never fire: its guard is false for every value of "+t.operand)
		}
	}
	inputs := inputsToTry(m)
	for _, state := range m.States {
		note := func(rows []*model.Row) {
			for _, row := range rows {
				candidate[row.Index] = true
			}
			live[state.Index] = append(live[state.Index], rows...)
		}
		note(dispatch.Spontaneous(state.Index))
		for _, in := range inputs[state.Index] {
			rows := dispatch.Candidates(state.Index, in)
			note(rows)
			r.warnOverlaps(rows, state, in, guards)
		}
	}
	for _, row := range m.Rows {
		if !candidate[row.Index] {
			r.diags.Warn(row.Pos, "this row can never fire: rows that name the state or the input take all that it covers")
		}
	}
	return live
}

// inputsToTry lists, for each state, the inputs that rows name there and one signal that none does.
// That one stands for all the rest, which have the same candidates.
func inputsToTry(m *model.Machine) [][]*model.Input {
	type place struct{ state, input int }
	named := map[place]bool{}
	inputs := make([][]*model.Input, len(m.States))
	for _, row := range m.Rows {
		for _, state := range row.States {
			for _, in := range row.Inputs {
				if p := (place{state.Index, in.Index}); !named[p] {
					named[p] = true
					inputs[p.state] = append(inputs[p.state], in)
				}
			}
		}
	}
	for state := range inputs {
		if i := slices.IndexFunc(m.Inputs, func(in *model.Input) bool { return !named[place{state, in.Index}] }); i >= 0 {
			inputs[state] = append(inputs[state], m.Inputs[i])
		}
	}
	return inputs
}

// guard is what is known of a row's guard.
type guard struct {
	text     string
	table    *truthTable
	reported bool // as overlapping another
}

// maxCompared bounds the earlier candidates whose truth tables a row's is compared with.
const maxCompared = 32

// warnOverlaps finds the candidates that plainly hold together: those with the same guard or with truth tables
// that overlap, and those beside a row without a guard.
func (r *resolver) warnOverlaps(rows []*model.Row, state *model.State, in *model.Input, guards []guard) {
	if len(rows) < 2 {
		return
	}
	byGuard := map[string]*model.Row{}
	unguarded := slices.IndexFunc(rows, func(row *model.Row) bool { return row.Guard == nil && !row.Else })
	for i, row := range rows {
		g := &guards[row.Index]
		other := byGuard[g.text]
		for _, earlier := range rows[max(i-maxCompared, 0):i] {
			if other == nil && g.table.overlaps(guards[earlier.Index].table) {
				other = earlier
			}
		}
		if unguarded >= 0 {
			other = rows[unguarded]
		}
		byGuard[g.text] = row
		if other == nil || i == unguarded || g.reported {
			continue
		}
		g.reported = true
		if row.Else && !other.Else {
			r.diags.Warn(row.Pos, fmt.Sprintf("else never holds for %s in %s, because the row at %s has no guard", in, state.Name, other.Pos.Row()))
		} else {
			r.diags.Warn(row.Pos, fmt.Sprintf("this row overlaps the one at %s: both can take %s in %s", other.Pos.Row(), in, state.Name))
		}
	}
}
