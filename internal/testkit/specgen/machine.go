package specgen

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// machine is a machine or an observer.
type machine struct {
	name                  string
	product, observer     bool
	ports                 []*port
	parameters, variables []place
	states, timers        []string
	computed              bool   // its rows may give its timers durations
	pace                  string // its parameter that is a duration, if it has one
	procedures            []routine
	scope                 scope
}

type port struct {
	name            string
	sends, receives []*typ
}

// input is the text of an Input cell, and the signal that its row may read.
type input struct {
	text   string
	signal *typ
	timer  bool
}

func (g *generator) newMachine() *machine {
	m := &machine{name: g.name("Node"), product: g.chance(60), states: g.names("S", g.between(1, 4)), timers: g.names("T", g.below(5)/2)}
	if g.timed && g.chance(70) {
		m.timers = append(m.timers, g.name("T"))
	}
	for _, name := range g.names("p", g.between(1, 2)) {
		m.ports = append(m.ports, &port{name: name, sends: some(g, g.signals, 3), receives: some(g, g.signals, 1)})
	}
	return m
}

func (m *machine) inputs() []input {
	var inputs []input
	for _, p := range m.ports {
		for _, signal := range p.receives {
			inputs = append(inputs, input{text: p.name + "." + signal.text, signal: signal})
		}
	}
	for _, timer := range m.timers {
		inputs = append(inputs, input{text: timer, timer: true})
	}
	return inputs
}

func (g *generator) writeMachine(m *machine) {
	g.out.WriteString("## Machine " + m.name + "\n\n")
	if !m.product {
		g.table("Setting | Value", []string{"role | environment"})
	} else if g.opaque != nil { // a product cannot write a token, so it needs one to copy
		m.parameters = append(m.parameters, place{g.name("own"), g.opaque})
	}
	signals := func(all []*typ) string { return list(each(all, func(t *typ) string { return t.text })) }
	g.table("Port | Receives | Sends", each(m.ports, func(p *port) string { return cells(p.name, signals(p.receives), signals(p.sends)) }))
	g.writeTimers(m)
	g.table("State | Rest", each(m.states, func(s string) string { return cells(s, pick(g, []string{"yes", "yes", ""})) }))
	m.scope.facts = each(m.timers, func(t string) string { return "active(" + t + ")" })
	g.writeData(m)

	var rows []string
	inputs := m.inputs()
	for _, state := range m.states {
		for _, in := range inputs {
			if g.chance(45) {
				rows = append(rows, g.competingRows(m, state, in)...)
			}
		}
		if g.chance(25) {
			rows = append(rows, g.competingRows(m, state, input{text: "*"})...)
		}
	}
	rows = append(rows, g.generalRows(m, inputs)...)
	for i := range g.between(1, 3) {
		states := g.stateCell(m)
		if i == 0 {
			states = m.states[0]
		}
		guard := ""
		if i > 0 && g.chance(50) {
			guard = g.condition(m.scope, 1)
		}
		none := "none"
		if i == 1 {
			none += " " + g.name("act")
		}
		rows = append(rows, cells(states, none, guard, g.actions(m, m.scope, true, 1), pick(g, m.states)))
	}
	g.table("State | Input | Guard | Actions | Next", rows)
}

// generalRows are those with a * for the state. Unless the spec is to have holes, they take whatever is left.
func (g *generator) generalRows(m *machine, inputs []input) []string {
	var rows []string
	for i := 0; i < len(inputs); i++ {
		in, states := inputs[i], "*"
		if !in.timer && g.chance(50) || g.holes && g.chance(20) {
			continue
		}
		if i+1 < len(inputs) && g.chance(25) {
			i++
			in = input{text: in.text + ", " + inputs[i].text, timer: inputs[i].timer}
		}
		if !in.timer && len(m.states) > 1 && g.chance(30) {
			states = "* except " + pick(g, m.states)
		}
		rows = append(rows, g.competingRows(m, states, in)...)
	}
	if !g.holes || g.chance(50) {
		rows = append(rows, g.competingRows(m, "*", input{text: "*"})...)
	}
	return rows
}

// writeData declares what machines and observers have in common.
func (g *generator) writeData(m *machine) {
	if g.chance(35) {
		m.parameters = append(m.parameters, place{g.name("opt"), g.someType(4)})
	}
	g.table("Parameter | Type", each(m.parameters, func(p place) string { return cells(p.text, p.typ.text) }))
	for range g.between(1, 2) {
		if t := g.someType(16); !m.product || !t.needsToken() {
			m.variables = append(m.variables, place{g.name("v"), t})
		}
	}
	g.table("Variable | Type | Initial", each(m.variables, func(v place) string {
		for _, p := range m.parameters {
			if (p.typ == v.typ || v.typ.kind == model.Optional && p.typ == v.typ.elem) && g.chance(70) {
				return cells(v.text, v.typ.text, p.text)
			}
		}
		return cells(v.text, v.typ.text, g.literal(v.typ, !m.product))
	}))
	m.scope = m.scope.with(slices.Concat(m.parameters, m.variables, g.constants)...)
	m.scope.tokens = !m.product
	g.writeConditions(&m.scope)

	var rows []string
	for len(rows) < 2 && g.chance(35) {
		r, head := g.routine("proc")
		rows = append(rows, cells(head, g.actions(m, m.scope.with(r.arguments...), false, 1)))
		m.procedures = append(m.procedures, r)
	}
	g.table("Procedure | Arguments | Actions", rows)
}

