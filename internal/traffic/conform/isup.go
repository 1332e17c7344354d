package conform

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	maxITUPointCode = 1<<14 - 1
	typeIAM         = 0x01
	ituCICBits      = 1<<12 - 1
	// The networks with longer point codes have up to two more bits.
	nationalCICBits = 1<<14 - 1
	// maxTrailing is how many octets may follow a message, as a check sequence or padding that a probe left there.
	maxTrailing = 8

	// So many messages, of up to this size, are remembered in their decoded form.
	maxDecodeCache = 1 << 10
	maxCachedSize  = 64
)

var (
	otherOnNewCircuit   = &Skipped{Reason: "messages of types without a signal, on circuits not seen before"}
	strangeOnNewCircuit = &Skipped{Reason: "messages of types that Q.763 does not have, on circuits not seen before", Blind: true}

	errCut = errors.New("the message is cut short")
)

// groupTypes are the codes of GRS, CGB, CGU, CGBA, CGUA and GRA.
var groupTypes = []byte{0x17, 0x18, 0x19, 0x1a, 0x1b, 0x29}

func (t *traffic) takeISUP(l *link, m *message) error {
	cic, err := l.decodeISUP(m)
	if l.protocol == capture.ISUP && l.nodes[1] <= maxITUPointCode {
		cic &= ituCICBits
	} else if l.protocol == capture.ISUP {
		cic &= nationalCICBits
	}
	if err != nil {
		t.skipUnreadable(m, err)
		t.missISUP(l, cic, m)
		if !m.cut && l.protocol == capture.ISUP && len(m.data) > 2 && m.data[2] == typeIAM && l.calls == 0 {
			// No IAM has decoded, as in ANSI's variant, whose procedures differ too.
			t.revokeSince(l, capture.Moment{})
			l.foreign[l.nodes] = true
		}
		return nil
	}
	m.kind.count++
	if m.kind.opens && len(l.foreign) > 0 {
		delete(l.foreign, l.nodes)
	}
	if !m.kind.opens {
		l.answerable++
	}
	if m.kind.port == nil {
		t.skip(notInTables, m.frame)
		t.missISUP(l, cic, m)
		return nil
	}
	// Any octets at all read as such a message, so it is no evidence of call control.
	if other, ok := m.signal.(*isup.OtherMessage); ok && l.circuits[cic] == nil {
		if other.Notify {
			t.skip(strangeOnNewCircuit, m.frame)
		} else {
			t.skip(otherOnNewCircuit, m.frame)
		}
		return nil
	}
	c := t.circuit(l, cic)
	switch {
	case t.isCopy(c, m):
	case m.kind.port != l.line:
		t.judgeGroup(t.addressed(l, cic, m.signal), m)
	case t.judge(c, m):
		return t.interwork(c, m)
	}
	return nil
}

func cicSize(p capture.Protocol) int {
	if p == capture.BICC {
		return 4
	}
	return 2
}

// missISUP makes the state unknown of the circuits that a message may be for, when it cannot be judged.
func (t *traffic) missISUP(l *link, cic uint32, m *message) {
	size := cicSize(l.protocol)
	if len(m.data) <= size || slices.Contains(groupTypes, m.data[size]) {
		l.blur(m.time)
		return
	}
	c := t.circuit(l, cic)
	c.heard[m.side] = true
	c.blur(m.time)
}

// addressed returns the circuits that a message is for: all of its range, or those that its status marks.
func (t *traffic) addressed(l *link, cic uint32, signal fsm.Signal) (circuits []*circuit) {
	var following uint8
	var status fsm.Optional[isup.Octets]
	marks := true
	switch s := signal.(type) {
	case *isup.CGB:
		following = s.Range
		status = s.Status
	case *isup.CGBA:
		following = s.Range
		status = s.Status
	case *isup.CGU:
		following = s.Range
		status = s.Status
	case *isup.CGUA:
		following = s.Range
		status = s.Status
	case *isup.GRS:
		following = s.Range
		marks = false
	case *isup.GRA:
		following = s.Range
		marks = false
	default:
		marks = false
	}
	bits := status.Value()
	for i := range int(following) + 1 {
		if !marks || i/8 < len(bits) && bits[i/8]>>(i%8)&1 != 0 {
			circuits = append(circuits, t.circuit(l, cic+uint32(i)))
		}
	}
	return circuits
}

// decodeISUP returns a message's CIC. Most messages differ from an earlier one in nothing else, and are not decoded again.
func (l *link) decodeISUP(m *message) (cic uint32, err error) {
	size := min(cicSize(l.protocol), len(m.data))
	var octets [4]byte
	copy(octets[:], m.data[:size])
	cic = binary.LittleEndian.Uint32(octets[:])
	if m.cut {
		return cic, errCut
	}
	if known := l.decodeCache[string(m.data[size:])]; known != nil {
		m.content = *known
		return cic, nil
	}
	signal, length, err := decodeLeading(l.protocol, m.data)
	if err != nil {
		return cic, err
	}
	m.data = m.data[:length]
	m.content = l.contentOf(signal)
	if length-size <= maxCachedSize && !m.kind.opens { // IAMs differ in their numbers, and would only crowd the cache
		if len(l.decodeCache) == maxDecodeCache {
			clear(l.decodeCache)
		}
		l.decodeCache[string(m.data[size:])] = new(m.content)
	}
	return cic, nil
}

// decodeLeading decodes the message that data starts with, and returns its length.
func decodeLeading(p capture.Protocol, data []byte) (signal fsm.Signal, length int, err error) {
	codec := onwire.UserPart(p)
	if _, signal, err = codec.Decode(data); err == nil {
		return signal, len(data), nil
	}
	for length = len(data) - 1; length >= max(0, len(data)-maxTrailing); length-- {
		if _, signal, failure := codec.Decode(data[:length]); failure == nil {
			return signal, length, nil
		}
	}
	return nil, 0, err
}

// fitOf lets the reader tell where a routing label ends.
func fitOf(p capture.Protocol, data []byte) capture.Fit {
	signal, length, err := decodeLeading(p, data)
	other, isOther := signal.(*isup.OtherMessage)
	switch {
	case err != nil || isOther && other.Notify: // any octets at all read as such a message
		return capture.NoFit
	case length < len(data) || isOther:
		return capture.LooseFit
	}
	return capture.ExactFit
}
