package capture

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	portGRE        = 4754
	portVXLAN      = 4789
	portSIP        = 5060
	portGeneve     = 6081
	portMPLS       = 6635
	portVXLANLinux = 8472
	portSCTP       = 9899 // SCTP in UDP, RFC 6951
	portTZSP       = 37008
)

var (
	// DNS, DHCP, NTP, NetBIOS, SNMP, PTP, syslog, RIP, DHCPv6, LDP, RADIUS, SSDP, HSRP, GTP's control plane, BFD, mDNS and LLMNR.
	harmlessUDP = []uint16{53, 67, 68, 123, 137, 138, 161, 162, 319, 320, 514, 520, 546, 547, 646, 1812, 1813, 1900, 1985, 2123, 3784, 3785, 4784, 5353, 5355}
	// SSH, Telnet, DNS, HTTP, BGP, LDAP, HTTPS, LDP and Diameter.
	harmlessTCP = []uint16{22, 23, 53, 80, 179, 389, 443, 646, 3868}
	// The payload types of telephony's audio codecs, and of comfort noise.
	audioTypes = []byte{0, 3, 4, 8, 9, 13, 15, 18}
)

// ports are those of a UDP, TCP or SCTP header.
type ports struct{ source, destination uint16 }

func portsOf(header []byte) ports {
	return ports{binary.BigEndian.Uint16(header), binary.BigEndian.Uint16(header[2:])}
}

func (p ports) reversed() ports { return ports{p.destination, p.source} }

// service is the lower port, which is most often the server's.
func (p ports) service() int { return int(min(p.source, p.destination)) }

func (p ports) include(wanted ...uint16) bool {
	return slices.Contains(wanted, p.source) || slices.Contains(wanted, p.destination)
}

func (r *Reader) udp(data []byte) {
	if !r.has(data, 8) {
		return
	}
	p := portsOf(data)
	payload := data[8:]
	switch {
	case p.destination == portVXLAN || p.destination == portVXLANLinux:
		r.vxlan(payload)
	case p.destination == portGeneve:
		r.geneve(payload)
	case p.destination == portGRE:
		r.gre(payload)
	case p.destination == portMPLS:
		r.mpls(payload)
	case p.include(portTZSP) && len(payload) > 0 && payload[0] == 1: // RTP and DNS may happen to have this port
		r.tzsp(payload)
	case p.include(portSCTP) || hasSCTPChecksum(payload):
		r.sctpPacket(payload)
	case p.include(portSIP) || startsLikeSIP(payload):
		r.sip(payload)
	case p.include(harmlessUDP...) || isRTP(payload) || len(payload)+r.via.missing == 0:
		r.omit(otherTraffic)
	default:
		r.unread("UDP port %d", p.service())
	}
}

// tcp judges each segment by itself.
func (r *Reader) tcp(data []byte) {
	if !r.has(data, 13) {
		return
	}
	p := portsOf(data)
	header := int(data[12]>>4) * 4
	payload := data[min(header, len(data)):]
	switch {
	case header >= len(data)+r.via.missing:
		r.omit(otherTraffic)
	case p.include(portSIP) || startsLikeSIP(payload):
		r.sip(payload)
	case p.include(harmlessTCP...):
		r.omit(otherTraffic)
	default:
		r.unread("TCP port %d", p.service())
	}
}

// isRTP recognises audio and its control packets by their header, since they have no port of their own.
func isRTP(data []byte) bool {
	const version, firstDynamic, firstControl, lastControl = 2, 96, 200, 207
	if len(data) < 8 || data[0]>>6 != version {
		return false
	}
	if data[1] >= firstControl && data[1] <= lastControl {
		return true
	}
	payloadType := data[1] & 0x7f
	return len(data) >= 12 && (payloadType >= firstDynamic || slices.Contains(audioTypes, payloadType))
}

func startsLikeSIP(data []byte) bool {
	first, _, _ := bytes.Cut(data, []byte("\r\n"))
	return bytes.HasPrefix(first, []byte("SIP/2.0 ")) || bytes.HasSuffix(first, []byte(" SIP/2.0"))
}

// sip passes a message, or a segment of one, only if all of it is text. So ISUP is noticed even without its header.
func (r *Reader) sip(data []byte) {
	isBinary := func(octet byte) bool { return octet < ' ' && octet != '\r' && octet != '\n' && octet != '\t' }
	isKeepalive := len(data) <= 4
	text := bytes.ToLower(data)
	if r.via.missing > 0 || !isKeepalive && slices.ContainsFunc(data, isBinary) || hasSignallingBody(text) {
		r.omit(opaqueSIP)
		return
	}
	r.omit(plainSIP)
}

// hasSignallingBody looks for the content types of RFC 3204. A header that only accepts them is not one.
func hasSignallingBody(lowerCase []byte) bool {
	for line := range bytes.Lines(lowerCase) {
		names := bytes.Contains(line, []byte("application/isup")) || bytes.Contains(line, []byte("application/qsig"))
		if names && !bytes.HasPrefix(line, []byte("accept")) {
			return true
		}
	}
	return false
}
