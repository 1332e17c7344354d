package promela

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// system is one system under translation, with the Promela names of its parts.
type system struct {
	*model.System
	names     names
	machines  []*machine
	instances []*instance
	queues    []*queue // without those that nothing can be sent to
	duties    []term   // indexes of next: the queues, the timers and each instance's none rows

	signals map[*model.Signal]*signal
	enums   map[*model.Type][]term
	checks  map[model.Builtin]string
	claims  []claim
	defines code

	facts       facts
	parts       parts
	temporaries int
	choices     []cell
	wide        bool // a calculation could exceed largest
	err         error
}

// cell is one number of a value.
type cell struct {
	path   []string // names it, from the variable or field down
	typ    *model.Type
	lo, hi int64 // with the zero of an absent optional
}

type machine struct {
	*model.Machine
	name     string
	cells    []cell
	fields   []string // a name for each cell
	states   []term
	rows     map[*model.Row]term
	dispatch *model.Dispatch
}

type instance struct {
	*model.Instance
	name    string
	machine *machine
	local   value
	timers  []term // their duties
	acts    term   // the duty of the none rows, if there are any
}

type queue struct {
	model.Queue
	name   string
	duty   term
	losses string // the variable for how many the link has left, if that is limited
	copies string // the same for its duplicates
}

type signal struct {
	id     term
	fields []string
}

type claim struct {
	*model.Property
	check, unseen, leads, p, q string
}

func newSystem(sys *model.System) *system {
	s := &system{
		System: sys, names: names{}, parts: newParts(),
		facts:   facts{variables: map[string]options{}, queued: map[queued][]options{}},
		signals: map[*model.Signal]*signal{}, enums: map[*model.Type][]term{}, checks: map[model.Builtin]string{},
	}
	for _, builtin := range model.Builtins {
		s.checks[builtin] = s.names.make("check", string(builtin))
	}
	for _, p := range sys.Properties {
		name := func(prefix string) string { return s.names.make(prefix, p.Name) }
		s.claims = append(s.claims, claim{p, name("check"), name("unseen"), name("leads"), name("cause"), name("effect")})
	}
	s.addQueues()
	for _, inst := range sys.Instances {
		s.addInstance(inst)
	}
	s.gatherFacts()
	return s
}

func (s *system) addQueues() {
	losses := map[*model.Link]string{}
	copies := map[*model.Link]string{}
	for _, link := range s.Links {
		if link.Lossy && link.Losses > 0 {
			losses[link] = s.names.make("losses", link.A.String())
		}
		if link.Duplicates && link.Copies > 0 {
			copies[link] = s.names.make("copies", link.A.String())
		}
	}
	for _, q := range s.Queues() {
		if len(q.From.Port.Sends) > 0 {
			name := s.names.make("to", q.To.String())
			s.queues = append(s.queues, &queue{q, name, s.duty(q.To.Instance, q.To.Port.Name), losses[q.Link], copies[q.Link]})
		}
	}
}

func (s *system) addInstance(from *model.Instance) {
	inst := &instance{Instance: from, name: s.names.make("i", from.Name), machine: s.machine(from.Machine)}
	for _, field := range inst.machine.fields {
		inst.local = append(inst.local, variable(inst.name+"."+field))
	}
	s.start(inst)
	for _, t := range from.Machine.Timers {
		inst.timers = append(inst.timers, s.duty(from, t.Name))
	}
	if len(spontaneousRows(from.Machine)) > 0 {
		inst.acts = s.duty(from, "none")
	}
	s.instances = append(s.instances, inst)
}

func (s *system) duty(inst *model.Instance, name string) term {
	s.duties = append(s.duties, s.define(len(s.duties), inst.Name, name))
	return s.duties[len(s.duties)-1]
}

func (s *system) define(n int, parts ...string) term {
	name := s.names.make(parts...)
	s.defines.add(fmt.Sprintf("#define %s %d", name, n))
	return named(name, int64(n))
}

func (s *system) machine(from *model.Machine) *machine {
	for _, m := range s.machines {
		if m.Machine == from {
			return m
		}
	}
	m := &machine{Machine: from, name: s.names.make("machine", from.Name), rows: map[*model.Row]term{}, dispatch: model.NewDispatch(from)}
	for _, state := range from.States {
		m.states = append(m.states, s.define(state.Index, from.Name, state.Name))
	}
	m.cells = s.cells(model.NewRange(0, int64(len(from.States)-1)), "state")
	for _, p := range from.Parameters {
		m.cells = append(m.cells, s.cells(p.Type, "par", p.Name)...)
	}
	for _, v := range from.Variables {
		m.cells = append(m.cells, s.cells(v.Type, "var", v.Name)...)
	}
	for _, t := range from.Timers {
		m.cells = append(m.cells, s.cells(model.BoolType, "timer", t.Name)...)
	}
	own := names{}
	for _, c := range m.cells {
		m.fields = append(m.fields, own.field(c.path))
	}
	s.machines = append(s.machines, m)
	return m
}

