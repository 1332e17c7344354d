package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

func (r *resolver) subjects(m *machine) {
	for _, w := range m.section.tables[table.Subjects] {
		subject := &model.Subject{Origin: w.Origin, Index: len(m.Subjects)}
		c := r.cell(w, "Machine")
		if watched := r.all.machines.named(c); watched != nil && watched.Role == model.Observer {
			c.fail(0, "an observer cannot be watched")
		} else if watched != nil {
			subject.Machine = watched.Machine
		}
		var ok bool
		if subject.Name, ok = m.subjects.declare(r.cell(w, "Subject"), subject); ok {
			m.Subjects = append(m.Subjects, subject)
		}
	}
	for _, w := range m.section.tables[table.Parameters] {
		c := r.cell(w, "Parameter")
		m.subjects.taken(c, syntax.Name{Text: c.Text})
	}
}

// watch resolves an observer's Input cell, and reports whether all of it was understood.
func (m *machine) watch(t *model.Row, c cell) bool {
	events, ok := parse(c, (*syntax.Parser).Events)
	for _, event := range events {
		in, found := c.eventOf(m.subjects.find(c, event.Instance), event)
		ok = found && m.addInput(t, c, event.What, in) && ok
	}
	return ok
}

func (c cell) eventOf(subject *model.Subject, event *syntax.Event) (model.Input, bool) {
	if subject == nil || subject.Machine == nil {
		return model.Input{}, false
	}
	in, ok := c.r.all.machines.entries[subject.Machine.Name].inputAt(c, event.What, event.Happening == syntax.Sends)
	in.Subject = subject
	return in, ok
}

// observerClaims resolves an observer's claims once, so that their mistakes show even if no system has the observer.
func (r *resolver) observerClaims(m *machine) {
	claims := newClaimScope()
	claims.self = &model.Instance{Name: m.Name, Machine: m.Machine}
	m.standIns = []*model.Instance{claims.self}
	claims.instances.put(m.Name, m.Pos, claims.self)
	for _, subject := range m.Subjects {
		standIn := &model.Instance{Name: subject.Name, Machine: subject.Machine}
		m.standIns = append(m.standIns, standIn)
		if subject.Name == m.Name {
			r.diags.Add(subject.Pos, "a subject cannot have its observer's name")
		}
		claims.instances.put(subject.Name, subject.Pos, standIn)
	}
	m.claims = r.properties(m.section.tables[table.Properties], claims, nil)
	m.orderings = claims.orderings
}

// adopt gives a system the claims of one of its observers.
func (r *resolver) adopt(sys *model.System, instance *model.Instance, prefix string) {
	m := r.machineOf(instance)
	actual := map[*model.Instance]*model.Instance{m.standIns[0]: instance}
	for i, subject := range instance.Subjects {
		actual[m.standIns[1+i]] = subject
	}
	for _, ordering := range m.orderings {
		copied := *ordering
		copied.Name, copied.Subjects = prefix+ordering.Name, nil
		for _, standIn := range ordering.Subjects {
			copied.Subjects = append(copied.Subjects, actual[standIn])
		}
		actual[ordering] = &copied
		addImplicit(sys, &copied)
	}
	for _, claim := range m.claims {
		p := *claim
		p.Name, p.P, p.Q = prefix+p.Name, about(actual, p.P), about(actual, p.Q)
		if i := slices.IndexFunc(sys.Properties, func(q *model.Property) bool { return q.Name == p.Name }); i >= 0 {
			r.diags.Add(instance.Pos, fmt.Sprintf("the claim %s of %s has the name of the one at %s", p.Name, m.Name, sys.Properties[i].Pos.Row()))
		}
		sys.Properties = append(sys.Properties, &p)
	}
}

// about copies an expression, making it about other instances.
func about(actual map[*model.Instance]*model.Instance, e *model.Expr) *model.Expr {
	if e == nil {
		return nil
	}
	copied := *e
	copied.Instance, copied.Args = actual[e.Instance], make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		copied.Args[i] = about(actual, arg)
	}
	return &copied
}
