package capture

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"slices"
)

const (
	chunkData        = 0
	chunkInit        = 1
	chunkInterleaved = 64

	flagLast      = 1
	flagFirst     = 2
	flagUnordered = 4

	maxChunks    = 1 << 15 // how far back a retransmission is recognised
	maxFlows     = 1 << 12
	maxFragments = 1 << 8
)

// An association is known by its ports and tag, not its addresses: a multi-homed host retransmits from another one.
type association struct {
	ports, tag uint32
	restarts   uint32
}

// flow is a stream of an association. Point codes tell the directions apart where both ends use the same port and tag.
type flow struct {
	association
	stream   uint32
	from, to uint32
}

type chunkID struct {
	flow
	tsn uint32
}

type fragment struct {
	flags byte
	data  []byte
}

type sctpState struct {
	restarts  recent[uint32, uint32] // by ports
	newest    recent[association, *uint32]
	seen      recent[uint64, struct{}]
	unfiled   []uint64 // what is yet to be put in seen
	highest   recent[flow, uint32]
	fragments recent[chunkID, *fragment]

	unfinished      int // fragments held, of IP as well
	firstUnfinished int
}

func (r *Reader) holdFragment() {
	if r.sctp.unfinished == 0 {
		r.sctp.firstUnfinished = r.frame
	}
	r.sctp.unfinished++
}

func (r *Reader) sctpPacket(data []byte) {
	if len(data) < 16 {
		r.omit(malformed)
		return
	}
	source, destination := binary.BigEndian.Uint16(data), binary.BigEndian.Uint16(data[2:])
	portPair := uint32(min(source, destination))<<16 | uint32(max(source, destination))
	a := association{ports: binary.BigEndian.Uint32(data), tag: binary.BigEndian.Uint32(data[4:])}
	a.restarts, _ = r.sctp.restarts.get(portPair)

	control := true
	for chunks := data[12:]; len(chunks) >= 4; {
		kind, size := chunks[0], int(binary.BigEndian.Uint16(chunks[2:]))
		if size < 4 || size > len(chunks) || kind == chunkData && size < 16 {
			r.omit(malformed)
			return
		}
		switch kind {
		case chunkData:
			control = false
			r.dataChunk(a, chunks[:size])
		case chunkInterleaved:
			control = false
			r.omit(unreadCarrier)
		case chunkInit:
			// Some stacks start every association with the same tag and sequence number.
			r.sctp.restarts.put(portPair, a.restarts+1, maxFlows)
		}
		chunks = skipPadded(chunks, size)
	}
	if control {
		r.omit(linkControl)
	}
}

func (r *Reader) dataChunk(a association, chunk []byte) {
	flags, payload := chunk[1], chunk[16:]
	id := chunkID{flow{association: a, stream: uint32(binary.BigEndian.Uint16(chunk[8:]))}, binary.BigEndian.Uint32(chunk[4:])}
	fingerprint := maphash.Comparable(r.seed, id) ^ maphash.Bytes(r.seed, payload)
	if r.sctp.repeats(id, fingerprint) {
		r.omit(retransmission)
		return
	}

	if flags&(flagFirst|flagLast) != flagFirst|flagLast {
		if payload = r.reassemble(id, &fragment{flags, bytes.Clone(payload)}); payload == nil {
			return
		}
	}
	before := len(r.queue)
	r.sigtran(binary.BigEndian.Uint32(chunk[12:]), a.ports, payload)
	if len(r.queue) == before {
		return
	}
	if r.queue[before].chunk.association = a; flags&flagUnordered == 0 {
		r.putInOrder(id)
	}
}

// repeats reports whether a chunk was seen before. One with a new highest number was not, and that needs no look-up.
func (s *sctpState) repeats(id chunkID, fingerprint uint64) bool {
	newest, known := s.newest.get(id.association)
	if known && int32(id.tsn-*newest) > 0 {
		if len(s.unfiled) == 2*maxChunks {
			s.unfiled = slices.Delete(s.unfiled, 0, maxChunks)
		}
		*newest, s.unfiled = id.tsn, append(s.unfiled, fingerprint)
		return false
	}
	if !known {
		s.newest.put(id.association, new(id.tsn), maxFlows)
	}
	for _, earlier := range s.unfiled {
		s.seen.put(earlier, struct{}{}, maxChunks)
	}
	s.unfiled = s.unfiled[:0]
	_, seen := s.seen.get(fingerprint)
	s.seen.put(fingerprint, struct{}{}, maxChunks)
	return seen
}

// reassemble returns the message that f completes, or nil.
func (r *Reader) reassemble(id chunkID, f *fragment) []byte {
	r.sctp.fragments.put(id, f, maxFragments)
	r.holdFragment()
	reach := func(step uint32, flag byte) (uint32, bool) {
		for at := id; ; at.tsn += step {
			if f, ok := r.sctp.fragments.get(at); !ok || f.flags&flag != 0 {
				return at.tsn, ok
			}
		}
	}
	first, hasFirst := reach(^uint32(0), flagFirst)
	last, hasLast := reach(1, flagLast)
	if !hasFirst || !hasLast {
		return nil
	}
	var whole []byte
	for id.tsn = first; id.tsn != last+1; id.tsn++ {
		f, _ := r.sctp.fragments.get(id)
		whole = append(whole, f.data...)
		r.sctp.fragments.remove(id)
		r.sctp.unfinished--
	}
	return whole
}

// putInOrder sees to it that the message queued last comes before those of its stream that overtook it.
// They move back to its place, since the receiver could not have them any sooner.
func (r *Reader) putInOrder(id chunkID) {
	late := &r.queue[len(r.queue)-1]
	id.from, id.to = late.From, late.To
	late.chunk = id
	if highest, known := r.sctp.highest.get(id.flow); !known || int32(id.tsn-highest) >= 0 {
		r.sctp.highest.put(id.flow, id.tsn, maxFlows)
		return
	}
	waiting := r.queue[r.head:]
	var early []queued
	kept := waiting[:0]
	for _, q := range waiting {
		if q.chunk.flow == id.flow && int32(q.chunk.tsn-id.tsn) > 0 {
			early = append(early, q)
		} else {
			kept = append(kept, q)
		}
	}
	slices.SortStableFunc(early, func(a, b queued) int { return int(int32(a.chunk.tsn - b.chunk.tsn)) })
	copy(waiting[len(kept):], early)
}
