// Package frames builds the frames and files of captures for tests. It shares no code with the reader that they test.
package frames

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"time"
)

// The link types of tcpdump.org.
const (
	LinkEthernet   = 1
	LinkRaw        = 101
	LinkMTP2Header = 139
	LinkMTP2       = 140
	LinkMTP3       = 141
	LinkLAPD       = 203
	LinkExported   = 252
)

// Frame is a captured frame.
type Frame struct {
	Time      time.Time
	Link      uint16
	Interface int
	Data      []byte
	Missing   int // octets beyond the snapshot length
}

// Cut returns the frame with no more than size octets.
func (f Frame) Cut(size int) Frame {
	size = min(size, len(f.Data))
	f.Missing += len(f.Data) - size
	f.Data = f.Data[:size]
	return f
}

// Join concatenates octets.
func Join(parts ...[]byte) []byte { return slices.Concat(parts...) }

// BE16 returns a number in network order.
func BE16(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

// BE32 returns a number in network order.
func BE32(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

func le32(words ...uint32) (b []byte) {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint32(b, word)
	}
	return b
}

func pad(b []byte) []byte { return Join(b, make([]byte, -len(b)&3)) }

// Block returns a block of a pcapng file.
func Block(kind uint32, body []byte) []byte {
	size := uint32(12 + len(pad(body)))
	return Join(le32(kind, size), pad(body), le32(size))
}

// File returns a pcapng file. Each interface has the link type of its frames.
func File(frames []Frame) []byte {
	var links []uint16
	for _, f := range frames {
		for len(links) <= f.Interface {
			links = append(links, f.Link)
		}
		links[f.Interface] = f.Link
	}
	file := Block(0x0a0d0d0a, le32(0x1a2b3c4d, 1, 1<<32-1, 1<<32-1))
	for _, link := range links {
		file = append(file, Block(1, le32(uint32(link), 1<<16))...)
	}
	for _, f := range frames {
		stamp := uint64(f.Time.UnixMicro())
		header := le32(uint32(f.Interface), uint32(stamp>>32), uint32(stamp), uint32(len(f.Data)), uint32(len(f.Data)+f.Missing))
		file = append(file, Block(6, Join(header, f.Data))...)
	}
	return file
}

// Ethernet returns a frame with an EtherType.
func Ethernet(etherType int, payload []byte) []byte {
	return Join([]byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1}, BE16(etherType), payload)
}

// IPv4 returns a packet between two hosts of the network for documentation.
func IPv4(from, to, protocol byte, payload []byte) []byte {
	return Join([]byte{0x45, 0}, BE16(20+len(payload)), []byte{0, 1, 0, 0, 64, protocol, 0, 0, 192, 0, 2, from, 192, 0, 2, to}, payload)
}

// UDP returns a datagram to a port.
func UDP(port int, payload []byte) []byte {
	return Join(BE16(50000), BE16(port), BE16(8+len(payload)), BE16(0), payload)
}

// TCP returns a segment to a port.
func TCP(port int, payload []byte) []byte {
	return Join(BE16(50000), BE16(port), BE32(1), BE32(1), []byte{0x50, 0x18, 0xff, 0xff, 0, 0, 0, 0}, payload)
}

// SCTP returns a packet with a right checksum, and the same port at both ends.
func SCTP(port int, tag uint32, chunks []byte) []byte {
	packet := Join(BE16(port), BE16(port), BE32(tag), BE32(0), chunks)
	binary.LittleEndian.PutUint32(packet[8:], crc32.Checksum(packet, crc32.MakeTable(crc32.Castagnoli)))
	return packet
}

// Data returns a chunk that holds a whole message.
func Data(tsn, payloadID uint32, payload []byte) []byte {
	return pad(Join([]byte{0, 3}, BE16(16+len(payload)), BE32(tsn), BE16(1), BE16(int(tsn)), BE32(payloadID), payload))
}

// Parameter returns one of an adaptation layer.
func Parameter(tag int, value []byte) []byte { return pad(Join(BE16(tag), BE16(4+len(value)), value)) }

// Adapted returns a message of an adaptation layer.
func Adapted(class, kind byte, body ...[]byte) []byte {
	return Join([]byte{1, 0, class, kind}, BE32(uint32(8+len(Join(body...)))), Join(body...))
}

// M3UA returns a data message. The parameters go before the data.
func M3UA(from, to uint32, service byte, data []byte, parameters ...[]byte) []byte {
	return Adapted(1, 1, Join(parameters...), Parameter(0x210, Join(BE32(from), BE32(to), []byte{service, 2, 0, 0}, data)))
}

// M2UA returns a data message.
func M2UA(mtp3 []byte) []byte { return Adapted(6, 1, Parameter(1, BE32(1)), Parameter(0x300, mtp3)) }

// M2PA returns a user data message.
func M2PA(mtp3 []byte) []byte { return Adapted(11, 1, make([]byte, 9), mtp3) }

// IUA returns a data request, or else an indication.
func IUA(request bool, tei byte, q931 []byte) []byte {
	kind := byte(2)
	if request {
		kind = 1
	}
	return Adapted(5, kind, Parameter(1, BE32(1)), Parameter(5, []byte{0, tei<<1 | 1, 0, 0}), Parameter(14, q931))
}

// MTP3 returns a message whose point codes have 14, 16 or 24 bits.
func MTP3(bits int, from, to uint32, service byte, data []byte) []byte {
	label := le32(from<<14 | to)
	switch bits {
	case 16:
		label = append(le32(from<<16|to), 1)
	case 24:
		label = Join(le32(to)[:3], le32(from)[:3], []byte{1})
	}
	return Join([]byte{0x80 | service}, label, data)
}

// MTP2 returns a signal unit, with the header of Q.703 Annex A if it is extended.
func MTP2(extended bool, forward, backward uint32, mtp3 []byte) []byte {
	if extended {
		return Join(le32(forward&0xfff<<16|backward&0xfff|0x80008000), le32(uint32(len(mtp3)))[:2], mtp3)
	}
	return Join([]byte{byte(backward) | 0x80, byte(forward) | 0x80, byte(min(len(mtp3), 63))}, mtp3)
}

// LAPD returns an information frame from the user (0) or the network (1).
func LAPD(side, tei byte, sent, received uint32, q931 []byte) []byte {
	return Join([]byte{side << 1, tei<<1 | 1, byte(sent) << 1, byte(received) << 1}, q931)
}

// Checked appends HDLC's check sequence.
func Checked(frame []byte) []byte {
	crc := uint16(0xffff)
	for _, octet := range frame {
		crc ^= uint16(octet)
		for range 8 {
			crc = crc>>1 ^ 0x8408*(crc&1)
		}
	}
	return Join(frame, le32(uint32(^crc))[:2])
}

// Exported returns a PDU as Wireshark exports it for a dissector.
func Exported(dissector string, data []byte) []byte {
	name := pad([]byte(dissector))
	return Join(BE16(12), BE16(len(name)), name, BE32(0), data)
}
