package isupwire

import (
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

// The blanks give a signal without a rest the indicators of a national call that is ISDN from end to end.
var (
	mediumRequirement      = &parts.Slot{Code: 0x02, Name: "transmission medium requirement", Blank: "\x00"}
	calledNumber           = &parts.Slot{Code: 0x04, Name: "called party number", Blank: "\x03\x10"}
	subsequentNumber       = &parts.Slot{Code: 0x05, Name: "subsequent number", Blank: "\x00"}
	natureOfConnection     = &parts.Slot{Code: 0x06, Name: "nature of connection indicators", Blank: "\x00"}
	forwardIndicators      = &parts.Slot{Code: 0x07, Name: "forward call indicators", Blank: "\x20\x01"}
	callingCategory        = &parts.Slot{Code: 0x09, Name: "calling party's category", Blank: "\x00"}
	callingNumber          = &parts.Slot{Code: 0x0a, Name: "calling party number", Blank: "\x03\x13"}
	requestIndicators      = &parts.Slot{Code: 0x0e, Name: "information request indicators", Blank: "\x00\x00"}
	informationIndicators  = &parts.Slot{Code: 0x0f, Name: "information indicators", Blank: "\x00\x00"}
	continuityIndicators   = &parts.Slot{Code: 0x10, Name: "continuity indicators", Blank: "\x00"}
	backwardIndicators     = &parts.Slot{Code: 0x11, Name: "backward call indicators", Blank: "\x00\x04"}
	causeIndicators        = &parts.Slot{Code: 0x12, Name: "cause indicators", Blank: "\x80\x80"}
	supervisionType        = &parts.Slot{Code: 0x15, Name: "circuit group supervision message type", Blank: "\x00"}
	rangeAndStatus         = &parts.Slot{Code: 0x16, Name: "range and status", Blank: "\x00"}
	userService            = &parts.Slot{Code: 0x1d, Name: "user service information"}
	suspendIndicators      = &parts.Slot{Code: 0x22, Name: "suspend/resume indicators", Blank: "\x00"}
	eventInformation       = &parts.Slot{Code: 0x24, Name: "event information", Blank: "\x01"}
	circuitStates          = &parts.Slot{Code: 0x26, Name: "circuit state indicator"}
	genericNotification    = &parts.Slot{Code: 0x2c, Name: "generic notification indicator", Blank: "\x80", Repeats: true}
	userServicePrime       = &parts.Slot{Code: 0x30, Name: "user service information prime"}
	mediumUsed             = &parts.Slot{Code: 0x35, Name: "transmission medium used", Blank: "\x00"}
	messageCompatibility   = &parts.Slot{Code: 0x38, Name: "message compatibility information"}
	parameterCompatibility = &parts.Slot{Code: 0x39, Name: "parameter compatibility information"}
	mcidRequest            = &parts.Slot{Code: 0x3b, Name: "MCID request indicators", Blank: "\x00"}
	mcidResponse           = &parts.Slot{Code: 0x3c, Name: "MCID response indicators", Blank: "\x00"}
	mediumPrime            = &parts.Slot{Code: 0x3e, Name: "transmission medium requirement prime", Blank: "\x00"}
	forwardGvns            = &parts.Slot{Code: 0x4c, Name: "forward GVNS"}
	backwardGvns           = &parts.Slot{Code: 0x4d, Name: "backward GVNS", Blank: "\x80"}
)

var (
	continuities = &parts.Enum[isup.Continuity]{Mask: 0x0c, Codes: []byte{
		isup.ContinuityNotRequired: 0, isup.ContinuityThisCircuit: 1, isup.ContinuityPreviousCircuit: 2, isup.ContinuitySpare: 3,
	}}
	categories = &parts.Enum[isup.Category]{Mask: 0xff, Other: isup.CategoryOther, Codes: []byte{
		isup.CategoryOrdinary: 0x0a, isup.CategoryPriority: 0x0b, isup.CategoryData: 0x0c, isup.CategoryTest: 0x0d,
		isup.CategoryIeps: 0x0e, isup.CategoryPayphone: 0x0f,
		isup.CategoryOther: 0x00, // unknown at this time
	}}
	media = &parts.Enum[isup.Medium]{Mask: 0xff, Other: isup.MediumOther, Codes: []byte{
		isup.MediumSpeech: 0, isup.MediumUnrestricted: 2, isup.MediumAudio: 3, isup.MediumPreferred: 6,
		isup.MediumOther: 7, // 2 x 64 kbit/s
	}}
	calledStatuses = &parts.Enum[isup.CalledStatus]{Mask: 0x0c, Other: isup.CalledStatusOther, Codes: []byte{
		isup.CalledStatusNoIndication: 0, isup.CalledStatusSubscriberFree: 1,
		isup.CalledStatusOther: 2, // connect when free
	}}
	events = &parts.Enum[isup.ProgressEvent]{Mask: 0x7f, Other: isup.ProgressEventOther, Codes: []byte{
		isup.ProgressEventAlerting: 1, isup.ProgressEventProgress: 2, isup.ProgressEventInBand: 3,
		isup.ProgressEventOther: 4, // call forwarded on busy
	}}
	gvnsAccesses = &parts.Enum[isup.GvnsAccess]{Mask: 0x03, Codes: []byte{
		isup.GvnsAccessNoInformation: 0, isup.GvnsAccessDedicated: 1, isup.GvnsAccessSwitched: 2, isup.GvnsAccessSpare: 3,
	}}
)

// callingIncluded is how the information indicators say that the calling party's address is included.
// The residue holds the difference from what the calling party number's presence implies.
const callingIncluded = 0x03

var (
	moveOctet        = parts.Number(0xff)
	moveNotification = parts.Number(0x7f)
)

func moveBitA(l *parts.List, p *parts.Part, field *bool) error {
	parts.Flag(l, p, 0x01, field)
	return nil
}

func moveMcid(l *parts.List, slot *parts.Slot, mcid, holding *bool) {
	if p := l.OpenUsual(slot, *mcid || *holding); p != nil {
		parts.Flag(l, p, 0x01, mcid)
		parts.Flag(l, p, 0x02, holding)
	}
}

func moveCause(l *parts.List, cause, location *uint8, diagnostic *fsm.Optional[isup.Octets]) {
	parts.Required(l, causeIndicators, cause, func(l *parts.List, p *parts.Part, cause *uint8) error {
		head, err := parts.Cause(l, p, cause)
		if err != nil {
			return err
		}
		parts.Bits(l, p, 0x0f, location)
		octets := diagnostic.Or("")
		parts.Tail(l, p, head, &octets)
		if l.Decoding {
			*diagnostic = parts.NonEmpty(octets)
		}
		return nil
	})
}

func moveBlocking(l *parts.List, hardware *bool, following *uint8, status *fsm.Optional[isup.Octets]) {
	parts.Required(l, supervisionType, hardware, moveBitA)
	moveGroup(l, following, status)
}

func moveGroup(l *parts.List, following *uint8, status *fsm.Optional[isup.Octets]) {
	parts.Required(l, rangeAndStatus, following, moveOctet)
	parts.Required(l, rangeAndStatus, status, movePerCircuit(1, int(*following)/8+1))
}

// movePerCircuit moves the octets that follow a head and describe each circuit of a group. Absent stands for all zeros.
func movePerCircuit(head, size int) parts.Mover[fsm.Optional[isup.Octets]] {
	return func(l *parts.List, p *parts.Part, field *fsm.Optional[isup.Octets]) error {
		zeros := isup.Octets(strings.Repeat("\x00", size))
		octets := field.Or(zeros)
		parts.Tail(l, p, head, &octets)
		if len(octets) != size {
			return fmt.Errorf("the range calls for %d octets, not %d", size, len(octets))
		}
		if l.Decoding && octets != zeros {
			*field = fsm.Some(octets)
		}
		return nil
	}
}
