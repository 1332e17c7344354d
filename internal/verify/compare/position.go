package compare

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// position is where the versions are after the same inputs and responses. None rows can leave a choice of states.
type position struct {
	locals [2][]model.Value
	// given holds the parameters and each input's fields so far. While searching, it has only the current input's.
	given [2][]model.Value
}

// with replaces a symbol wherever it stands.
func (p position) with(symbol int64, values [2]model.Value) position {
	return p.changed(func(side int, v model.Value) model.Value { return replaced(v, symbol, values[side]) })
}

func (p position) changed(change func(side int, v model.Value) model.Value) position {
	for side := range p.locals {
		for _, list := range []*[]model.Value{&p.locals[side], &p.given[side]} {
			*list = slices.Clone(*list)
			for i, v := range *list {
				(*list)[i] = change(side, v)
			}
		}
	}
	return p
}

// symbolMark is a way to write zero that AppendVarint never uses.
const symbolMark = "\x80\x00"

// pack numbers the symbols in order of appearance, so that a position is known whatever the way to it.
// It also returns them in that order.
func pack(locals [2][]model.Value) (string, []int64) {
	var packed []byte
	var met []int64
	for _, list := range locals {
		packed = binary.AppendVarint(packed, int64(len(list)))
		for _, local := range list {
			for _, number := range local {
				if isSymbol(number) {
					i := slices.Index(met, number)
					if i < 0 {
						i, met = len(met), append(met, number)
					}
					packed = binary.AppendVarint(append(packed, symbolMark...), int64(i))
					number &= shapeMask
				}
				packed = binary.AppendVarint(packed, number)
			}
		}
	}
	return string(packed), met
}

func (s *search) unpack(packed string) (locals [2][]model.Value) {
	rest := []byte(packed)
	read := func() int64 {
		number, size := binary.Varint(rest)
		rest = rest[size:]
		return number
	}
	s.made = 0
	for side, r := range s.runners {
		for range read() {
			local := make(model.Value, r.Size)
			for i := range local {
				var marked bool
				if rest, marked = bytes.CutPrefix(rest, []byte(symbolMark)); !marked {
					local[i] = read()
					continue
				}
				ordinal := read()
				s.made, local[i] = max(s.made, ordinal), numbered(read(), ordinal)
			}
			locals[side] = append(locals[side], local)
		}
	}
	return locals
}
