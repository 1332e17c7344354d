package capture

import (
	"encoding/binary"
	"math/bits"
)

// maxDepth is how many headers may lie within each other.
const maxDepth = 32

// descend counts one more header, and reports whether to read on.
func (r *Reader) descend() bool {
	r.via.depth++
	if r.via.depth > maxDepth {
		r.unread("more than %d headers within each other", maxDepth)
	}
	return r.via.depth <= maxDepth
}

// bridged reads the Ethernet frame that follows a header of this size.
func (r *Reader) bridged(data []byte, header int) { r.ethernet(data[min(header, len(data)):]) }

// gre reads RFC 2784 with the key and sequence number of RFC 2890, and the ERSPAN headers that travel in it.
func (r *Reader) gre(data []byte) {
	const checksum, routing, key, sequence, version = 0x8000, 0x4000, 0x2000, 0x1000, 0x0007
	const erspan2Header = 8
	if !r.has(data, 4) {
		return
	}
	flags := binary.BigEndian.Uint16(data)
	protocol := binary.BigEndian.Uint16(data[2:])
	if flags&(routing|version) != 0 {
		r.unread("GRE with flags %#04x", int(flags))
		return
	}
	header := 4 + 4*bits.OnesCount16(flags&(checksum|key|sequence))
	if !r.has(data, header) {
		return
	}
	payload := data[header:]
	switch {
	case protocol == 0 && len(payload) == 0: // the answer to a keepalive
		r.omit(otherTraffic)
	case protocol == etherERSPAN && flags&sequence == 0: // type I has no header
		r.ethernet(payload)
	case protocol == etherERSPAN:
		r.bridged(payload, erspan2Header)
	case protocol == etherERSPAN3:
		r.erspan3(payload)
	default:
		r.etherPayload(protocol, payload)
	}
}

func (r *Reader) erspan3(data []byte) {
	const ethernetFrame, ipPacket, platformHeader = 0, 2, 8
	header := 12
	if !r.has(data, header) {
		return
	}
	if data[11]&1 != 0 {
		header += platformHeader
	}
	switch frameType := data[10] >> 2 & 31; frameType {
	case ethernetFrame:
		r.bridged(data, header)
	case ipPacket:
		r.ip(data[min(header, len(data)):])
	default:
		r.unread("ERSPAN frame type %d", int(frameType))
	}
}

// mpls guesses what follows the labels, since they do not say: IP, or Ethernet with or without a control word.
func (r *Reader) mpls(data []byte) {
	const controlWord, associatedChannel = 0, 1
	for bottom := false; !bottom; data = data[4:] {
		if !r.has(data, 5) {
			return
		}
		bottom = data[2]&1 != 0
	}
	switch nibble := data[0] >> 4; {
	case isIP(data, r.via.missing):
		r.ip(data)
	case nibble == controlWord && carriesIP(data[min(4, len(data)):]):
		r.bridged(data, 4)
	case carriesIP(data):
		r.ethernet(data)
	case nibble == controlWord:
		r.bridged(data, 4)
	case nibble == associatedChannel && len(data) >= 4 && data[0] == 0x10 && data[1] == 0:
		r.omit(otherTraffic)
	default:
		r.ethernet(data)
	}
}

// isIP reports whether data has IP's version, and the length that its header gives, but for a link's padding.
func isIP(data []byte, missing int) bool {
	const maxPadding = 46
	if len(data) < 6 {
		return false
	}
	var size int
	switch data[0] >> 4 {
	case 4:
		size = int(binary.BigEndian.Uint16(data[2:]))
	case 6:
		size = ipv6Header + int(binary.BigEndian.Uint16(data[4:]))
	}
	padding := len(data) + missing - size
	return size >= ipv4Header && padding >= 0 && padding <= maxPadding
}

// carriesIP reports whether data would be an Ethernet frame with IP or a VLAN tag.
func carriesIP(data []byte) bool {
	if len(data) < 14 {
		return false
	}
	etherType := binary.BigEndian.Uint16(data[12:])
	return etherType == etherIPv4 || etherType == etherIPv6 || etherType == vlanTags[0]
}

func (r *Reader) vxlan(data []byte) {
	const header, hasNetwork = 8, 0x08
	if len(data) > 0 && data[0]&hasNetwork == 0 {
		r.unread("VXLAN with flags %#02x", int(data[0]))
		return
	}
	r.bridged(data, header)
}

func (r *Reader) geneve(data []byte) {
	if r.has(data, 8) {
		r.typedFrame(data, 2, 8+4*int(data[0]&63))
	}
}

// tzsp reads the TaZmen sniffer protocol, in which routers stream their captures.
func (r *Reader) tzsp(data []byte) {
	const version, lastWithPacket, keepalive, portOpener, ethernetFrame = 1, 1, 4, 5, 1
	const tagPadding, tagEnd = 0, 1
	if !r.has(data, 4) {
		return
	}
	if data[0] == version && (data[1] == keepalive || data[1] == portOpener) {
		r.omit(otherTraffic)
		return
	}
	encapsulation := binary.BigEndian.Uint16(data[2:])
	if data[0] != version || data[1] > lastWithPacket || encapsulation != ethernetFrame {
		r.unread("TZSP encapsulation %d", int(encapsulation))
		return
	}
	for tags := data[4:]; r.has(tags, 2); {
		switch tags[0] {
		case tagEnd:
			r.ethernet(tags[1:])
			return
		case tagPadding:
			tags = tags[1:]
		default:
			tags = tags[min(2+int(tags[1]), len(tags)):]
		}
	}
}
