package conform

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/follow"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/isup"
)

// isnTables is the machine of an ISN whose calls come in by one protocol, ready to follow calls.
type isnTables struct {
	*follow.Automaton
	ports   [2]*model.Port // by protocol
	signals map[string]*model.Signal
	value   model.Value
}

// comparedFields lists the messages of an ISN that are held to its tables, with the fields that are.
// The rest, and causes, are for the node and its bearer control to choose.
var comparedFields = map[string][]string{
	"IAM": {"continuity", "category", "medium", "medium_prime"},
	"COT": {"passed"},
	"ACM": {"status", "used"},
	"CPG": {"event", "used"},
	"CON": {"used"},
	"ANM": {"used"},
	"SUS": {"by_network"},
	"RES": {"by_network"},
	"APM": {"bat", "bat.action"},
	"REL": {}, "RLC": {}, "RSC": {}, "CCR": {},
}

// untrackedFields bear only on fields that are not compared, or on a release, which is always allowed.
var untrackedFields = []string{"satellite", "q767", "echo_device", "unpassable", "called_status"}

// comparedActions are the bearer actions that call control itself sends. Any other APM is ignored.
var comparedActions = []isup.BatAction{
	isup.BatActionForwardNoNotification, isup.BatActionForwardNotification,
	isup.BatActionForwardNoNotificationCodec, isup.BatActionForwardNotificationCodec, isup.BatActionConnected,
}

func newISNTables(incoming capture.Protocol, options Options) (*isnTables, error) {
	m, err := options.captureMachine("isn", [...]string{capture.ISUP: "IncomingISN", capture.BICC: "OutgoingISN"}[incoming])
	if err != nil {
		return nil, err
	}
	t := &isnTables{signals: map[string]*model.Signal{}}
	for protocol, name := range [...]string{capture.ISUP: "isup", capture.BICC: "bicc"} {
		if t.ports[protocol], err = portNamed(m, name); err != nil {
			return nil, err
		}
		if err := checkSignals(m, t.ports[protocol], "isup"); err != nil {
			return nil, err
		}
	}
	inputMasks := map[*model.Signal]follow.Mask{}
	outputMasks := map[*model.Signal]follow.Mask{}
	for _, port := range m.Ports {
		tapped := slices.Contains(t.ports[:], port)
		for _, s := range slices.Concat(port.Receives, port.Sends) {
			t.signals[s.Name] = s
			inputMasks[s] = follow.Select(s.Type, func(path string, part *model.Type) bool { return tracksISNInput(path, part, tapped) })
			if fields, ok := comparedFields[s.Name]; ok {
				outputMasks[s] = follow.Select(s.Type, func(path string, _ *model.Type) bool { return slices.Contains(fields, path) })
			}
		}
	}
	t.Automaton = follow.New(follow.View{
		Machine: m, Ports: t.ports[:],
		// An operator can do nothing that a failed bearer or a reset does not explain.
		Unused:    slices.DeleteFunc(slices.Clone(m.Ports), func(p *model.Port) bool { return p.Name != "management" }),
		InputMask: func(_ *model.Port, s *model.Signal) follow.Mask { return inputMasks[s] },
		OutputMask: func(s *model.Signal, fields model.Value) follow.Mask {
			if s.Name == "APM" && !comparedAPM(s.Type.Field("bat"), fields) {
				return nil
			}
			return outputMasks[s]
		},
	}, interp.New)
	return t, nil
}

// tracksISNInput says which parts of its inputs an ISN is followed by: the flags, but no numbers or octets.
// Of the bearer information that comes from within the node, it is enough to know whether a codec was selected.
func tracksISNInput(path string, part *model.Type, onWire bool) bool {
	if field, _, _ := strings.Cut(path, "."); slices.Contains(untrackedFields, field) {
		return false
	}
	if part.Kind == model.Optional {
		if path == "bat.codec" || onWire && path == "bat.tunnel" {
			return true
		}
		part = part.Elem
	}
	if !onWire && strings.HasPrefix(path, "bat.") {
		return false
	}
	return part.Kind == model.Bool || part.Kind == model.Enum || part.Kind == model.Record
}