func (g *generator) stateCell(m *machine) string {
	switch {
	case g.chance(15):
		return "*"
	case len(m.states) > 1 && g.chance(15):
		return "* except " + list(some(g, m.states, len(m.states)-1))
	}
	return list(some(g, m.states, 2))
}

// competingRows writes the rows for one input: with guards of which exactly one holds, unless the spec is careless.
func (g *generator) competingRows(m *machine, states string, in input) []string {
	s := m.scope
	if in.signal != nil && len(in.signal.fields) > 0 {
		s = s.with(place{in.signal.text, in.signal})
	}
	guards := []string{""}
	if g.chance(35) {
		a, b := g.condition(s, 1), g.condition(s, 0)
		guards = pick(g, [][]string{{a, "else"}, {"else", a}, {a, "not " + a}, {a, "not " + a + " and " + b, "else"}})
		if g.holes && g.chance(30) {
			guards = []string{a}
		} else if g.overlaps && g.chance(50) {
			guards = []string{a, b, "else"}
		}
	}
	return each(guards, func(guard string) string {
		signal := !m.observer && !in.timer
		if signal && g.chance(g.saving) {
			return cells(states, in.text, guard, "save", "-")
		}
		text := in.text
		if signal && text != "*" && g.chance(g.saving) {
			text = "priority " + text
		}
		if g.chance(12) {
			return cells(states, text, guard, "ignore", "")
		}
		return cells(states, text, guard, g.actions(m, s, false, 1), pick(g, append([]string{"-"}, m.states...)))
	})
}

// actions writes one or more actions. Where any is allowed, a row gets one use of it at most, or two of the smallest.
func (g *generator) actions(m *machine, s scope, spontaneous bool, depth int) string {
	combinations := 1
	value := func(t *typ) string {
		if !spontaneous || !s.tokens && t.holdsToken() || combinations*t.count() > 6 || g.chance(55) {
			return g.value(t, s, 2)
		}
		combinations *= t.count()
		return g.choice(t)
	}
	var actions []string
	for range pick(g, []int{1, 1, 2, 2, 3}) {
		actions = append(actions, g.action(m, s, value, depth))
	}
	return strings.Join(actions, "; ")
}

func (g *generator) choice(t *typ) string {
	if t.kind <= model.Opaque && g.chance(30) {
		value := func() string { return strings.TrimPrefix(g.literal(t, true), t.text+".") }
		return "any in (" + list(slices.Compact([]string{value(), value()})) + ")"
	}
	return "any"
}

func (g *generator) action(m *machine, s scope, value func(*typ) string, depth int) string {
	switch {
	case depth > 0 && g.chance(12):
		branch := func() string { return g.actions(m, s, false, depth-1) }
		text := "if " + g.condition(s, 1) + " then " + branch()
		if g.chance(25) {
			text += " else if " + g.condition(s, 0) + " then " + branch()
		}
		if g.chance(50) {
			text += " else " + branch()
		}
		return text + " end"
	case len(m.procedures) > 0 && g.chance(20):
		return "call " + g.apply(pick(g, m.procedures), value)
	case g.timed && len(m.timers) > 0 && g.chance(40):
		return g.timedAction(m, s)
	case len(m.timers) > 0 && g.chance(25):
		if m.computed && g.chance(60) {
			return "start " + pick(g, m.timers) + "(" + g.duration(m, s) + ")"
		}
		return pick(g, []string{"start ", "start ", "stop "}) + pick(g, m.timers)
	case m.observer || len(m.variables) > 0 && g.chance(50):
		target := pick(g, g.parts(m.variables, s))
		return target.text + " := " + value(target.typ)
	}
	p := pick(g, m.ports)
	signal := pick(g, p.sends)
	fields := ""
	source, found := g.find(s, func(t *typ) bool { return len(t.fields) > 0 && slices.Equal(t.fields, signal.fields) })
	switch {
	case !found || g.chance(30):
		fields = g.fieldValues(signal, value)
	case g.chance(50):
		fields = source.text
	default:
		fields = g.changed(source, signal, value)
	}
	if fields != "" {
		fields = "(" + fields + ")"
	}
	return "send " + p.name + "." + signal.text + fields
}
