package capture

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
	"math/bits"
	"slices"
)

// SCTP's payload protocol identifiers.
const (
	iua  = 1
	m2ua = 2
	m3ua = 3
	m2pa = 5
)

// The adaptation layers share a header and one list of message classes, so the class says which layer it is.
const (
	commonHeader = 8

	classM3UA = 1
	classIUA  = 5
	classM2UA = 6
	classM2PA = 11

	typeData = 1

	tagInterface     = 0x0001
	tagM3UADraft     = 0x0002 // drafts 5 and 6 carry a whole MTP3 message
	tagInterfaceName = 0x0003
	tagDataLink      = 0x0005
	tagIUA           = 0x000e
	tagAppearance    = 0x0200
	tagM3UA          = 0x0210
	tagM2UA          = 0x0300
	tagM2UAPriority  = 0x0301
)

var (
	adaptationLayers = []uint32{iua, m2ua, m3ua, m2pa}
	adaptationPorts  = []uint16{9900, 2904, 2905, 3565}
	// The management of the layer, the network, the processes' state and traffic, routing keys and interfaces.
	managementClasses = []byte{0, 2, 3, 4, 9, 10}
	// SUA's, which carry SCCP.
	harmlessClasses = []byte{7, 8}
	// SUA, H.248, S1AP, RUA, HNBAP, SBc-AP, NBAP, X2AP, LCS-AP, SABP, M2AP, M3AP, Diameter, NGAP, XnAP, F1AP and E1AP.
	harmlessPayloads = []uint32{4, 7, 18, 19, 20, 24, 25, 27, 29, 31, 43, 44, 46, 47, 60, 61, 62, 64}
	// H.248, Diameter, SUA, SGsAP and S1AP, for senders that give no identifier.
	harmlessSCTP = []uint16{2944, 2945, 3868, 14001, 29118, 36412}
)

// sigtran reads an SCTP payload, and reports whether others of its protocol may hold call control.
// Identifiers and ports are often wrong, so an adaptation layer's own header counts for more.
func (r *Reader) sigtran(payloadID uint32, p path, data []byte) (signalling bool) {
	if payloadID&0xffffff == 0 { // written in the host's byte order
		payloadID = bits.ReverseBytes32(payloadID)
	}
	switch {
	case slices.Contains(adaptationLayers, payloadID) || hasCommonHeader(data):
		return r.adaptationLayer(p, data)
	case slices.Contains(harmlessPayloads, payloadID) || payloadID == 0 && p.ports.include(harmlessSCTP...):
		r.omit(otherPayload)
		return false
	case p.ports.include(adaptationPorts...):
		return r.adaptationLayer(p, data)
	case p.ports.include(portSIP) || startsLikeSIP(data):
		r.sip(data)
	default:
		r.unread("SCTP payload protocol %d", int(payloadID))
	}
	return true
}

func hasCommonHeader(data []byte) bool {
	return len(data) >= commonHeader && data[0] == 1 && data[1] == 0 && binary.BigEndian.Uint32(data[4:]) == uint32(len(data))
}

func (r *Reader) adaptationLayer(p path, data []byte) (signalling bool) {
	if !r.has(data, commonHeader) {
		return true
	}
	// Some senders count the final padding in the length and do not send it, or the reverse.
	size := int64(binary.BigEndian.Uint32(data[4:]))
	if data[0] != 1 || size < commonHeader || !r.via.cut && size > int64(len(data))+3 {
		r.lose(malformed)
		return true
	}
	class := data[2]
	isData := data[3] == typeData
	body := data[commonHeader:min(size, int64(len(data)))]
	if surplus := data[commonHeader+len(body):]; len(surplus) >= commonHeader {
		defer r.unread("%d octets after the message in an SCTP chunk", len(surplus))
	}
	const m2paHeader, m2paLinkStatus = 9, 2 // two sequence numbers and the priority
	switch {
	case isData && (class == classM3UA || class == classM2UA):
		r.parameters(body)
	case isData && class == classM2PA && size > commonHeader+m2paHeader:
		r.mtp3(body[min(m2paHeader, len(body)):])
	case class == classIUA:
		r.iua(p, data[3], body)
	case class == classM2UA || class == classM2PA && data[3] <= m2paLinkStatus || slices.Contains(managementClasses, class):
		r.omit(linkControl)
	case slices.Contains(harmlessClasses, class):
		r.omit(otherPayload)
		return false
	default:
		r.unread("SIGTRAN message class %d", int(class))
	}
	return true
}

// parameterList yields each tag and value up to the first that is malformed. Only a cut frame may end within a value.
func (r *Reader) parameterList(data []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(data) >= 4 {
			size := int(binary.BigEndian.Uint16(data[2:]))
			if size < 4 || size > len(data) && !r.via.cut {
				return
			}
			if !yield(binary.BigEndian.Uint16(data), data[4:min(size, len(data))]) {
				return
			}
			data = skipPadded(data, size)
		}
	}
}

// parameters reads a data message of M3UA or M2UA.
func (r *Reader) parameters(data []byte) {
	var scope uint32
	for tag, value := range r.parameterList(data) {
		switch {
		case tag == tagAppearance && len(value) == 4:
			scope = binary.BigEndian.Uint32(value) + 1
		case tag == tagM3UA && len(value) >= 12:
			r.userPart(value[8], &Message{
				From: binary.BigEndian.Uint32(value), To: binary.BigEndian.Uint32(value[4:]),
				Realm: Realm{uint32(value[9]), scope}, Data: value[12:],
			})
			return
		case tag == tagM2UA || tag == tagM3UADraft:
			r.mtp3(value)
			return
		case tag == tagM2UAPriority && len(value) > 0:
			r.mtp3(value[1:])
			return
		}
	}
	r.lose(malformed)
}

// iua reads a boundary primitive of RFC 4233. Requests go from the controller, which is most often the network's side.
func (r *Reader) iua(p path, primitive byte, body []byte) {
	const dataRequest, unitDataRequest, unitDataIndication, releaseIndication = 1, 3, 4, 10
	if primitive < dataRequest || primitive > releaseIndication {
		r.unread("IUA message type %d", int(primitive))
		return
	}
	m := Message{Protocol: Q931, From: User, To: Network, Realm: Realm{Scope: p.hosts()}, SidesAssumed: true}
	if primitive == dataRequest || primitive == unitDataRequest {
		m.From = Network
		m.To = User
	}
	var dataLink []byte
	for tag, value := range r.parameterList(body) {
		switch {
		case tag == tagInterface && len(value) == 4:
			m.Realm.Number = binary.BigEndian.Uint32(value)
		case tag == tagInterfaceName:
			m.Realm.Number = crc32.ChecksumIEEE(value)
		case tag == tagDataLink:
			dataLink = value
		case tag == tagIUA:
			m.Data = value
		}
	}
	if !r.has(dataLink, 2) {
		return
	}
	sapi := dataLink[0] >> 2
	m.TEI = dataLink[1] >> 1
	if primitive <= unitDataIndication {
		if r.isQ931(sapi, m.Data) {
			r.emit(&m)
		}
		return
	}
	// The rest establish or release the data link.
	r.omit(linkControl)
	if sapi == sapiCallControl {
		m.Kind = DataLinkLost
		r.emit(&m)
	}
}
