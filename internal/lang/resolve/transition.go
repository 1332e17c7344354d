package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

func (r *resolver) transition(m *machine, w row) {
	state, input, guard, actions, next := r.cell(w, "State"), r.cell(w, "Input"), r.cell(w, "Guard"), r.cell(w, "Actions"), r.cell(w, "Next")
	t := &model.Row{Origin: w.Origin, Index: len(m.Rows), Text: model.RowText{
		State: state.Line(), Input: input.Line(), Guard: guard.Line(), Actions: actions.Line(), Next: next.Line(),
	}}
	m.Rows = append(m.Rows, t)
	m.cover(t, state)
	s := scope{machine: m}
	if !m.listen(t, input) {
		s.inputLost = true
	} else if len(t.Inputs) > 0 && !slices.ContainsFunc(t.Inputs, func(in *model.Input) bool { return in.Signal != t.Inputs[0].Signal }) {
		s.input = t.Inputs[0].Signal
	}
	state.spend(len(t.States) * max(len(t.Inputs), 1))

	if s.cell = guard; guard.is("else") {
		if t.Else = true; t.Spontaneous {
			guard.fail(0, "none rows do not compete, so else has no meaning in one")
		}
	} else if !guard.blank() {
		t.Guard = s.valueIn(model.BoolType)
	}
	if !next.blank() {
		t.Next = m.states.named(next)
	}
	s.cell = actions
	s.act(t)
}

func (m *machine) cover(t *model.Row, c cell) {
	written, _ := parse(c, (*syntax.Parser).States)
	var named []*model.State
	for _, name := range withoutRepeats(c, written.Names) {
		if state := m.states.find(c, name); state != nil {
			named = append(named, state)
		}
	}
	switch t.AnyState = written.Star; {
	case !t.AnyState:
		t.States = named
	case named == nil:
		t.States = slices.Clip(m.States)
	case c.r.work <= maxWork:
		t.States = slices.Clone(m.States)
		for _, state := range named {
			t.States[state.Index] = nil
		}
		t.States = slices.DeleteFunc(t.States, func(s *model.State) bool { return s == nil })
	}
}

// listen resolves an Input cell, and reports whether all of it was understood.
func (m *machine) listen(t *model.Row, c cell) bool {
	if m.Role == model.Observer {
		return m.watch(t, c)
	}
	written, ok := parse(c, (*syntax.Parser).Inputs)
	t.AnySignal, t.Priority = written.Star, written.Priority
	if timer := m.timers.entries[c.Text]; c.is("none") && (timer == nil || c.Text == "none") {
		if t.Spontaneous = true; timer != nil {
			c.fail(0, "none is ambiguous: it could be a spontaneous step or the timer")
		}
		return true
	}
	for _, path := range written.Paths {
		in, found := m.inputAt(c, path, false)
		if found && in.Timer != nil && t.Priority {
			c.fail(path.Second.At, "only signals can have priority")
		}
		ok = found && m.addInput(t, c, path, in) && ok
	}
	return ok
}

func (m *machine) addInput(t *model.Row, c cell, path syntax.Path, like model.Input) bool {
	in := m.input(like)
	if slices.Contains(t.Inputs, in) {
		c.fail(path.Second.At, in.String()+" is listed twice")
		return false
	}
	t.Inputs = append(t.Inputs, in)
	return true
}

// inputAt resolves "port.SIGNAL" or a timer's name.
func (m *machine) inputAt(c cell, path syntax.Path, sent bool) (model.Input, bool) {
	name := path.Second
	switch {
	case path.First.Text != "":
		port := m.ports.find(c, path.First)
		signal := c.signalAt(port, sent, name)
		return model.Input{Port: port, Signal: signal, Sent: sent}, signal != nil
	case m.timers.entries[name.Text] != nil:
		return model.Input{Timer: m.timers.get(c.r, name.Text)}, true
	case c.r.all.signals.entries[name.Text] != nil:
		c.fail(name.At, fmt.Sprintf("a signal is written with its port, as in %s.%s", m.portFor(name.Text), name.Text))
	case strings.EqualFold(name.Text, "none"):
		c.fail(name.At, "none must stand alone")
	default:
		c.unknown("unknown timer "+name.Text, name, concat(m.timers.names(), slices.Values([]string{"none"})))
	}
	return model.Input{}, false
}

func (m *machine) portFor(signal string) string {
	for _, in := range m.Inputs {
		if in.Signal != nil && in.Signal.Name == signal {
			return in.Port.Name
		}
	}
	return "port"
}

// act resolves a transition's Actions cell.
func (s *scope) act(t *model.Row) {
	switch {
	case s.blank():
	case s.is("ignore"):
		t.Ignore = true
	case s.is("save"):
		t.Save = true
		s.checkSave(t)
	default:
		if t.Spontaneous || s.inputLost {
			s.choosing = t
		}
		t.Actions = s.actionsIn()
		if strings.Contains(s.Text, "\n") {
			t.Text.Actions = actionsText(t.Actions)
		}
		if t.Combinations() > maxCombinations {
			s.fail(0, fmt.Sprintf("this row's uses of any make more than %d steps; narrow them with any in (...)", maxCombinations))
		}
	}
}

func (s *scope) checkSave(t *model.Row) {
	switch {
	case s.machine.Role == model.Observer:
		s.fail(0, "an observer only watches: it cannot save")
	case t.Spontaneous || slices.ContainsFunc(t.Inputs, func(in *model.Input) bool { return in.Timer != nil }):
		s.fail(0, "only a signal can be saved")
	case t.Priority:
		s.fail(0, "a signal cannot both have priority and be saved")
	case t.Next != nil:
		s.fail(0, "a row that saves takes no step, so it cannot have a Next")
	}
}
