package explore

import (
	"math/bits"
	"slices"
)

const recentWords = 1 << 15

// recent is a worker's direct-mapped cache of states that are in the store, or in the batch on its way there. Steps
// that commute lead to one state by many orders, mostly within a short time, and this spares those a trip to memory.
// If a filtered batch is not stored after all, the cache must be dropped, or those states would be lost.
type recent struct {
	states []uint64
	shift  uint
}

// reset empties the cache. Since an entry cannot be empty, each gets a state that is stored.
func (r *recent) reset(stored []uint64) {
	entries := max(recentWords>>bits.Len(uint(len(stored)-1)), 2)
	r.states = slices.Repeat(stored, entries)
	r.shift = hashShift(entries)
}

// filter returns the batch, rearranged, without the states that are in the cache. It enters the rest.
// Hits are unpredictable, so it writes every state both to the cache and to the result, and has no branch.
func (r *recent) filter(batch []uint64, words int) []uint64 {
	states := r.states
	shift := r.shift & 63
	n := 0
	if words == 1 {
		for _, state := range batch {
			entry := &states[hashWords(state, state)>>shift]
			missed := oneIfNonZero(*entry ^ state)
			*entry = state
			batch[n] = state
			n += missed
		}
		return batch[:n]
	}
	for at := 0; at < len(batch); at += words {
		state := batch[at:][:words]
		entry := states[int(hashState(state)>>shift)*words:][:words]
		missed := oneIfNonZero(difference(entry, state))
		copyState(entry, state)
		copyState(batch[n:][:words], state)
		n += words * missed
	}
	return batch[:n]
}
