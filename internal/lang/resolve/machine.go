package resolve

import (
	"slices"
	"strings"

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
	variables              space[model.Variable] // parameters too
	states                 space[model.State]
	timers                 space[model.Timer]
	ports                  space[model.Port]
	subjects               space[model.Subject]
	conditions, procedures space[routine]
	inputs                 map[model.Input]*model.Input // by everything but Index

	// An observer's claims are about stand-ins for itself and for each subject, which each system replaces.
	claims    []*model.Property
	standIns  []*model.Instance
	orderings []*model.Instance
}

func newMachine(s *section) *machine {
	m := &machine{Machine: &model.Machine{Origin: s.origin, Name: s.name}, section: s, inputs: map[model.Input]*model.Input{}}
	if s.kind == table.InObserver {
		m.Role = model.Observer
	}
	m.states.what, m.timers.what, m.ports.what, m.subjects.what, m.procedures.what = "state", "timer", "port", "subject", "procedure"
	return m
}

// machineOf returns nil for a missing instance, or for one whose machine is unknown.
func (r *resolver) machineOf(instance *model.Instance) *machine {
	if instance == nil || instance.Machine == nil {
		return nil
	}
	return r.all.machines.entries[instance.Machine.Name]
}

func (r *resolver) machine(s *section) {
	m := r.own.machines.entries[s.name]
	if m == nil || m.section != s {
		return
	}
	if role, ok := r.settings(s.tables[table.Settings], "role")["role"]; ok && role.choose("product", "environment") == "environment" {
		m.Role = model.Environment
	}
	r.subjects(m)
	r.variables(m)
	r.states(m)
	r.ports(m)
	r.timers(m)
	r.routines(m)
	for _, w := range s.tables[table.Transitions] {
		r.transition(m, w)
	}
	if m.Role == model.Observer {
		r.observerClaims(m)
	}
	if !slices.ContainsFunc(slices.Concat(m.Parameters, m.Variables), func(v *model.Variable) bool { return v.Type == nil }) {
		m.Lay()
	}
}

func (r *resolver) variables(m *machine) {
	declare := func(w row, header string, list *[]*model.Variable) *model.Variable {
		v := &model.Variable{Origin: w.Origin, Type: r.typeIn(r.cell(w, "Type"))}
		var ok bool
		if v.Name, ok = m.variables.declare(r.cell(w, header), v); ok {
			*list = append(*list, v)
		}
		return v
	}
	for _, w := range m.section.tables[table.Parameters] {
		declare(w, "Parameter", &m.Parameters)
	}
	for _, w := range m.section.tables[table.Variables] {
		v, c := declare(w, "Variable", &m.Variables), r.cell(w, "Initial")
		switch {
		case v.Type == nil || !c.spend(v.Type.Size):
		case c.blank() && v.Type.Kind == model.Optional:
			v.Initial = make(model.Value, v.Type.Size)
		default:
			if v.Initial = r.fixedIn(c, v.Type); v.Initial != nil && m.Role == model.Product && holdsToken(v.Type, v.Initial) {
				c.fail(0, tokenInProduct)
			}
		}
	}
}

func (r *resolver) states(m *machine) {
	rows := m.section.tables[table.States]
	for _, w := range rows {
		rest := r.cell(w, "Rest").choose("no", "yes") == "yes" || m.Role == model.Observer
		state := &model.State{Origin: w.Origin, Index: len(m.States), Rest: rest}
		var ok bool
		if state.Name, ok = m.states.declare(r.cell(w, "State"), state); ok {
			m.States = append(m.States, state)
		}
	}
	switch {
	case len(rows) > 0:
	case m.Role == model.Observer:
		m.addState(watching)
	case !m.section.damaged:
		r.diags.Add(m.Pos, "Machine "+m.Name+" has no states: it needs a table with the header State")
		for _, w := range m.section.tables[table.Transitions] {
			r.excuse(r.cell(w, "State").Text + " " + r.cell(w, "Next").Text)
		}
	}
}

func (m *machine) addState(name string) *model.State {
	state := &model.State{Origin: m.Origin, Name: name, Index: len(m.States), Rest: true}
	m.States = append(m.States, state)
	m.states.put(name, m.Pos, state)
	return state
}

// input returns the machine's input like this one, adding it if there is none.
func (m *machine) input(like model.Input) *model.Input {
	if m.inputs[like] == nil {
		in := like
		in.Index = len(m.Inputs)
		m.inputs[like], m.Inputs = &in, append(m.Inputs, &in)
	}
	return m.inputs[like]
}

