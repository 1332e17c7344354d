package explore

import (
	"math/bits"
	"slices"
)

const recentWords = 1 << 15

// recent is a worker's cache of states that are in the store, or in the batch on its way there. Steps that
// commute lead to one state by many orders, mostly within a short time, and this spares those a trip to memory.
type recent struct {
	states []uint64
	shift  uint
}

// reset empties the cache. Since an entry cannot be empty, each gets a state that is stored.
func (r *recent) reset(stored []uint64) {
	entries := max(recentWords>>bits.Len(uint(len(stored)-1)), 2)
	r.states, r.shift = slices.Repeat(stored, entries), uint(bits.LeadingZeros64(uint64(entries-1)))
}

// filter returns the batch, rearranged, without the states that are in the cache. It enters the rest.
func (r *recent) filter(batch []uint64, words int) []uint64 {
	states, shift, n := r.states, r.shift&63, 0
	if words == 1 {
		for _, state := range batch {
			entry := &states[hashWords(state, state)>>shift]
			d := *entry ^ state
			*entry, batch[n] = state, state
			n += int((d | -d) >> 63)
		}
		return batch[:n]
	}
	for at := 0; at < len(batch); at += words {
		state := batch[at:][:words]
		entry := states[int(hashState(state)>>shift)*words:][:words]
		d := difference(entry, state)
		copyState(entry, state)
		copyState(batch[n:][:words], state)
		n += words & int(int64(d|-d)>>63)
	}
	return batch[:n]
}
