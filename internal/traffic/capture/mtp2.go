package capture

import (
	"encoding/binary"
	"hash/maphash"
	"slices"
)

const (
	basicHeader    = 3
	extendedHeader = 6
	longUnit       = 63 // the basic length indicator of 63 octets and more
	maxStatusSize  = 2  // a longer signal unit holds a message
	statusOutage   = 3  // up to here, a link status says that the link is being aligned or is out of service
)

// routeKey names the messages from one point code to another.
type routeKey struct{ from, to uint32 }

// route is what MTP2's numbers have shown of them.
type route struct {
	// counters has the one that they last took on each line. Several routes may share one, and a line may hold both
	// directions without saying which a frame has.
	counters []*counter
	// before is the first number that was acknowledged to this route, if that was before any of its own frames.
	before      uint32
	beforeSince Moment
}

// signalUnit is a frame of Q.703.
type signalUnit struct {
	header            int
	size              int
	forward, backward uint32 // the sequence numbers, of which Annex A's lose their upper bits
}

func basicUnit(data []byte) signalUnit {
	return signalUnit{basicHeader, int(data[2] & 63), uint32(data[1] & 127), uint32(data[0] & 127)}
}

func extendedUnit(data []byte) signalUnit {
	return signalUnit{extendedHeader, int(binary.LittleEndian.Uint16(data[4:]) & 511), uint32(data[2] & 127), uint32(data[0] & 127)}
}

func (u signalUnit) isLong() bool { return u.header == basicHeader && u.size == longUnit }

// fits reports whether the length indicator agrees with a frame's size.
func (u signalUnit) fits(size int) bool {
	rest := size - u.header - u.size
	return rest == 0 || rest == checkSequenceSize || u.isLong() && rest > 0
}

func (r *Reader) mtp2WithHeader(data []byte) {
	const pseudoHeader, annexAUsed = 4, 1
	if !r.has(data, pseudoHeader) {
		return
	}
	l := r.line(uint32(data[0])<<16 | uint32(binary.BigEndian.Uint16(data[2:]))) // the direction and the link
	if data[1] == annexAUsed {
		l.extended = settledLead
	}
	r.mtp2(l, data[pseudoHeader:])
}

// unit reads the header that agrees with the frame's size, or else the one that mostly has on this line.
func (l *line) unit(data []byte, size int) signalUnit {
	basic := basicUnit(data)
	if len(data) < extendedHeader {
		return basic
	}
	extended := extendedUnit(data)
	switch {
	case basic.fits(size) && !extended.fits(size):
		l.extended = max(l.extended-1, -settledLead)
	case extended.fits(size) && !basic.fits(size):
		l.extended = min(l.extended+1, settledLead)
	case l.extended == 0 && extended.fits(size):
		if _, isCallControl := protocolOf(data[basicHeader] & 15); !isCallControl {
			return extended
		}
	}
	if l.extended > 0 {
		return extended
	}
	return basic
}

func (r *Reader) mtp2(l *line, data []byte) {
	r.via.tap = l.tap
	if !r.has(data, basicHeader) {
		return
	}
	u := l.unit(data, len(data)+r.via.missing)
	payload, usable := r.unitPayload(l, u, data)
	switch {
	case !usable:
	case r.via.cut || len(payload) > maxStatusSize:
		if m, ok := r.routingLabel(payload); ok && r.numberUnit(l, u, &m, maphash.Bytes(r.seed, payload)) {
			r.userPart(payload[0]&15, &m)
		}
	default:
		if len(payload) > 0 && payload[0]&7 <= statusOutage { // the numbers start again
			for _, c := range l.counters {
				c.restarted = true
			}
			l.counters = nil
		}
		r.omit(linkControl)
	}
}

// unitPayload returns what lies between the header and the check sequence, or as much as was captured.
func (r *Reader) unitPayload(l *line, u signalUnit, data []byte) (payload []byte, usable bool) {
	payload = data[u.header:]
	rest := len(payload) - u.size
	switch {
	case r.via.missing > 0 && (rest < 0 || u.isLong()):
		r.via.cut = true
		return payload, true
	case r.via.missing > 0:
		return payload[:u.size], true
	case rest == 0 && (!u.isLong() || !l.keepsCheckSequence()):
		return payload, true
	}
	right, usable := r.verify(l, data, u.header+maxStatusSize+checkSequenceSize)
	switch {
	case !usable:
		return nil, false
	case u.isLong() && right && rest >= 0:
		return payload[:len(payload)-checkSequenceSize], true
	case u.isLong() && rest >= 0 || u.size == 0 && rest > 4: // the latter is a made-up capture that leaves the length out
		return payload, true
	case rest < 0 || u.size <= maxStatusSize && rest > 4:
		r.lose(malformed)
		return nil, false
	}
	return payload[:u.size], true
}

func (r *Reader) route(key routeKey) *route {
	found := r.routes.get(key)
	if found == nil {
		found = &route{}
		r.routes.put(key, found)
	}
	return found
}

// on returns the route's counter on a line, or nil.
func (ro *route) on(l *line) *counter {
	for _, c := range ro.counters {
		if c.tap == l.tap && !c.restarted {
			return c
		}
	}
	return nil
}

// numberUnit follows a message's two sequence numbers, and reports whether it is to be read.
func (r *Reader) numberUnit(l *line, u signalUnit, m *Message, hash uint64) bool {
	forth := r.route(routeKey{m.From, m.To})
	back := r.route(routeKey{m.To, m.From})
	c := forth.on(l)
	if c == nil || !c.constant && !c.expects(u.forward, hash) {
		opposite := back.on(l)
		i := slices.IndexFunc(l.counters, func(other *counter) bool { return other != opposite && other.expects(u.forward, hash) })
		if i >= 0 {
			c = l.counters[i]
		} else if c == nil {
			c = l.newCounter()
		}
		forth.counters = slices.DeleteFunc(forth.counters, func(other *counter) bool { return other.tap == l.tap })
		forth.counters = append(forth.counters[max(0, len(forth.counters)-maxCounters):], c)
	}
	r.acknowledgeUnit(forth, back, u.backward)
	return r.number(c, u.forward, hash)
}

// acknowledgeUnit gives a backward sequence number to the opposite route, if there is no doubt which link it is about.
// It also notices when the recording of that direction began late, and lacks frames that were sent after this one's first.
func (r *Reader) acknowledgeUnit(forth, back *route, number uint32) {
	switch {
	case len(back.counters) == 0 && back.beforeSince.Frame == 0:
		back.before = number
		back.beforeSince = r.now()
	case len(back.counters) == 1 && len(forth.counters) == 1:
		c := back.counters[0]
		c.acknowledge(number)
		if back.beforeSince.Frame == 0 || number == back.before {
			return
		}
		missed := (c.first - int64(back.before) - 1) & (c.modulus - 1)
		if c.seen(c.acknowledged) != nil && missed > 0 && missed < c.modulus/2 && c.began.Frame > back.beforeSince.Frame {
			r.miss(c, c.first-missed, c.first, back.beforeSince, position{})
		}
		back.beforeSince = Moment{}
	}
}
