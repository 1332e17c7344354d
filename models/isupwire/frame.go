package isupwire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/models/internal/parts"
)

// layout is the format of a message type: its mandatory parameters, and whether optional ones may follow.
type layout struct {
	fixed, variable []*parts.Slot
	optional        bool
}

// endOfOptions closes the optional part. As a part, it records that an optional part was there, but empty.
const endOfOptions = 0

var (
	errTruncated = errors.New("the message ends too early")
	errPointer   = errors.New("a pointer does not point at what comes next")
	errTrailing  = errors.New("octets follow the last parameter")
	errTooLong   = errors.New("the mandatory parameters are too long for a pointer to pass")
)

func (f *layout) pointers() int {
	if f.optional {
		return len(f.variable) + 1
	}
	return len(f.variable)
}

// split finds the parameters in what follows the message type.
func (f *layout) split(body []byte) ([]parts.Part, error) {
	found := make([]parts.Part, 0, len(f.fixed)+f.pointers()*3)
	for _, slot := range f.fixed {
		size := len(slot.Blank)
		if len(body) < size {
			return nil, errTruncated
		}
		found = append(found, parts.Part{Code: slot.Code, Kind: parts.Positional, Value: body[:size:size]})
		body = body[size:]
	}
	if len(body) < f.pointers() {
		return nil, errTruncated
	}

	next := body[f.pointers():]
	pointsAtNext := func(pointer int) bool { return pointer+int(body[pointer]) == len(body)-len(next) }
	for i, slot := range f.variable {
		if !pointsAtNext(i) {
			return nil, errPointer
		}
		value, after, ok := parts.Cut(next)
		if !ok {
			return nil, errTruncated
		}
		found, next = append(found, parts.Part{Code: slot.Code, Kind: parts.Positional, Value: value}), after
	}
	if last := len(f.variable); f.optional && body[last] != 0 {
		if !pointsAtNext(last) {
			return nil, errPointer
		}
		return splitOptional(found, next)
	}
	if len(next) > 0 {
		return nil, errTrailing
	}
	return found, nil
}

func splitOptional(found []parts.Part, b []byte) ([]parts.Part, error) {
	if len(b) == 1 && b[0] == endOfOptions {
		return append(found, parts.Part{Code: endOfOptions}), nil
	}
	for len(b) > 0 && b[0] != endOfOptions {
		value, after, ok := parts.Cut(b[1:])
		if !ok {
			return nil, errTruncated
		}
		found, b = append(found, parts.Part{Code: b[0], Value: value}), after
	}
	switch len(b) {
	case 0:
		return nil, errTruncated
	case 1:
		return found, nil
	}
	return nil, errTrailing
}

// join appends what follows the message type. The list has every mandatory parameter.
func (f *layout) join(dst []byte, l *parts.List) (_ []byte, err error) {
	for _, slot := range f.fixed {
		value := l.Parts[l.Index(slot.Code, parts.Positional)].Value
		if len(value) != len(slot.Blank) {
			return nil, fmt.Errorf("%s: rest gives it the wrong size", slot.Name)
		}
		dst = append(dst, value...)
	}

	first := len(dst)
	dst = append(dst, make([]byte, f.pointers())...)
	pointHere := func(pointer int) bool {
		distance := len(dst) - (first + pointer)
		dst[first+pointer] = byte(distance)
		return distance <= 255
	}
	for i, slot := range f.variable {
		if !pointHere(i) {
			return nil, errTooLong
		}
		if dst, err = parts.AppendCounted(dst, l.Parts[l.Index(slot.Code, parts.Positional)]); err != nil {
			return nil, err
		}
	}

	if !f.optional || !slices.ContainsFunc(l.Parts, func(p parts.Part) bool { return p.Kind == parts.Whole }) {
		return dst, nil
	}
	if !pointHere(len(f.variable)) {
		return nil, errTooLong
	}
	for _, p := range l.Parts {
		if p.Kind != parts.Whole || p.Code == endOfOptions {
			continue
		}
		if dst, err = parts.AppendCounted(append(dst, p.Code), p); err != nil {
			return nil, err
		}
	}
	return append(dst, endOfOptions), nil
}
