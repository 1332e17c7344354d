package explore

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/gen/model"
)

// An instance's steps depend only on its neighbourhood: its own state, its queues and its observers. In a system of
// many parts there are far fewer neighbourhoods than states. So a worker remembers, for each, which bits each step
// flips, and finds all those successors with one look-up and hardly a branch.

const (
	maxNeighbourhoods = 1 << 15
	maxFlips          = 1 << 19
	// A full memo is given up for good unless it was used this many times for each entry.
	worthwhileUses = 8
	// stride is how many words of flips are applied at a time, whether or not there are that many.
	stride = 4
)

// neighbourhoods is a worker's memo for one instance.
type neighbourhoods struct {
	mask    []uint64 // the neighbourhood's bits
	entries []neighbourhood
	keys    []uint64 // by entry: a state with the mask applied
	shift   uint
	flips   []uint64
	duties  []uint16

	count, uses int
}

// neighbourhood has the steps from start to end; an unused entry has no facts.
type neighbourhood struct {
	start, end uint32
	facts      facts
}

// newNeighbourhoods returns an empty memo for an instance.
func (w *worker) newNeighbourhoods(in *instance) *neighbourhoods {
	n := &neighbourhoods{mask: make([]uint64, w.words)}
	include := func(f field) { n.mask[f.word] |= uint64(f.mask) << f.shift }
	include(in.field)
	for i := range w.queues {
		if q := &w.queues[i]; q.From.Instance == in.model || q.To.Instance == in.model {
			include(q.field)
			include(q.budget)
		}
	}
	for i := range w.instances {
		if other := &w.instances[i]; other.model.Machine.Role == model.Observer && slices.Contains(other.model.Subjects, in.model) {
			include(other.field)
		}
	}
	n.reset(64)
	return n
}

func (n *neighbourhoods) reset(entries int) {
	*n = neighbourhoods{
		mask: n.mask, entries: make([]neighbourhood, entries), keys: make([]uint64, entries*len(n.mask)),
		shift: uint(bits.LeadingZeros64(uint64(entries - 1))), flips: make([]uint64, stride), duties: make([]uint16, stride),
	}
}

// find returns the place of the state's neighbourhood, or the free one where it would go.
func (n *neighbourhoods) find(state []uint64) int {
	mask, hash := n.mask[:len(state)], uint64(0)
	for i, word := range state {
		hash = (bits.RotateLeft64(hash, 29) ^ word&mask[i]) * 0x9e3779b97f4a7c15
	}
	for at := int(hash >> (n.shift & 63)); ; at = (at + 1) & (len(n.entries) - 1) {
		key, d := n.keys[at*len(state):][:len(state)], uint64(0)
		for i, word := range state {
			d |= key[i] ^ word&mask[i]
		}
		if d == 0 || n.entries[at].facts == 0 {
			return at
		}
	}
}

// recallSteps is steps, by way of the memo.
func (w *worker) recallSteps(x *expansion, in *instance) {
	n, state := in.near, x.state
	at := n.find(state)
	e := n.entries[at]
	if e.facts == 0 {
		w.learnSteps(x, in, at)
		return
	}
	n.uses++
	x.facts |= e.facts
	count := int(e.end - e.start)
	for w.produced+count+stride > len(w.duties) {
		w.growBatch()
	}
	flips, next := n.flips[int(e.start)*len(state):], w.successors[w.produced*len(state):]
	if len(state) <= 2 {
		first, last := state[0], state[len(state)-1]
		for i, end := 0, max(count*len(state), 1); i < end; i += stride {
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
		copy(w.duties[w.produced:], n.duties[e.start:e.end])
	}
	w.produced += count
}

func (w *worker) learnSteps(x *expansion, in *instance, at int) {
	n, first := in.near, w.produced
	alone := expansion{state: x.state, index: x.index}
	w.steps(&alone, in)
	if x.facts |= alone.facts; w.outgrown {
		return
	}
	// The lists end in padding, so that a stride never runs off them.
	start := len(n.duties) - stride
	n.flips, n.duties = n.flips[:start*w.words], append(n.duties[:start], w.duties[first:w.produced]...)
	for i, word := range w.successors[first*w.words : w.produced*w.words] {
		n.flips = append(n.flips, word^x.state[i%w.words])
	}
	n.put(at, x.state, neighbourhood{uint32(start), uint32(len(n.duties)), alone.facts | known})
	n.flips, n.duties = append(n.flips, make([]uint64, stride)...), append(n.duties, make([]uint16, stride)...)

	switch n.count++; {
	case n.count < maxNeighbourhoods && len(n.flips) < maxFlips:
		n.spread()
	case n.uses < worthwhileUses*n.count:
		in.near, in.crowded = nil, true
	default:
		n.reset(len(n.entries))
	}
}

func (n *neighbourhoods) put(at int, state []uint64, e neighbourhood) {
	n.entries[at] = e
	for i, word := range state {
		n.keys[at*len(state)+i] = word & n.mask[i]
	}
}

// spread keeps the table sparse, since a search that goes past its first place is a mispredicted branch.
func (n *neighbourhoods) spread() {
	if 8*n.count <= len(n.entries) || len(n.entries) >= 2*maxNeighbourhoods {
		return
	}
	entries, keys, words := n.entries, n.keys, len(n.mask)
	n.entries, n.keys, n.shift = make([]neighbourhood, 2*len(entries)), make([]uint64, 2*len(keys)), n.shift-1
	for i, e := range entries {
		if key := keys[i*words:][:words]; e.facts != 0 {
			n.put(n.find(key), key, e)
		}
	}
}
