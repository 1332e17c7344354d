package isupwire

import (
	"bytes"
	"errors"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

// recognized reports whether ISUP or BICC defines the parameter. Compatibility instructions apply to the others.
func recognized(code byte) bool {
	for _, span := range [...][2]byte{
		{0x00, 0x13}, {0x15, 0x16}, {0x18, 0x18}, {0x1a, 0x1a}, {0x1d, 0x1e}, {0x20, 0x40}, {0x43, 0x45}, {0x4b, 0x4e},
		{0x5b, 0x5b}, {0x65, 0x66}, {0x6e, 0x75}, {0x77, 0x8f}, {0x96, 0x96}, {0xa6, 0xa6}, {0xa8, 0xa8}, {0xc0, 0xc1},
	} {
		if span[0] <= code && code <= span[1] {
			return true
		}
	}
	return false
}

// The instruction indicators, in message and parameter compatibility information alike.
const (
	endNodeBit           = 0x01
	releaseBit           = 0x02
	notifyBit            = 0x04
	discardMessageBit    = 0x08
	discardParameterBit  = 0x10 // for parameters only
	discardUnpassableBit = 0x10 // for messages only
	unpassableBits       = 0x60 // for parameters only
	lastOctetBit         = 0x80
)

func instructionOf(indicators byte) isup.Instruction {
	switch {
	case indicators&releaseBit != 0:
		return isup.InstructionReleaseCall
	case indicators&discardMessageBit != 0:
		return isup.InstructionDiscardMessage
	case indicators&discardParameterBit != 0:
		return isup.InstructionDiscardParameter
	}
	return isup.InstructionPassOn
}

func indicatorsFor(instruction isup.Instruction, notify, endNode bool) byte {
	indicators := [...]byte{
		isup.InstructionPassOn: 0, isup.InstructionDiscardParameter: discardParameterBit,
		isup.InstructionDiscardMessage: discardMessageBit, isup.InstructionReleaseCall: releaseBit,
	}[instruction]
	if notify {
		indicators |= notifyBit
	}
	if endNode {
		indicators |= endNodeBit
	}
	return indicators | lastOctetBit
}

// instructions is the parameter compatibility information: each entry is a parameter's code and its indicators.
type instructions [][]byte

func readInstructions(l *parts.List) instructions {
	i := l.Index(parameterCompatibility.Code, parts.Whole)
	if i < 0 {
		return nil
	}
	var all instructions
	for b := l.Parts[i].Value; len(b) > 0; {
		size := 1 + parts.Extended(b[1:])
		if size == 1 {
			l.Fail(parameterCompatibility, parts.ErrShort)
			return nil
		}
		all, b = append(all, b[:size]), b[size:]
	}
	return all
}

func (all instructions) about(code byte) []byte {
	if i := slices.IndexFunc(all, func(entry []byte) bool { return entry[0] == code }); i >= 0 {
		return all[i]
	}
	return nil
}

func moveUnknown(l *parts.List, field *fsm.Optional[isup.UnknownParameters]) {
	if l.Decoding {
		*field = takeUnknown(l)
	} else {
		putUnknown(l, field.Or(isup.UnknownParameters{}))
	}
}

// takeUnknown takes out the unrecognized parameters that may not simply be passed on.
// A group's content is, for each member, its entry in the instructions, its length and its value.
func takeUnknown(l *parts.List) fsm.Optional[isup.UnknownParameters] {
	all := readInstructions(l)
	if all == nil {
		return fsm.Optional[isup.UnknownParameters]{}
	}
	var unknown isup.UnknownParameters
	for i, p := range l.Parts {
		entry := all.about(p.Code)
		if entry == nil || recognized(p.Code) || instructionOf(entry[1]) == isup.InstructionPassOn {
			continue
		}
		group := &unknown.Transit
		if entry[1]&endNodeBit != 0 {
			group = &unknown.Binding
		}
		*group = fsm.Some(withMember(group.Or(isup.UnknownGroup{Instruction: isup.InstructionPassOn}), instructionOf(entry[1]), entry, p.Value))
		l.Parts[i] = parts.Part{Code: p.Code, Kind: parts.Residue}
	}
	if unknown == (isup.UnknownParameters{}) {
		return fsm.Optional[isup.UnknownParameters]{}
	}
	return fsm.Some(unknown)
}

func withMember(g isup.UnknownGroup, instruction isup.Instruction, entry, value []byte) isup.UnknownGroup {
	if instruction > g.Instruction {
		g = isup.UnknownGroup{Instruction: instruction, Content: g.Content}
	}
	if instruction == g.Instruction {
		g.Notify = g.Notify || entry[1]&notifyBit != 0
		g.Names = fsm.Some(g.Names.Or("") + isup.Octets(entry[:1]))
	}
	g.Content = fsm.Some(g.Content.Or("") + isup.Octets(slices.Concat(entry, []byte{byte(len(value))}, value)))
	return g
}

// unpassable gathers the unrecognized parameters that are to be passed on, by what they ask for where that cannot be done.
func unpassable(l *parts.List) (found fsm.Optional[isup.UnknownGroup]) {
	instead := [...]isup.Instruction{
		isup.InstructionReleaseCall, isup.InstructionDiscardMessage, isup.InstructionDiscardParameter,
		isup.InstructionReleaseCall, // the reserved code
	}
	all := readInstructions(l)
	for _, p := range l.Parts {
		entry := all.about(p.Code)
		if entry == nil || p.Kind != parts.Whole || recognized(p.Code) {
			continue
		}
		group := withMember(found.Value(), instead[entry[1]&unpassableBits>>5], entry, nil)
		group.Content = fsm.Optional[isup.Octets]{} // the parameters stay in the rest
		found = fsm.Some(group)
	}
	return found
}

// Codes for national use stand in for a group that has no content, and for a message that has no name.
const (
	standInBinding = 0xfd
	standInTransit = 0xfe
	standInMessage = 0xfe
)

var errForeignContent = errors.New("the content of an unknown group did not come from a decoded message")

// putUnknown puts the groups' members back, and withdraws the instructions for those that were dropped.
func putUnknown(l *parts.List, unknown isup.UnknownParameters) {
	before := readInstructions(l)
	after := slices.Clone(before)
	if g, ok := unknown.Binding.Get(); ok {
		after = putGroup(l, after, contentOf(g, standInBinding, true))
	}
	if g, ok := unknown.Transit.Get(); ok {
		after = putGroup(l, after, contentOf(g, standInTransit, false))
	}
	after = slices.DeleteFunc(after, func(entry []byte) bool {
		return !recognized(entry[0]) && l.Index(entry[0], parts.Residue) >= 0
	})
	if slices.EqualFunc(before, after, bytes.Equal) {
		return
	}
	if p := l.Open(parameterCompatibility); p != nil {
		if p.Value = slices.Concat(after...); len(after) == 0 {
			p.Kind = parts.Residue
		}
	}
}

func contentOf(g isup.UnknownGroup, standIn byte, endNode bool) []byte {
	if content, ok := g.Content.Get(); ok {
		return []byte(content)
	}
	return []byte{standIn, indicatorsFor(g.Instruction, g.Notify, endNode), 1, 0}
}

func putGroup(l *parts.List, all instructions, content []byte) instructions {
	for len(content) > 0 {
		entry := content[:1+parts.Extended(content[1:])]
		value, after, ok := parts.Cut(content[len(entry):])
		if len(entry) == 1 || !ok || recognized(entry[0]) {
			l.Fail(parameterCompatibility, errForeignContent)
			break
		}
		if p := l.Open(&parts.Slot{Code: entry[0], Repeats: true}); p != nil {
			p.Value = value
		}
		if all.about(entry[0]) == nil {
			all = append(all, entry)
		}
		content = after
	}
	return all
}
