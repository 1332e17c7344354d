package dss1wire

import (
	"errors"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/internal/parts"
)

// remoteOperations is the protocol profile that starts a facility element with components.
const remoteOperations = 0x91

var componentTags = []byte{
	dss1.ComponentKindInvoke: 0xa1, dss1.ComponentKindReturnResult: 0xa2, dss1.ComponentKindReturnError: 0xa3, dss1.ComponentKindReject: 0xa4,
}

// code is an operation, an error or a problem as BER has it.
type code struct {
	tag byte
	n   int16
}

// codes gives each value of an enumeration its code. That of other is sent only if no rest says what was meant.
type codes[T ~uint8] struct {
	other   T
	byValue []code
}

var (
	operations = codes[dss1.FacilityOperation]{dss1.FacilityOperationOtherOperation, []code{
		dss1.FacilityOperationMcidRequest:    {tagInteger, 3},
		dss1.FacilityOperationBeginTPY:       {tagInteger, 4},
		dss1.FacilityOperationEndTPY:         {tagInteger, 5},
		dss1.FacilityOperationEctExecute:     {tagInteger, 6},
		dss1.FacilityOperationOtherOperation: {tagInteger, 127},
	}}
	facilityErrors = codes[dss1.FacilityError]{dss1.FacilityErrorOtherError, []code{
		dss1.FacilityErrorNotSubscribed:           {tagInteger, 0},
		dss1.FacilityErrorRejectedByNetwork:       {tagInteger, 1},
		dss1.FacilityErrorRejectedByUser:          {tagInteger, 2},
		dss1.FacilityErrorNotAvailable:            {tagInteger, 3},
		dss1.FacilityErrorNotImplemented:          {tagInteger, 4},
		dss1.FacilityErrorInsufficientInformation: {tagInteger, 5},
		dss1.FacilityErrorInvalidServedUserNumber: {tagInteger, 6},
		dss1.FacilityErrorInvalidCallState:        {tagInteger, 7},
		dss1.FacilityErrorBasicServiceNotProvided: {tagInteger, 8},
		dss1.FacilityErrorNotIncomingCall:         {tagInteger, 9},
		dss1.FacilityErrorInteractionNotAllowed:   {tagInteger, 10},
		dss1.FacilityErrorResourceUnavailable:     {tagInteger, 11},
		dss1.FacilityErrorOtherError:              {tagInteger, 127},
	}}
	// The tag says whose problem it is: any component's, an invoke's, a result's or an error's.
	problems = codes[dss1.RejectProblem]{dss1.RejectProblemOtherProblem, []code{
		dss1.RejectProblemUnrecognizedComponent:    {0x80, 0},
		dss1.RejectProblemMistypedComponent:        {0x80, 1},
		dss1.RejectProblemBadlyStructuredComponent: {0x80, 2},
		dss1.RejectProblemDuplicateInvocation:      {0x81, 0},
		dss1.RejectProblemUnrecognizedOperation:    {0x81, 1},
		dss1.RejectProblemMistypedArgument:         {0x81, 2},
		dss1.RejectProblemUnrecognizedResult:       {0x82, 0},
		dss1.RejectProblemUnrecognizedError:        {0x83, 0},
		dss1.RejectProblemOtherProblem:             {0x81, 3}, // resource limitation
	}}
)

// read returns the value whose code starts b, and what is left for the component's rest.
func (c codes[T]) read(b []byte) (fsm.Optional[T], []byte) {
	v, after, _ := cutTLV(b)
	n, ok := v.integer()
	i := slices.Index(c.byValue, code{v.tag, n})
	if !ok || i < 0 || T(i) == c.other && len(after) > 0 {
		return fsm.Some(c.other), b
	}
	return fsm.Some(T(i)), after
}

var errIncomplete = errors.New("the component lacks a field that its kind needs")

func (c codes[T]) append(dst []byte, field fsm.Optional[T], hasRest bool) ([]byte, error) {
	value, present := field.Get()
	switch {
	case !present:
		return nil, errIncomplete
	case value == c.other && hasRest:
		return dst, nil
	}
	return appendInteger(dst, c.byValue[value].tag, c.byValue[value].n), nil
}

var moveComponent = parts.Spelled(readComponent, writeComponent)

// moveFacility moves the first facility element if it is one component. Any other stays whole.
func moveFacility(l *parts.List, field *fsm.Optional[dss1.Component]) {
	if i := l.Index(facility.Code, parts.Whole); l.Decoding && i >= 0 {
		if _, err := readComponent(l.Parts[i].Value); errors.Is(err, errNotOneComponent) {
			return
		}
	}
	parts.Optional(l, facility, field, moveComponent)
}

var errNotOneComponent = errors.New("not exactly one component")

func readComponent(element []byte) (c dss1.Component, err error) {
	if len(element) < 2 || element[0] != remoteOperations {
		return c, errNotOneComponent
	}
	if err := checkTLVs(element[1:]); err != nil {
		return c, err
	}
	component, further, _ := cutTLV(element[1:])
	kind := slices.Index(componentTags, component.tag)
	if kind < 0 || len(further) > 0 {
		return c, errNotOneComponent
	}
	c.Kind = dss1.ComponentKind(kind)

	id, rest, _ := cutTLV(component.content)
	if n, ok := id.integer(); ok && id.tag == tagInteger {
		c.ID = fsm.Some(n)
	} else if id.tag != tagNull || c.Kind != dss1.ComponentKindReject {
		return c, errNotOneComponent
	}
	if len(rest) == 0 && c.Kind != dss1.ComponentKindReturnResult {
		return c, errNotOneComponent
	}
	switch c.Kind {
	case dss1.ComponentKindInvoke:
		c.Operation, rest = operations.read(rest)
	case dss1.ComponentKindReturnError:
		c.Error, rest = facilityErrors.read(rest)
	case dss1.ComponentKindReject:
		c.Problem, rest = problems.read(rest)
	}
	c.Rest = parts.NonEmpty(dss1.Q931Octets(rest))
	return c, nil
}

func writeComponent(c dss1.Component) (_ []byte, err error) {
	content := []byte{tagNull, 0}
	if id, ok := c.ID.Get(); ok {
		content = appendInteger(nil, tagInteger, id)
	} else if c.Kind != dss1.ComponentKindReject {
		return nil, errIncomplete
	}
	rest := []byte(c.Rest.Or(""))
	switch c.Kind {
	case dss1.ComponentKindInvoke:
		content, err = operations.append(content, c.Operation, len(rest) > 0)
	case dss1.ComponentKindReturnError:
		content, err = facilityErrors.append(content, c.Error, len(rest) > 0)
	case dss1.ComponentKindReject:
		content, err = problems.append(content, c.Problem, len(rest) > 0)
	}
	if err != nil {
		return nil, err
	}
	if len(rest) > 255 {
		return nil, errBER
	}
	return appendTLV([]byte{remoteOperations}, tlv{componentTags[c.Kind], append(content, rest...)}), checkTLVs(rest)
}
