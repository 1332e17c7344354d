package conform

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
)

const (
	// maxInvocations is how many unanswered operations are remembered for one call.
	maxInvocations = 16
	// offerLife is how long after a broadcast SETUP another with its call reference is taken for a repeat.
	offerLife = 6 * time.Second
)

var (
	unknownType      = &Skipped{Reason: "Q.931 messages of types without a signal", Blind: true}
	withoutReference = &Skipped{Reason: "messages of a call that have the global or the dummy call reference", Blind: true}
)

// withoutCall lists the messages that make sense with the global or the dummy call reference.
var withoutCall = []string{"FACILITY", "INFORMATION", "NOTIFY", "STATUS", "STATUS_ENQUIRY"}

// call names a call on a Q.931 link.
type call struct {
	tei    uint8
	origin int // the side that chose the value
	value  uint16
}

// id packs a call into a key of link.circuits, and callOf unpacks it.
func (c call) id() uint32 { return uint32(c.tei)<<24 | uint32(c.origin)<<16 | uint32(c.value) }

func callOf(id uint32) call { return call{uint8(id >> 24), int(id >> 16 & 1), uint16(id)} }

// offer is a SETUP for all the terminals on a bus. Each one that responds has a call of its own with the network.
type offer struct {
	setups    []message // the first, and its repeat
	responded []uint8
	awarded   bool
}

type invocation struct {
	side      int
	id        fsm.Optional[dss1.InvokeID]
	operation dss1.FacilityOperation
}

// access is what a Q.931 call needs beyond its estimate, to tell which messages are for it.
type access struct {
	// invoked holds the operations that await an answer.
	invoked  []invocation
	channels channels
	// offered says that its SETUP was broadcast.
	offered bool
	// restarted says that the last message for the call was a RESTART.
	restarted bool
}

func (t *traffic) takeQ931(l *link, tei uint8, m *message) {
	reference, signal, err := decodeQ931(m)
	key := call{tei, m.side, reference.Value}
	if reference.ToOrigin {
		key.origin = 1 - m.side
	}
	if err == nil {
		m.content = l.contentOf(signal)
		m.kind.count++
		if !m.kind.opens {
			l.answerable++
		}
	}
	isUnknownType := errors.Is(err, dss1wire.ErrUnknownMessage)
	switch {
	case isUnknownType && reference.Value == 0:
		t.skip(outsideCalls, m.frame)
		return
	case isUnknownType:
		t.skip(unknownType, m.frame)
	case err != nil:
		t.skipUnreadable(m, err)
	case m.kind.port == nil:
		t.skip(notInTables, m.frame)
	default:
		t.routeQ931(l, key, m)
		return
	}
	if key.value == 0 || tei == capture.BroadcastTEI {
		l.blur(m.time)
	} else {
		t.circuit(l, key.id()).blur(m.time)
	}
}

// routeQ931 gives a message to the calls that it is for.
func (t *traffic) routeQ931(l *link, key call, m *message) {
	c := t.circuit(l, key.id())
	if t.isCopy(c, m) {
		return
	}
	name := m.kind.signal.Name
	switch {
	case name == "RESTART" || name == "RESTART_ACKNOWLEDGE":
		t.restart(l, key.tei, m)
	case key.value == 0 && !slices.Contains(withoutCall, name):
		t.skip(withoutReference, m.frame)
	case key.value == 0 || key.tei == capture.BroadcastTEI && !m.kind.opens:
		t.skip(outsideCalls, m.frame)
	case key.tei == capture.BroadcastTEI:
		t.keepOffer(l, key, m)
	default:
		if !m.kind.opens {
			t.takeUpOffer(c, key)
		}
		c.nameOperation(m)
		allowed := t.judge(c, m)
		if allowed && m.kind.opens && l.restarting[1-m.side] { // the two may have crossed
			t.tell(c, "RESTART_NEARBY")
		}
		c.restarted = false
		c.channels = cmp.Or(channelsOf(m.data), c.channels)
		if allowed && name == "CONNECT_ACKNOWLEDGE" && m.side == capture.Network {
			t.award(l, key)
		}
	}
}

// callsOf returns the calls of a terminal, or of all for BroadcastTEI, in a fixed order.
func (l *link) callsOf(tei uint8) (calls []*circuit) {
	for id, c := range l.circuits {
		key := callOf(id)
		isCall := key.value != 0 && key.tei != capture.BroadcastTEI
		if isCall && (key.tei == tei || tei == capture.BroadcastTEI) && !c.stale() && !c.estimate.empty() {
			calls = append(calls, c)
		}
	}
	slices.SortFunc(calls, func(a, b *circuit) int { return cmp.Compare(a.id, b.id) })
	return calls
}

