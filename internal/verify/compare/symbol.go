package compare

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// A signal can have billions of values, and a machine mostly passes them on unread. So parameters and fields start
// as symbols: numbers beyond any type's range, which the interpreter copies like any other. Only when a step looks
// at one is it replaced, in turn, by each value that it stands for.
//
// A symbol takes the first number of a scalar or an optional, whose other numbers are zero until it is replaced.
const (
	firstSymbol = 1 << 62
	shapeBits   = 24
	shapeMask   = 1<<shapeBits - 1
)

func isSymbol(n int64) bool { return n >= firstSymbol }

// numbered returns the symbol of a given number that has the same shape as another.
func numbered(like, number int64) int64 { return firstSymbol + number<<shapeBits + like&shapeMask }

// shape is a symbol's type in each version; nil in a version that has no such parameter or field.
type shape struct {
	types   [2]*model.Type
	options []int64 // of an enumeration: each value that both have, by its position in the older
	samples []int64 // of a range of durations, which has too many values to try them all
	opaque  bool    // its values depend on the position: see opaqueCases
	lo      int64
	count   uint64
	usual   uint64 // the value to try first: the field's default, if it has one
}

// symbols makes symbols and knows what they stand for.
type symbols struct {
	shapes []shape
	known  map[shapeKey]int
	made   int64
}

type shapeKey struct {
	types [2]*model.Type
	usual int64
}

// part is a value's type and its place among a version's numbers.
type part struct {
	typ   *model.Type
	value model.Value
}

func (p part) sub(t *model.Type, offset int) part { return part{t, p.value[offset : offset+t.Size]} }

// matching returns the fields of two records, or the elements of two arrays, paired by name.
// A field comes with its default's first number.
func matching(p [2]part) (list [][2]part, defaults []int64) {
	place := map[string]int{}
	add := func(side int, name string, sub part, usual int64) {
		i, ok := place[name]
		if !ok {
			i, place[name] = len(list), len(list)
			list, defaults = append(list, [2]part{}), append(defaults, usual)
		}
		list[i][side] = sub
	}
	for side, outer := range p {
		switch t := outer.typ; {
		case t == nil:
		case t.Kind == model.Record:
			for _, f := range t.Fields {
				usual := int64(0)
				if len(f.Default) > 0 {
					usual = f.Default[0]
				}
				add(side, f.Name, outer.sub(f.Type, f.Offset), usual)
			}
		default:
			for i := range t.Len() {
				add(side, t.Index.Format(model.Value{t.Index.Lo + int64(i)}), outer.sub(t.Elem, i*t.Elem.Size), 0)
			}
		}
	}
	return list, defaults
}

// fill puts new symbols for any value into the two versions of a place.
func (s *symbols) fill(p [2]part, usual int64) {
	t := p[older].typ
	if t == nil {
		t = p[newer].typ
	}
	switch t.Kind {
	case model.Record, model.Array:
		list, defaults := matching(p)
		for i, sub := range list {
			s.fill(sub, defaults[i])
		}
	default:
		s.made++
		symbol := numbered(int64(s.shapeOf(shapeKey{[2]*model.Type{p[older].typ, p[newer].typ}, usual})), s.made)
		for _, side := range p {
			if side.typ != nil {
				side.value[0] = symbol
			}
		}
	}
}

func (s *symbols) shapeOf(key shapeKey) int {
	if i, ok := s.known[key]; ok {
		return i
	}
	sh := shape{types: key.types, count: 2}
	a, b := key.types[older], key.types[newer]
	if a == nil {
		a = b
	} else if b == nil {
		b = a
	}
	sh.opaque = a.Kind == model.Opaque
	switch a.Kind {
	case model.Optional:
	case model.Enum:
		for i, name := range a.Values {
			if slices.Contains(b.Values, name) {
				sh.options = append(sh.options, int64(i))
			}
		}
		sh.count, sh.usual = uint64(len(sh.options)), uint64(max(slices.Index(sh.options, key.usual), 0))
	default:
		sh.lo = max(a.Lo, b.Lo)
		sh.count = uint64(min(a.Hi, b.Hi)-sh.lo) + 1
		if usual := uint64(key.usual - sh.lo); usual < sh.count {
			sh.usual = usual
		}
		if a.Duration && sh.count > 1 {
			sh.samples = sampleDurations(sh.lo, min(a.Hi, b.Hi))
			sh.count = uint64(len(sh.samples))
			sh.usual = 0
		}
	}
	s.known[key], s.shapes = len(s.shapes), append(s.shapes, sh)
	return len(s.shapes) - 1
}

