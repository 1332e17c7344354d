package dss1wire

import (
	"errors"

	"github.com/sigtab/sigtab/models/internal/parts"
)

const (
	singleOctet = 0x80 // set in the identifier of an element that has no length

	// Elements of other codesets are not Q.931's, whatever their identifiers. So a shift and all that it governs
	// make one part. That of a locking shift has the last code, so that no element is ever put after it.
	shiftMask    = 0xf8
	lockingShift = 0x90
	singleShift  = 0x98
	lockedCode   = 0xff
)

// split finds the information elements that follow the message type.
func split(b []byte) ([]parts.Part, error) {
	var found []parts.Part
	for len(b) > 0 {
		size := elementSize(b)
		p := parts.Part{Code: b[0]}
		switch {
		case size == 0:
			return nil, errTruncated
		case b[0] < singleOctet:
			p.Value = b[2:size:size]
		case b[0]&shiftMask == lockingShift:
			if err := checkLengths(b); err != nil {
				return nil, err
			}
			p, size = parts.Part{Code: lockedCode, Value: b}, len(b)
		case b[0] == lockedCode:
			p.Value = b[:1]
		case b[0]&shiftMask == singleShift && len(b) > 1 && b[1]&0xf0 != lockingShift:
			if size = 1 + elementSize(b[1:]); size == 1 {
				return nil, errTruncated
			}
			p.Value = b[1:size]
		}
		found, b = append(found, p), b[size:]
	}
	return found, nil
}

// elementSize returns the size of the element that starts b, or 0 if b ends within it.
func elementSize(b []byte) int {
	if b[0] >= singleOctet {
		return 1
	}
	if value, _, ok := parts.Cut(b[1:]); ok {
		return 2 + len(value)
	}
	return 0
}

func checkLengths(b []byte) error {
	for len(b) > 0 {
		size := elementSize(b)
		if size == 0 {
			return errTruncated
		}
		b = b[size:]
	}
	return nil
}

var errForeignRest = errors.New("rest did not come from a Q.931 message")

func join(dst []byte, elements []parts.Part) (_ []byte, err error) {
	start := len(dst)
	for _, p := range elements {
		switch {
		case p.Kind != parts.Whole:
		case p.Code == lockedCode:
			dst = append(dst, p.Value...)
		case p.Code >= singleOctet:
			dst = append(append(dst, p.Code), p.Value...)
		default:
			if dst, err = parts.AppendCounted(append(dst, p.Code), p); err != nil {
				return nil, err
			}
		}
	}
	if checkLengths(dst[start:]) != nil {
		return nil, errForeignRest
	}
	return dst, nil
}
