package conform

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	maxITUPointCode = 1<<14 - 1
	isupCICBits     = 1<<12 - 1
	maxRelayTime    = time.Second
	maxGroupRange   = 31

	// So many messages, of up to this size, are remembered in their decoded form.
	maxDecodeCache = 1 << 10
	maxCachedSize  = 64
)

var (
	foreignPointCodes   = &Skipped{Reason: "ISUP messages between point codes too long for ITU's variant, though judged as ITU's", Blind: true}
	secondSighting      = &Skipped{Reason: "messages seen again on another SCTP association"}
	unknownOnNewCircuit = &Skipped{Reason: "messages of types without a signal, on circuits not seen before"}
)

func (t *traffic) takeISUP(l *link, m *message) error {
	cic, err := l.decodeISUP(m)
	if l.protocol == capture.ISUP {
		cic &= isupCICBits
		if l.nodes[1] > maxITUPointCode {
			t.skip(foreignPointCodes, m.frame)
		}
	}
	if err != nil {
		t.skipUndecodable(m, err)
		t.circuit(l, cic).abandon()
		return nil
	}
	l.count(m)
	if !m.kind.judged {
		t.skip(supervision, m.frame)
		t.supervise(l, cic, m)
		return nil
	}
	// Any octets at all read as such a message, so it is no evidence of call control.
	if _, other := m.signal.(*isup.OtherMessage); other && l.circuits[cic] == nil {
		t.skip(unknownOnNewCircuit, m.frame)
		return nil
	}
	c := t.circuit(l, cic)
	if c.relayed(m) {
		t.skip(secondSighting, m.frame)
		return nil
	}
	allowed := t.judge(c, m)
	if !allowed {
		return nil
	}
	return t.interwork(c, m)
}

// decodeISUP returns a message's CIC. Most messages differ from an earlier one in nothing else, and are not decoded again.
func (l *link) decodeISUP(m *message) (cic uint32, err error) {
	size := 2
	if l.protocol == capture.BICC {
		size = 4
	}
	body := m.data[min(size, len(m.data)):]
	short := len(body) <= maxCachedSize
	if short {
		if known := l.decodeCache[string(body)]; known != nil {
			var octets [4]byte
			copy(octets[:], m.data[:size])
			m.content = *known
			return binary.LittleEndian.Uint32(octets[:]), nil
		}
	}
	if cic, m.signal, err = onwire.UserPart(l.protocol).Decode(m.data); err != nil {
		return cic, err
	}
	m.content = l.contentOf(m.signal)
	if short && !m.kind.opens { // IAMs differ in their numbers, and would only crowd the cache
		if len(l.decodeCache) == maxDecodeCache {
			clear(l.decodeCache)
		}
		l.decodeCache[string(body)] = new(m.content)
	}
	return cic, nil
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
	var last uint32 // the last circuit that is affected, counted from cic
	switch s := m.signal.(type) {
	case *isup.GRS:
		last = uint32(s.Range)
	case *isup.GRA:
		for i := range min(uint32(s.Range), maxGroupRange) + 1 {
			t.forget(l, cic+i)
			t.circuit(l, cic+i).assumeIdle()
		}
		return
	case *isup.CGB:
		if !s.Hardware {
			return
		}
		last = uint32(s.Range)
	case *isup.CGBA:
		if !s.Hardware {
			return
		}
		last = uint32(s.Range)
	case *isup.UCIC:
	default:
		return
	}
	for i := range last + 1 {
		t.forget(l, cic+i)
	}
}
