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
	spec, machine string
	text          string // how the names of its Recommendations begin
	opener        string // the message that starts a call
	// role is the parameter in which the ends differ. Unless the capture tells which end has it, both ways are tried.
	role      string
	roleKnown bool
	off       string // the one other parameter that is false
}

var tablesByProtocol = [...]linkTables{
	capture.ISUP: {spec: "isup", machine: "CircuitEnd", text: "Q.764", opener: "IAM", role: "controls", off: "bicc"},
	capture.BICC: {spec: "isup", machine: "CircuitEnd", text: "Q.1902.4", opener: "IAM", role: "controls"},
	capture.Q931: {spec: "dss1", machine: "CallReferenceEnd", text: "Q.93", opener: "SETUP", role: "network", roleKnown: true},
}

// procedures are a protocol's link tables, ready to follow circuits.
type procedures struct {
	linkTables
	table  *model.Machine
	port   *model.Port
	ends   [2]*follow.Automaton // without and with the role
	kinds  map[string]*kind
	common map[string]*content // by the octets after the CIC
	calls  int
	value  model.Value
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
	p := &procedures{linkTables: tablesByProtocol[protocol], kinds: map[string]*kind{}, common: map[string]*content{}}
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
		known[p.off], known[p.role] = 0, int64(end)
		p.ends[end] = follow.New(follow.View{
			Machine: p.table, Ports: p.table.Ports, Known: known,
			Heard: func(_ *model.Port, s *model.Signal) follow.Mask { return reads(s) },
			Said:  func(s *model.Signal, _ model.Value) follow.Mask { return reads(s) },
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

// knowledge is what is known of a circuit's two ends. In reading r, side s is followed by automaton r^s.
// A reading that has been ruled out is nil.
type knowledge [2][2]*follow.Node

func (k *knowledge) lost() bool { return k[0][0] == nil && k[1][0] == nil }

// idle reports whether there may be no call.
func (k *knowledge) idle() bool {
	return k.lost() || slices.ContainsFunc(k[:], func(ends [2]*follow.Node) bool {
		return ends[0] != nil && ends[0].Standing().Idle && ends[1].Standing().Idle
	})
}

// running is the side's timers that run in every reading.
func (k *knowledge) running(side int) follow.Timers {
	if k.lost() {
		return 0
	}
	timers := ^follow.Timers(0)
	for _, ends := range k {
		if ends[side] != nil {
			timers &= ends[side].Standing().Running
		}
	}
	return timers
}

func (p *procedures) start(node func(*follow.Automaton) *follow.Node) (k knowledge) {
	k[0] = [2]*follow.Node{node(p.ends[0]), node(p.ends[1])}
	if !p.roleKnown {
		k[1] = [2]*follow.Node{k[0][1], k[0][0]}
	}
	return k
}

func (p *procedures) fresh() knowledge {
	return p.start(func(a *follow.Automaton) *follow.Node { return a.Fresh })
}

func (p *procedures) unknown() knowledge {
	return p.start(func(a *follow.Automaton) *follow.Node { return a.Unknown })
}

// settle rules out whatever was left over from before the capture.
func (p *procedures) settle(k *knowledge) {
	for reading := range k {
		for side, node := range k[reading] {
			if node != nil {
				k[reading][side] = p.ends[reading^side].Settle(node)
			}
		}
	}
}

// pass returns what is known after a side has sent a message, and what that did to its timers.
func (p *procedures) pass(k *knowledge, side int, s [2]follow.Symbol) (next knowledge, timers follow.Edge) {
	spontaneous := false
	for reading, ends := range k {
		if ends[0] == nil {
			continue
		}
		sender, receiver := reading^side, reading^side^1
		edge := p.ends[sender].Say(ends[side], s[sender])
		if edge.To == nil {
			continue
		}
		// The link tables save nothing, so an end can always hear.
		next[reading][side], next[reading][1-side] = edge.To, p.ends[receiver].Hear(ends[1-side], s[receiver])
		timers.Started |= edge.Started
		timers.Expired, spontaneous = append(timers.Expired, edge.Expired...), spontaneous || edge.Expired == nil
	}
	if spontaneous {
		timers.Expired = nil
	}
	return next, timers
}

// explain says what a side could have sent in place of a message.
func (p *procedures) explain(v *Violation, k *knowledge, side int, m *message) {
	var states []*model.State
	var allowed []follow.Message
	for reading, ends := range k {
		if node := ends[side]; node != nil {
			states, allowed = append(states, node.Standing().States...), append(allowed, p.ends[reading^side].Allowed(node, p.port)...)
		}
	}
	v.Allowed = allowedNames(allowed, m.kind.signal, p.fields(m.kind, m.signal))
	v.cite(p.table, states, rowsSending(p.table, states, p.port, m.kind.signal), p.text)
}
