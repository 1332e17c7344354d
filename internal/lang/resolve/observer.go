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
		watched := r.all.machines.named(c)
		if watched != nil && watched.Role == model.Observer {
			c.fail(0, "an observer cannot be watched")
		} else if watched != nil {
			subject.Machine = watched.Machine
		}
		var ok bool
		subject.Name, ok = m.subjects.declare(r.cell(w, "Subject"), subject)
		if ok {
			m.Subjects = append(m.Subjects, subject)
		}
	}
	for _, w := range m.section.tables[table.Parameters] {
		c := r.cell(w, "Parameter")
		m.subjects.reportTaken(c, syntax.Name{Text: c.Text})
	}
}

// rowEvents resolves an observer's Input cell, and reports whether all of it was understood.
func (m *machine) rowEvents(t *model.Row, c cell) bool {
	events, ok := parse(c, (*syntax.Parser).Events)
	for _, event := range events {
		in, found := c.eventOf(m.subjects.find(c, event.Instance), event)
		if !found {
			ok = false
			continue
		}
		added := m.addInput(t, c, event.What, in)
		ok = ok && added
	}
	return ok
}

var timerEvents = map[syntax.Happening]model.TimerEvent{
	syntax.Expires: model.Expires, syntax.Starts: model.Starts, syntax.Stops: model.Stops,
}

func (c cell) eventOf(subject *model.Subject, event *syntax.Event) (model.Input, bool) {
	if subject == nil || subject.Machine == nil {
		return model.Input{}, false
	}
	in, ok := c.r.all.machines.entries[subject.Machine.Name].inputAt(c, event.What, event.Happening == syntax.Sends)
	in.Subject = subject
	in.TimerEvent = timerEvents[event.Happening]
	return in, ok
}

// observerClaims resolves an observer's claims once, so that their mistakes show even if no system has the observer.
func (r *resolver) observerClaims(m *machine) {
	claims := newClaimScope()
	claims.self = &model.Instance{Name: m.Name, Machine: m.Machine}
	m.placeholders = []*model.Instance{claims.self}
	claims.instances.put(m.Name, m.Pos, claims.self)
	for _, subject := range m.Subjects {
		placeholder := &model.Instance{Name: subject.Name, Machine: subject.Machine}
		m.placeholders = append(m.placeholders, placeholder)
		if subject.Name == m.Name {
			r.diags.Add(subject.Pos, "a subject cannot have its observer's name")
		}
		claims.instances.put(subject.Name, subject.Pos, placeholder)
	}
	m.claims = r.properties(m.section.tables[table.Properties], claims, nil)
	m.orderings = claims.orderings
}

// instantiateClaims gives a system copies of an observer's claims, with actual instances for the placeholders.
func (r *resolver) instantiateClaims(sys *model.System, instance *model.Instance, prefix string) {
	m := r.machineOf(instance)
	actual := map[*model.Instance]*model.Instance{m.placeholders[0]: instance}
	for i, subject := range instance.Subjects {
		actual[m.placeholders[1+i]] = subject
	}
	for _, ordering := range m.orderings {
		copied := *ordering
		copied.Name = prefix + ordering.Name
		copied.Subjects = nil
		for _, placeholder := range ordering.Subjects {
			copied.Subjects = append(copied.Subjects, actual[placeholder])
		}
		actual[ordering] = &copied
		addImplicit(sys, &copied)
	}
	for _, claim := range m.claims {
		p := *claim
		p.Prefix = prefix
		p.Name = prefix + p.Name
		p.P = substitute(actual, p.P)
		p.Q = substitute(actual, p.Q)
		if i := slices.IndexFunc(sys.Properties, func(q *model.Property) bool { return q.Name == p.Name }); i >= 0 {
			r.diags.Add(instance.Pos, fmt.Sprintf("the claim %s of %s has the name of the one at %s", p.Name, m.Name, sys.Properties[i].Pos.Row()))
		}
		sys.Properties = append(sys.Properties, &p)
	}
}

// substitute copies an expression, making it about other instances.
func substitute(actual map[*model.Instance]*model.Instance, e *model.Expr) *model.Expr {
	if e == nil {
		return nil
	}
	copied := *e
	copied.Instance = actual[e.Instance]
	copied.Args = make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		copied.Args[i] = substitute(actual, arg)
	}
	return &copied
}
