package capture

import (
	"encoding/binary"
	"hash/maphash"
	"time"
)

const (
	// A frame repeated after longer than this is a new message: both MTP2 and LAPD give a link up sooner.
	retransmissionWindow = 5 * time.Second
	maxSequences         = 1 << 9

	mtp2LongUnit = 63 // the length indicator of 63 octets and more

	sapiCallControl   = 0
	q931Discriminator = 8
	unnumberedInfo    = 0x03
	setBalancedMode   = 0x6f
	pollBit           = 0x10
)

type serialKey struct {
	iface uint32
	link  uint16
}

// serialLine is what has been learnt about the frames of one interface, since files do not say if they keep the check sequence.
type serialLine struct {
	good, bad int // frames with a trailer that is, or is not, a right check sequence
}

// sequenceKey names one direction of a link that numbers its frames.
type sequenceKey struct {
	iface uint32
	ends  uint32
}

// sequence remembers the last frame with each number.
type sequence struct {
	last     uint8
	counting bool // made-up captures often give every frame the same number
	frames   [128]struct {
		hash uint64
		time int64
	}
}

// repeated reports whether a numbered frame was seen just before.
func (r *Reader) repeated(ends uint32, number uint8, payload []byte) bool {
	key := sequenceKey{r.packet.iface, ends}
	s, known := r.sequences.get(key)
	if !known {
		s = &sequence{last: number}
		r.sequences.put(key, s, maxSequences)
	}
	hash, now, slot := maphash.Bytes(r.seed, payload), r.packet.time.UnixNano(), &s.frames[number]
	next := number == (s.last+1)%128
	if age := time.Duration(now - slot.time); !next && s.counting && slot.hash == hash && age >= 0 && age < retransmissionWindow {
		r.omit(retransmission)
		return true
	}
	s.last, s.counting, slot.hash, slot.time = number, s.counting || next, hash, now
	return false
}

func (r *Reader) serialFrame(data []byte) {
	link := r.packet.link
	switch {
	case r.packet.cut:
		r.omit(malformed)
	case link == linkMTP3:
		r.mtp3(data)
	case link == linkMTP2:
		r.mtp2(data, false)
	case link == linkMTP2Header && len(data) >= 4:
		r.mtp2(data[4:], data[1] == 1)
	case link == linkLAPD:
		r.lapd(data)
	case link == linkLinuxLAPD && len(data) >= 16:
		r.lapd(data[16:])
	default:
		r.omit(malformed)
	}
}

func (r *Reader) line() *serialLine {
	key := serialKey{r.packet.iface, r.packet.link}
	if r.serial[key] == nil {
		r.serial[key] = &serialLine{}
	}
	return r.serial[key]
}

// mtp2 reads a signal unit of Q.703, or of its Annex A if extended.
func (r *Reader) mtp2(data []byte, extended bool) {
	header := 3
	if extended {
		header = 6
	}
	if len(data) < header {
		r.omit(malformed)
		return
	}
	size, number := int(data[2]&63), data[1]&127
	if extended {
		size, number = int(binary.LittleEndian.Uint16(data[4:])&511), data[2]&127
	}
	line, payload := r.line(), data[header:]
	long := !extended && size == mtp2LongUnit
	switch {
	case len(payload) < size:
		r.omit(malformed)
		return
	case long && line.good+line.bad == 0 && (len(payload) < size+2 || !checks(data)):
		size = len(payload)
	case long || len(payload) == size+2:
		// Some cards leave two octets of filler in place of the check sequence.
		if checks(data) {
			line.good++
		} else if line.bad++; line.good >= line.bad {
			r.omit(badChecksum)
			return
		}
		size = len(payload) - 2
	case size == 0 && len(payload) > 4: // a made-up capture that leaves the length out
		size = len(payload)
	}
	if size < 5 {
		r.omit(linkControl)
		return
	}
	const pointCodes = 1<<28 - 1
	if !r.repeated(binary.LittleEndian.Uint32(payload[1:])&pointCodes, number, payload[:size]) {
		r.mtp3(payload[:size])
	}
}

// lapd reads a frame of Q.921. Information travels in commands only, so the C/R bit says which side sent it.
func (r *Reader) lapd(data []byte) {
	line := r.line()
	switch {
	case len(data) >= 5 && line.good >= line.bad && checks(data):
		line.good++
		data = data[:len(data)-2]
	case line.good > line.bad:
		line.bad++
		r.omit(badChecksum)
		return
	default:
		line.bad++
	}
	if len(data) < 3 || data[0]&1 != 0 || data[1]&1 != 1 {
		r.omit(malformed)
		return
	}
	from, control, address := uint32(data[0]>>1&1), data[2], uint32(binary.BigEndian.Uint16(data))
	m := Message{Protocol: Q931, From: from, To: 1 - from, Realm: r.packet.iface, TEI: data[1] >> 1}
	switch {
	case control&1 == 0 && len(data) > 4:
		if m.Data = data[4:]; r.repeated(address, control>>1, m.Data) {
			return
		}
	case control&^pollBit == unnumberedInfo && len(data) > 3:
		m.Data = data[3:]
	default:
		if control&^pollBit == setBalancedMode { // both directions count from 0 again
			r.sequences.remove(sequenceKey{r.packet.iface, address})
			r.sequences.remove(sequenceKey{r.packet.iface, address ^ 0x200})
		}
		r.omit(linkControl)
		return
	}
	if data[0]>>2 != sapiCallControl || m.Data[0] != q931Discriminator {
		r.omit(otherLayer3)
		return
	}
	r.emit(m)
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
