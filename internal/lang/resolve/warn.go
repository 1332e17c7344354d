package resolve

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// warn points out what is legal but probably unintended, in a spec without errors.
func (r *resolver) warn(docs []*table.Document) {
	for _, doc := range docs {
		r.diags = append(r.diags, doc.Misleading()...)
	}
	for _, sys := range r.spec.Systems {
		r.warnUnlinked(r.own.systems.entries[sys.Name], sys)
	}
	for _, m := range r.spec.Machines {
		r.warnUnusedIn(m)
		r.warnSpontaneous(m)
		live := r.warnCompeting(m)
		r.warnUnreachable(m, live)
		r.warnHiddenByGuards(m)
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

// warnUnreachable searches breadth first from the initial state, as if every guard could hold.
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
