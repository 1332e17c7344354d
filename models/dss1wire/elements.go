package dss1wire

import (
	"bytes"
	"errors"
	"strings"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/internal/parts"
)

// The blanks are what a signal without a rest is sent with.
var (
	bearerCapability      = &parts.Slot{Code: 0x04, Name: "bearer capability", Blank: "\x80\x90\xa3", AnySize: true} // speech, A-law
	cause                 = &parts.Slot{Code: 0x08, Name: "cause", Blank: "\x82\x80"}                                // from the local public network
	callState             = &parts.Slot{Code: 0x14, Name: "call state", Blank: "\x00"}
	facility              = &parts.Slot{Code: 0x1c, Name: "facility", Repeats: true}
	progressIndicator     = &parts.Slot{Code: 0x1e, Name: "progress indicator", Blank: "\x82\x88"} // in-band information
	notificationIndicator = &parts.Slot{Code: 0x27, Name: "notification indicator", Blank: "\x80"}
	callingNumber         = &parts.Slot{Code: 0x6c, Name: "calling party number", Blank: "\x81"} // type unknown, E.164
	calledNumber          = &parts.Slot{Code: 0x70, Name: "called party number", Blank: "\x81"}
	restartIndicator      = &parts.Slot{Code: 0x79, Name: "restart indicator", Blank: "\x87"} // all interfaces
	sendingComplete       = &parts.Slot{Code: 0xa1, Name: "sending complete"}
)

var notifications = &parts.Enum[dss1.Q931Notification]{Mask: 0x7f, Other: dss1.Q931NotificationOtherNotification, Codes: []byte{
	dss1.Q931NotificationUserSuspended: 0x00, dss1.Q931NotificationUserResumed: 0x01, dss1.Q931NotificationCallCompletionDelay: 0x04,
	dss1.Q931NotificationConferenceEstablished: 0x42, dss1.Q931NotificationConferenceDisconnected: 0x43,
	dss1.Q931NotificationRemoteHold: 0x79, dss1.Q931NotificationRemoteRetrieval: 0x7a,
	dss1.Q931NotificationOtherNotification: 0x02, // bearer service change
}}

func moveCause(l *parts.List, p *parts.Part, field *uint8) error {
	_, err := parts.Cause(l, p, field)
	return err
}

// moveFirstCause lets a DISCONNECT without its cause still clear the call, as "normal, unspecified".
func moveFirstCause(l *parts.List, field *uint8) {
	const normalUnspecified = 31
	if p := l.OpenUsual(cause, *field != normalUnspecified); p != nil {
		l.Fail(cause, moveCause(l, p, field))
	} else if l.Decoding {
		*field = normalUnspecified
	}
}

// moveUnlessFaulty moves an element that its receiver must do without if its content is faulty (Q.931 5.8.7.2).
// The field is then absent, and the element stays in the rest.
func moveUnlessFaulty[T comparable](l *parts.List, slot *parts.Slot, field *fsm.Optional[T], move parts.Mover[T]) {
	if i := l.Index(slot.Code, parts.Whole); l.Decoding && i >= 0 {
		trial := parts.List{Decoding: true, Parts: []parts.Part{{Code: slot.Code, Value: bytes.Clone(l.Parts[i].Value)}}}
		parts.Optional(&trial, slot, new(fsm.Optional[T]), move)
		if trial.Err != nil {
			return
		}
	}
	parts.Optional(l, slot, field, move)
}

var errDigit = errors.New("a digit is not an IA5 character")

func moveNumber(l *parts.List, p *parts.Part, field *dss1.Q931Digits) error {
	head := parts.Extended(p.Value)
	if head == 0 {
		return parts.ErrShort
	}
	parts.Tail(l, p, head, field)
	if strings.ContainsFunc(string(*field), func(r rune) bool { return r > 0x7f }) {
		return errDigit
	}
	return nil
}

func moveCalled(l *parts.List, called *fsm.Optional[dss1.Q931Digits], complete *bool) {
	parts.Optional(l, calledNumber, called, moveNumber)
	if l.Decoding {
		*complete = l.Open(sendingComplete) != nil
	} else if *complete {
		l.Open(sendingComplete)
	}
}
