package explore

import (
	"math"
	"math/bits"
	"slices"
)

// An instance's steps depend only on its neighbourhood: its own state, its queues and its observers. In a system of
// many parts there are far fewer neighbourhoods than states. So a worker remembers, for each, which bits each step
// flips, and finds all those successors with one look-up and hardly a branch.

const (
	maxNeighbourhoods = 1 << 15
	maxFlips          = 1 << 17
	// A full memo is given up for good unless it was used this many times for each entry.
	worthwhileUses = 8
	// stride is how many words of flips are applied at a time, whether or not there are that many.
	stride = 4
)

// neighbourhoods is a worker's memo for one instance, valid for one layout.
type neighbourhoods struct {
	pieces  []piece
	entries []neighbourhood // a hash table with linear probing, at most half full
	shift   uint
	// For each step, flips has a state's worth of words (the state xor its successor), and duties has one item.
	// flips ends with a stride of padding, so that no stride runs off the end.
	flips  []uint64
	duties []uint16

	count, uses int
}

// piece is some bits of a state. Rotated, the pieces of a neighbourhood do not overlap, so its key is exact, not a hash.
type piece struct {
	mask           uint64
	word, rotation int
}

// neighbourhood has the steps from start on; an unused entry has no facts.
type neighbourhood struct {
	key   uint64
	start uint32
	steps uint16
	facts facts
}

// useNeighbourhoods gives a memo to each machine that lacks one and may have one.
func (e *expander) useNeighbourhoods() {
	for i := range e.machines {
		in := &e.machines[i]
		if in.near == nil && !in.nearDisabled {
			in.near = newNeighbourhoods(e.neighbourFields(in), e.batch.words)
			in.nearDisabled = in.near == nil
		}
	}
}

// neighbourFields returns the fields that an instance's steps read or write. Some may be repeated or empty.
func (m *memo) neighbourFields(in *instance) []field {
	fields := []field{in.field}
	for i := range m.queues {
		if q := &m.queues[i]; q.From.Instance == in.model || q.To.Instance == in.model {
			fields = append(fields, q.field, q.budget, q.copies)
		}
	}
	for i := range m.instances {
		if other := &m.instances[i]; slices.Contains(other.model.Subjects, in.model) {
			fields = append(fields, other.field)
		}
	}
	return fields
}

// newNeighbourhoods returns an empty memo, or nil if the fields do not fit in a key.
func newNeighbourhoods(fields []field, words int) *neighbourhoods {
	var byField []piece
	byWord := make([]piece, words)
	for _, f := range fields {
		p := piece{mask: uint64(f.mask) << f.shift, word: int(f.word)}
		if !slices.Contains(byField, p) {
			byField = append(byField, p)
			byWord[p.word].word = p.word
			byWord[p.word].mask |= p.mask
		}
	}
	// A piece for each word makes a key sooner; a piece for each field is likelier to fit.
	for _, pieces := range [][]piece{byWord, byField} {
		pieces = slices.DeleteFunc(pieces, func(p piece) bool { return p.mask == 0 })
		if chooseRotations(pieces) {
			n := &neighbourhoods{pieces: pieces}
			n.reset(64)
			return n
		}
	}
	return nil
}

// chooseRotations looks for rotations under which the pieces do not overlap, and reports whether it found them.
func chooseRotations(pieces []piece) bool {
	taken := uint64(0)
	for i := range pieces {
		p := &pieces[i]
		first := -bits.TrailingZeros64(p.mask)
		for p.rotation = first; bits.RotateLeft64(p.mask, p.rotation)&taken != 0; p.rotation++ {
			if p.rotation == first+63 {
				return false
			}
		}
		taken |= bits.RotateLeft64(p.mask, p.rotation)
	}
	return true
}

func (n *neighbourhoods) reset(entries int) {
	*n = neighbourhoods{
		pieces:  n.pieces,
		entries: make([]neighbourhood, entries),
		shift:   hashShift(entries),
		flips:   make([]uint64, stride),
	}
}

func (n *neighbourhoods) key(state []uint64) (key uint64) {
	for _, p := range n.pieces {
		key |= bits.RotateLeft64(state[p.word]&p.mask, p.rotation)
	}
	return key
}

func (n *neighbourhoods) home(key uint64) uint64 {
	return (key ^ key>>31) * fibonacci >> (n.shift & 63)
}

