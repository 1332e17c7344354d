package isupwire

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	addressSignals = "0123456789ABCDEF"
	odd            = 0x80

	// Natures of address. An international number is written with a plus sign.
	natureMask    = 0x7f
	national      = 3
	international = 4
)

// errDigit does not show the digits, which may be somebody's telephone number.
var errDigit = errors.New("an address signal is not one of 0 to 9 and A to F")

func appendDigits(text, packed []byte, isOdd bool) []byte {
	for _, octet := range packed {
		text = append(text, addressSignals[octet&0x0f], addressSignals[octet>>4])
	}
	if isOdd && len(packed) > 0 {
		return text[:len(text)-1]
	}
	return text
}

// appendPacked appends digits two to an octet, and returns the odd/even indicator too.
func appendPacked(dst []byte, digits string) (packed []byte, parity byte, err error) {
	for i := range len(digits) {
		signal := strings.IndexByte(addressSignals, digits[i])
		switch {
		case signal < 0:
			return nil, 0, errDigit
		case i%2 == 0:
			dst = append(dst, byte(signal))
		default:
			dst[len(dst)-1] |= byte(signal) << 4
		}
	}
	return dst, byte(len(digits)%2) * odd, nil
}

// moveNumber moves the digits that follow a number's indicators. A filler other than zero stays in the residue.
func moveNumber(l *parts.List, p *parts.Part, field *isup.Digits) error {
	head := p.Head()
	hasNature := head > 1
	if !l.Decoding {
		return putNumber(p, string(*field), hasNature)
	}

	text := make([]byte, 0, 32)
	if hasNature && p.Value[0]&natureMask == international {
		text = append(text, '+')
		p.Value[0] = p.Value[0]&odd | national
	}
	packed, isOdd := p.Value[head:], p.Value[0]&odd != 0
	*field, p.Value = isup.Digits(appendDigits(text, packed, isOdd)), p.Value[:head]
	if isOdd && len(packed) > 0 {
		p.Value[0] &^= odd
		if filler := packed[len(packed)-1] & 0xf0; filler != 0 {
			p.Value = append(p.Value, filler)
		}
	}
	return nil
}

func putNumber(p *parts.Part, digits string, hasNature bool) error {
	if abroad, ok := strings.CutPrefix(digits, "+"); ok && hasNature {
		digits, p.Value[0] = abroad, p.Value[0]&odd|international
	}
	var filler byte
	if len(p.Value) > p.Head() {
		filler = p.Value[p.Head()] & 0xf0
	}
	value, parity, err := appendPacked(p.Value[:p.Head()], digits)
	if err != nil {
		return err
	}
	if digits != "" {
		value[0] = value[0]&^odd | parity
	}
	if parity == odd {
		value[len(value)-1] |= filler
	}
	p.Value = value
	return nil
}

// moveAddress moves a mandatory number, which is absent if it has no digits.
func moveAddress(l *parts.List, p *parts.Part, field *fsm.Optional[isup.Digits]) error {
	digits := field.Or("")
	err := moveNumber(l, p, &digits)
	if l.Decoding {
		*field = parts.NonEmpty(digits)
	}
	return err
}

var moveForwardGvns = parts.Spelled(readForwardGvns, writeForwardGvns)

// gvnsSubfield is one of the three subfields of the forward GVNS parameter. One of length zero is absent.
type gvnsSubfield struct {
	name   string
	digits *fsm.Optional[isup.Digits]
	limit  int  // of the length
	plan   byte // if not zero, a nature of address precedes the digits
}

func gvnsSubfields(g *isup.ForwardGvns) [3]gvnsSubfield {
	const e164 = 0x10
	return [3]gvnsSubfield{
		{"provider", &g.Provider, 4, 0},
		{"user group", &g.UserGroup, 8, 0},
		{"routing number", &g.RoutingNumber, 9, e164},
	}
}

func readForwardGvns(b []byte) (g isup.ForwardGvns, err error) {
	for _, sub := range gvnsSubfields(&g) {
		if len(b) == 0 || int(b[0]&0x0f) >= len(b) {
			return g, fmt.Errorf("%s: %w", sub.name, parts.ErrShort)
		}
		var text []byte
		packed, isOdd := b[1:1+b[0]&0x0f], b[0]&odd != 0
		b = b[1+len(packed):]
		if sub.plan != 0 && len(packed) > 0 {
			if packed[0]&natureMask == international {
				text = append(text, '+')
			}
			packed = packed[1:]
		}
		*sub.digits = parts.NonEmpty(isup.Digits(appendDigits(text, packed, isOdd)))
	}
	return g, nil
}

func writeForwardGvns(g isup.ForwardGvns) ([]byte, error) {
	var b []byte
	for _, sub := range gvnsSubfields(&g) {
		digits, indicators := string(sub.digits.Or("")), byte(0)
		var value []byte
		if sub.plan != 0 && digits != "" {
			indicators, value = sub.plan, []byte{national}
			if abroad, ok := strings.CutPrefix(digits, "+"); ok {
				digits, value[0] = abroad, international
			}
		}
		value, parity, err := appendPacked(value, digits)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", sub.name, err)
		}
		if len(value) > sub.limit {
			return nil, fmt.Errorf("%s: %d digits are too many", sub.name, len(digits))
		}
		b = append(append(b, parity|indicators|byte(len(value))), value...)
	}
	return b, nil
}
