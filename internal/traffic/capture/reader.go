package capture

import (
	"encoding/binary"
	"errors"
	"hash/maphash"
	"io"
	"slices"
	"strconv"
)

// lookAhead is how many messages are held back, so that one which SCTP delivered late can be put in its place.
const lookAhead = 1024

// Reader streams the messages of a capture. Its memory does not grow with the file.
type Reader struct {
	source  packetSource
	packet  packet
	frame   int
	ended   bool
	tallies []Tally

	queue []queued // those before head were returned, and keep their buffers for reuse
	head  int

	seed      maphash.Seed
	datagrams recent[datagramKey, *datagram]
	sctp      sctpState
	serial    map[serialKey]*serialLine
	sequences recent[sequenceKey, *sequence]
}

type queued struct {
	Message
	chunk chunkID // zero unless it came over SCTP
}

// NewReader recognises pcap and pcapng, gzipped or not, by their content.
// If r came from Unzip and the error is ErrFormat, nothing of r has been consumed.
func NewReader(r io.Reader) (*Reader, error) {
	in, err := Unzip(r)
	if err != nil {
		return nil, err
	}
	source, err := openFile(in)
	if err != nil {
		return nil, err
	}
	return &Reader{source: source, seed: maphash.MakeSeed(), serial: map[serialKey]*serialLine{}}, nil
}

// Next returns the next message, which is valid until the following call, or io.EOF.
// Messages come in the order of their frames, but for those that SCTP itself puts in another order.
// A file that is cut short or damaged just ends there, and Omitted says so.
func (r *Reader) Next() (*Message, error) {
	if r.head >= lookAhead {
		kept := len(r.queue) - r.head
		for i := range kept {
			r.queue[i], r.queue[r.head+i] = r.queue[r.head+i], r.queue[i]
		}
		r.queue, r.head = r.queue[:kept], 0
	}
	for !r.ended && len(r.queue)-r.head < lookAhead {
		r.readPacket()
	}
	if r.head == len(r.queue) {
		return nil, io.EOF
	}
	r.head++
	return &r.queue[r.head-1].Message, nil
}

// Hop names the SCTP association that carried the last message, and is 0 for any other carrier.
func (r *Reader) Hop() uint64 {
	a := r.queue[r.head-1].chunk.association
	return uint64(a.ports)<<32 | uint64(a.tag)
}

// Frames is the number of frames read.
func (r *Reader) Frames() int { return r.frame }

// Omitted counts what gave no message. It is complete once Next has returned io.EOF.
func (r *Reader) Omitted() []Tally { return r.tallies }

func (r *Reader) readPacket() {
	err := r.source.next(&r.packet)
	if err == nil {
		r.frame++
		r.linkLayer(r.packet.data)
		return
	}
	r.ended = true
	if !errors.Is(err, io.EOF) {
		r.count(damagedFile, 1, r.frame+1)
	}
	if r.sctp.unfinished > 0 {
		r.count(lostFragments, r.sctp.unfinished, r.sctp.firstUnfinished)
	}
}

func (r *Reader) omit(o Omission) { r.count(o, 1, r.frame) }

func (r *Reader) count(o Omission, n, frame int) {
	i := slices.IndexFunc(r.tallies, func(t Tally) bool { return t.Omission == o })
	if i < 0 {
		r.tallies = append(r.tallies, Tally{o, n, frame})
		return
	}
	r.tallies[i].Count += n
}

func (r *Reader) emit(m Message) {
	r.queue = slices.Grow(r.queue, 1)[:len(r.queue)+1]
	slot := &r.queue[len(r.queue)-1]
	m.Frame, m.Time, m.Data = r.frame, r.packet.time, append(slot.Data[:0], m.Data...)
	*slot = queued{Message: m}
}

func (r *Reader) linkLayer(data []byte) {
	switch link := r.packet.link; link {
	case linkEthernet:
		r.typedFrame(data, 12, 14)
	case linkCooked:
		r.typedFrame(data, 14, 16)
	case linkCooked2:
		r.typedFrame(data, 0, 20)
	case linkNull, linkLoop:
		r.ip(data[min(4, len(data)):])
	case linkRaw, linkIPv4, linkIPv6:
		r.ip(data)
	case linkSCTP:
		r.sctpPacket(data)
	case linkMTP2, linkMTP2Header, linkMTP3, linkLAPD, linkLinuxLAPD:
		r.serialFrame(data)
	default:
		r.omit(Omission{Reason: "frames of link type " + strconv.Itoa(int(link)) + ", which is not read", Blind: true})
	}
}

// typedFrame reads a link layer that names its payload by an EtherType.
func (r *Reader) typedFrame(data []byte, typeAt, payloadAt int) {
	for len(data) >= payloadAt {
		switch binary.BigEndian.Uint16(data[typeAt:]) {
		case 0x8100, 0x88a8, 0x9100: // VLAN tags
			data, typeAt, payloadAt = data[payloadAt:], 2, 4
		case 0x0800, 0x86dd:
			r.ip(data[payloadAt:])
			return
		default:
			r.omit(otherTraffic)
			return
		}
	}
	r.omit(malformed)
}

// recent is a map that keeps only the entries put last.
type recent[K comparable, V comparable] struct{ newer, older map[K]V }

func (m *recent[K, V]) get(key K) (V, bool) {
	if v, ok := m.newer[key]; ok {
		return v, true
	}
	v, ok := m.older[key]
	return v, ok
}

// put keeps at least the last limit entries, and at most twice as many.
func (m *recent[K, V]) put(key K, v V, limit int) {
	if len(m.newer) >= limit {
		clear(m.older)
		m.newer, m.older = m.older, m.newer
	}
	if m.newer == nil {
		m.newer = map[K]V{}
	}
	m.newer[key] = v
}

func (m *recent[K, V]) remove(key K) {
	delete(m.newer, key)
	delete(m.older, key)
}
