package capture

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
)

const snapLength = 1 << 18

// syslogHeader has the tags that make Wireshark show a frame's text in its packet list: a dissector's name, and the end.
const syslogHeader = "\x00\x0c\x00\x08syslog\x00\x00" + "\x00\x00\x00\x00"

// Writer writes a capture that Wireshark opens with its default settings: ISUP and BICC over MTP3, Q.931 over LAPD.
type Writer struct {
	out    *bufio.Writer
	links  []uint16
	sent   map[[2]uint8]uint8 // LAPD's send sequence number, by TEI and side
	frame  []byte
	record []byte
}

// NewWriter starts a capture of the given protocols. It is a pcap file, or pcapng if it needs several carriers.
// Errors in writing show in Write or Flush.
func NewWriter(w io.Writer, first Protocol, more ...Protocol) *Writer {
	writer := &Writer{out: bufio.NewWriter(w), links: []uint16{carrier(first)}, sent: map[[2]uint8]uint8{}}
	for _, p := range more {
		if !slices.Contains(writer.links, carrier(p)) {
			writer.links = append(writer.links, carrier(p))
		}
	}
	var header []byte
	if len(writer.links) == 1 {
		header = appendWords(nil, pcapMicroseconds, 4<<16|2, 0, 0, snapLength, uint32(writer.links[0]))
	} else {
		header = appendWords(nil, blockSection, 28, sectionMagic, 1, 1<<32-1, 1<<32-1, 28)
		for _, link := range writer.links {
			header = appendWords(header, blockInterface, 20, uint32(link), snapLength, 20)
		}
	}
	_, _ = writer.out.Write(header) // a bufio.Writer keeps its error
	return writer
}

func carrier(p Protocol) uint16 {
	switch p {
	case Q931:
		return linkLinuxLAPD
	case Text:
		return linkUpperPDU
	}
	return linkMTP3
}

// Write adds a frame that holds m, whose Frame does not matter.
func (w *Writer) Write(m Message) error {
	iface := slices.Index(w.links, carrier(m.Protocol))
	switch {
	case iface < 0:
		return fmt.Errorf("the capture was not started for %s", m.Protocol)
	case m.From > maxPointCode || m.To > maxPointCode:
		return fmt.Errorf("point code %d is above %d", max(m.From, m.To), maxPointCode)
	case m.Protocol == Q931:
		w.frame = w.appendLAPD(w.frame[:0], m)
	case m.Protocol == Text:
		w.frame = append(append(w.frame[:0], syslogHeader...), m.Data...)
	default:
		w.frame = appendMTP3(w.frame[:0], m)
	}
	size, microseconds := uint32(len(w.frame)), uint64(max(m.Time.UnixMicro(), 0))
	if len(w.links) == 1 {
		w.record = append(appendWords(w.record[:0], uint32(microseconds/1e6), uint32(microseconds%1e6), size, size), w.frame...)
	} else {
		padding := make([]byte, -size%4)
		total := 32 + size + uint32(len(padding))
		w.record = appendWords(w.record[:0], blockEnhanced, total, uint32(iface), uint32(microseconds>>32), uint32(microseconds), size, size)
		w.record = appendWords(append(append(w.record, w.frame...), padding...), total)
	}
	_, err := w.out.Write(w.record)
	return err
}

// Flush finishes the capture.
func (w *Writer) Flush() error { return w.out.Flush() }

func appendMTP3(frame []byte, m Message) []byte {
	service, selection := byte(serviceISUP), uint32(0)
	if m.Protocol == BICC {
		service = serviceBICC
	}
	if len(m.Data) > 0 {
		selection = uint32(m.Data[0] & 15)
	}
	frame = append(frame, byte(m.Realm.Number)<<6|service)
	return append(appendWords(frame, selection<<28|m.From<<14|m.To), m.Data...)
}

// appendLAPD writes the frame as if it were captured at the network's side.
func (w *Writer) appendLAPD(frame []byte, m Message) []byte {
	const incoming, outgoing, hardwareLAPD, protocolLAPD = 0, 4, 8445, 0x30
	side, direction := uint8(m.From&1), uint16(incoming)
	if side == Network {
		direction = outgoing
	}
	for _, field := range []uint16{direction, hardwareLAPD, 1, 1 << 8, 0, 0, 0, protocolLAPD} {
		frame = binary.BigEndian.AppendUint16(frame, field)
	}
	frame = append(frame, sapiCallControl<<2|side<<1, m.TEI<<1|1)
	if m.TEI == BroadcastTEI {
		return append(append(frame, unnumberedInfo), m.Data...)
	}
	own, other := [2]uint8{m.TEI, side}, [2]uint8{m.TEI, 1 - side}
	frame = append(frame, w.sent[own]<<1, w.sent[other]<<1)
	w.sent[own]++
	return append(frame, m.Data...)
}

func appendWords(data []byte, words ...uint32) []byte {
	for _, word := range words {
		data = binary.LittleEndian.AppendUint32(data, word)
	}
	return data
}