func comparedAPM(bat *model.Field, fields model.Value) bool {
	// An optional is laid out as its flag of presence and then its value, which is all zeros if it is absent.
	action := bat.Type.Elem.Field("action").Of(bat.Of(fields)[1:])
	present := action[0] != 0
	return present && slices.Contains(comparedActions, isup.BatAction(action[1]))
}

// pair is a call across an ISN.
type pair struct {
	tables *isnTables
	node   *follow.Node // nil once the call is no longer followed
	legs   [2]*circuit  // in and out
	sides  [2]int       // the ISN's side of each
	// failed says that the outgoing leg is being cleared, so that the node may try another.
	failed bool
}

// end stops following the call. The pair may be nil.
func (p *pair) end() {
	if p == nil {
		return
	}
	for i, leg := range p.legs {
		leg.pairs[p.sides[i]] = nil
	}
	p.node = nil
}

func (p *pair) over() bool { return p == nil || p.legs[0].estimate.idle() && p.legs[1].estimate.idle() }

var (
	resetPair      = &Skipped{Reason: "calls that an ISN reset, after which each leg was judged alone"}
	announcedPair  = &Skipped{Reason: "calls that a node answered itself once the onward leg had failed, as the ISN's tables never do", Blind: true}
	backloggedPair = &Skipped{Reason: "calls in which too many messages waited in an ISN to be followed", Blind: true}
)

// follow holds a message on one of the legs to the ISN's tables.
func (t *traffic) follow(p *pair, c *circuit, m *message) {
	if p.legs[0].stale() || p.legs[1].stale() {
		p.end()
		return
	}
	tables := p.tables
	leg := slices.Index(p.legs[:], c)
	port := tables.ports[c.link.protocol]
	signal := tables.signals[m.kind.signal.Name]
	sent := m.side == p.sides[leg]
	if signal == nil || !sent && !slices.Contains(port.Receives, signal) {
		return
	}
	tables.value = onwire.AppendFields(tables.value[:0], signal, m.signal, func(string) int64 { return 0 })
	var next *follow.Node
	symbol := tables.Symbol(port, signal, tables.value, sent)
	switch {
	case symbol == follow.Ignored:
		return
	case sent:
		next = tables.AfterOutput(p.node, symbol).To
	default:
		next = tables.AfterInput(p.node, symbol)
	}
	switch {
	case tables.Exhausted:
		t.skip(tooManyStates, m.frame)
	case next != nil:
		p.node = next
		return
	case !sent:
		t.skip(backloggedPair, m.frame)
	case signal.Name == "RSC": // the link's tables let an end reset at any time
		t.skip(resetPair, m.frame)
	case p.failed && leg == 0 && slices.Contains([]string{"ACM", "CPG", "CON", "ANM"}, signal.Name):
		t.skip(announcedPair, m.frame) // the exchange that controls a call may play an announcement
		p.legs[0].routable = false
	default:
		describe := func() Violation {
			call := slices.Concat(t.events(p.legs[0]), t.events(p.legs[1]))
			slices.SortStableFunc(call, func(a, b Event) int { return cmp.Compare(a.Frame, b.Frame) })
			v := t.violationAt(c, m, slices.DeleteFunc(call, func(e Event) bool { return e.Frame > m.frame }))
			v.Allowed = allowedNames(tables.Allowed(p.node, port), signal, tables.value)
			states := p.node.Summary().States
			v.cite(tables.Machine, states, rowsSending(tables.Machine, states, port, signal), "Q.1912.1")
			return v
		}
		t.blame(m, describe, c, p.legs[1-leg])
		p.legs[0].routable = false
	}
	p.end()
}
