package conform

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/follow"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
)

// linkTables says which tables the two ends of a protocol's links are held to.
type linkTables struct {
	spec, machine  string
	recommendation string // how the names of its Recommendations begin
	opener         string // the message that starts a call
	// role is the parameter in which the ends differ. Unless the capture tells which end has it, both ways are tried.
	role      string
	roleKnown bool
	disabled  string // the one other parameter that is false
}

var tablesByProtocol = [...]linkTables{
	capture.ISUP: {spec: "isup", machine: "CircuitEnd", recommendation: "Q.764", opener: "IAM", role: "controls", disabled: "bicc"},
	capture.BICC: {spec: "isup", machine: "CircuitEnd", recommendation: "Q.1902.4", opener: "IAM", role: "controls"},
	capture.Q931: {spec: "dss1", machine: "CallReferenceEnd", recommendation: "Q.93", opener: "SETUP", role: "network", roleKnown: true},
}

// linePort is the port for a call's own messages. It shares the wire with the sidePorts, and any other port is hidden.
const linePort = "line"

var sidePorts = []string{"supervision", "access"}

// widening lists the optional parameters of the link tables that let an end do more.
var widening = []string{"maintains", "overlaps"}

// maxForms is how many forms of one message the link tables may tell apart.
const maxForms = 1 << 12

// procedures are a protocol's link tables, ready to follow circuits.
type procedures struct {
	linkTables
	table       *model.Machine
	line        *model.Port
	ends        [2]*follow.Automaton // without and with the role
	kinds       map[string]*kind
	decodeCache map[string]*content // by the octets after the CIC
	// foreign has the pairs of point codes whose IAMs do not decode, under whatever network indicator.
	foreign map[[2]uint32]bool
	calls   int
	value   model.Value // scratch space of fields
}

// kind is a message type, or a primitive that the capture implies.
type kind struct {
	signal *model.Signal
	port   *model.Port // nil if the link tables do not have it
	count  int
	opens  bool
}

// content is what a message says.
type content struct {
	signal  fsm.Signal
	kind    *kind
	symbols [2]follow.Symbol // in each of the two automata
}

func newProcedures(protocol capture.Protocol, options Options) (*procedures, error) {
	p := &procedures{linkTables: tablesByProtocol[protocol], kinds: map[string]*kind{}, decodeCache: map[string]*content{}}
	p.foreign = map[[2]uint32]bool{}
	shipped, err := embeddedMachine(p.spec, p.machine)
	if err != nil {
		return nil, err
	}
	for _, signal := range shipped.Spec.Signals {
		p.kinds[signal.Name] = &kind{signal: signal}
	}
	if p.table, err = options.captureMachine(p.spec, p.machine); err != nil {
		return nil, err
	}
	if p.line, err = portNamed(p.table, linePort); err != nil {
		return nil, err
	}
	// An end chooses, when it sends, exactly the fields that the other end reads.
	reads := follow.Reads(p.table)
	var tapped []*model.Port
	for _, port := range p.table.Ports {
		if port != p.line && !slices.Contains(sidePorts, port.Name) {
			continue
		}
		tapped = append(tapped, port)
		if err := p.addKinds(port); err != nil {
			return nil, err
		}
	}
	for _, in := range p.table.Inputs {
		if in.Signal != nil && reads(in.Signal).Count(in.Signal.Type) > maxForms {
			return nil, fmt.Errorf("%s reads an opaque field of %s, or fields with more than %d values together, so it cannot judge a capture",
				p.machine, in.Signal.Name, maxForms)
		}
	}
	if ends, ok := options.learnt[protocol]; ok {
		p.ends = ends
		return p, nil
	}
	for end := range p.ends {
		p.ends[end] = follow.New(follow.View{
			Machine: p.table, Ports: tapped, OneWire: true, Known: p.parameters(end == 1),
			InputMask:  func(_ *model.Port, s *model.Signal) follow.Mask { return reads(s) },
			OutputMask: func(s *model.Signal, _ model.Value) follow.Mask { return reads(s) },
		}, interp.New)
	}
	if options.learnt != nil {
		options.learnt[protocol] = p.ends
	}
	return p, nil
}

func portNamed(m *model.Machine, name string) (*model.Port, error) {
	i := slices.IndexFunc(m.Ports, func(p *model.Port) bool { return p.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("%s needs a port named %s to judge a capture", m.Name, name)
	}
	return m.Ports[i], nil
}

// checkSignals refuses a port whose messages are not declared as the codec of an embedded spec gives them.
func checkSignals(m *model.Machine, port *model.Port, spec string) error {
	for _, s := range slices.Concat(port.Receives, port.Sends) {
		if onwire.HasMessage(spec, s.Name) && !onwire.Decodable(spec, s) {
			return fmt.Errorf("%s cannot judge a capture: its %s has other fields than that of the embedded spec %s", m.Name, s.Name, spec)
		}
	}
	return nil
}

func (p *procedures) addKinds(port *model.Port) error {
	for _, signal := range port.Sends {
		if !slices.Contains(port.Receives, signal) {
			return fmt.Errorf("%s cannot judge a capture: its port %s sends %s, and does not receive it", p.machine, port.Name, signal.Name)
		}
	}
	for _, signal := range port.Receives {
		p.kinds[signal.Name] = &kind{signal: signal, port: port, opens: signal.Name == p.opener}
	}
	return checkSignals(p.table, port, p.spec)
}

// parameters turns every switch of an end on, but for the disabled one and perhaps the role.
// Optional switches are left out, unless they let it do more.
func (p *procedures) parameters(hasRole bool) map[string]model.Value {
	known := map[string]model.Value{}
	for _, parameter := range p.table.Parameters {
		on := int64(1)
		if parameter.Name == p.disabled || parameter.Name == p.role && !hasRole {
			on = 0
		}
		switch t := parameter.Type; {
		case t.Kind == model.Bool:
			known[parameter.Name] = model.Value{on}
		case t.Kind == model.Optional && t.Elem.Kind == model.Bool && slices.Contains(widening, parameter.Name):
			known[parameter.Name] = model.Value{1, 1}
		}
	}
	return known
}

// exhausted reports whether the tables have turned out to have too many states to be followed.
func (p *procedures) exhausted() bool { return p.ends[0].Exhausted || p.ends[1].Exhausted }

// fields returns the signal's fields, valid until the next call. All opaque values are alike.
func (p *procedures) fields(k *kind, signal fsm.Signal) model.Value {
	p.value = onwire.AppendFields(p.value[:0], k.signal, signal, func(string) int64 { return 0 })
	return p.value
}

func (p *procedures) contentOf(signal fsm.Signal) content {
	c := content{signal: signal, kind: p.kinds[signal.SignalName()]}
	if c.kind.port != nil {
		c.symbols = p.symbols(c.kind, p.fields(c.kind, signal))
	}
	return c
}

func (p *procedures) symbols(k *kind, fields model.Value) (symbols [2]follow.Symbol) {
	for i, end := range p.ends {
		// Both directions count the same fields, so they share a symbol.
		symbols[i] = end.Symbol(k.port, k.signal, fields, true)
	}
	return symbols
}

// primitive returns the symbols of a signal that is no message, if the tables have it.
func (p *procedures) primitive(name string) (symbols [2]follow.Symbol, ok bool) {
	k := p.kinds[name]
	if k.port == nil {
		return symbols, false
	}
	return p.symbols(k, make(model.Value, k.signal.Type.Size)), true
}
