package capture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"hash/maphash"
)

const (
	sctpHeader = 12
	dataHeader = 16

	chunkData        = 0
	chunkInit        = 1
	chunkInitAck     = 2
	chunkSack        = 3
	chunkInterleaved = 64

	flagLast  = 1
	flagFirst = 2

	// maxLeap is how far the numbers may have moved on when an association turns up between other addresses.
	maxLeap = 64
	// maxFragments is how many chunks a message may have.
	maxFragments = 1 << 8
)

// path is the way that an SCTP packet takes.
type path struct {
	source, destination [16]byte
	ports               ports
}

func (p path) reversed() path { return path{p.destination, p.source, p.ports.reversed()} }

// tagged is all that the packets of one direction of an association share: a multi-homed host has several addresses.
type tagged struct {
	ports ports
	tag   uint32
}

// direction is one direction of an association.
type direction struct {
	counter
	tagged
	path path // of its first packet
}

type flowKey struct {
	path
	tag uint32
}

type fragmentKey struct {
	*direction
	tsn uint32
}

type fragment struct {
	flags  byte
	data   []byte
	joined bool
}

type sctpState struct {
	flows     recent[flowKey, *direction]
	byPath    recent[path, *direction] // the last to take each path
	byTag     recent[tagged, *direction]
	fragments recent[fragmentKey, *fragment]
}

// hasSCTPChecksum recognises SCTP in UDP on any port.
func hasSCTPChecksum(data []byte) bool {
	if len(data) < sctpHeader+4 || len(data)%4 != 0 {
		return false
	}
	table := crc32.MakeTable(crc32.Castagnoli)
	sum := crc32.Update(0, table, data[:8])
	sum = crc32.Update(sum, table, []byte{0, 0, 0, 0})
	return crc32.Update(sum, table, data[sctpHeader:]) == binary.LittleEndian.Uint32(data[8:])
}

func (r *Reader) sctpPacket(data []byte) {
	if !r.has(data, sctpHeader+4) {
		return
	}
	key := flowKey{path{ports: portsOf(data)}, binary.BigEndian.Uint32(data[4:])}
	half := len(r.via.hosts) / 2
	copy(key.source[:], r.via.hosts[:half])
	copy(key.destination[:], r.via.hosts[half:])

	control := true
	chunks := data[sctpHeader:]
	unread := len(chunks) + r.via.missing // of the packet as it was sent
	for len(chunks) >= 4 {
		kind := chunks[0]
		size := int(binary.BigEndian.Uint16(chunks[2:]))
		chunk := chunks[:min(size, len(chunks))]
		isData := kind == chunkData || kind == chunkInterleaved
		if size < 4 || size > unread && !isData || isData && len(chunk) < dataHeader {
			break
		}
		if isData {
			control = false
			r.via.cut = len(chunk) < size
			r.dataChunk(key, chunk)
		} else {
			r.controlChunk(key.path, chunk)
		}
		unread -= (size + 3) &^ 3
		chunks = skipPadded(chunks, size)
	}
	switch {
	case unread >= 4:
		if d := r.sctp.flows.get(key); d != nil {
			r.via.tap = d.tap
		}
		r.lose(malformed)
	case control:
		r.omit(linkControl)
	}
}

func (r *Reader) controlChunk(p path, chunk []byte) {
	if len(chunk) < 8 {
		return
	}
	back := p.reversed()
	switch chunk[0] {
	case chunkSack:
		if d := r.sctp.byPath.get(back); d != nil {
			d.acknowledge(binary.BigEndian.Uint32(chunk[4:]))
		}
	case chunkInit, chunkInitAck:
		// Some stacks start every association with the same tag and sequence number.
		r.sctp.end(back)
		if chunk[0] == chunkInit {
			r.sctp.end(p)
		}
	}
}

// end forgets the direction that last took a path.
func (s *sctpState) end(p path) {
	if d := s.byPath.get(p); d != nil {
		s.byPath.remove(p)
		s.byTag.remove(d.tagged)
		s.flows.remove(flowKey{p, d.tag})
		s.flows.remove(flowKey{d.path, d.tag})
	}
}

// direction returns the one that a chunk belongs to.
func (r *Reader) direction(key flowKey, tsn uint32, hash uint64) *direction {
	s := &r.sctp
	if d := s.flows.get(key); d != nil {
		return d
	}
	name := tagged{key.ports, key.tag}
	d := s.byTag.get(name)
	// Ports and tag alone may be those of the opposite direction, or of other hosts.
	continues := d != nil && d.path != key.reversed() && (d.expects(tsn, hash) || d.ahead(tsn) > 0 && d.ahead(tsn) <= maxLeap)
	if !continues {
		// Those who make captures up leave out SCTP's acknowledgements, so they are trusted from the first.
		d = &direction{counter: counter{scheme: sctpScheme, tap: r.newTap(), trust: 1}, tagged: name, path: key.path}
		s.byTag.put(name, d)
	}
	s.flows.put(key, d)
	s.byPath.put(key.path, d)
	return d
}

func (r *Reader) dataChunk(key flowKey, chunk []byte) {
	flags := chunk[1]
	tsn := binary.BigEndian.Uint32(chunk[4:])
	payload := chunk[dataHeader:]
	hash := maphash.Bytes(r.seed, payload)
	d := r.direction(key, tsn, hash)
	if !r.number(&d.counter, tsn, hash) {
		return
	}
	if chunk[0] == chunkInterleaved {
		r.unread("SCTP chunk type %d", chunkInterleaved)
		return
	}
	if flags&(flagFirst|flagLast) != flagFirst|flagLast {
		payload = r.reassemble(fragmentKey{d, tsn}, flags, payload)
		if payload == nil {
			return
		}
	}
	if r.sigtran(binary.BigEndian.Uint32(chunk[12:]), d.path, payload) {
		d.signalling = true
	} else {
		d.harmless = true
	}
}

// reassemble returns the message that a fragment completes, or nil.
func (r *Reader) reassemble(key fragmentKey, flags byte, data []byte) (whole []byte) {
	switch {
	case r.via.cut:
		r.lose(malformed)
		return nil
	case r.via.repeat:
		r.omit(retransmission)
		return nil
	}
	f := &fragment{flags: flags, data: r.hold(data)}
	r.sctp.fragments.put(key, f)
	r.mayLose(&loss{Omission: lostFragments, recovered: func() bool { return f.joined }})

	for range maxFragments {
		if earlier := r.sctp.fragments.get(key); earlier == nil || earlier.flags&flagFirst != 0 {
			break
		}
		key.tsn--
	}
	var parts []*fragment
	for at := key; len(parts) == 0 || parts[len(parts)-1].flags&flagLast == 0; at.tsn++ {
		next := r.sctp.fragments.get(at)
		if next == nil || len(parts) == maxFragments || (next.flags&flagFirst != 0) != (at == key) {
			return nil
		}
		parts = append(parts, next)
	}
	for _, part := range parts {
		whole = append(whole, part.data...)
		part.joined = true
		r.sctp.fragments.remove(key)
		key.tsn++
	}
	return whole
}

// hosts names the two ends of a path, whichever way it is taken. It is never 0.
func (p path) hosts() uint32 {
	if order := bytes.Compare(p.source[:], p.destination[:]); order > 0 || order == 0 && p.ports.source > p.ports.destination {
		p = p.reversed()
	}
	sum := crc32.Update(uint32(p.ports.source)<<16|uint32(p.ports.destination), crc32.IEEETable, p.source[:])
	return max(1, crc32.Update(sum, crc32.IEEETable, p.destination[:]))
}
