package explore

import (
	"slices"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

// adder adds one worker's states to the store.
//
// Looking up a state costs two cache misses, one in the table and one in the list. So a batch goes through several
// passes with no branch that depends on what they load: the processor runs ahead, and the misses overlap.
// That settles most states that are stored already. Only the rest are probed for one by one.
type adder struct {
	store *store
	free  span   // what is left of its chunk
	added []span // since the level began
	from  uint32 // the start of the states in its chunk that are not in added yet
	count int    // states added since the worker last published its count

	indexes []uint32 // of the last batch

	// Scratch for one batch.
	hashes []uint64
	wrong  []uint32
	homes  []uint32
	sink   uint64 // takes the values of prefetching loads, which the compiler would otherwise drop
}

// add finds or adds each of a batch of states, and leaves their indexes in a.indexes.
// It returns false, having added only some, if the store must grow first.
func (a *adder) add(batch []uint64) bool {
	p := a.store.probe()
	words := a.store.words
	list := a.store.list.Items
	a.prepare(batch, len(batch)/words)
	hashes := a.hashes
	indexes := a.indexes
	p.guess(indexes, hashes)
	wrong := a.wrongGuesses(batch)
	a.homes = a.homes[:0]
	for _, i := range wrong {
		a.homes = append(a.homes, p.home(hashes[i]))
	}
	memory.PrefetchForWrite(p.table, a.homes)
	for _, i := range wrong {
		hash := hashes[i]
		state := batch[int(i)*words:][:words]
		tag := p.tag(hash)
		for at := p.home(hash); ; at = (at + 1) & p.indexMask {
			slot := atomic.LoadUint32(&p.table[at])
			if slot == 0 {
				if a.free.start == a.free.end && !a.claimChunk() {
					return false
				}
				index := a.free.start
				copyState(list[int(index)*words:][:words], state)
				if atomic.CompareAndSwapUint32(&p.table[at], 0, tag|(index+1)) {
					indexes[i] = index
					a.free.start++
					a.count++
					break
				}
				slot = atomic.LoadUint32(&p.table[at]) // another worker took it, perhaps for this very state
			}
			index := slot&p.indexMask - 1
			if slot&^p.indexMask == tag && sameState(list[int(index)*words:][:words], state) {
				indexes[i] = index
				break
			}
		}
	}
	return true
}

// prepare hashes n states and prefetches their buckets.
func (a *adder) prepare(batch []uint64, n int) {
	a.hashes = slices.Grow(a.hashes[:0], n)[:n]
	a.indexes = slices.Grow(a.indexes[:0], n)[:n]
	hashBatch(a.hashes, batch, a.store.words)
	a.prefetchBuckets()
}

// prefetchBuckets loads the bucket of each of a.hashes, only to bring it into the processor's cache.
func (a *adder) prefetchBuckets() {
	p := a.store.probe()
	sum := uint32(0)
	for _, hash := range a.hashes {
		sum += atomic.LoadUint32(&p.table[hash>>(p.shift&63)])
	}
	a.sink += uint64(sum)
}

// prefetchGuesses loads the state at each of a.indexes, only to bring it into the processor's cache.
func (a *adder) prefetchGuesses() {
	words := a.store.words
	list := a.store.list.Items
	sum := uint64(0)
	for _, index := range a.indexes {
		sum += list[int(index)*words]
	}
	a.sink += sum
}

// wrongGuesses returns the positions in the batch of the states that are not at a.indexes.
func (a *adder) wrongGuesses(batch []uint64) []uint32 {
	words := a.store.words
	list := a.store.list.Items
	indexes := a.indexes
	a.wrong = slices.Grow(a.wrong[:0], len(indexes))[:len(indexes)]
	wrong := a.wrong
	if a.store.claimed.Load() == 0 {
		return append(wrong[:0], 0) // the first state comes alone, and place 0 is not a state yet
	}
	a.prefetchGuesses()
	n := 0
	for i, index := range indexes {
		wrong[n] = uint32(i)
		n += oneIfNonZero(difference(list[int(index)*words:][:words], batch[i*words:][:words]))
	}
	return wrong[:n]
}

// claimChunk takes more places in the list, and reports whether there were any.
func (a *adder) claimChunk() bool {
	for {
		start := a.store.claimed.Load()
		if start+chunkStates > a.store.capacity {
			return false
		}
		if a.store.claimed.CompareAndSwap(start, start+chunkStates) {
			a.seal()
			a.free = span{start, start + chunkStates}
			a.from = start
			return true
		}
	}
}

// seal brings a.added up to date.
func (a *adder) seal() {
	if a.from < a.free.start {
		a.added = append(a.added, span{a.from, a.free.start})
		a.from = a.free.start
	}
}

// reindex enters states, which are all different, into a table that does not have them.
func (a *adder) reindex(states span) {
	p := a.store.probe()
	a.prepare(a.store.list.Items[int(states.start)*a.store.words:], states.size())
	homes := a.indexes
	for i, hash := range a.hashes {
		homes[i] = p.home(hash)
	}
	memory.PrefetchForWrite(p.table, homes)
	for i, hash := range a.hashes {
		at := p.home(hash)
		slot := p.tag(hash) | (states.start + uint32(i) + 1)
		// The load spares a slot that is taken the far dearer compare-and-swap.
		for atomic.LoadUint32(&p.table[at]) != 0 || !atomic.CompareAndSwapUint32(&p.table[at], 0, slot) {
			at = (at + 1) & p.indexMask
		}
	}
}
