package capture

import (
	"bytes"
	"slices"
)

const (
	checkSequenceSize = 2
	// maxCounters is how many directions or terminals are followed on one line.
	maxCounters = 256
	// maxDamaged is how many damaged frames of a line can wait for their retransmission.
	maxDamaged = 16
	// maxWrongOctets is by how many octets a damaged frame may differ from its retransmission.
	maxWrongOctets = 4
)

type lineKey struct {
	iface  uint32
	link   uint16
	number uint32 // tells the links and directions of one interface apart, if its frames do
}

// line is what has been learnt about a source of MTP2 or LAPD frames, since files say little about them.
type line struct {
	lineKey
	tap       *tap
	good, bad int // frames with a trailer that is, or is not, a right check sequence
	counters  []*counter
	damaged   []*damagedFrame

	// extended is by how many frames the header of Q.703 Annex A leads the basic one.
	extended int
	dChannel
}

type damagedFrame struct {
	data     []byte
	repeated bool
}

func (r *Reader) line(number uint32) *line {
	key := lineKey{r.packet.iface, r.packet.link, number}
	l := r.lines.get(key)
	if l == nil {
		l = &line{lineKey: key, tap: r.newTap()}
		r.lines.put(key, l)
	}
	return l
}

func (l *line) newCounter() *counter {
	c := &counter{scheme: serialScheme, tap: l.tap}
	l.counters = append(l.counters[max(0, len(l.counters)-maxCounters):], c)
	return c
}

// keepsCheckSequence reports whether the line's frames end in one. Other cards leave nothing there, or filler.
func (l *line) keepsCheckSequence() bool { return l.good > 0 && l.good >= l.bad }

// verify looks at the last two octets of a frame. It reports whether they are a right check sequence, and whether to read
// the frame. One of no more than shortest octets cannot hold a message.
func (r *Reader) verify(l *line, frame []byte, shortest int) (right, usable bool) {
	if len(frame) > checkSequenceSize && checks(frame) {
		l.good++
		for _, d := range l.damaged {
			d.repeated = d.repeated || d.resembles(frame)
		}
		l.damaged = slices.DeleteFunc(l.damaged, func(d *damagedFrame) bool { return d.repeated })
		return true, true
	}
	l.bad++
	switch {
	case !l.keepsCheckSequence():
		r.via.unchecked = l
		return false, true
	case len(frame) <= shortest:
		r.omit(badChecksum)
	default:
		r.loseDamaged(l, frame)
	}
	return false, false
}

// loseDamaged queues a Gap that closes if the frame is sent again, or if every direction of the line counts on past it.
// A direction that has missed a number has a Gap of its own.
func (r *Reader) loseDamaged(l *line, frame []byte) {
	d := &damagedFrame{data: bytes.Clone(frame)}
	l.damaged = append(l.damaged[max(0, len(l.damaged)-maxDamaged):], d)
	at := r.frame
	mayHaveMissed := func(c *counter) bool { return c.began.Frame > at || c.last.Frame < at }
	r.mayLose(&loss{Omission: lostToChecksum, instead: badChecksum, disorders: true, recovered: func() bool {
		if r.sawConstant { // an equal frame may then be another message
			return false
		}
		return d.repeated || len(l.counters) > 0 && !slices.ContainsFunc(l.counters, mayHaveMissed)
	}})
}

// resembles reports whether a good frame is the damaged one: only its check sequence differs, or only a little else.
func (d *damagedFrame) resembles(frame []byte) bool {
	if len(frame) != len(d.data) {
		return false
	}
	end := len(frame) - checkSequenceSize
	wrong := 0
	for i := range end {
		if frame[i] != d.data[i] {
			wrong++
		}
	}
	sameSequence := bytes.Equal(frame[end:], d.data[end:])
	return wrong == 0 || sameSequence && wrong <= maxWrongOctets
}

// checks reports whether a frame ends in HDLC's 16-bit check sequence.
func checks(frame []byte) bool {
	const residue = 0xf0b8
	return crc16(frame) == residue
}

func crc16(data []byte) uint16 {
	crc := uint16(0xffff)
	for _, b := range data {
		x := b ^ byte(crc)
		x ^= x << 4
		crc = crc>>8 ^ uint16(x)<<8 ^ uint16(x)<<3 ^ uint16(x)>>4
	}
	return crc
}
