package explore

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// directBit marks a number that is a local state itself, packed.
const directBit = 1 << (maxFieldBits - 1)

// Once an interner has manyValues, it packs the rest if it can, and stores no more. Tests lower it.
var manyValues = maxCacheEntries

// direct packs each part of a machine's local state into a few bits. It is nil if together they take too many.
type direct []directPart

type directPart struct {
	lo   int64
	bits int
}

func newDirect(m *model.Machine, tokens int) direct {
	d := direct{}.with(model.NewRange(0, int64(len(m.States)-1)), false)
	for _, v := range slices.Concat(m.Parameters, m.Variables) {
		d = d.with(v.Type.WithTokens(tokens), false)
	}
	for range m.Timers {
		d = d.with(model.BoolType, false)
	}
	total := 0
	for _, part := range d {
		total += part.bits
	}
	if total >= maxFieldBits {
		return nil
	}
	return d
}

// with appends the parts of a type. Within an optional, they may all be zero.
func (d direct) with(t *model.Type, optional bool) direct {
	switch t.Kind {
	case model.Record:
		for _, f := range t.Fields {
			d = d.with(f.Type, optional)
		}
	case model.Array:
		for range t.Len() {
			d = d.with(t.Elem, optional)
		}
	case model.Optional:
		d = d.with(model.BoolType, false).with(t.Elem, true)
	default:
		lo := t.Lo
		hi := t.Hi
		if optional {
			lo = min(lo, 0)
			hi = max(hi, 0)
		}
		d = append(d, directPart{lo, bits.Len64(uint64(hi - lo))})
	}
	return d
}

// pack fails on a value outside its type, which only a faulty supplier gives.
func (d direct) pack(v model.Value) (id uint32, ok bool) {
	for i, part := range slices.Backward(d) {
		n := uint64(v[i] - part.lo)
		if n>>part.bits != 0 {
			return 0, false
		}
		id = id<<part.bits | uint32(n)
	}
	return id | directBit, true
}

func (d direct) unpack(v model.Value, id uint32) model.Value {
	for _, part := range d {
		mask := uint32(1)<<part.bits - 1
		v = append(v, part.lo+int64(id&mask))
		id >>= part.bits
	}
	return v
}
