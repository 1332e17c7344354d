package isupwire

import (
	"errors"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

var (
	facilityIndicator = &parts.Slot{Code: 0x18, Name: "facility indicator", Blank: "\x00"}
	userToUser        = &parts.Slot{Code: 0x20, Name: "user-to-user information"}
)

// definedFormats has the message types that Q.763 defines and no signal stands for, with their formats where those are fixed.
var definedFormats = map[byte]*layout{
	0x08: &optionsOnly,                                             // forward transfer
	0x1f: {fixed: slots{facilityIndicator}, optional: true},        // facility request
	0x20: {fixed: slots{facilityIndicator}, optional: true},        // facility accepted
	0x21: {slots{facilityIndicator}, slots{causeIndicators}, true}, // facility reject
	0x28: nil,                                                      // pass-along
	0x2d: {variable: slots{userToUser}, optional: true},            // user-to-user information
	0x30: {},                                                       // overload
	0x31: nil,                                                      // charge information
	0x32: &optionsOnly,                                             // network resource management
	0x33: &optionsOnly,                                             // facility
	0x34: &optionsOnly,                                             // user part test
	0x35: &optionsOnly,                                             // user part available
	0x38: &optionsOnly,                                             // segmentation
	0x40: &optionsOnly,                                             // loop prevention
	0x42: &optionsOnly,                                             // pre-release information
	0x43: &optionsOnly,                                             // subsequent directory number
}

// forOneLink has those of them that say something of a signalling relation or an exchange, and nothing of a call.
var forOneLink = []byte{0x30, 0x34, 0x35}

// decodeOther keeps all that follows the message type as the signal's rest.
func decodeOther(code byte, body []byte) (*isup.OtherMessage, error) {
	s := &isup.OtherMessage{Instruction: isup.InstructionPassOn, Name: fsm.Some(isup.Octets([]byte{code})), Rest: fsm.Some(isup.Octets(body))}
	if format, defined := definedFormats[code]; defined {
		if slices.Contains(forOneLink, code) {
			s.Instruction = isup.InstructionDiscardMessage
		}
		if format == nil {
			return s, nil
		}
		_, err := format.split(body)
		return s, err
	}

	// A message from a later version has optional parameters only. One without instructions is discarded, with notice.
	s.Instruction, s.Notify = isup.InstructionDiscardMessage, true
	found, _ := optionsOnly.split(body)
	for _, p := range found {
		if p.Code == messageCompatibility.Code && len(p.Value) > 0 {
			indicators := p.Value[0]
			s.Instruction = instructionOf(indicators &^ discardParameterBit)
			s.Notify, s.Transit = indicators&notifyBit != 0, indicators&endNodeBit == 0
			s.Unpassable = fsm.Some(isup.InstructionReleaseCall)
			if indicators&discardUnpassableBit != 0 {
				s.Unpassable = fsm.Some(isup.InstructionDiscardMessage)
			}
			break
		}
	}
	return s, nil
}

var errOtherName = errors.New("name is not one octet for a message type without a signal")

func appendOther(dst []byte, s *isup.OtherMessage) ([]byte, error) {
	name := s.Name.Or(isup.Octets([]byte{standInMessage}))
	if len(name) != 1 || byCode[name[0]] != nil {
		return nil, errOtherName
	}
	indicators := indicatorsFor(s.Instruction, s.Notify, !s.Transit)
	if s.Unpassable == fsm.Some(isup.InstructionDiscardMessage) {
		indicators |= discardUnpassableBit
	}
	body := []byte{1, messageCompatibility.Code, 1, indicators, endOfOptions}
	if rest, ok := s.Rest.Get(); ok {
		body = []byte(rest)
	}
	if _, err := decodeOther(name[0], body); err != nil {
		return nil, err
	}
	return append(append(dst, name[0]), body...), nil
}
