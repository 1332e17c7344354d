package capture

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
)

// The tags of Wireshark's exported PDUs.
const (
	pduEnd             = 0
	pduDissector       = 12
	pduTable           = 14
	pduIPv4Source      = 20
	pduIPv4Destination = 21
	pduIPv6Source      = 22
	pduIPv6Destination = 23
	pduSourcePort      = 25
	pduDestinationPort = 26
	pduOrigin          = 28
	pduDestination     = 29
	pduTableValue      = 32
)

// The first is that of the text that Writer writes.
var harmlessDissectors = []string{"syslog", "diameter", "dns", "gtpv2", "megaco", "ngap", "s1ap", "sccp", "sua", "tcap", "x2ap"}

// pdu is what the tags say of an exported PDU.
type pdu struct {
	name                string // of a dissector, or of a table of them
	value               uint32 // in that table
	path                path
	origin, destination []byte // a point code, its type and the network indicator
}

func (p *pdu) set(tag uint16, value []byte) {
	var number uint32
	if len(value) == 4 {
		number = binary.BigEndian.Uint32(value)
	}
	switch tag {
	case pduDissector, pduTable:
		p.name = strings.TrimRight(string(value), "\x00")
	case pduTableValue:
		p.value = number
	case pduIPv4Source, pduIPv6Source:
		copy(p.path.source[:], value)
	case pduIPv4Destination, pduIPv6Destination:
		copy(p.path.destination[:], value)
	case pduSourcePort:
		p.path.ports.source = uint16(number)
	case pduDestinationPort:
		p.path.ports.destination = uint16(number)
	case pduOrigin:
		p.origin = value
	case pduDestination:
		p.destination = value
	}
}

// exportedPDU reads what Wireshark's "Export PDUs" writes: tags, and then a message of the protocol that they name.
func (r *Reader) exportedPDU(data []byte) {
	var p pdu
	for r.has(data, 4) {
		tag := binary.BigEndian.Uint16(data)
		end := 4 + int(binary.BigEndian.Uint16(data[2:]))
		if !r.has(data, end) {
			return
		}
		if tag == pduEnd {
			r.exportedMessage(&p, data[end:])
			return
		}
		p.set(tag, data[4:end])
		data = data[end:]
	}
}

func (r *Reader) exportedMessage(p *pdu, data []byte) {
	const pointCodeTag = 7
	switch p.name {
	case "eth", "eth_withoutfcs", "eth_withfcs", "eth_maybefcs":
		r.ethernet(data)
		return
	case "ip", "ipv6":
		r.ip(data)
		return
	case "sctp":
		r.sctpPacket(data)
		return
	case "lapd":
		r.lapd(data)
		return
	}
	l := r.line(p.path.hosts() ^ crc32.ChecksumIEEE(p.path.source[:]))
	if p.name == "mtp2" {
		r.mtp2(l, data)
		return
	}
	r.via.tap = l.tap
	r.via.cut = r.via.missing > 0
	hasPointCodes := len(p.origin) >= pointCodeTag && len(p.destination) >= pointCodeTag
	switch {
	case p.name == "m3ua" || p.name == "m2ua" || p.name == "m2pa" || p.name == "iua":
		r.adaptationLayer(p.path, data)
	case p.name == "sctp.ppi":
		r.sigtran(p.value, p.path, data)
	case p.name == "sctp.port":
		r.sigtran(0, p.path, data)
	case p.name == "mtp3":
		r.mtp3(data)
	case (p.name == "isup" || p.name == "bicc") && hasPointCodes:
		m := Message{From: binary.BigEndian.Uint32(p.origin), To: binary.BigEndian.Uint32(p.destination), Data: data}
		m.Realm.Number = uint32(p.origin[6])
		if p.name == "bicc" {
			m.Protocol = BICC
		}
		r.emit(&m)
	case p.name == "sip":
		r.sip(data)
	case slices.Contains(harmlessDissectors, p.name):
		r.omit(otherTraffic)
	default:
		r.unread("exported PDUs, link type %d, of another protocol", linkUpperPDU)
	}
}
