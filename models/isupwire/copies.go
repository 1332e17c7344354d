package isupwire

// The fields here are copies: decoding reads them and leaves the rest whole, and encoding changes the rest only for a
// field that is present. A program that carries Rest alone therefore loses nothing. A value of the wrong size is not copied.

import (
	"encoding/binary"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

var (
	congestionLevel = &parts.Slot{Code: 0x27, Name: "automatic congestion level", Blank: "\x00"}
	delayCounter    = &parts.Slot{Code: 0x31, Name: "propagation delay counter", Blank: "\x00\x00"}
	hopCounter      = &parts.Slot{Code: 0x3d, Name: "hop counter", Blank: "\x00"}
)

const (
	satelliteBits = 0x03 // of the nature of connection indicators
	echoDeviceBit = 0x10
	hopBits       = 0x1f
	statusShift   = 2 // in the backward call indicators
)

// peek returns the value of the first optional parameter with the slot's code, if it has the size of the slot's blank.
func peek(l *parts.List, slot *parts.Slot) []byte {
	i := l.Index(slot.Code, parts.Whole)
	if i < 0 || len(l.Parts[i].Value) != len(slot.Blank) {
		return nil
	}
	return l.Parts[i].Value
}

// rewrite returns the value of an optional parameter, to be changed in place. It makes the parameter if need be.
func rewrite(l *parts.List, slot *parts.Slot) []byte {
	i := l.Index(slot.Code, parts.Whole)
	if i < 0 {
		i = l.Insert(parts.Part{Code: slot.Code})
	}
	if len(l.Parts[i].Value) != len(slot.Blank) {
		l.Parts[i].Value = []byte(slot.Blank)
	}
	return l.Parts[i].Value
}

func drop(l *parts.List, unwanted func(code byte) bool) {
	l.Parts = slices.DeleteFunc(l.Parts, func(p parts.Part) bool { return p.Kind == parts.Whole && unwanted(p.Code) })
}

// copyTransit copies what an intermediate exchange changes in an IAM.
func copyTransit(l *parts.List, s *isup.IAM) {
	nature := l.Open(natureOfConnection)
	if nature == nil {
		return
	}
	if l.Decoding {
		readTransit(l, nature.Value[0], s)
		return
	}
	if satellites, ok := s.Satellites.Get(); ok {
		nature.Value[0] = nature.Value[0]&^satelliteBits | satellites
	}
	if included, ok := s.EchoDevice.Get(); ok {
		nature.Value[0] &^= echoDeviceBit
		if included {
			nature.Value[0] |= echoDeviceBit
		}
	}
	if hops, ok := s.HopCounter.Get(); ok {
		value := rewrite(l, hopCounter)
		value[0] = value[0]&^hopBits | hops
	}
	if delay, ok := s.PropagationDelay.Get(); ok {
		binary.BigEndian.PutUint16(rewrite(l, delayCounter), delay)
	}
	if s.Q767.Or(false) {
		drop(l, func(code byte) bool {
			return !recognized(code) || code == parameterCompatibility.Code || code == hopCounter.Code || code == delayCounter.Code
		})
	}
}

func readTransit(l *parts.List, nature byte, s *isup.IAM) {
	if nature&satelliteBits != 0 {
		s.Satellites = fsm.Some(nature & satelliteBits)
	}
	if nature&echoDeviceBit != 0 {
		s.EchoDevice = fsm.Some(true)
	}
	if value := peek(l, hopCounter); value != nil {
		s.HopCounter = fsm.Some(value[0] & hopBits)
	}
	if value := peek(l, delayCounter); value != nil {
		s.PropagationDelay = fsm.Some(binary.BigEndian.Uint16(value))
	}
	s.Unpassable = unpassable(l)
}

func copyCongestion(l *parts.List, field *fsm.Optional[uint8]) {
	level, present := field.Get()
	switch {
	case l.Decoding:
		if value := peek(l, congestionLevel); value != nil && (value[0] == 1 || value[0] == 2) {
			*field = fsm.Some(value[0])
		}
	case present && level == 0:
		drop(l, func(code byte) bool { return code == congestionLevel.Code })
	case present:
		rewrite(l, congestionLevel)[0] = level
	}
}

func statusIn(indicators []byte) isup.CalledStatus {
	status := slices.Index(calledStatuses.Codes, indicators[0]&calledStatuses.Mask>>statusShift)
	if status < 0 {
		return calledStatuses.Other
	}
	return isup.CalledStatus(status)
}

// setStatus keeps the code behind a status named other.
func setStatus(indicators []byte, status isup.CalledStatus) {
	if statusIn(indicators) != status {
		indicators[0] = indicators[0]&^calledStatuses.Mask | calledStatuses.Codes[status]<<statusShift
	}
}

// copyConnectStatus is for a CON, which always has the indicators. Absent stands for "no indication".
func copyConnectStatus(l *parts.List, field *fsm.Optional[isup.CalledStatus]) {
	p := l.Open(backwardIndicators)
	status, present := field.Get()
	switch {
	case p == nil:
	case l.Decoding && statusIn(p.Value) != isup.CalledStatusNoIndication:
		*field = fsm.Some(statusIn(p.Value))
	case present:
		setStatus(p.Value, status)
	}
}

// copyBackwardIndicators is for a CPG or an ANM, in which they are optional.
func copyBackwardIndicators(l *parts.List, rest fsm.Optional[isup.Octets], field *fsm.Optional[isup.CalledStatus]) {
	if l.Decoding {
		if value := peek(l, backwardIndicators); value != nil {
			*field = fsm.Some(statusIn(value))
		}
		return
	}
	status, present := field.Get()
	if !present {
		return
	}
	indicators := rewrite(l, backwardIndicators)
	// The rest of an ACM or CON has them as a mandatory parameter, which the list has lost by now.
	original := parts.Restore(rest)
	if i := original.Index(backwardIndicators.Code, parts.Positional); i >= 0 {
		copy(indicators, original.Parts[i].Value)
	}
	setStatus(indicators, status)
}

// copyCause is for an RLC, in which the cause is optional. One that the rest lacks is from a transit network.
func copyCause(l *parts.List, s *isup.RLC) {
	const lastOctet = 0x80
	i := l.Index(causeIndicators.Code, parts.Whole)
	var value []byte
	if i >= 0 {
		value = l.Parts[i].Value
	}
	at := parts.Extended(value)
	readable := at > 0 && at < len(value)
	if l.Decoding && readable {
		s.Cause = fsm.Some(value[at] &^ lastOctet)
		s.Diagnostic = parts.NonEmpty(isup.Octets(value[at+1:]))
	}
	cause, present := s.Cause.Get()
	if l.Decoding || !present {
		return
	}
	head := []byte{lastOctet | isup.InTransitNetwork, lastOctet | cause}
	if readable {
		head = slices.Concat(value[:at], []byte{value[at]&lastOctet | cause})
	}
	if i < 0 {
		i = l.Insert(parts.Part{Code: causeIndicators.Code})
	}
	l.Parts[i].Value = slices.Concat(head, []byte(s.Diagnostic.Or("")))
}
