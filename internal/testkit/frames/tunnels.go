package frames

// Tunnel is a way for an IPv4 packet to reach a capture on Ethernet.
type Tunnel struct {
	Name string
	Wrap func(packet []byte) []byte
}

func plain(packet []byte) []byte { return Ethernet(0x0800, packet) }

func inIP(protocol byte, parts ...[]byte) []byte {
	return plain(IPv4(201, 202, protocol, Join(parts...)))
}

func inUDP(port int, parts ...[]byte) []byte { return inIP(17, UDP(port, Join(parts...))) }

var twoLabels = []byte{0, 1, 0, 64, 0, 2, 1, 64}

// Tunnels are the usual mirrors and tunnels.
var Tunnels = []Tunnel{
	{"none", plain},
	{"VLAN", func(p []byte) []byte { return Ethernet(0x8100, Join(BE16(7), BE16(0x0800), p)) }},
	{"GRE", func(p []byte) []byte { return inIP(47, BE32(0x0800), p) }},
	{"GRE with a key and a number", func(p []byte) []byte { return inIP(47, BE32(0x30006558), BE32(1), BE32(2), plain(p)) }},
	{"GRE in UDP", func(p []byte) []byte { return inUDP(4754, BE32(0x0800), p) }},
	{"ERSPAN I", func(p []byte) []byte { return inIP(47, BE32(0x88be), plain(p)) }},
	{"ERSPAN II", func(p []byte) []byte { return inIP(47, BE32(0x100088be), BE32(1), BE32(1<<28), BE32(0), plain(p)) }},
	{"ERSPAN III", func(p []byte) []byte {
		return inIP(47, BE32(0x100022eb), BE32(1), BE32(2<<28), BE32(0), BE32(0), plain(p))
	}},
	{"ERSPAN III with a platform's header", func(p []byte) []byte {
		return inIP(47, BE32(0x100022eb), BE32(1), BE32(2<<28), BE32(0), BE32(1), BE32(3<<26), BE32(0), plain(p))
	}},
	{"VXLAN", func(p []byte) []byte { return inUDP(4789, BE32(8<<24), BE32(256), plain(p)) }},
	{"Geneve", func(p []byte) []byte { return inUDP(6081, BE32(0x6558), BE32(256), plain(p)) }},
	{"IP in IP", func(p []byte) []byte { return inIP(4, p) }},
	{"IP in IPv6", func(p []byte) []byte {
		hosts := Join(BE32(0x20010db8), make([]byte, 11), []byte{1}, BE32(0x20010db8), make([]byte, 11), []byte{2})
		return Ethernet(0x86dd, Join(BE32(6<<28), BE16(len(p)), []byte{4, 64}, hosts, p))
	}},
	{"EtherIP", func(p []byte) []byte { return inIP(97, BE16(0x3000), plain(p)) }},
	{"MPLS", func(p []byte) []byte { return Ethernet(0x8847, Join(twoLabels, p)) }},
	{"MPLS pseudo-wire with the label 48", func(p []byte) []byte { return Ethernet(0x8847, Join([]byte{0, 3, 1, 64}, BE32(0), plain(p))) }},
	{"MPLS in UDP", func(p []byte) []byte { return inUDP(6635, twoLabels, p) }},
	{"PPPoE", func(p []byte) []byte { return Ethernet(0x8864, Join(BE32(0x11000001), BE16(2+len(p)), BE16(0x21), p)) }},
	{"TZSP", func(p []byte) []byte { return inUDP(37008, []byte{1, 0, 0, 1, 0, 40, 4, 0, 0, 0, 1, 1}, plain(p)) }},
	{"AH", func(p []byte) []byte {
		return plain(IPv4(p[15], p[19], 51, Join([]byte{p[9], 4, 0, 0}, BE32(256), BE32(1), make([]byte, 12), p[20:])))
	}},
	{"AH tunnel", func(p []byte) []byte { return inIP(51, []byte{4, 4, 0, 0}, BE32(256), BE32(1), make([]byte, 12), p) }},
	{"SCTP in UDP", func(p []byte) []byte { return plain(IPv4(p[15], p[19], 17, UDP(9899, p[20:]))) }},
}
