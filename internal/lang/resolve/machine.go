package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// watching names the state of an observer that declares none.
const watching = "Watching"

// machine is a machine or observer with its names.
type machine struct {
	*model.Machine
	section                *section
	variables              namespace[model.Variable] // parameters too
	states                 namespace[model.State]
	timers                 namespace[model.Timer]
	ports                  namespace[model.Port]
	subjects               namespace[model.Subject]
	conditions, procedures namespace[routine]
	inputs                 map[model.Input]*model.Input // by everything but Index

	// An observer's claims are about placeholders for itself and for each subject, which each system replaces.
	claims       []*model.Property
	placeholders []*model.Instance // the observer's, then one for each subject
	orderings    []*model.Instance
}

func newMachine(s *section) *machine {
	m := &machine{Machine: &model.Machine{Origin: s.origin, Name: s.name}, section: s, inputs: map[model.Input]*model.Input{}}
	if s.kind == table.InObserver {
		m.Role = model.Observer
	}
	m.states.what = "state"
	m.timers.what = "timer"
	m.ports.what = "port"
	m.subjects.what = "subject"
	m.procedures.what = "procedure"
	return m
}

// machineOf returns nil for a missing instance, or for one whose machine is unknown.
func (r *resolver) machineOf(instance *model.Instance) *machine {
	if instance == nil || instance.Machine == nil {
		return nil
	}
	return r.all.machines.entries[instance.Machine.Name]
}

// machine resolves a machine or observer: its declarations first, then the routines, rows and claims that use them.
func (r *resolver) machine(s *section) {
	m := r.own.machines.entries[s.name]
	if m == nil || m.section != s {
		return // its name was refused
	}
	settings := r.settings(s.tables[table.Settings], "role")
	if role, ok := settings["role"]; ok {
		chosen := role.choose("product", "environment")
		if chosen == "environment" {
			m.Role = model.Environment
		}
	}
	r.subjects(m)
	r.variables(m)
	r.states(m)
	r.ports(m)
	r.timers(m)
	r.routines(m)
	for _, w := range r.unroll(table.Transitions, s.tables[table.Transitions]) {
		r.transition(m, w)
	}
	r.matrices(m)
	r.checkRowNames(m)
	if m.Role == model.Observer {
		r.observerClaims(m)
	}
	untyped := func(v *model.Variable) bool { return v.Type == nil }
	if !slices.ContainsFunc(slices.Concat(m.Parameters, m.Variables), untyped) {
		m.Lay()
	}
	r.unoffered(m)
}

func (r *resolver) variables(m *machine) {
	declare := func(w row, header string, list *[]*model.Variable) *model.Variable {
		v := &model.Variable{Origin: w.Origin, Type: r.typeIn(r.cell(w, "Type"))}
		var ok bool
		v.Name, ok = m.variables.declare(r.cell(w, header), v)
		if ok {
			*list = append(*list, v)
		}
		return v
	}
	for _, w := range m.section.tables[table.Parameters] {
		declare(w, "Parameter", &m.Parameters)
	}
	for _, w := range m.section.tables[table.Variables] {
		v := declare(w, "Variable", &m.Variables)
		c := r.cell(w, "Initial")
		if v.Type != nil && !r.startFromParameter(m, v, c) {
			v.Initial = r.initialValue(m, v.Type, c)
		}
	}
}

// startFromParameter reports whether a variable's Initial cell names a parameter, and makes it start with that.
func (r *resolver) startFromParameter(m *machine, v *model.Variable, c cell) bool {
	p := parameterOf(m.Machine, c.Text)
	if p == nil || len(r.scope(c).meanings(syntax.Name{Text: c.Text})) > 0 || isAbsent(syntax.Name{Text: c.Text}, nil) {
		return false // a fixed value of that name is what was always meant here
	}
	r.used[lineOf(p.Pos)] = true
	if p.Type == nil || !c.chargeSpec(v.Type.Size) {
		return true
	}
	to := v.Type
	if p.Type.Kind != model.Optional {
		to = withoutOptional(to)
	}
	if !p.Type.Same(to) && (to.Kind != model.Int || p.Type.Kind != model.Int || !compatible(p.Type, to) || !within(p.Type, to)) {
		c.fail(0, fmt.Sprintf("%s is of type %s, and not all of those values fit %s", p.Name, p.Type, v.Type))
	}
	v.From = p
	v.Initial = v.Type.AppendNth(nil, 0)
	return true
}

