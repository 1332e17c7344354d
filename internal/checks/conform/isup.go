package conform

import (
	"bytes"
	"time"

	"github.com/sigtab/sigtab/internal/checks/capture"
	"github.com/sigtab/sigtab/internal/checks/onwire"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	maxITUPointCode = 1<<14 - 1
	isupCICBits     = 1<<12 - 1
	maxRelayTime    = time.Second
	maxGroupRange   = 31
)

var (
	foreignPointCodes = &Skipped{Reason: "ISUP messages between point codes too long for ITU's variant, though judged as ITU's", Blind: true}
	secondSighting    = &Skipped{Reason: "messages seen again on another SCTP association"}
	strayUnknown      = &Skipped{Reason: "messages of types without a signal, on circuits not seen before"}
)

func (t *traffic) takeISUP(l *link, m *message) error {
	cic, signal, err := onwire.UserPart(l.protocol).Decode(m.data)
	if l.protocol == capture.ISUP {
		if cic &= isupCICBits; l.nodes[1] > maxITUPointCode {
			t.skip(foreignPointCodes, m.frame)
		}
	}
	if !t.decoded(l, m, signal, err) {
		t.circuit(l, cic).abandon()
		return nil
	}
	if !m.kind.judged {
		t.skip(supervision, m.frame)
		t.supervise(l, cic, m)
		return nil
	}
	// Any octets at all read as such a message, so it is no evidence of call control.
	if _, other := signal.(*isup.OtherMessage); other && l.circuits[cic] == nil {
		t.skip(strayUnknown, m.frame)
		return nil
	}
	if c := t.circuit(l, cic); c.relayed(m) {
		t.skip(secondSighting, m.frame)
	} else if t.judge(c, m) {
		return t.interwork(c, m)
	}
	return nil
}

// relayed reports whether the message was seen just before, on another hop of its way through a transfer point.
func (c *circuit) relayed(m *message) bool {
	if m.hop == c.hops[m.side] {
		return false
	}
	for earlier := range c.messages() {
		if earlier.side == m.side && bytes.Equal(earlier.data, m.data) && m.time.Sub(earlier.time).Abs() < maxRelayTime {
			return true
		}
	}
	return false
}

// supervise deals with the messages that end calls without a release on each circuit.
func (t *traffic) supervise(l *link, cic uint32, m *message) {
	var last uint32
	switch s := m.signal.(type) {
	case *isup.GRS:
		last = uint32(s.Range)
	case *isup.GRA:
		for i := range min(uint32(s.Range), maxGroupRange) + 1 {
			t.forget(l, cic+i)
			c := t.circuit(l, cic+i)
			c.known, c.unsure = l.fresh(), false
		}
		return
	case *isup.CGB:
		if last = uint32(s.Range); !s.Hardware {
			return
		}
	case *isup.CGBA:
		if last = uint32(s.Range); !s.Hardware {
			return
		}
	case *isup.UCIC:
	default:
		return
	}
	for i := range last + 1 {
		t.forget(l, cic+i)
	}
}
