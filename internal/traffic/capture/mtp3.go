package capture

import (
	"encoding/binary"
	"slices"
)

// MTP3's service indicators.
const (
	serviceISUP = 5
	serviceBICC = 13
)

// Network management, two kinds of link test, SCCP, the testing user part, AAL2 signalling and H.248.
var harmlessServices = []byte{0, 1, 2, 3, 8, 12, 14}

const maxPointCode = 1<<14 - 1

// The forms of routing label, with point codes of 14 bits (ITU), 16 (Japan) and 24 (China and ANSI).
const (
	label14 = iota
	label16
	label24
)

var labelSizes = [...]int{label14: 4, label16: 5, label24: 7}

// settledLead is by how many messages a form of label must lead for a tap to be taken to have no other.
const settledLead = 16

// Fit is how well octets make a message.
type Fit uint8

// The degrees of fit.
const (
	NoFit    Fit = iota // also for a type of message that is not known
	LooseFit            // other octets follow the message, or might
	ExactFit            // the message ends with the last octet
)

func (r *Reader) mtp3(data []byte) {
	if m, ok := r.routingLabel(data); ok {
		r.userPart(data[0]&15, &m)
	}
}

// routingLabel reads a service information octet and the label that follows it.
func (r *Reader) routingLabel(data []byte) (m Message, ok bool) {
	form := r.labelForm(data)
	if !r.has(data, 1+labelSizes[form]) {
		return m, false
	}
	m = Message{Realm: Realm{Number: uint32(data[0] >> 6)}, Data: data[1+labelSizes[form]:]}
	label := binary.LittleEndian.Uint32(data[1:])
	switch form {
	case label14:
		m.To = label & maxPointCode
		m.From = label >> 14 & maxPointCode
	case label16:
		m.To = label & 0xffff
		m.From = label >> 16
	case label24:
		m.To = label & 0xffffff
		m.From = binary.LittleEndian.Uint32(data[4:]) & 0xffffff
	}
	return m, true
}

// labelForm keeps to the form that has explained most of the tap's messages, unless another explains this one better.
func (r *Reader) labelForm(data []byte) int {
	votes := r.via.tap.labels[:]
	most := slices.Max(votes)
	leader := slices.Index(votes, most)
	others := votes[label14] + votes[label16] + votes[label24] - most
	if r.Fit == nil || most-others >= settledLead || len(data) == 0 || r.via.cut {
		return leader
	}
	protocol, isCallControl := protocolOf(data[0] & 15)
	if !isCallControl {
		return leader
	}
	chosen := leader
	best := NoFit
	for form, size := range labelSizes {
		fit := r.Fit(protocol, data[min(1+size, len(data)):])
		if fit > best || fit == best && form == leader {
			chosen = form
			best = fit
		}
	}
	if best != NoFit {
		votes[chosen]++
	}
	if others > 0 || most > 0 && chosen != leader { // this message, or an earlier one, may have gone to the wrong link
		r.enqueue(&Message{Kind: Gap}, position{}).loss = &loss{Omission: mixedLabels}
	}
	return chosen
}

func protocolOf(service byte) (p Protocol, ok bool) {
	if service == serviceBICC {
		return BICC, true
	}
	return ISUP, service == serviceISUP
}

func (r *Reader) userPart(service byte, m *Message) {
	protocol, isCallControl := protocolOf(service)
	switch {
	case isCallControl:
		m.Protocol = protocol
		r.emit(m)
	case slices.Contains(harmlessServices, service):
		r.omit(otherUserPart)
	default:
		r.unread("MTP3 service indicator %d", int(service))
	}
}