// row returns the value that next has for a row.
func (s *system) row(m *machine, row *model.Row) term {
	if _, ok := m.rows[row]; !ok {
		m.rows[row] = s.define(row.Index+1, m.Name, "line"+strconv.Itoa(row.Pos.Line))
	}
	return m.rows[row]
}

// signal names a signal and its fields, which are macros for the columns of a queue's slots.
func (s *system) signal(from *model.Signal) *signal {
	if s.signals[from] == nil {
		sig := &signal{id: s.define(len(s.signals)+1, "signal", from.Name)}
		for i, c := range s.cells(from.Type, from.Name) {
			sig.fields = append(sig.fields, s.names.make(c.path...))
			s.defines.add(fmt.Sprintf("#define %s %s", sig.fields[i], column(i)))
		}
		s.signals[from] = sig
	}
	return s.signals[from]
}

func column(i int) string { return "column" + strconv.Itoa(i) }

// cells takes a type apart.
func (s *system) cells(t *model.Type, path ...string) []cell {
	within := func(t *model.Type, name string) []cell {
		return s.cells(t, append(path[:len(path):len(path)], name)...)
	}
	var all []cell
	switch t.Kind {
	case model.Record:
		for _, f := range t.Fields {
			all = append(all, within(f.Type, f.Name)...)
		}
	case model.Array:
		for i := t.Index.Lo; i <= t.Index.Hi; i++ {
			all = append(all, within(t.Elem, t.Index.Format(model.Value{i}))...)
		}
	case model.Optional:
		all = append(within(model.BoolType, "present"), s.cells(t.Elem, path...)...)
	default:
		all = []cell{{path, t, min(t.Lo, 0), min(max(scaled(t.WithTokens(s.Tokens)).Hi, 0), largest)}}
	}
	return all
}

// largest bounds all numbers, so that Promela's 32 bits hold any sum. Types may be wider:
// a calculation whose result is larger fails the range check.
const largest = 1<<30 - 1

// fit refuses numbers that are too large.
func (s *system) fit(pos diag.Pos, numbers ...int64) {
	for _, n := range numbers {
		if s.err == nil && max(-n, n) > largest {
			s.err = fmt.Errorf("%s: %d is too large for Promela, where the limit is %d", pos, n, largest)
		}
	}
}

// literal writes a constant, by name where it has one.
func (s *system) literal(pos diag.Pos, t *model.Type, v model.Value) value {
	s.wholeMilliseconds(pos, t, v)
	v = scaledValue(t, v)
	s.fit(pos, v...)
	out := make(value, len(v))
	for i, c := range s.cells(t) {
		switch c.typ.Kind {
		case model.Bool:
			out[i] = truth(v[i] != 0)
		case model.Enum:
			out[i] = s.enum(c.typ)[v[i]]
		default:
			out[i] = number(v[i])
		}
	}
	return out
}

func (s *system) enum(t *model.Type) []term {
	if s.enums[t] == nil {
		for i, name := range t.Values {
			s.enums[t] = append(s.enums[t], s.define(i, t.Name, name))
		}
	}
	return s.enums[t]
}

func (s *system) queueFrom(inst *instance, port *model.Port) *queue {
	for _, q := range s.queues {
		if q.From == (model.End{Instance: inst.Instance, Port: port}) {
			return q
		}
	}
	return nil
}

func (s *system) queuesTo(inst *instance) []*queue {
	var all []*queue
	for _, q := range s.queues {
		if q.To.Instance == inst.Instance {
			all = append(all, q)
		}
	}
	return all
}

func (q *queue) count() term  { return variable(q.name + ".count") }
func (q *queue) head() string { return "HEAD(" + q.name + ")" }

func next(duty term) term { return variable("next[" + duty.text + "]") }

// in is the condition that state, a term for one of the machine's states, is among these.
func (m *machine) in(state term, states []*model.State) term {
	possible := state.options
	for _, st := range states {
		possible = slices.DeleteFunc(slices.Clone(possible), func(n int64) bool { return n == int64(st.Index) })
	}
	if len(states) == len(m.states) || state.options != nil && len(possible) == 0 {
		return yes
	}
	each := make([]term, len(states))
	for i, st := range states {
		each[i] = binary(state, "==", m.states[st.Index])
	}
	return or(each...)
}

func (s *system) resting(inst *instance) term {
	var rest []*model.State
	for _, state := range inst.Machine.States {
		if state.Rest {
			rest = append(rest, state)
		}
	}
	return inst.machine.in(s.now(inst.local[0]), rest)
}

func spontaneousRows(m *model.Machine) []*model.Row {
	var rows []*model.Row
	for _, row := range m.Rows {
		if row.Spontaneous {
			rows = append(rows, row)
		}
	}
	return rows
}
