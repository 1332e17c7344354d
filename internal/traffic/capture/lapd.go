package capture

import (
	"encoding/binary"
	"hash/maphash"
	"slices"
)

const (
	sapiCallControl   = 0
	sapiManagement    = 63
	q931Discriminator = 8

	unnumberedInfo   = 0x03
	disconnectedMode = 0x0f
	disconnect       = 0x43
	unnumberedAck    = 0x63
	setBalancedMode  = 0x6f
	pollBit          = 0x10

	commandBit = 0x200 // of the address
	// longestControl is the size of a supervisory frame with its check sequence.
	longestControl = 6

	// maxReferences is how many of a line's last call references are compared with other lines'.
	maxReferences = 64
)

var (
	// X.25, GSM's operation and maintenance, and layer 2 management.
	harmlessSAPIs = []byte{16, 62, sapiManagement}
	// Those of the maintenance messages of North American primary rate accesses.
	harmlessDiscriminators = []byte{0x03, 0x43}
)

// dChannel is what a line has shown of the D channel that it taps, whose other direction may be on another line.
type dChannel struct {
	byAddress  map[uint16]*counter
	heard      [2]bool  // by the sender's side
	references []uint32 // of the last calls
	// assigned says that realm and partner are settled.
	assigned bool
	realm    Realm
	partner  *line
	guessed  bool // another line would have done as well as the partner
}

// lapd reads a frame of Q.921. Information travels in commands only, so the C/R bit says which side sent it.
func (r *Reader) lapd(data []byte) {
	l := r.line(0)
	r.via.tap = l.tap
	r.via.cut = r.via.missing > 0
	if !r.via.cut {
		right, usable := r.verify(l, data, longestControl)
		if !usable {
			return
		}
		if right && l.keepsCheckSequence() {
			data = data[:len(data)-checkSequenceSize]
		}
	}
	if len(data) < 3 || data[0]&1 != 0 || data[1]&1 != 1 {
		r.lose(malformed)
		return
	}
	address := binary.BigEndian.Uint16(data)
	sapi := data[0] >> 2
	control := data[2]
	from := uint32(data[0] >> 1 & 1)
	m := Message{Protocol: Q931, From: from, To: 1 - from, TEI: data[1] >> 1}
	switch {
	case control&1 == 0:
		if !r.has(data, 4) {
			return
		}
		m.Data = data[4:]
		if opposite := l.byAddress[address^commandBit]; opposite != nil {
			opposite.acknowledge(uint32(data[3]>>1-1) & 127) // N(R) is the next that is expected
		}
		if !r.number(l.counterOf(address), uint32(control>>1), maphash.Bytes(r.seed, m.Data)) {
			return
		}
	case control&^pollBit == unnumberedInfo:
		m.Data = data[3:]
	default:
		r.lapdControl(l, address, control&^pollBit)
		return
	}
	if sapi == sapiManagement {
		r.teiManagement(l, m.Data)
	} else if r.isQ931(sapi, m.Data) {
		r.noteCall(l, &m)
		r.emit(&m).channel = l
	}
}

func (l *line) counterOf(address uint16) *counter {
	c := l.byAddress[address]
	if c == nil {
		if l.byAddress == nil || len(l.byAddress) >= maxCounters {
			l.byAddress = map[uint16]*counter{}
		}
		c = l.newCounter()
		l.byAddress[address] = c
	}
	return c
}

func (r *Reader) lapdControl(l *line, address uint16, control byte) {
	r.omit(linkControl)
	if control == setBalancedMode || control == unnumberedAck { // both directions count from 0 again
		for _, direction := range [...]uint16{address, address ^ commandBit} {
			if c := l.byAddress[direction]; c != nil {
				l.counters = slices.DeleteFunc(l.counters, func(other *counter) bool { return other == c })
				delete(l.byAddress, direction)
			}
		}
	}
	ends := control == setBalancedMode || control == disconnect || control == disconnectedMode
	if ends && address>>10 == sapiCallControl {
		r.loseDataLink(l, uint8(address)>>1)
	}
}

func (r *Reader) teiManagement(l *line, data []byte) {
	const entity, identityRemove = 0x0f, 6
	r.omit(linkControl)
	if len(data) >= 5 && data[0] == entity && data[3] == identityRemove {
		r.loseDataLink(l, data[4]>>1)
	}
}

func (r *Reader) loseDataLink(l *line, tei uint8) {
	r.enqueue(&Message{Kind: DataLinkLost, Protocol: Q931, From: User, To: Network, TEI: tei}, position{}).channel = l
}

// isQ931 reports whether a data link's information is call control, and counts it if it is not.
func (r *Reader) isQ931(sapi byte, data []byte) bool {
	switch {
	case slices.Contains(harmlessSAPIs, sapi):
		r.omit(otherLayer3)
	case sapi != sapiCallControl:
		r.unread("LAPD service access point %d", int(sapi))
	case len(data) == 0 && r.via.cut:
		r.lose(malformed)
	case len(data) == 0 || slices.Contains(harmlessDiscriminators, data[0]):
		r.omit(otherLayer3)
	case data[0] != q931Discriminator:
		r.unread("LAPD with protocol discriminator %#02x", int(data[0]))
	default:
		return true
	}
	return false
}

// noteCall remembers a message's side, and its call reference in a form that is the same in both directions.
func (r *Reader) noteCall(l *line, m *Message) {
	if l.heard == [2]bool{} {
		r.channels = append(r.channels[max(0, len(r.channels)-generationSize):], l)
	}
	l.heard[m.From] = true
	if l.partner != nil || !l.isOneWay() || len(m.Data) < 4 {
		return
	}
	reference := uint32(m.Data[2]) ^ m.From<<7
	if m.Data[1] == 2 {
		reference = reference<<8 | uint32(m.Data[3])
	}
	if !slices.Contains(l.references, reference) {
		l.references = append(l.references[max(0, len(l.references)-maxReferences):], reference)
	}
}

func (l *line) isOneWay() bool { return l.heard[User] != l.heard[Network] }

// assignChannel gives a message the realm of its D channel, and reports whether there is one with calls.
func (r *Reader) assignChannel(q *queued) bool {
	l := q.channel
	if l.heard == [2]bool{} {
		return false
	}
	if !l.assigned {
		l.assigned = true
		l.realm = Realm{Number: l.iface}
		r.findPartner(l)
	}
	q.Realm = l.realm
	if l.partner != nil && (l.guessed || !l.isOneWay() || !l.partner.isOneWay()) {
		q.Doubtful = true
	}
	return true
}

// findPartner joins a line that has one direction to the line of the other direction that shares most calls with it.
// Among equals it takes the neighbour, as probes number the two directions of a link 0 and 1, 2 and 3, and so on.
func (r *Reader) findPartner(l *line) {
	if !l.isOneWay() {
		return
	}
	var best []*line
	most := 1
	for _, other := range r.channels {
		if other.partner != nil || !other.isOneWay() || other.heard == l.heard {
			continue
		}
		shared := 0
		for _, reference := range l.references {
			if slices.Contains(other.references, reference) {
				shared++
			}
		}
		if shared > most {
			most = shared
			best = nil
		}
		if shared == most {
			best = append(best, other)
		}
	}
	if len(best) == 0 {
		return
	}
	neighbour := slices.IndexFunc(best, func(other *line) bool { return other.iface == l.iface^1 })
	partner := best[max(neighbour, 0)]
	if partner.assigned {
		l.realm = partner.realm
	}
	partner.assigned = true
	partner.realm = l.realm
	partner.partner = l
	partner.guessed = len(best) > 1
	l.partner = partner
	l.guessed = len(best) > 1
}