// restart gives a RESTART to the calls on its channels, and its acknowledgement to the same calls.
// Any other call that it may have met is told just that.
func (t *traffic) restart(l *link, tei uint8, m *message) {
	named, all := restartScope(m.data)
	isRequest := m.kind.signal.Name == "RESTART"
	if isRequest {
		l.restarting[m.side] = true
	} else {
		l.restarting[1-m.side] = false
	}
	var covered []*circuit
	for _, c := range l.callsOf(capture.BroadcastTEI) {
		onChannel := (all || named&c.channels != 0) && callOf(c.id).tei == tei
		elsewhere := !all && named != 0 && c.channels != 0 && named&c.channels == 0
		switch {
		case elsewhere:
		case onChannel && (isRequest || c.restarted):
			c.restarted = isRequest
			covered = append(covered, c)
		default:
			t.tell(c, "RESTART_NEARBY")
		}
	}
	t.judgeGroup(covered, m)
}

func (t *traffic) loseDataLink(l *link, tei uint8) {
	for _, c := range l.callsOf(tei) {
		t.tell(c, "DL_RELEASE")
	}
}

// tell gives both ends a primitive. If the tables cannot take it, the call's state is unknown.
func (t *traffic) tell(c *circuit, primitive string) {
	var next estimate
	if symbols, ok := c.link.primitive(primitive); ok {
		c.note(-1, symbols)
		next = c.link.afterPrimitive(&c.estimate, symbols)
	}
	if next.empty() {
		t.skip(notInTables, t.end.Frame)
		c.blur(t.end.Time)
		return
	}
	c.estimate = next
	c.ifNoCopies = estimate{}
}

func (t *traffic) keepOffer(l *link, key call, m *message) {
	if l.offers == nil {
		l.offers = map[uint32]*offer{}
	}
	o := l.offers[key.id()]
	if o == nil || len(o.responded) > 0 || len(o.setups) > 1 || m.time.Sub(o.setups[0].time) > offerLife {
		o = &offer{}
		l.offers[key.id()] = o
		l.calls++
	}
	setup := *m
	setup.data = bytes.Clone(m.data)
	o.setups = append(o.setups, setup)
	t.Judged++
	t.sawCallControl = true
}

// offerOf returns the last SETUP that was broadcast with a call's reference, or nil.
func (l *link) offerOf(key call) *offer {
	key.tei = capture.BroadcastTEI
	return l.offers[key.id()]
}

// takeUpOffer starts a terminal's call with the SETUP that was broadcast.
func (t *traffic) takeUpOffer(c *circuit, key call) {
	l := c.link
	o := l.offerOf(key)
	if o == nil || slices.Contains(o.responded, key.tei) || c.call > o.setups[0].frame {
		return
	}
	o.responded = append(o.responded, key.tei)
	// A terminal that has the call already takes no notice of a repeat.
	if !c.midCall && !c.estimate.idle() || !c.settled(&o.setups[0]) {
		return
	}
	c.abandon()
	calls := l.calls // the call was counted when it was broadcast
	for _, setup := range o.setups {
		c.open(&setup)
		t.advance(c, &setup)
		c.channels = channelsOf(setup.data)
	}
	l.calls = calls
	c.offered = true
	if o.awarded {
		c.passOver()
	}
}

// award tells the other terminals' calls that the network has given a broadcast call to this one.
func (t *traffic) award(l *link, key call) {
	o := l.offerOf(key)
	if o == nil || !t.circuit(l, key.id()).offered {
		return
	}
	o.awarded = true
	for tei := range uint8(capture.BroadcastTEI) {
		other := l.circuits[call{tei, key.origin, key.value}.id()]
		if other != nil && tei != key.tei && other.offered && !other.stale() {
			other.passOver()
		}
	}
}

// passOver has the network's end note that another terminal has the call.
func (c *circuit) passOver() {
	if symbols, ok := c.link.primitive("AWARDED_ELSEWHERE"); ok {
		if next, _ := c.link.afterMessage(&c.estimate, capture.Network, symbols); !next.empty() {
			c.note(capture.Network, symbols)
			c.estimate = next
		}
	}
}

// nameOperation replaces the number by which a FACILITY answers an invocation with its operation, as the tables have it.
func (c *circuit) nameOperation(m *message) {
	facility, ok := m.signal.(*dss1.FACILITY)
	if !ok || !facility.Component.Present() {
		return
	}
	component := facility.Component.Value()
	invoker := 1 - m.side
	if component.Kind == dss1.ComponentKindInvoke {
		invoker = m.side
	}
	operation := dss1.FacilityOperationOtherOperation
	if i := slices.IndexFunc(c.invoked, func(i invocation) bool { return i.side == invoker && i.id == component.ID }); i >= 0 {
		operation = c.invoked[i].operation
		c.invoked = slices.Delete(c.invoked, i, i+1)
	}
	if invoker == m.side {
		operation = component.Operation.Or(dss1.FacilityOperationOtherOperation)
		c.invoked = append(latest(c.invoked, maxInvocations), invocation{invoker, component.ID, operation})
	}
	component.Operation = fsm.Some(operation)
	facility.Component = fsm.Some(component)
	m.content = c.link.contentOf(facility)
}
