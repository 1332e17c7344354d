package capture

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	ipv4Header = 20
	ipv6Header = 40

	protocolHopByHop    = 0
	protocolIPv4        = 4
	protocolTCP         = 6
	protocolUDP         = 17
	protocolIPv6        = 41
	protocolRouting     = 43
	protocolFragment    = 44
	protocolGRE         = 47
	protocolAH          = 51
	protocolDestination = 60
	protocolEtherIP     = 97
	protocolSCTP        = 132
	protocolMPLS        = 137

	maxPieces = 128
	// maxHeld bounds the octets of all the fragments that are remembered.
	maxHeld = 1 << 24
)

// ICMP, IGMP, RSVP, ICMPv6, no next header, EIGRP, OSPF, PIM and VRRP.
var harmlessProtocols = []byte{1, 2, 46, 58, 59, 88, 89, 103, 112}

type datagramKey struct {
	hosts    [32]byte
	id       uint32
	protocol byte
}

// datagram is an IP packet that came in fragments. They are kept once it is whole, so that their copies are recognised.
type datagram struct {
	pieces []piece
	whole  bool
}

type piece struct {
	offset int
	more   bool
	data   []byte
}

func (r *Reader) ip(data []byte) {
	switch {
	case !r.descend():
	case len(data) >= ipv4Header && data[0]>>4 == 4:
		r.ipv4(data)
	case len(data) >= ipv6Header && data[0]>>4 == 6:
		r.via.hosts = data[8:ipv6Header]
		payload := data[ipv6Header:]
		r.ipPayload(data[6], r.limit(payload, int(binary.BigEndian.Uint16(data[4:]))))
	default:
		r.lose(malformed)
	}
}

// limit returns as much of data as a header says that there is, and notes what is missing of that.
func (r *Reader) limit(data []byte, size int) []byte {
	if size == 0 { // left to the network card
		return data
	}
	r.via.missing = max(0, size-len(data))
	return data[:min(size, len(data))]
}

func (r *Reader) ipv4(data []byte) {
	const moreFragments, offsetBits = 0x2000, 0x1fff
	header := int(data[0]&15) * 4
	data = r.limit(data, int(binary.BigEndian.Uint16(data[2:])))
	if header < ipv4Header || header > len(data) {
		r.lose(malformed)
		return
	}
	r.via.hosts = data[12:20]
	fragment := binary.BigEndian.Uint16(data[6:])
	p := piece{offset: int(fragment&offsetBits) * 8, more: fragment&moreFragments != 0, data: data[header:]}
	r.ipFragment(data[9], uint32(binary.BigEndian.Uint16(data[4:])), p)
}

func (r *Reader) ipPayload(protocol byte, data []byte) {
	switch protocol {
	case protocolSCTP:
		r.sctpPacket(data)
	case protocolUDP:
		r.udp(data)
	case protocolTCP:
		r.tcp(data)
	case protocolIPv4, protocolIPv6:
		r.ip(data)
	case protocolGRE:
		r.gre(data)
	case protocolEtherIP:
		r.bridged(data, 2)
	case protocolMPLS:
		r.mpls(data)
	case protocolHopByHop, protocolRouting, protocolDestination, protocolAH, protocolFragment:
		r.extensionHeader(protocol, data)
	default:
		if slices.Contains(harmlessProtocols, protocol) {
			r.omit(otherTraffic)
		} else {
			r.unread("IP protocol %d", int(protocol))
		}
	}
}

func (r *Reader) extensionHeader(protocol byte, data []byte) {
	if !r.has(data, 8) || !r.descend() {
		return
	}
	if protocol == protocolFragment {
		fragment := binary.BigEndian.Uint16(data[2:])
		p := piece{offset: int(fragment &^ 7), more: fragment&1 != 0, data: data[8:]}
		r.ipFragment(data[0], binary.BigEndian.Uint32(data[4:]), p)
		return
	}
	unit := 8
	if protocol == protocolAH {
		unit = 4
	}
	if size := 8 + unit*int(data[1]); r.has(data, size) {
		r.ipPayload(data[0], data[size:])
	}
}

// ipFragment reads the packet that p completes, or that p is the whole of.
func (r *Reader) ipFragment(protocol byte, id uint32, p piece) {
	if p.offset == 0 && !p.more || slices.Contains(harmlessProtocols, protocol) {
		r.ipPayload(protocol, p.data)
		return
	}
	if r.via.missing > 0 {
		r.lose(malformed)
		return
	}
	key := datagramKey{id: id, protocol: protocol}
	copy(key.hosts[:], r.via.hosts)
	d := r.datagrams.get(key)
	if d != nil && slices.ContainsFunc(d.pieces, p.equals) {
		r.omit(retransmission)
		return
	}
	if d == nil || d.whole || len(d.pieces) == maxPieces {
		d = &datagram{}
		r.datagrams.put(key, d)
		r.mayLose(&loss{Omission: lostFragments, recovered: func() bool { return d.whole }})
	}
	p.data = r.hold(p.data)
	at, _ := slices.BinarySearchFunc(d.pieces, p, func(a, b piece) int { return cmp.Compare(a.offset, b.offset) })
	d.pieces = slices.Insert(d.pieces, at, p)
	if payload := d.join(); payload != nil {
		d.whole = true
		r.ipPayload(protocol, payload)
	}
}

// hold copies a fragment. When too many octets have been held, it forgets the earlier fragments.
func (r *Reader) hold(data []byte) []byte {
	r.held += len(data)
	if r.held > maxHeld {
		r.held = 0
		r.datagrams.age()
		r.sctp.fragments.age()
	}
	return bytes.Clone(data)
}

func (p piece) equals(other piece) bool {
	return p.offset == other.offset && p.more == other.more && bytes.Equal(p.data, other.data)
}

// join returns nil while a piece is missing, or if two overlap.
func (d *datagram) join() (payload []byte) {
	if d.pieces[len(d.pieces)-1].more {
		return nil
	}
	for _, p := range d.pieces {
		if p.offset != len(payload) {
			return nil
		}
		payload = append(payload, p.data...)
	}
	return payload
}
