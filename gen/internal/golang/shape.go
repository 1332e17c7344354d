package golang

import (
	"github.com/sigtab/sigtab/internal/lang/model"
)

// machine holds what Go calls a machine and its parts. Every input but a timer becomes a signal at a port:
// none rows are signals at one more port, and each of an observer's events has a port of its own.
type machine struct {
	*model.Machine
	symbol
	stateType, options, vars, output, constructor string

	states, timers []string
	ports          []port

	optionFields, varFields []member
	variables               map[*model.Variable]string // as expressions
	choices                 map[*model.Choice]string
}

type port struct {
	constant, spelling, note string
	spontaneous              bool
	arrivals                 []arrival
}

// arrival is an input, or a none row.
type arrival struct {
	input *model.Input
	row   *model.Row
	// Where the tables declare no signal for it, one is made up.
	made     string
	spelling string
	members  []member
}

func (p *goPackage) nameMachine(m *machine) {
	claim := func(suffix string) string { return p.scope.claim(m.name + suffix) }
	m.stateType, m.options, m.vars, m.output = claim("State"), claim("Options"), claim("Variables"), claim("Output")
	m.constructor = p.scope.claim("New" + m.name)
	for _, s := range m.States {
		m.states = append(m.states, claim("State"+camel(s.Name)))
	}
	for _, t := range m.Timers {
		m.timers = append(m.timers, claim("Timer"+camel(t.Name)))
	}
	m.variables, m.choices = map[*model.Variable]string{}, map[*model.Choice]string{}
	m.optionFields = m.nameVariables("m.options.", m.Parameters)
	m.varFields = m.nameVariables("m.vars.", m.Variables)

	for _, declared := range m.Ports {
		m.ports = append(m.ports, port{constant: claim("Port" + camel(declared.Name)), spelling: declared.Name, note: remarks(declared.Origin)})
	}
	for _, in := range m.Inputs {
		a := arrival{input: in}
		if in.Subject != nil {
			if in.Timer != nil {
				a.made, a.spelling = claim(camel(in.String())), in.Timer.Name
			}
			m.ports = append(m.ports, port{constant: claim("Port" + camel(in.String())), spelling: in.String(), arrivals: []arrival{a}})
		} else if in.Port != nil {
			m.ports[in.Port.Index].arrivals = append(m.ports[in.Port.Index].arrivals, a)
		}
	}

	none := port{spelling: "none", spontaneous: true, note: "Takes the signals that run the rows whose input is none."}
	for _, row := range m.Rows {
		if row.Spontaneous {
			if none.constant == "" { // before the signals, so that no row's name can take it
				none.constant = claim("PortNone")
			}
			spelling := row.SignalName()
			none.arrivals = append(none.arrivals, arrival{row: row, made: claim(camel(spelling)), spelling: spelling, members: m.nameChoices(row)})
		}
	}
	if len(none.arrivals) > 0 {
		m.ports = append(m.ports, none)
	}
}

func (m *machine) nameVariables(prefix string, variables []*model.Variable) []member {
	var members []member
	names := newScope("Valid")
	for _, v := range variables {
		name := names.claim(exported(v.Name))
		m.variables[v] = prefix + name
		members = append(members, member{name: name, tag: v.Name, typ: v.Type, note: remarks(v.Origin)})
	}
	return members
}

func (m *machine) nameChoices(row *model.Row) []member {
	var members []member
	names := newScope("Valid", "SignalName")
	for i, tag := range row.ChoiceNames() {
		c := row.Choices[i]
		m.choices[c] = names.claim(exported(c.Name))
		members = append(members, member{name: m.choices[c], tag: tag, typ: c.Type, only: c.Values})
	}
	return members
}
