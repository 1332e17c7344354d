package conform

import (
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

// procedures are a protocol's link tables, ready to follow circuits.
type procedures struct {
	linkTables
	table       *model.Machine
	port        *model.Port
	ends        [2]*follow.Automaton // without and with the role
	kinds       map[string]*kind
	decodeCache map[string]*content // by the octets after the CIC
	calls       int
	value       model.Value // scratch space of fields
}

// kind is a message type.
type kind struct {
	signal *model.Signal
	count  int
	judged bool // the link tables know it
	opens  bool
}

// content is what a message says.
type content struct {
	signal  fsm.Signal
	kind    *kind
	symbols [2]follow.Symbol // in each of the two automata
}

func newProcedures(protocol capture.Protocol) (*procedures, error) {
	p := &procedures{linkTables: tablesByProtocol[protocol], kinds: map[string]*kind{}, decodeCache: map[string]*content{}}
	var err error
	if p.table, err = embeddedMachine(p.spec, p.machine); err != nil {
		return nil, err
	}
	p.port = p.table.Ports[0]
	// An end chooses, when it sends, exactly the fields that the other end reads.
	reads := follow.Reads(p.table)
	for end := range p.ends {
		known := map[string]int64{}
		for _, parameter := range p.table.Parameters {
			known[parameter.Name] = 1
		}
		known[p.disabled] = 0
		known[p.role] = int64(end)
		p.ends[end] = follow.New(follow.View{
			Machine: p.table, Ports: p.table.Ports, Known: known,
			InputMask:  func(_ *model.Port, s *model.Signal) follow.Mask { return reads(s) },
			OutputMask: func(s *model.Signal, _ model.Value) follow.Mask { return reads(s) },
		}, interp.New)
	}
	for _, signal := range p.table.Spec.Signals {
		p.kinds[signal.Name] = &kind{signal: signal, judged: slices.Contains(p.port.Sends, signal), opens: signal.Name == p.opener}
	}
	return p, nil
}

// fields returns the signal's fields, valid until the next call. All opaque values are alike.
func (p *procedures) fields(k *kind, signal fsm.Signal) model.Value {
	p.value = onwire.AppendFields(p.value[:0], k.signal, signal, func(string) int64 { return 0 })
	return p.value
}

func (p *procedures) contentOf(signal fsm.Signal) content {
	c := content{signal: signal, kind: p.kinds[signal.SignalName()]}
	if c.kind.judged {
		fields := p.fields(c.kind, signal)
		for i, end := range p.ends {
			// Both directions count the same fields, so they share a symbol.
			c.symbols[i] = end.Symbol(p.port, c.kind.signal, fields, true)
		}
	}
	return c
}

// estimate is what is known of a circuit's two ends, by assignment of roles and then by side.
// In assignment 0 side 1 has the role, and in assignment 1 side 0 has. One that has been ruled out has nil nodes.
type estimate [2][2]*follow.Node

// endOf returns the index in procedures.ends of the automaton that follows a side.
func endOf(assignment, side int) int {
	if assignment == 0 {
		return side
	}
	return 1 - side
}

// empty reports whether both assignments have been ruled out, so that the circuit is no longer followed.
func (est *estimate) empty() bool { return est[0][0] == nil && est[1][0] == nil }

// idle reports whether there may be no call.
func (est *estimate) idle() bool {
	return est.empty() || slices.ContainsFunc(est[:], func(ends [2]*follow.Node) bool {
		return ends[0] != nil && ends[0].Summary().Idle && ends[1].Summary().Idle
	})
}

// running is the side's timers that run in every assignment.
func (est *estimate) running(side int) follow.Timers {
	if est.empty() {
		return 0
	}
	timers := follow.AllTimers
	for _, ends := range est {
		if ends[side] != nil {
			timers &= ends[side].Summary().Running
		}
	}
	return timers
}

func (p *procedures) start(node func(*follow.Automaton) *follow.Node) (est estimate) {
	est[0] = [2]*follow.Node{node(p.ends[0]), node(p.ends[1])}
	if !p.roleKnown {
		est[1] = [2]*follow.Node{est[0][1], est[0][0]}
	}
	return est
}

func (p *procedures) initial() estimate {
	return p.start(func(a *follow.Automaton) *follow.Node { return a.Initial })
}

func (p *procedures) unknown() estimate {
	return p.start(func(a *follow.Automaton) *follow.Node { return a.Unknown })
}

// synchronize rules out whatever was left over from before the capture.
func (p *procedures) synchronize(est *estimate) {
	for assignment := range est {
		for side, node := range est[assignment] {
			if node != nil {
				est[assignment][side] = p.ends[endOf(assignment, side)].Synchronize(node)
			}
		}
	}
}

// afterMessage returns what is known after a side has sent a message, and what that did to its timers.
func (p *procedures) afterMessage(est *estimate, side int, s [2]follow.Symbol) (next estimate, timers follow.Edge) {
	needsNoExpiry := false
	for assignment, ends := range est {
		if ends[0] == nil {
			continue
		}
		sender := endOf(assignment, side)
		receiver := endOf(assignment, 1-side)
		edge := p.ends[sender].AfterOutput(ends[side], s[sender])
		if edge.To == nil {
			continue
		}
		next[assignment][side] = edge.To
		// The link tables save nothing, so an end can always take an input.
		next[assignment][1-side] = p.ends[receiver].AfterInput(ends[1-side], s[receiver])
		timers.Started |= edge.Started
		timers.Expired = append(timers.Expired, edge.Expired...)
		if edge.Expired == nil {
			needsNoExpiry = true
		}
	}
	if needsNoExpiry {
		timers.Expired = nil
	}
	return next, timers
}

// explain says what a side could have sent in place of a message.
func (p *procedures) explain(v *Violation, est *estimate, side int, m *message) {
	var states []*model.State
	var allowed []follow.Message
	for assignment, ends := range est {
		if node := ends[side]; node != nil {
			states = append(states, node.Summary().States...)
			allowed = append(allowed, p.ends[endOf(assignment, side)].Allowed(node, p.port)...)
		}
	}
	v.Allowed = allowedNames(allowed, m.kind.signal, p.fields(m.kind, m.signal))
	v.cite(p.table, states, rowsSending(p.table, states, p.port, m.kind.signal), p.recommendation)
}
