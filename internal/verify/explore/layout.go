package explore

import (
	"cmp"
	"math/bits"
	"slices"
)

// maxFieldBits leaves the top bit of a number free for markers: see firstMarker.
const maxFieldBits = 31

// field is where one component's number lies in a packed state.
type field struct {
	word  uint32
	shift uint32
	mask  uint32
}

func (f field) get(state []uint64) uint32 { return uint32(state[f.word]>>(f.shift&63)) & f.mask }

// change replaces the number old, which the field must hold, by now, which must fit. Knowing old makes it one xor.
func (f field) change(state []uint64, old, now uint32) {
	state[f.word] ^= uint64(old^now) << (f.shift & 63)
}

// layout packs a number for each component into as few words as will do.
// Fields do not overlap or span words, and all other bits are zero, so equal states have equal words.
type layout struct {
	words  int
	fields []field
}

// newLayout gives each component the bits it needs, in at least minWords words.
// The bits left over are shared out too, because every later change of layout rewrites all states.
func newLayout(widths []int, minWords int) layout {
	order := make([]int, len(widths))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(widths[b], widths[a]) })

	l := layout{words: max(minWords, 1), fields: make([]field, len(widths))}
	members, free := distribute(order, widths, l.words)
	for members == nil {
		l.words++
		members, free = distribute(order, widths, l.words)
	}
	for word, components := range members {
		shift := 0
		for i, c := range components {
			left := len(components) - i
			extra := min((free[word]+left-1)/left, maxFieldBits-widths[c])
			free[word] -= extra
			l.fields[c] = field{uint32(word), uint32(shift), 1<<(widths[c]+extra) - 1}
			shift += widths[c] + extra
		}
	}
	return l
}

func (l layout) fits(needs []int) bool {
	return slices.EqualFunc(l.fields, needs, func(f field, need int) bool { return bits.Len32(f.mask) >= need })
}

// distribute puts each component in the emptiest word. It returns nil if one does not fit.
func distribute(order, widths []int, words int) (members [][]int, free []int) {
	members = make([][]int, words)
	free = slices.Repeat([]int{64}, words)
	for _, c := range order {
		word := slices.Index(free, slices.Max(free))
		free[word] -= widths[c]
		if free[word] < 0 {
			return nil, nil
		}
		members[word] = append(members[word], c)
	}
	return members, free
}

// conversion rewrites states from one layout to another: for each new word, where its fields come from.
type conversion [][]relocation

type relocation struct {
	from  field
	shift uint32
}

func newConversion(old, wide layout) conversion {
	c := make(conversion, wide.words)
	for component, f := range wide.fields {
		c[f.word] = append(c[f.word], relocation{old.fields[component], f.shift})
	}
	return c
}

// apply writes state into packed, which must not overlap it.
func (c conversion) apply(packed, state []uint64) {
	for i, fields := range c {
		word := uint64(0)
		for _, r := range fields {
			word |= uint64(r.from.get(state)) << (r.shift & 63)
		}
		packed[i] = word
	}
}
