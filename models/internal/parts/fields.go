package parts

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/fsm"
)

// Mover moves a field out of a part or into it. It does not write to the field when encoding.
type Mover[T comparable] func(l *List, p *Part, field *T) error

// Required moves a field whose part every message has.
func Required[T comparable](l *List, slot *Slot, field *T, move Mover[T]) {
	if p := l.Open(slot); p != nil {
		l.Fail(slot, move(l, p, field))
	} else {
		l.Fail(slot, errMissing)
	}
}

// Optional moves a field that is present exactly if its part is.
func Optional[T comparable](l *List, slot *Slot, field *fsm.Optional[T], move Mover[T]) {
	value, present := field.Get()
	if !present && !l.Decoding {
		return
	}
	if p := l.Open(slot); p != nil {
		l.Fail(slot, move(l, p, &value))
		if l.Decoding {
			*field = fsm.Some(value)
		}
	}
}

// Bits moves the number under a mask in the first octet.
func Bits(l *List, p *Part, mask byte, field *uint8) { moveBits(l, p, 0, mask, field) }

func moveBits(l *List, p *Part, octet int, mask byte, field *uint8) {
	shift := bits.TrailingZeros8(mask)
	replacement := *field << shift
	if l.Decoding {
		*field = p.Value[octet] & mask >> shift
		replacement = p.slot.Blank[octet]
	}
	p.Value[octet] = p.Value[octet]&^mask | replacement&mask
}

// Number is Bits as a Mover.
func Number(mask byte) Mover[uint8] {
	return func(l *List, p *Part, field *uint8) error {
		Bits(l, p, mask, field)
		return nil
	}
}

// Flag moves one bit of the first octet.
func Flag(l *List, p *Part, mask byte, field *bool) {
	var bit uint8
	if *field {
		bit = 1
	}
	Bits(l, p, mask, &bit)
	if l.Decoding {
		*field = bit != 0
	}
}

// Enum gives an enumeration its codes, which are under Mask in one Octet.
type Enum[T ~uint8] struct {
	Octet int
	Mask  byte
	Codes []byte // by value
	// Other also stands for all further codes, which stay in the residue.
	Other T
}

// Move is the enumeration's Mover. The slot's blank must hold one of the Codes.
func (e *Enum[T]) Move(l *List, p *Part, field *T) error {
	value := slices.Index(e.Codes, p.Value[e.Octet]&e.Mask>>bits.TrailingZeros8(e.Mask))
	switch {
	case l.Decoding && value < 0:
		*field = e.Other
	case l.Decoding:
		*field = T(value)
	}
	if value >= 0 || *field != e.Other {
		code := e.Codes[*field]
		moveBits(l, p, e.Octet, e.Mask, &code)
	}
	return nil
}

// Tail moves all that follows the first octets of a part.
func Tail[S ~string](l *List, p *Part, head int, field *S) {
	if l.Decoding {
		*field, p.Value = S(p.Value[head:]), p.Value[:head]
	} else {
		p.Value = append(p.Value[:head], *field...)
	}
}

// Content is the Mover for all that follows the blank part.
func Content[S ~string](l *List, p *Part, field *S) error {
	Tail(l, p, p.Head(), field)
	return nil
}

// Cause moves the value of a Q.850 cause, and returns where its diagnostic starts.
func Cause(l *List, p *Part, field *uint8) (diagnostic int, err error) {
	at := Extended(p.Value)
	if at == 0 || at == len(p.Value) {
		return 0, ErrShort
	}
	if l.Decoding {
		*field = p.Value[at] & 0x7f
	}
	p.Value[at] &= 0x80
	if !l.Decoding {
		p.Value[at] |= *field
	}
	return at + 1, nil
}

// Spelled is the Mover for a value that can be spelled in many ways, in a slot whose blank is empty.
// A spelling other than write's stays in the residue, and is used for as long as the field agrees with it.
func Spelled[T comparable](read func([]byte) (T, error), write func(T) ([]byte, error)) Mover[T] {
	return func(l *List, p *Part, field *T) error {
		found, err := read(p.Value)
		switch {
		case !l.Decoding && err == nil && found == *field:
			return nil
		case !l.Decoding:
			p.Value, err = write(*field)
			return err
		case err != nil:
			return err
		}
		*field = found
		if usual, err := write(found); err == nil && slices.Equal(usual, p.Value) {
			p.Value = nil
		}
		return nil
	}
}

// NonEmpty returns the octets as an optional that is absent if there are none.
func NonEmpty[S ~string](s S) fsm.Optional[S] {
	if s == "" {
		return fsm.Optional[S]{}
	}
	return fsm.Some(s)
}
