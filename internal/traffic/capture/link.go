package capture

import (
	"encoding/binary"
	"slices"
)

// The link types of tcpdump.org that are read.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkPPP        = 9
	linkRawOld     = 12
	linkPPPInHDLC  = 50
	linkPPPoE      = 51
	linkRaw        = 101
	linkCiscoHDLC  = 104
	linkLoop       = 108
	linkCooked     = 113
	linkMTP2Header = 139
	linkMTP2       = 140
	linkMTP3       = 141
	linkLinuxLAPD  = 177
	linkLAPD       = 203
	linkIPv4       = 228
	linkIPv6       = 229
	linkSCTP       = 248
	linkUpperPDU   = 252
	linkCooked2    = 276
)

const (
	etherLLC       = 0x0004 // in Linux's cooked header
	maxEtherLength = 1500   // up to here the field is a length, and LLC follows
	etherIPv4      = 0x0800
	etherERSPAN3   = 0x22eb
	etherBridged   = 0x6558
	etherIPv6      = 0x86dd
	etherPPP       = 0x880b
	etherMPLS      = 0x8847
	etherMPLSMulti = 0x8848
	etherPPPoE     = 0x8864
	etherERSPAN    = 0x88be
	etherBackbone  = 0x88e7
)

var (
	vlanTags = []uint16{0x8100, 0x88a8, 0x9100, 0x9200}
	// ARP, wake on LAN, DEC's remote console, reverse ARP, Cisco's SLARP, flow control, link aggregation,
	// PPPoE discovery, 802.1X, LLDP, PTP, connectivity fault management and loopback tests.
	harmlessEtherTypes = []uint16{0x0806, 0x0842, 0x6002, 0x8035, 0x8808, 0x8809, 0x8863, 0x888e, 0x88cc, 0x88f7, 0x8902, 0x9000}
)

// has reports whether data holds a header of this size. If it does not, the frame is lost.
func (r *Reader) has(data []byte, size int) bool {
	if len(data) < size {
		r.lose(malformed)
	}
	return len(data) >= size
}

func (r *Reader) linkLayer(link uint16, data []byte) {
	switch link {
	case linkEthernet:
		r.ethernet(data)
	case linkCooked:
		r.typedFrame(data, 14, 16)
	case linkCooked2:
		r.typedFrame(data, 0, 20)
	case linkCiscoHDLC:
		r.typedFrame(data, 2, 4)
	case linkPPP, linkPPPInHDLC:
		r.ppp(data)
	case linkPPPoE:
		r.etherPayload(etherPPPoE, data)
	case linkNull, linkLoop:
		r.ip(data[min(4, len(data)):])
	case linkRaw, linkRawOld, linkIPv4, linkIPv6:
		r.ip(data)
	case linkSCTP:
		r.sctpPacket(data)
	case linkMTP2:
		r.mtp2(r.line(0), data)
	case linkMTP2Header:
		r.mtp2WithHeader(data)
	case linkMTP3:
		r.via.tap = r.line(0).tap
		r.via.cut = r.via.missing > 0
		r.mtp3(data)
	case linkLAPD:
		r.lapd(data)
	case linkLinuxLAPD:
		r.lapd(data[min(16, len(data)):])
	case linkUpperPDU:
		r.exportedPDU(data)
	default:
		r.unread("link type %d", int(link))
	}
}

func (r *Reader) ethernet(data []byte) { r.typedFrame(data, 12, 14) }

// typedFrame reads a header that names its payload by an EtherType.
func (r *Reader) typedFrame(data []byte, typeAt, payloadAt int) {
	if r.has(data, payloadAt) && r.descend() {
		r.etherPayload(binary.BigEndian.Uint16(data[typeAt:]), data[payloadAt:])
	}
}

func (r *Reader) etherPayload(etherType uint16, data []byte) {
	const pppoeHeader = 6
	switch {
	case etherType == etherIPv4 || etherType == etherIPv6:
		r.ip(data)
	case slices.Contains(vlanTags, etherType):
		r.typedFrame(data, 2, 4)
	case etherType == etherBackbone:
		r.typedFrame(data, 16, 18)
	case etherType == etherBridged:
		r.ethernet(data)
	case etherType == etherMPLS || etherType == etherMPLSMulti:
		r.mpls(data)
	case etherType == etherPPPoE:
		r.ppp(data[min(pppoeHeader, len(data)):])
	case etherType == etherPPP:
		r.ppp(data)
	case etherType >= etherLLC && etherType <= maxEtherLength:
		r.llc(data)
	case slices.Contains(harmlessEtherTypes, etherType):
		r.omit(otherTraffic)
	default:
		r.unread("EtherType %#04x", int(etherType))
	}
}

func (r *Reader) llc(data []byte) {
	const spanningTree, snap, isis = 0x42, 0xaa, 0xfe
	const etherTypeFollows, cisco = "\x00\x00\x00", "\x00\x00\x0c"
	if !r.has(data, 3) {
		return
	}
	organisation := ""
	if data[0] == snap && len(data) >= 6 {
		organisation = string(data[3:6])
	}
	switch {
	case data[0] == spanningTree || data[0] == isis || organisation == cisco:
		r.omit(otherTraffic)
	case organisation == etherTypeFollows:
		r.typedFrame(data, 6, 8)
	default:
		r.unread("LLC service access point %#02x", int(data[0]))
	}
}

func (r *Reader) ppp(data []byte) {
	const ipv4, ipv6, mpls, firstControl = 0x21, 0x57, 0x281, 0x8000
	if len(data) >= 2 && data[0] == 0xff && data[1] == 0x03 { // HDLC's address and control
		data = data[2:]
	}
	if !r.has(data, 2) {
		return
	}
	protocol := int(data[0])
	payload := data[1:]
	if protocol%2 == 0 { // otherwise it was compressed to one octet
		protocol = protocol<<8 | int(data[1])
		payload = data[2:]
	}
	switch {
	case protocol == ipv4 || protocol == ipv6:
		r.ip(payload)
	case protocol == mpls:
		r.mpls(payload)
	case protocol >= firstControl:
		r.omit(otherTraffic)
	default:
		r.unread("PPP protocol %#04x", protocol)
	}
}