func (r *resolver) ports(m *machine) {
	for _, w := range m.section.tables[table.Ports] {
		c := r.cell(w, "Port")
		port := &model.Port{Origin: w.Origin, Index: len(m.Ports)}
		port.Receives, port.Sends = r.signals(port, r.cell(w, "Receives")), r.signals(port, r.cell(w, "Sends"))
		name, ok := declares(c, (*syntax.Parser).PortName)
		if !ok || !m.ports.add(c, name, port) {
			continue
		}
		port.Name, m.Ports = name.Text, append(m.Ports, port)
		for _, signal := range port.Receives {
			m.input(model.Input{Port: port, Signal: signal})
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
		if entry := r.all.signals.find(c, name); entry != nil {
			signals = append(signals, entry.signal)
		} else {
			ok = false
		}
	}
	if !ok {
		r.damagedPorts[port] = true
	}
	return signals
}

func (r *resolver) timers(m *machine) {
	for _, w := range m.section.tables[table.Timers] {
		durations, _ := parse(r.cell(w, "Duration"), (*syntax.Parser).Durations)
		timer := &model.Timer{Origin: w.Origin, Index: len(m.Timers), Min: durations.Min, Max: durations.Max}
		var ok bool
		if timer.Name, ok = m.timers.declare(r.cell(w, "Timer"), timer); ok {
			m.Timers = append(m.Timers, timer)
			m.input(model.Input{Timer: timer})
		}
	}
}

func (r *resolver) routines(m *machine) {
	finish := r.declareConditions(&m.conditions, m.section.tables, scope{machine: m})
	for _, w := range m.section.tables[table.Procedures] {
		finish = append(finish, r.declareProcedure(m, w))
	}
	for _, f := range finish {
		f()
	}
}

// declareRoutine declares a name now, and resolves its body when it is first used, or else when finish is called.
func (r *resolver) declareRoutine(in *space[routine], w row, c cell, result *model.Type, s scope, body func(*routine, *scope)) (finish func()) {
	entry := &routine{declaresArguments: !r.cell(w, "Arguments").blank(), result: result}
	name, _ := in.declare(c, entry)
	entry.resolve = func() {
		s.cell = r.cell(w, "Arguments")
		if s.declareArguments(w) {
			body(entry, &s)
			r.weights[w.Pos] = s.weight
		}
	}
	return func() { entry.force(c, syntax.Name{Text: name}) }
}

// declareConditions declares a section's conditions and functions, which differ only in their result.
func (r *resolver) declareConditions(in *space[routine], t tables, outer scope) (finish []func()) {
	for _, w := range t[table.Conditions] {
		finish = append(finish, r.declareCondition(in, w, r.cell(w, "Condition"), r.cell(w, "Guard"), model.BoolType, outer))
	}
	for _, w := range t[table.Functions] {
		finish = append(finish, r.declareCondition(in, w, r.cell(w, "Function"), r.cell(w, "Value"), r.typeIn(r.cell(w, "Type")), outer))
	}
	return finish
}

func (r *resolver) declareCondition(in *space[routine], w row, c, value cell, result *model.Type, outer scope) (finish func()) {
	if outer.machine != nil && outer.machine.variables.taken(c, syntax.Name{Text: c.Text}) {
		return func() {}
	}
	return r.declareRoutine(in, w, c, result, outer, func(entry *routine, s *scope) {
		s.cell = value
		if body := s.valueIn(result); body != nil {
			entry.condition = &model.Condition{Origin: w.Origin, Name: c.Text, Type: result, Arguments: s.arguments, Body: body}
			if s.machine != nil {
				s.machine.Conditions = append(s.machine.Conditions, entry.condition)
			}
		}
	})
}

func (r *resolver) declareProcedure(m *machine, w row) (finish func()) {
	c := r.cell(w, "Procedure")
	return r.declareRoutine(&m.procedures, w, c, nil, scope{machine: m}, func(entry *routine, s *scope) {
		s.cell = r.cell(w, "Actions")
		if body := s.actionsIn(); s.weight <= maxWeight {
			entry.procedure = &model.Procedure{Origin: w.Origin, Name: c.Text, Arguments: s.arguments, Body: body}
			m.Procedures = append(m.Procedures, entry.procedure)
		}
	})
}

func (s *scope) declareArguments(w row) bool {
	fields, ok := s.r.fields(s.cell)
	offset := 0
	for _, f := range fields {
		v := &model.Variable{Origin: w.Origin, Name: f.Name.Text, Type: s.r.typeOf(s.cell, f.Type), Offset: offset}
		if f.Default != nil {
			s.fail(f.Default.At, "an argument cannot have a default")
		}
		if v.Type == nil || s.conditions().taken(s.cell, f.Name) || s.machine != nil && s.machine.variables.taken(s.cell, f.Name) {
			ok = false
			continue
		}
		offset += v.Type.Size
		s.arguments = append(s.arguments, v)
	}
	return ok
}

// valueIn resolves the cell as a value of a type.
func (s *scope) valueIn(t *model.Type) *model.Expr {
	x, ok := parse(s.cell, (*syntax.Parser).Expr)
	if !ok {
		return nil
	}
	return s.bounded(s.value(x, t))
}

func (c cell) is(keyword string) bool { return strings.EqualFold(c.Text, keyword) }
