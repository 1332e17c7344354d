package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// warn points out what is legal but probably unintended, in a spec without errors.
func (r *resolver) warn() {
	for _, m := range r.spec.Machines {
		r.warnUnusedIn(m)
		r.warnUnreachable(m, r.warnCompeting(m))
	}
	if len(r.spec.Systems) > 0 {
		r.warnUnusedGlobals()
	}
}

func (r *resolver) unused(what, name string, origin model.Origin) {
	if !r.used[lineOf(origin.Pos)] {
		r.diags.Warn(origin.Pos, fmt.Sprintf("%s %s is never used", what, name))
	}
}

// warnUnusedGlobals spares what is there for others to import: the product machines of a spec without systems,
// and in a spec of several files those that hold declarations only.
func (r *resolver) warnUnusedGlobals() {
	hasSections := map[string]bool{}
	for _, m := range r.spec.Machines {
		hasSections[m.Source] = true
		if m.Role != model.Product {
			r.unused("machine", m.Name, m.Origin)
		} else if len(r.spec.Systems) > 0 && !r.used[lineOf(m.Pos)] {
			r.diags.Warn(m.Pos, fmt.Sprintf("machine %s is in no system, so nothing checks it", m.Name))
		}
	}
	for _, s := range r.spec.Systems {
		hasSections[s.Source] = true
	}
	unused := func(what, name string, origin model.Origin) {
		if len(r.spec.Sources) == 1 || hasSections[origin.Source] {
			r.unused(what, name, origin)
		}
	}
	for _, t := range r.spec.Types {
		unused("type", t.Name, t.Origin)
	}
	for _, k := range r.spec.Constants {
		unused("constant", k.Name, k.Origin)
	}
	for _, s := range r.spec.Signals {
		unused("signal", s.Name, s.Origin)
	}
}

func (r *resolver) warnUnusedIn(m *model.Machine) {
	for _, p := range m.Parameters {
		r.unused("parameter", p.Name, p.Origin)
	}
	for _, p := range m.Ports {
		if p.Receives == nil && p.Sends == nil {
			r.unused("port", p.Name, p.Origin)
		}
	}
	for _, v := range m.Variables {
		r.unused("variable", v.Name, v.Origin)
	}
	for _, c := range m.Conditions {
		if c.Type == model.BoolType {
			r.unused("condition", c.Name, c.Origin)
		} else {
			r.unused("function", c.Name, c.Origin)
		}
	}
	started := map[*model.Timer]bool{}
	note := func(a *model.Action) { started[a.Timer] = started[a.Timer] || a.Kind == model.Start }
	for _, p := range m.Procedures {
		r.unused("procedure", p.Name, p.Origin)
		model.WalkActions(p.Body, note)
	}
	for _, row := range m.Rows {
		model.WalkActions(row.Actions, note)
	}
	for _, t := range m.Timers {
		if !started[t] {
			r.diags.Warn(t.Pos, fmt.Sprintf("timer %s is never started", t.Name))
		}
	}
}

// warnCompeting reports rows that overlap or are never candidates, and returns the rows that can run in each state.
func (r *resolver) warnCompeting(m *model.Machine) [][]*model.Row {
	dispatch := model.NewDispatch(m)
	live := make([][]*model.Row, len(m.States))
	candidate := make([]bool, len(m.Rows))
	guards := make([]guard, len(m.Rows))
	for i, row := range m.Rows {
		guards[i] = guard{text: "else", table: truthTableOf(row.Guard)}
		if row.Guard != nil {
			guards[i].text = row.Guard.String()
		}
		if t := guards[i].table; t != nil && t.holds.Sign() == 0 {
			r.diags.Warn(row.Pos, "this row can never fire: its guard is false for every value of "+t.subject)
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
func inputsToTry(m *model.Machine) [][]*model.Input {
	type place struct{ state, input int }
	named := map[place]bool{}
	inputs := make([][]*model.Input, len(m.States))
	for _, row := range m.Rows {
		for _, state := range row.States {
			for _, in := range row.Inputs {
				if p := (place{state.Index, in.Index}); !named[p] {
					named[p], inputs[p.state] = true, append(inputs[p.state], in)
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
// that meet, and those beside a row without a guard.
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
			if other == nil && g.table.meets(guards[earlier.Index].table) {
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

func (r *resolver) warnUnreachable(m *model.Machine, live [][]*model.Row) {
	reached := make([]bool, len(m.States))
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, row := range live[queue[0]] {
			if row.Next != nil && !reached[row.Next.Index] {
				reached[row.Next.Index] = true
				queue = append(queue, row.Next.Index)
			}
		}
	}
	for _, state := range m.States {
		if !reached[state.Index] {
			r.diags.Warn(state.Pos, fmt.Sprintf("state %s is unreachable: no rows lead to it from %s", state.Name, m.States[0].Name))
		}
	}
}