// find returns the entry with a key, or the free one where it would go.
func (n *neighbourhoods) find(key uint64) *neighbourhood {
	for at := n.home(key); ; at++ {
		if entry := &n.entries[at&uint64(len(n.entries)-1)]; entry.key == key || entry.facts == 0 {
			return entry
		}
	}
}

// activity is a machine that may have steps, and those steps if they were found at once.
type activity struct {
	machine int
	known   *neighbourhood
}

// activeMachines returns the machines that are not known to be idle, and the facts that the memos have at hand.
func (e *expander) activeMachines(state []uint64) ([]activity, facts) {
	active := e.active
	count := 0
	var seen facts
	for i := range e.machines {
		if n := e.machines[i].near; n != nil {
			key := n.key(state)
			if entry := &n.entries[n.home(key)]; entry.key == key && entry.facts != 0 {
				n.uses++
				seen |= entry.facts
				// Which machines are idle is unpredictable, so filter without a branch.
				active[count] = activity{i, entry}
				count += oneIfNonZero(uint64(entry.steps))
				continue
			}
		}
		active[count] = activity{machine: i}
		count++
	}
	return active[:count], seen
}

// recallSteps is steps, by way of the memo.
func (e *expander) recallSteps(state []uint64, in *instance) facts {
	n := in.near
	entry := n.find(n.key(state))
	if entry.facts == 0 {
		return e.learnSteps(state, in, entry)
	}
	n.uses++
	e.flip(state, n, entry)
	return entry.facts
}

// flip appends the successors that a neighbourhood's steps lead to.
func (e *expander) flip(state []uint64, n *neighbourhoods, entry *neighbourhood) {
	b := &e.batch
	count := int(entry.steps)
	b.reserve(count + stride)
	flips := n.flips[int(entry.start)*len(state):]
	next := b.states[b.count*len(state):]
	if len(state) <= 2 {
		// Unrolled for one word or two. Writing a whole stride, of which the excess is scratch,
		// mostly makes this a single pass, with a branch that can be predicted.
		first := state[0]
		last := state[len(state)-1]
		end := count * len(state)
		for i := 0; i < end; i += stride {
			from := (*[stride]uint64)(flips[i:])
			to := (*[stride]uint64)(next[i:])
			to[0] = from[0] ^ first
			to[1] = from[1] ^ last
			to[2] = from[2] ^ first
			to[3] = from[3] ^ last
		}
	} else {
		for range count {
			for i, word := range state {
				next[i] = flips[i] ^ word
			}
			flips = flips[len(state):]
			next = next[len(state):]
		}
	}
	if e.keepDuties {
		copy(b.duties[b.count:], n.duties[entry.start:][:count])
	}
	b.count += count
}

// learnSteps is steps, and fills a free entry with them.
func (e *expander) learnSteps(state []uint64, in *instance, entry *neighbourhood) facts {
	n := in.near
	b := &e.batch
	first := b.count
	seen := e.steps(state, in)
	count := b.count - first
	if e.outgrown || count > math.MaxUint16 {
		return seen
	}
	*entry = neighbourhood{key: n.key(state), start: uint32(len(n.duties)), steps: uint16(count), facts: seen | remembered}
	n.flips = n.flips[:len(n.flips)-stride]
	for i, word := range b.filled()[first*b.words:] {
		n.flips = append(n.flips, word^state[i%b.words])
	}
	n.flips = append(n.flips, make([]uint64, stride)...)
	n.duties = append(n.duties, b.duties[first:b.count]...)
	n.count++

	switch {
	case n.seldomHit():
		in.near = nil
		in.nearDisabled = true
	case n.full():
		n.reset(len(n.entries))
	default:
		n.keepSparse()
	}
	return seen
}

func (n *neighbourhoods) full() bool { return n.count == maxNeighbourhoods || len(n.flips) >= maxFlips }

// seldomHit reports whether the memo costs more than it saves. That is judged when it is full, and once before.
func (n *neighbourhoods) seldomHit() bool {
	if n.full() {
		return n.uses < worthwhileUses*n.count
	}
	return n.count == maxNeighbourhoods/4 && n.uses < n.count
}

// keepSparse doubles the table early, since a search that goes past its first place is a mispredicted branch.
func (n *neighbourhoods) keepSparse() {
	if 8*n.count <= len(n.entries) || len(n.entries) >= 2*maxNeighbourhoods {
		return
	}
	old := n.entries
	n.entries = make([]neighbourhood, 2*len(old))
	n.shift--
	for _, entry := range old {
		if entry.facts != 0 {
			*n.find(entry.key) = entry
		}
	}
}