// initialValue resolves a variable's Initial cell, or returns nil. An optional variable is absent by default.
func (r *resolver) initialValue(m *machine, t *model.Type, c cell) model.Value {
	if !c.chargeSpec(t.Size) {
		return nil
	}
	if c.blank() && t.Kind == model.Optional {
		return make(model.Value, t.Size)
	}
	value := r.fixedIn(c, t)
	if value != nil && m.Role == model.Product && holdsToken(t, value) {
		c.fail(0, tokenInProduct)
	}
	return value
}

func (r *resolver) states(m *machine) {
	rows := m.section.tables[table.States]
	for _, w := range rows {
		c := r.cell(w, "Rest")
		rest := c.choose("no", "yes") == "yes" || m.Role == model.Observer && c.blank()
		state := &model.State{Origin: w.Origin, Index: len(m.States), Rest: rest}
		var ok bool
		state.Name, ok = m.states.declare(r.cell(w, "State"), state)
		if ok {
			m.States = append(m.States, state)
		}
	}
	switch {
	case len(rows) > 0:
	case m.Role == model.Observer:
		m.addState(watching)
	case !m.section.incomplete:
		r.diags.Add(m.Pos, "Machine "+m.Name+" has no states: it needs a table with the header State")
		for _, w := range m.section.tables[table.Transitions] {
			r.suppressUnknown(r.cell(w, "State").Text + " " + r.cell(w, "Next").Text)
		}
	}
}

func (m *machine) addState(name string) *model.State {
	state := &model.State{Origin: m.Origin, Name: name, Index: len(m.States), Rest: true}
	m.States = append(m.States, state)
	m.states.put(name, m.Pos, state)
	return state
}

// internInput returns the machine's input like this one, adding it if there is none.
// Inputs can then be compared as pointers.
func (m *machine) internInput(like model.Input) *model.Input {
	if m.inputs[like] == nil {
		in := like
		in.Index = len(m.Inputs)
		m.inputs[like] = &in
		m.Inputs = append(m.Inputs, &in)
	}
	return m.inputs[like]
}

func (r *resolver) ports(m *machine) {
	for _, w := range m.section.tables[table.Ports] {
		c := r.cell(w, "Port")
		port := &model.Port{Origin: w.Origin, Index: len(m.Ports)}
		port.Receives = r.signals(port, r.cell(w, "Receives"))
		port.Sends = r.signals(port, r.cell(w, "Sends"))
		name, ok := declares(c, (*syntax.Parser).PortName)
		if !ok {
			continue
		}
		if !m.ports.add(c, name, port) {
			continue
		}
		port.Name = name.Text
		m.Ports = append(m.Ports, port)
		for _, signal := range port.Receives {
			m.internInput(model.Input{Port: port, Signal: signal})
		}
	}
}

func (r *resolver) signals(port *model.Port, c cell) []*model.Signal {
	if c.blank() {
		return nil
	}
	names, ok := parse(c, (*syntax.Parser).Names)
	var signals []*model.Signal
	for _, name := range withoutRepeats(c, names) {
		entry := r.all.signals.find(c, name)
		if entry != nil {
			signals = append(signals, entry.signal)
		} else {
			ok = false
		}
	}
	if !ok {
		r.incompletePorts[port] = true
	}
	return signals
}

func (r *resolver) timers(m *machine) {
	rows := r.unroll(table.Timers, m.section.tables[table.Timers])
	defer m.timers.checkFamilies(r, rows, "Timer")
	for _, w := range rows {
		least, most := r.timerRange(r.cell(w, "Duration"))
		timer := &model.Timer{Origin: w.Origin, Index: len(m.Timers), Min: least, Max: most}
		var ok bool
		timer.Name, ok = m.timers.declareMember(r.cell(w, "Timer"), timer)
		if ok {
			m.Timers = append(m.Timers, timer)
			m.internInput(model.Input{Timer: timer})
		}
	}
}
