package capture

import "encoding/binary"

// adaptation is a SIGTRAN layer, numbered by its SCTP payload protocol identifier.
type adaptation uint32

const (
	iua  adaptation = 1
	m2ua adaptation = 2
	m3ua adaptation = 3
	m2pa adaptation = 5
)

// The classes of the data messages, which all have type 1, and the parameters that hold the data.
const (
	classM3UA = 1
	classM2UA = 6
	classM2PA = 11

	tagM3UA         = 0x0210
	tagM3UADraft    = 0x0002 // drafts 5 and 6 carry a whole MTP3 message
	tagM2UA         = 0x0300
	tagM2UAPriority = 0x0301
)

var adaptationByPort = map[uint32]adaptation{9900: iua, 2904: m2ua, 2905: m3ua, 3565: m2pa}

var adaptationByClass = map[byte]adaptation{classM3UA: m3ua, classM2UA: m2ua, classM2PA: m2pa}

// identify goes by the payload identifier; if that is unspecified, by the well-known ports, then by the header.
func identify(payloadID, ports uint32, data []byte) adaptation {
	if payloadID != 0 && payloadID&0xffffff == 0 { // written in the host's byte order
		payloadID >>= 24
	}
	if payloadID != 0 {
		return adaptation(payloadID)
	}
	for _, port := range []uint32{ports >> 16, ports & 0xffff} {
		if layer, ok := adaptationByPort[port]; ok {
			return layer
		}
	}
	if len(data) >= 8 && data[0] == 1 && binary.BigEndian.Uint32(data[4:]) == uint32(len(data)) {
		return adaptationByClass[data[2]]
	}
	return 0
}

func (r *Reader) sigtran(payloadID, ports uint32, data []byte) {
	switch identify(payloadID, ports, data) {
	case m2ua, m3ua, m2pa:
	case iua:
		r.omit(unreadCarrier)
		return
	default:
		r.omit(otherPayload)
		return
	}
	if len(data) < 8 || data[0] != 1 {
		r.omit(malformed)
		return
	}
	// Some senders count the final padding in the length and do not send it, or the reverse.
	size := binary.BigEndian.Uint32(data[4:])
	if size < 8 || size > uint32(len(data))+3 {
		r.omit(malformed)
		return
	}
	class, isData, body := data[2], data[3] == 1, data[8:min(int(size), len(data))]
	const m2paHeader = 9 // two sequence numbers and the priority
	switch {
	case isData && (class == classM3UA || class == classM2UA):
		r.parameters(body)
	case isData && class == classM2PA && len(body) > m2paHeader:
		r.mtp3(body[m2paHeader:])
	default:
		r.omit(linkControl)
	}
}

func (r *Reader) parameters(data []byte) {
	for len(data) >= 4 {
		tag, size := binary.BigEndian.Uint16(data), int(binary.BigEndian.Uint16(data[2:]))
		if size < 4 || size > len(data) {
			break
		}
		switch value := data[4:size]; {
		case tag == tagM3UA && len(value) >= 12:
			r.userPart(value[8], Message{
				From: binary.BigEndian.Uint32(value), To: binary.BigEndian.Uint32(value[4:]), Realm: uint32(value[9]), Data: value[12:],
			})
			return
		case tag == tagM2UA || tag == tagM3UADraft:
			r.mtp3(value)
			return
		case tag == tagM2UAPriority && len(value) > 0:
			r.mtp3(value[1:])
			return
		}
		data = skipPadded(data, size)
	}
	r.omit(malformed)
}

// mtp3 reads a service information octet and ITU's routing label.
func (r *Reader) mtp3(data []byte) {
	if len(data) < 5 {
		r.omit(malformed)
		return
	}
	label := binary.LittleEndian.Uint32(data[1:])
	r.userPart(data[0]&15, Message{From: label >> 14 & maxPointCode, To: label & maxPointCode, Realm: uint32(data[0] >> 6), Data: data[5:]})
}

const maxPointCode = 1<<14 - 1

func (r *Reader) userPart(service byte, m Message) {
	switch service {
	case serviceISUP:
		m.Protocol = ISUP
	case serviceBICC:
		m.Protocol = BICC
	default:
		r.omit(otherUserPart)
		return
	}
	r.emit(m)
}
