package capture

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	protocolUDP  = 17
	protocolSCTP = 132
	portSCTP     = 9899 // SCTP in UDP, RFC 6951

	maxDatagrams = 64
	maxPieces    = 128
)

type datagramKey struct {
	addresses [32]byte
	id        uint32
}

// datagram is an IP packet of which fragments are still to come.
type datagram struct{ pieces []piece }

type piece struct {
	offset int
	more   bool
	data   []byte
}

func (r *Reader) ip(data []byte) {
	switch {
	case len(data) >= 20 && data[0]>>4 == 4:
		r.ipv4(data)
	case len(data) >= 40 && data[0]>>4 == 6:
		r.ipv6(data)
	default:
		r.omit(malformed)
	}
}

func (r *Reader) ipv4(data []byte) {
	header, size := int(data[0]&15)*4, int(binary.BigEndian.Uint16(data[2:]))
	if size == 0 || size > len(data) { // offloaded to the network card, or cut: SCTP's own lengths decide
		size = len(data)
	}
	if header < 20 || header > size {
		r.omit(malformed)
		return
	}
	fragment := binary.BigEndian.Uint16(data[6:])
	p := piece{offset: int(fragment&0x1fff) * 8, more: fragment&0x2000 != 0, data: data[header:size]}
	r.transport(data[9], data[12:20], uint32(binary.BigEndian.Uint16(data[4:])), p)
}

func (r *Reader) ipv6(data []byte) {
	next, payload := data[6], data[40:]
	if size := int(binary.BigEndian.Uint16(data[4:])); size != 0 && size < len(payload) {
		payload = payload[:size]
	}
	var p piece
	var id uint32
	for len(payload) >= 8 {
		size := 0
		switch next {
		case 0, 43, 60: // hop-by-hop options, routing, destination options
			size = 8 + int(payload[1])*8
		case 51: // authentication
			size = 8 + int(payload[1])*4
		case 44:
			fragment := binary.BigEndian.Uint16(payload[2:])
			size, id, p = 8, binary.BigEndian.Uint32(payload[4:]), piece{offset: int(fragment &^ 7), more: fragment&1 != 0}
		}
		if size == 0 {
			break
		}
		next, payload = payload[0], payload[min(size, len(payload)):]
	}
	p.data = payload
	r.transport(next, data[8:40], id, p)
}

func (r *Reader) transport(protocol byte, addresses []byte, id uint32, p piece) {
	whole := p.offset == 0 && !p.more
	switch {
	case protocol == protocolSCTP && whole:
		r.sctpPacket(p.data)
	case protocol == protocolSCTP:
		key := datagramKey{id: id}
		copy(key.addresses[:], addresses)
		r.ipFragment(key, p)
	case protocol == protocolUDP && p.offset == 0 && len(p.data) >= 8 &&
		(binary.BigEndian.Uint16(p.data) == portSCTP || binary.BigEndian.Uint16(p.data[2:]) == portSCTP):
		r.sctpPacket(p.data[8:])
	default:
		r.omit(otherTraffic)
	}
}

func (r *Reader) ipFragment(key datagramKey, p piece) {
	d, known := r.datagrams.get(key)
	if !known {
		d = &datagram{}
		r.datagrams.put(key, d, maxDatagrams)
	}
	at, repeated := slices.BinarySearchFunc(d.pieces, p, func(a, b piece) int { return cmp.Compare(a.offset, b.offset) })
	if repeated || len(d.pieces) == maxPieces {
		r.omit(retransmission)
		return
	}
	p.data = bytes.Clone(p.data)
	d.pieces = slices.Insert(d.pieces, at, p)
	r.holdFragment()

	var whole []byte
	for _, p := range d.pieces {
		if p.offset != len(whole) {
			return
		}
		whole = append(whole, p.data...)
	}
	if !d.pieces[len(d.pieces)-1].more {
		r.datagrams.remove(key)
		r.sctp.unfinished -= len(d.pieces)
		r.sctpPacket(whole)
	}
}
