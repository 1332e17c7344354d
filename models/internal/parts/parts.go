// Package parts moves a signal's fields out of, and into, the parameters or elements of a message.
//
// One description of a signal serves both ways. Decoding takes each field out of its part and leaves a residue;
// the residues and the untouched parts become the signal's rest. Encoding starts from that rest and puts the fields back.
package parts

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/fsm"
)

// Kind says what a part is. The values are stored in a rest, and so in snapshots.
type Kind uint8

// The kinds.
const (
	Whole      Kind = iota // complete, and sent as it is
	Residue                // sent only if a field is put back into it
	Positional             // has a place of its own in the message, outside the order of the others
	Omitted                // was not in the message, though it usually is
)

// Part is a parameter or an element.
type Part struct {
	Code  byte
	Kind  Kind
	Value []byte

	slot *Slot
}

// Head is the size of an opened part's blank.
func (p *Part) Head() int { return len(p.slot.Blank) }

// Slot describes a part that holds fields.
type Slot struct {
	Code byte
	Name string
	// Blank is the usual residue, which a rest need not store. No value is shorter, unless AnySize.
	Blank   string
	AnySize bool // for a part that is only looked for, never into
	Repeats bool
}

// List is the parts of one message while it is decoded or encoded. The first error sticks.
type List struct {
	Decoding bool
	Parts    []Part
	Err      error
}

// Fail records what is wrong with a part.
func (l *List) Fail(slot *Slot, err error) {
	if l.Err == nil && err != nil {
		l.Err = fmt.Errorf("%s: %w", slot.Name, err)
	}
}

// ErrShort is the error for a value that ends too early.
var ErrShort = errors.New("too short")

var errMissing = errors.New("missing")

// Index returns the position of the first part with this code and kind, or -1.
func (l *List) Index(code byte, kind Kind) int {
	for i := range l.Parts {
		if l.Parts[i].Code == code && l.Parts[i].Kind == kind {
			return i
		}
	}
	return -1
}

// Open returns the slot's part, valid until the next is opened. It is nil when decoding a message without one,
// and after an error.
func (l *List) Open(slot *Slot) *Part {
	i := l.Index(slot.Code, Positional)
	if i < 0 && !l.Decoding {
		i = l.Index(slot.Code, Residue)
	}
	if i < 0 && (l.Decoding || !slot.Repeats) {
		i = l.Index(slot.Code, Whole)
	}
	if i < 0 && !l.Decoding {
		i = l.Insert(Part{Code: slot.Code, Value: []byte(slot.Blank)})
	}
	if i < 0 {
		return nil
	}
	return l.OpenAt(i, slot)
}

// OpenAt is Open for the part at a known position.
func (l *List) OpenAt(i int, slot *Slot) *Part {
	p := &l.Parts[i]
	if len(p.Value) < len(slot.Blank) && !slot.AnySize {
		l.Fail(slot, ErrShort)
	}
	if l.Err != nil {
		return nil
	}
	p.slot = slot
	switch {
	case p.Kind == Positional:
	case l.Decoding:
		p.Kind = Residue
	default:
		p.Kind = Whole
	}
	return p
}

// OpenUsual is Open for a part that is sent unless the message that was decoded lacked it.
// needed says that the fields now differ from those of such a message.
func (l *List) OpenUsual(slot *Slot, needed bool) *Part {
	if !l.Decoding && !needed && l.Index(slot.Code, Omitted) >= 0 {
		return nil
	}
	p := l.Open(slot)
	if p == nil {
		l.Insert(Part{Code: slot.Code, Kind: Omitted})
	}
	return p
}

// Insert adds a part in the order of codes, and returns its position.
func (l *List) Insert(p Part) int {
	i := slices.IndexFunc(l.Parts, func(q Part) bool { return q.Kind != Positional && q.Code > p.Code })
	if i < 0 {
		i = len(l.Parts)
	}
	l.Parts = slices.Insert(l.Parts, i, p)
	return i
}

// A rest is this version, then the code, kind, length and value of each part.
const restVersion = 1

// Rest returns what decoding has left of the parts.
func Rest[S ~string](l *List) fsm.Optional[S] {
	ordered, last := true, -1
	for _, p := range l.Parts {
		if p.Kind != Positional {
			ordered, last = ordered && int(p.Code) > last, int(p.Code)
		}
	}
	rest := append(make([]byte, 0, 64), restVersion)
	for _, p := range l.Parts {
		// Where Insert would not restore the order, even a blank residue has to keep its place.
		if p.slot != nil && string(p.Value) == p.slot.Blank && (ordered || p.Kind == Positional) {
			continue
		}
		rest = binary.AppendUvarint(append(rest, p.Code, byte(p.Kind)), uint64(len(p.Value)))
		rest = append(rest, p.Value...)
	}
	if len(rest) == 1 {
		return fsm.Optional[S]{}
	}
	return fsm.Some(S(rest))
}

var errForeignRest = errors.New("rest did not come from a decoded message")

// Restore returns the list with which encoding starts.
func Restore[S ~string](rest fsm.Optional[S]) List {
	text, present := rest.Get()
	if !present {
		return List{}
	}
	var l List
	b, known := bytes.CutPrefix([]byte(text), []byte{restVersion})
	for known && len(b) > 2 && Kind(b[1]) <= Omitted {
		size, n := binary.Uvarint(b[2:])
		if n <= 0 || size > uint64(len(b)-2-n) {
			break
		}
		end := 2 + n + int(size)
		l.Parts = append(l.Parts, Part{Code: b[0], Kind: Kind(b[1]), Value: b[2+n : end : end]})
		b = b[end:]
	}
	if !known || len(b) > 0 {
		return List{Err: errForeignRest}
	}
	return l
}

// Cut splits off a value that is preceded by its length in one octet. Appending to the value leaves b alone.
func Cut(b []byte) (value, after []byte, ok bool) {
	if len(b) == 0 || int(b[0]) >= len(b) {
		return nil, nil, false
	}
	end := 1 + int(b[0])
	return b[1:end:end], b[end:], true
}

// AppendCounted appends a value's length in one octet, and the value.
func AppendCounted(dst []byte, p Part) ([]byte, error) {
	if len(p.Value) > 255 {
		return nil, fmt.Errorf("the value for code %#02x has %d octets, and 255 is the limit", p.Code, len(p.Value))
	}
	return append(append(dst, byte(len(p.Value))), p.Value...), nil
}

// Extended returns the length of the octet group that starts b and ends with bit 8 set, or 0 if it does not end.
func Extended(b []byte) int {
	return slices.IndexFunc(b, func(octet byte) bool { return octet&0x80 != 0 }) + 1
}
