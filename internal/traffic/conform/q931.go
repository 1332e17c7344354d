package conform

import (
	"bytes"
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

var unknownType = &Skipped{Reason: "Q.931 messages of types without a signal", Blind: true}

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
}

type invocation struct {
	side      int
	id        fsm.Optional[dss1.InvokeID]
	operation dss1.FacilityOperation
}

func (t *traffic) takeQ931(l *link, tei uint8, m *message) {
	reference, signal, err := dss1wire.Decode(m.data)
	key := call{tei, m.side, reference.Value}
	if reference.ToOrigin {
		key.origin = 1 - m.side
	}
	if err == nil {
		m.content = l.contentOf(signal)
		l.count(m)
	}
	switch {
	case errors.Is(err, dss1wire.ErrUnknownMessage) && reference.Value == 0:
		t.skip(supervision, m.frame)
	case errors.Is(err, dss1wire.ErrUnknownMessage):
		t.skip(unknownType, m.frame)
		t.circuit(l, key.id()).abandon()
	case err != nil:
		t.skipUndecodable(m, err)
		t.circuit(l, key.id()).abandon()
	case !m.kind.judged: // a restart, which does not say in call references what it ends
		t.skip(supervision, m.frame)
		for id := range l.circuits {
			t.forget(l, id)
		}
	case reference.Value == 0 || tei == capture.BroadcastTEI && !m.kind.opens:
		t.skip(supervision, m.frame)
	case tei == capture.BroadcastTEI:
		t.keepOffer(l, key, m)
	default:
		c := t.circuit(l, key.id())
		t.takeUpOffer(c, key)
		c.nameOperation(m)
		t.judge(c, m)
	}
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
}

// takeUpOffer starts a terminal's call with the SETUP that was broadcast.
func (t *traffic) takeUpOffer(c *circuit, key call) {
	l := c.link
	tei := key.tei
	key.tei = capture.BroadcastTEI
	o := l.offers[key.id()]
	if o == nil || slices.Contains(o.responded, tei) {
		return
	}
	o.responded = append(o.responded, tei)
	// A terminal that has the call already takes no notice of a repeat.
	if c.midCall || c.estimate.idle() {
		c.abandon()
		for _, setup := range o.setups {
			t.judge(c, &setup)
			t.Judged-- // it was counted when it was broadcast
		}
		l.calls-- // and so was the call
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
