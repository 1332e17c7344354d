package exchange

import (
	"errors"
	"slices"

	"github.com/sigtab/sigtab/models/node"
)

// Simple segmentation moves some optional parameters of a long message into an SGM that follows it.
// It is done on octets, outside the codec, because no machine sees a message until it is whole.

const (
	codeSGM = 0x38

	optionalForward      = 0x08
	optionalBackward     = 0x29
	segmentedBit         = 0x04 // in either of those two
	messageCompatibility = 0x38
	discardQuietly       = 0x98 // its instruction to a node that does not know SGM
)

// movable has the parameters that an SGM may carry: access transport, user-to-user information, generic notification,
// generic number and generic digits.
var movable = []byte{0x03, 0x20, 0x2c, 0xc0, 0xc1}

var errTooLong = errors.New("too long for the link, even in two segments")

// segmentable says where a message's pointer to its optional part is, counted from its type, and which parameter
// announces an SGM. For any other message, ok is false.
func segmentable(code byte) (pointer int, indicators byte, ok bool) {
	switch code {
	case 0x01: // IAM
		return 7, optionalForward, true
	case 0x06, 0x07: // ACM, CON
		return 3, optionalBackward, true
	case 0x2c: // CPG
		return 2, optionalBackward, true
	case 0x09: // ANM
		return 1, optionalBackward, true
	}
	return 0, 0, false
}

// options is a message cut at its optional part. Each parameter has its code and length.
type options struct {
	head       []byte
	pointer    int
	parameters [][]byte
}

// cut reports false if the message has no optional part, or one that is not well formed.
func cut(data []byte, pointer int) (options, bool) {
	if pointer >= len(data) || data[pointer] == 0 || pointer+int(data[pointer]) >= len(data) {
		return options{}, false
	}
	start := pointer + int(data[pointer])
	o := options{head: data[:start], pointer: pointer}
	rest := data[start:]
	for len(rest) > 1 && rest[0] != 0 {
		size := 2 + int(rest[1])
		if size >= len(rest) {
			return options{}, false
		}
		o.parameters = append(o.parameters, rest[:size])
		rest = rest[size:]
	}
	return o, len(rest) == 1 && rest[0] == 0
}

func (o options) octets() []byte {
	if len(o.parameters) == 0 {
		data := slices.Clone(o.head)
		data[o.pointer] = 0
		return data
	}
	return slices.Concat(o.head, slices.Concat(o.parameters...), []byte{0})
}

// find returns the index of the parameter with this code and at least one octet, or -1.
func (o options) find(code byte) int {
	return slices.IndexFunc(o.parameters, func(p []byte) bool { return p[0] == code && len(p) > 2 })
}

// announce sets or clears the segmentation indicator. A parameter that said nothing else is taken out.
func (o *options) announce(indicators byte, segmented bool) {
	i := o.find(indicators)
	if i < 0 {
		o.parameters = append(o.parameters, []byte{indicators, 1, 0})
		i = len(o.parameters) - 1
	}
	p := slices.Clone(o.parameters[i])
	p[2] &^= segmentedBit
	if segmented {
		p[2] |= segmentedBit
	}
	o.parameters[i] = p
	if len(p) == 3 && p[2] == 0 {
		o.parameters = slices.Delete(o.parameters, i, i+1)
	}
}

// roleOf takes a message from its type on.
func roleOf(message []byte) node.SegmentRole {
	switch message[0] {
	case codeSGM:
		return node.SegmentRoleSecond
	case 0x05, 0x13, 0x14, 0x15, 0x16, 0x18, 0x19, 0x1a, 0x1b, 0x2a, 0x2b: // COT, blocking, unblocking and query
		return node.SegmentRoleAside
	}
	pointer, indicators, ok := segmentable(message[0])
	if !ok {
		return node.SegmentRoleWhole
	}
	o, ok := cut(message, pointer)
	if i := o.find(indicators); ok && i >= 0 && o.parameters[i][2]&segmentedBit != 0 {
		return node.SegmentRoleFirst
	}
	return node.SegmentRoleWhole
}

// join returns the first message as one that announces no SGM, with the parameters of the second if there is one.
// If the second is not well formed it is left out, and intact is false.
func join(cicSize int, first, second []byte) (data []byte, intact bool) {
	if roleOf(first[cicSize:]) != node.SegmentRoleFirst {
		return first, true
	}
	pointer, indicators, _ := segmentable(first[cicSize])
	whole, _ := cut(first, cicSize+pointer)
	whole.announce(indicators, false)
	if len(second) == 0 {
		return whole.octets(), true
	}
	extra, intact := cut(second, cicSize+1)
	for _, p := range extra.parameters {
		if intact && slices.Contains(movable, p[0]) {
			whole.parameters = append(whole.parameters, p)
		}
	}
	return whole.octets(), intact
}

// split makes two messages of at most limit octets. It moves as much as it can into the second.
func split(cicSize int, data []byte, limit int) (first, second []byte, err error) {
	pointer, indicators, ok := segmentable(data[cicSize])
	if !ok {
		return nil, nil, errTooLong
	}
	whole, ok := cut(data, cicSize+pointer)
	if !ok {
		return nil, nil, errTooLong
	}
	extra := options{
		head:       slices.Concat(data[:cicSize], []byte{codeSGM, 1}),
		pointer:    cicSize + 1,
		parameters: [][]byte{{messageCompatibility, 1, discardQuietly}},
	}
	room := limit - len(extra.octets())
	// The longest go first, so that they do not meet a segment that the short ones have begun to fill.
	for _, p := range slices.SortedStableFunc(slices.Values(whole.parameters), func(a, b []byte) int { return len(b) - len(a) }) {
		if slices.Contains(movable, p[0]) && len(p) <= room {
			room -= len(p)
			extra.parameters = append(extra.parameters, p)
			whole.parameters = slices.DeleteFunc(whole.parameters, func(q []byte) bool { return &q[0] == &p[0] })
		}
	}
	whole.announce(indicators, true)
	first = whole.octets()
	if len(first) > limit {
		return nil, nil, errTooLong
	}
	return first, extra.octets(), nil
}
