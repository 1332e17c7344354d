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

// neighbourhoods is a worker's memo for one instance.
type neighbourhoods struct {
	pieces  []piece
	entries []neighbourhood
	shift   uint
	flips   []uint64
	duties  []uint16

	count, uses int
}

// piece is some bits of a state. Rotated, the pieces of a neighbourhood lie side by side in its key.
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

// newNeighbourhoods returns an empty memo for an instance, or nil if a neighbourhood does not fit in a key.
func (w *worker) newNeighbourhoods(in *instance) *neighbourhoods {
	var fields []piece
	words := make([]piece, w.words)
	include := func(f field) {
		if p := (piece{mask: uint64(f.mask) << f.shift, word: int(f.word)}); !slices.Contains(fields, p) {
			fields, words[p.word] = append(fields, p), piece{mask: words[p.word].mask | p.mask, word: p.word}
		}
	}
	include(in.field)
	for i := range w.queues {
		if q := &w.queues[i]; q.From.Instance == in.model || q.To.Instance == in.model {
			include(q.field)
			include(q.budget)
		}
	}
	for i := range w.instances {
		if other := &w.instances[i]; slices.Contains(other.model.Subjects, in.model) {
			include(other.field)
		}
	}
	for _, pieces := range [][]piece{words, fields} {
		if pieces = slices.DeleteFunc(pieces, func(p piece) bool { return p.mask == 0 }); interlock(pieces) {
			n := &neighbourhoods{pieces: pieces}
			n.reset(64)
			return n
		}
	}
	return nil
}

// interlock looks for rotations under which the pieces do not overlap.
func interlock(pieces []piece) bool {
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
		pieces: n.pieces, entries: make([]neighbourhood, entries), shift: uint(bits.LeadingZeros64(uint64(entries - 1))),
		flips: make([]uint64, stride),
	}
}

func (n *neighbourhoods) key(state []uint64) (key uint64) {
	for _, p := range n.pieces {
		key |= bits.RotateLeft64(state[p.word]&p.mask, p.rotation)
	}
	return key
}

func (n *neighbourhoods) home(key uint64) uint64 {
	return (key ^ key>>31) * 0x9e3779b97f4a7c15 >> (n.shift & 63)
}

// find returns the entry with a key, or the free one where it would go.
func (n *neighbourhoods) find(key uint64) *neighbourhood {
	for at := n.home(key); ; at++ {
		if e := &n.entries[at&uint64(len(n.entries)-1)]; e.key == key || e.facts == 0 {
			return e
		}
	}
}

// activity is a machine that may have steps, and those steps if they were found at once.
type activity struct {
	machine int
	known   *neighbourhood
}

// survey notes the facts that the memos have at hand, and returns the machines that are not known to be idle.
func (w *worker) survey(x *expansion) []activity {
	state, active, count, all := x.state, w.active, 0, facts(0)
	for i := range w.machines {
		if n := w.machines[i].near; n != nil {
			key := n.key(state)
			if e := &n.entries[n.home(key)]; e.key == key && e.facts != 0 {
				n.uses++
				active[count], all = activity{i, e}, all|e.facts
				count += int(-uint32(e.steps) >> 31)
				continue
			}
		}
		active[count] = activity{machine: i}
		count++
	}
	x.facts |= all
	return active[:count]
}

// recallSteps is steps, by way of the memo.
func (w *worker) recallSteps(x *expansion, in *instance) {
	n := in.near
	e := n.find(n.key(x.state))
	if e.facts == 0 {
		w.learnSteps(x, in, e)
		return
	}
	n.uses++
	x.facts |= e.facts
	w.flip(x.state, n, e)
}

// flip appends the successors that a neighbourhood's steps lead to.
func (w *worker) flip(state []uint64, n *neighbourhoods, e *neighbourhood) {
	count := int(e.steps)
	for w.produced+count+stride > len(w.duties) {
		w.growBatch()
	}
	flips, next := n.flips[int(e.start)*len(state):], w.successors[w.produced*len(state):]
	if len(state) <= 2 {
		first, last := state[0], state[len(state)-1]
		for i, end := 0, count*len(state); i < end; i += stride {
			from, to := (*[stride]uint64)(flips[i:]), (*[stride]uint64)(next[i:])
			to[0], to[1], to[2], to[3] = from[0]^first, from[1]^last, from[2]^first, from[3]^last
		}
	} else {
		for range count {
			for i, word := range state {
				next[i] = flips[i] ^ word
			}
			flips, next = flips[len(state):], next[len(state):]
		}
	}
	if w.search.graph != nil {
		copy(w.duties[w.produced:], n.duties[e.start:][:count])
	}
	w.produced += count
}

func (w *worker) learnSteps(x *expansion, in *instance, e *neighbourhood) {
	n, first := in.near, w.produced
	alone := expansion{state: x.state, index: x.index}
	w.steps(&alone, in)
	if x.facts |= alone.facts; w.outgrown || w.produced-first > math.MaxUint16 {
		return
	}
	*e = neighbourhood{n.key(x.state), uint32(len(n.duties)), uint16(w.produced - first), alone.facts | known}
	n.flips, n.duties = n.flips[:len(n.duties)*w.words], append(n.duties, w.duties[first:w.produced]...)
	for i, word := range w.successors[first*w.words : w.produced*w.words] {
		n.flips = append(n.flips, word^x.state[i%w.words])
	}
	n.flips = append(n.flips, make([]uint64, stride)...) // so that a stride never runs off the end

	n.count++
	switch full := n.count == maxNeighbourhoods || len(n.flips) >= maxFlips; {
	case full && n.uses < worthwhileUses*n.count, n.count == maxNeighbourhoods/4 && n.uses < n.count:
		in.near, in.crowded = nil, true
	case full:
		n.reset(len(n.entries))
	default:
		n.spread()
	}
}

// spread keeps the table sparse, since a search that goes past its first place is a mispredicted branch.
func (n *neighbourhoods) spread() {
	if 8*n.count <= len(n.entries) || len(n.entries) >= 2*maxNeighbourhoods {
		return
	}
	old := n.entries
	n.entries, n.shift = make([]neighbourhood, 2*len(old)), n.shift-1
	for _, e := range old {
		if e.facts != 0 {
			*n.find(e.key) = e
		}
	}
}
