package specgen

import (
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/model"
)

type instance struct {
	name     string
	machine  *machine
	subjects []string // an observer's, as "subject = instance"
}

type end struct {
	instance *instance
	port     *port
}

func (e end) String() string { return e.instance.name + "." + e.port.name }

// wire chooses instances and links first, so that each port can receive what its peers send.
func (g *generator) wire() {
	var free []end
	for i := range pick(g, []int{1, 2, 2, 2, 2, 3}) {
		if i == 0 || g.chance(80) {
			g.machines = append(g.machines, g.newMachine())
		}
		inst := &instance{name: g.name("n"), machine: g.machines[len(g.machines)-1]}
		g.instances = append(g.instances, inst)
		for _, p := range inst.machine.ports {
			free = append(free, end{inst, p})
		}
	}
	for len(free) >= 2 && (len(g.links) == 0 || g.chance(60)) {
		i := len(free) - 1
		if g.chance(20) {
			i = g.between(1, i)
		}
		link := [2]end{free[0], free[i]}
		free = slices.Delete(free, i, i+1)[1:]
		for side, e := range link {
			for _, signal := range link[1-side].port.sends {
				if !slices.Contains(e.port.receives, signal) {
					e.port.receives = append(e.port.receives, signal)
				}
			}
		}
		g.links = append(g.links, link)
	}
}

// events lists what can be seen of a machine that goes by the given name.
func events(name string, m *machine) []input {
	all := m.inputs()
	for i, in := range all {
		if all[i].text = name + " receives " + in.text; in.timer {
			all[i].text = name + " expires " + in.text
		}
	}
	for _, timer := range m.timers {
		all = append(all, input{text: name + " starts " + timer, timer: true}, input{text: name + " stops " + timer, timer: true})
	}
	for _, p := range m.ports {
		for _, signal := range p.sends {
			all = append(all, input{text: name + " sends " + p.name + "." + signal.text, signal: signal})
		}
	}
	return all
}

func qualified(name string, places []place) []place {
	var all []place
	for _, p := range places {
		all = append(all, place{name + "." + p.text, p.typ})
	}
	return all
}

func (g *generator) writeObserver() {
	m := &machine{name: g.name("Watch"), observer: true, states: g.names("W", g.between(1, 3))}
	observer := &instance{name: g.name("w"), machine: m}
	g.out.WriteString("## Observer " + m.name + "\n\n")
	var subjects []string
	var seen []input
	for _, inst := range some(g, g.instances, 2) {
		name := inst.name
		if g.chance(60) {
			name = g.name("sub")
			observer.subjects = append(observer.subjects, name+" = "+inst.name)
		}
		subjects = append(subjects, cells(name, inst.machine.name))
		seen = append(seen, events(name, inst.machine)...)
		m.scope = m.scope.with(qualified(name, inst.machine.parameters)...)
	}
	g.table("Subject | Machine", subjects)
	g.table("State", m.states)
	g.writeData(m)
	var rows []string
	for _, event := range some(g, seen, 5) {
		rows = append(rows, g.competingRows(m, g.stateCell(m), event)...)
	}
	g.table("State | Input | Guard | Actions | Next", rows)

	s := m.scope
	s.facts = each(m.states, func(state string) string { return "(" + m.name + " in " + state + ")" })
	g.table("Property | Claim", []string{cells(g.name("Claim"), g.claim(s))})
	g.instances = append(g.instances, observer)
}

