package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// transitionCells is a transition as written: a row of a table, or what a matrix's cell and its labels come to.
type transitionCells struct {
	origin                             model.Origin
	state, input, guard, actions, next cell
}

func (r *resolver) transition(m *machine, w row) {
	r.addTransition(m, transitionCells{
		origin: w.Origin, state: r.cell(w, "State"), input: r.cell(w, "Input"),
		guard: r.cell(w, "Guard"), actions: r.cell(w, "Actions"), next: r.cell(w, "Next"),
	})
}

func (r *resolver) addTransition(m *machine, w transitionCells) {
	t := &model.Row{Origin: w.origin, Index: len(m.Rows), Text: model.RowText{
		State: w.state.Line(), Input: w.input.withIndex(w.input.Line()), Guard: w.guard.Line(), Actions: w.actions.Line(), Next: w.next.Line(),
	}}
	m.Rows = append(m.Rows, t)
	m.rowStates(t, w.state)
	understood := m.rowInputs(t, w.input)
	w.state.chargeSpec(len(t.States) * max(len(t.Inputs), 1))

	// The guard and the actions share a scope, and so the limit on size.
	s := scope{cell: w.guard, machine: m, inputFailed: !understood}
	if understood {
		s.input = commonSignal(t.Inputs)
	}
	if w.guard.is("else") {
		t.Else = true
		if t.Spontaneous {
			w.guard.fail(0, "none rows do not compete, so else has no meaning in one")
		}
	} else if !w.guard.blank() {
		t.Guard = s.valueIn(model.BoolType)
	}
	if !w.next.blank() {
		t.Next = m.states.named(w.next)
	}
	s.cell = w.actions
	s.rowActions(t)
}

// commonSignal returns the signal that all of a row's inputs are, or nil.
func commonSignal(inputs []*model.Input) *model.Signal {
	if len(inputs) == 0 {
		return nil
	}
	signal := inputs[0].Signal
	if slices.ContainsFunc(inputs, func(in *model.Input) bool { return in.Signal != signal }) {
		return nil
	}
	return signal
}

// rowStates resolves a State cell.
func (m *machine) rowStates(t *model.Row, c cell) {
	written, _ := parse(c, (*syntax.Parser).States)
	var named []*model.State
	for _, name := range withoutRepeats(c, written.Names) {
		state := m.states.find(c, name)
		if state != nil {
			named = append(named, state)
		}
	}
	t.AnyState = written.Star
	switch {
	case !t.AnyState:
		t.States = named
	case named == nil:
		t.States = slices.Clip(m.States) // shared, so that * costs no memory
	case c.r.specSize <= maxExpandedSpec:
		// "* except" copies every state, which is skipped once the spec is known to be too large.
		t.States = slices.Clone(m.States)
		for _, state := range named {
			t.States[state.Index] = nil
		}
		t.States = slices.DeleteFunc(t.States, func(s *model.State) bool { return s == nil })
	}
}

// rowInputs resolves an Input cell, and reports whether all of it was understood.
func (m *machine) rowInputs(t *model.Row, c cell) bool {
	if m.Role == model.Observer {
		return m.rowEvents(t, c)
	}
	written, ok := parse(c, (*syntax.Parser).Inputs)
	t.AnySignal = written.Star
	t.Priority = written.Priority
	if written.RowName.Text != "" {
		t.Spontaneous = true
		m.nameRow(t, c, written.RowName)
		return true
	}
	if len(c.indexes) > 0 && strings.EqualFold(written.Paths[0].Second.Text, "none") && m.timers.families[written.Paths[0].Second.Text] == 0 {
		t.Spontaneous = true
		return true
	}
	// A timer may be called None or NONE. Only the keyword's own spelling clashes.
	timer := m.timers.entries[c.Text]
	if c.is("none") && (timer == nil || c.Text == "none") {
		t.Spontaneous = true
		if timer != nil {
			c.fail(0, "none is ambiguous: it could be a spontaneous step or the timer")
		}
		return true
	}
	for _, path := range written.Paths {
		in, found := m.inputAt(c, path, false)
		if !found {
			ok = false
			continue
		}
		if in.Timer != nil && t.Priority {
			c.fail(path.Second.At, "only signals can have priority")
		}
		added := m.addInput(t, c, path, in)
		ok = ok && added
	}
	return ok
}

func (m *machine) addInput(t *model.Row, c cell, path syntax.Path, like model.Input) bool {
	in := m.internInput(like)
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
	case name.Subscript != nil || m.timers.families[name.Text] > 0 && m.timers.entries[name.Text] == nil:
		timer := m.timers.find(c, name)
		return model.Input{Timer: timer}, timer != nil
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

// rowActions resolves a transition's Actions cell.
func (s *scope) rowActions(t *model.Row) {
	switch {
	case s.blank():
	case s.is("ignore"):
		t.Ignore = true
	case s.is("save"):
		t.Save = true
		s.checkSave(t)
	default:
		// An Input cell with a mistake may have been meant as none.
		if t.Spontaneous || s.inputFailed {
			s.choiceRow = t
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
