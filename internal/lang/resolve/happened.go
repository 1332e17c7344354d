package resolve

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// happened builds the observer for "reachable EVENTS", and returns the condition that it has just seen one of them.
//
// If the observer remembered that for good, each such claim would double the states. So it forgets at the next input of
// an instance that it watches. An input is the first event of its step, so that never hides a later one.
func (s *scope) happened(p *model.Property, events []*syntax.Event) *model.Expr {
	o := s.newOrdering(p, events[0].Instance)
	wanted := o.occurrences(events)
	if o.failed {
		return nil
	}
	m := o.observer
	for _, subject := range m.Subjects {
		for _, in := range subject.Machine.Inputs {
			m.internInput(model.Input{Subject: subject, Port: in.Port, Signal: in.Signal, Timer: in.Timer})
		}
	}
	if !s.chargeSpec(len(m.Inputs)) {
		return nil
	}
	waiting := m.addState(watching)
	happened := m.addState("Happened")
	m.Unevaluable = m.addState("Unevaluable")
	for _, in := range m.Inputs {
		where, found := matching(wanted, in)
		if found {
			guard := where
			if guard == nil {
				guard = constant(model.BoolType, 1)
			}
			o.addRow(in, &model.Row{Guard: guard, Next: happened})
		}
		if !in.Sent && in.TimerEvent == model.Expires && (!found || where != nil) {
			o.addRow(in, &model.Row{Else: found, Next: waiting})
		}
	}
	for _, row := range m.Rows {
		row.States = slices.Clip(m.States[:2])
		row.Text.State = waiting.Name + ", " + happened.Name
	}
	m.Lay()
	s.claims.orderings = append(s.claims.orderings, o.instance)
	return &model.Expr{Op: model.OpInState, Type: model.BoolType, Pos: s.Pos, Instance: o.instance, States: []*model.State{happened}}
}