func (g *generator) writeSystems() {
	name := g.name("Sys")
	g.out.WriteString("## System " + name + "\n\n")
	s := scope{tokens: true}
	var rows []string
	var earlier []place
	for _, inst := range g.instances {
		m := inst.machine
		arguments := each(m.parameters, func(p place) string { return p.text + " = " + g.argument(p.typ, earlier) })
		if m.pace != "" {
			arguments = append(arguments, m.pace+" = "+pick(g, []string{"1s", "2000ms", "any in (1s, 2s)"}))
		}
		rows = append(rows, cells(inst.name, m.name, list(slices.Concat(inst.subjects, arguments))))
		if !m.observer {
			earlier = append(earlier, qualified(inst.name, m.parameters)...)
		}
		s = s.with(qualified(inst.name, m.variables)...)
		for range m.states {
			s.facts = append(s.facts, "("+inst.name+" in "+pick(g, m.states)+")", "("+inst.name+" in ("+list(some(g, m.states, 2))+"))")
		}
		for _, t := range m.timers {
			s.facts = append(s.facts, "active("+inst.name+"."+t+")", "(not active("+inst.name+"."+t+"))")
		}
	}
	for _, link := range g.links {
		s.facts = append(s.facts, "empty("+link[0].String()+")", "(not empty("+link[1].String()+"))")
	}
	s = s.with(earlier...)
	g.table("Instance | Machine | Parameters", rows)
	if g.timed {
		g.writeTimedLinks()
	} else {
		g.table("Link | Peer | Capacity | Full | Faults", each(g.links, g.linkRow))
	}
	if !g.timed && g.chance(35) {
		g.table("Setting | Value", []string{"timers | quiet"})
	}
	if g.opaque != nil && len(g.links)%2 == 1 {
		g.table("Setting | Value", []string{"tokens | 3"})
	}
	g.writeConditions(&s)

	rows = nil
	var twins []ordering
	for range g.between(4, 7) {
		property, claim := g.name("Claim"), g.claim(s)
		if g.chance(15) {
			o := g.ordering(property)
			if claim = o.text; g.chance(50) {
				twins = append(twins, o)
			}
		}
		rows = append(rows, cells(property, claim, pick(g, []string{"", "", "", "", "fail"})))
	}
	if g.chance(8) {
		rows = append(rows, cells(string(pick(g, model.Builtins)), "", "fail"))
	}
	g.table("Property | Claim | Expect", rows)
	g.table("Instance | Machine", each(twins, func(o ordering) string { return cells(g.name("twin"), o.observer) }))
	for _, o := range twins {
		g.writeTwin(o)
	}

	if !g.timed && g.chance(15) {
		g.out.WriteString("## System " + g.name("Sys") + "\n\n")
		g.table("Setting | Value", []string{"like | " + name, "timers | " + pick(g, []string{"anytime", "quiet"})})
		g.table("Link | Peer | Capacity | Full | Faults", each(g.links[:min(len(g.links), 1)], g.linkRow))
	}
}

func (g *generator) argument(t *typ, earlier []place) string {
	if i := slices.IndexFunc(earlier, func(p place) bool { return p.typ == t }); i >= 0 && g.chance(50) {
		return earlier[i].text
	}
	if g.chance(40) {
		return g.choice(t)
	}
	return g.literal(t, true)
}

func (g *generator) linkRow(link [2]end) string {
	full, capacity := "wait", pick(g, []int{1, 2, 2, 3})
	if g.tight && g.chance(70) {
		full = pick(g, []string{"fail", ""})
	}
	return cells(link[0].String(), link[1].String(), strconv.Itoa(capacity), full, g.faults())
}

func (g *generator) faults() string {
	faults := []string{
		pick(g, []string{"", "", "", "", "loss", "loss 1", "loss 2"}),
		pick(g, []string{"", "", "", "reorder"}),
		pick(g, []string{"", "", "", "", "", "", "duplicate", "duplicate 1"}),
	}
	return list(slices.DeleteFunc(faults, func(fault string) bool { return fault == "" }))
}

func (g *generator) claim(s scope) string {
	p, q := g.condition(s, 1), g.condition(s, 0)
	if g.timed {
		return g.timedClaim(p, q)
	}
	return pick(g, []string{
		"always " + p + " or " + q, "never " + p + " and " + q, "reachable " + p + " and " + q, "always reachable " + p,
		p + " leads to " + q, q + " leads to not " + q, "not " + q + " leads to " + p,
	})
}