// sampleDurations returns the ends of a range, and the round durations between them: 1ms, 2ms, 5ms, 10ms and so on.
func sampleDurations(least, most int64) []int64 {
	samples := []int64{least}
	for decade := time.Millisecond; decade < 1000*time.Hour; decade *= 10 {
		for _, d := range []time.Duration{decade, 2 * decade, 5 * decade} {
			if least < int64(d) && int64(d) < most {
				samples = append(samples, int64(d))
			}
		}
	}
	return append(samples, most)
}

func (s *symbols) shape(symbol int64) *shape { return &s.shapes[symbol&shapeMask] }

// nth returns, for each version, the numbers that replace a symbol to give it its nth value.
func (s *symbols) nth(symbol int64, n uint64) (values [2]model.Value) {
	sh := *s.shape(symbol)
	n = (n + sh.usual) % sh.count
	var inner [2]part
	name := ""
	for side, t := range sh.types {
		if t == nil {
			continue
		}
		values[side] = make(model.Value, t.Size)
		switch values[side][0] = sh.lo + int64(n); {
		case t.Kind == model.Optional && n == 1:
			inner[side] = part{t.Elem, values[side][1:]}
		case sh.samples != nil:
			values[side][0] = sh.samples[n]
		case t.Kind == model.Enum:
			if name == "" {
				name = t.Values[sh.options[n]]
			}
			values[side][0] = int64(slices.Index(t.Values, name))
		}
	}
	if inner[older].typ != nil || inner[newer].typ != nil {
		s.fill(inner, 0)
	}
	return values
}

// replaced returns v with a symbol replaced. It changes no value in place, since they are shared.
func replaced(v model.Value, symbol int64, with model.Value) model.Value {
	if !slices.Contains(v, symbol) {
		return v
	}
	v = slices.Clone(v)
	for i, n := range v {
		if n == symbol {
			copy(v[i:], with)
		}
	}
	return v
}

// equal compares two values by name, leaving out fields that only one has. If the answer depends on a symbol,
// it returns that instead.
func equal(a, b part) (same bool, symbol int64) {
	switch t := a.typ; {
	case t.Kind == model.Record || t.Kind == model.Array:
		list, _ := matching([2]part{a, b})
		for _, sub := range list {
			if sub[older].typ == nil || sub[newer].typ == nil {
				continue
			}
			same, open := equal(sub[older], sub[newer])
			if !same && open == 0 {
				return false, 0
			}
			symbol = max(symbol, open)
		}
		return symbol == 0, symbol
	case isSymbol(a.value[0]) && a.value[0] == b.value[0]:
		return true, 0
	case isOpen(a.value[0]) && isOpen(b.value[0]):
		return false, max(a.value[0], b.value[0])
	case isOpen(a.value[0]):
		return false, a.value[0]
	case isOpen(b.value[0]):
		return false, b.value[0]
	case t.Kind == model.Enum:
		return t.Values[a.value[0]] == b.typ.Values[b.value[0]], 0
	case t.Kind == model.Optional && a.value[0] == 1 && b.value[0] == 1:
		return equal(a.sub(t.Elem, 1), b.sub(b.typ.Elem, 1))
	}
	return a.value[0] == b.value[0], 0
}

// overlap says how far two versions of a type have the same values, by name.
type overlap uint8

const (
	whole overlap = iota
	partial
	disjoint // in at least one field
)

func overlapOf(a, b *model.Type) overlap {
	switch {
	case a == nil || b == nil:
		return partial
	case a.Kind != b.Kind || a.Duration != b.Duration:
		return disjoint
	case a.Kind == model.Record || a.Kind == model.Array:
		list, _ := matching([2]part{{a, make(model.Value, a.Size)}, {b, make(model.Value, b.Size)}})
		least := whole
		for _, sub := range list {
			least = max(least, overlapOf(sub[older].typ, sub[newer].typ))
		}
		return least
	case a.Kind == model.Optional:
		return overlapOf(a.Elem, b.Elem)
	case a.Lo == b.Lo && a.Hi == b.Hi && sorted(a.Values) == sorted(b.Values):
		return whole
	case a.Lo > b.Hi || b.Lo > a.Hi, a.Kind == model.Enum && !slices.ContainsFunc(a.Values, func(v string) bool { return slices.Contains(b.Values, v) }):
		return disjoint
	}
	return partial
}
