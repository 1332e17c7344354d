package explore

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

const (
	// chunkStates is how many places for states a worker claims at a time.
	chunkStates = 1024
	// A search of the table starts at a multiple of bucketSlots.
	bucketSlots = 4
	// maxSlots keeps an index, plus one, within a slot.
	maxSlots = 1 << 32
)

// store is the set of visited states. Each is kept whole, once, in a list; its place there is its index.
// A hash table of 32-bit slots finds it: the low bits of a slot are an index plus one, and the bits
// to spare repeat part of the hash, which saves most trips to the list.
//
// Workers add states concurrently. Everything else happens while they are stopped.
type store struct {
	words    int
	list     memory.Array[uint64]
	table    memory.Array[uint32]
	capacity uint32

	_       [64]byte // keeps the counter below out of the cache line of what every probe reads
	claimed atomic.Uint32
}

// span is a run of indexes.
type span struct{ start, end uint32 }

func (s span) size() int { return int(s.end - s.start) }

func (s *store) state(index uint32) []uint64 {
	return s.list.Items[int(index)*s.words:][:s.words]
}

// room is how many states a table of that many slots may find before probing gets slow.
func room(slots int) int { return slots / 32 * 25 }

func hashState(state []uint64) uint64 {
	hash := hashWords(state[0], state[len(state)-1])
	for i := 1; i < len(state)-1; i++ {
		hash = hashWords(hash, state[i])
	}
	return hash
}

func hashWords(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x2d358dccaa6c78a5, b^0x8bb84b93962eacc9)
	return (hi ^ lo) * 0x9e3779b97f4a7c15
}

// probe is a worker's copy of what it needs to search the table.
type probe struct {
	table     []uint32
	shift     uint   // takes a hash to its first slot
	indexMask uint32 // also wraps a position in the table
}

func (s *store) probe() probe {
	slots := len(s.table.Items)
	return probe{s.table.Items, uint(bits.LeadingZeros64(uint64(slots - 1))), uint32(slots - 1)}
}

func (p *probe) home(hash uint64) uint32 { return uint32(hash>>(p.shift&63)) &^ (bucketSlots - 1) }
func (p *probe) tag(hash uint64) uint32  { return uint32(hash) &^ p.indexMask }

// adder adds one worker's states to the store.
type adder struct {
	store *store
	free  span   // what is left of its chunk
	added []span // since the level began
	from  uint32 // the start of the states in its chunk that are not in added yet
	count int    // states added since the worker last reported

	hashes  []uint64
	indexes []uint32 // of the last batch
	wrong   []uint32
	homes   []uint32
}

// add finds or adds each of a batch of states, and leaves their indexes in a.indexes.
// It returns false, having added only some, if the store must grow first.
func (a *adder) add(batch []uint64) bool {
	p, words, list := a.store.probe(), a.store.words, a.store.list.Items
	n := len(batch) / words
	a.prepare(batch, n)
	hashes, indexes := a.hashes, a.indexes
	p.guess(indexes, hashes)
	wrong := a.wrongGuesses(batch)
	a.homes = a.homes[:0]
	for _, i := range wrong {
		a.homes = append(a.homes, p.home(hashes[i]))
	}
	memory.PrefetchForWrite(p.table, a.homes)
	for _, i := range wrong {
		hash := hashes[i]
		state, tag := batch[int(i)*words:][:words], p.tag(hash)
		for at := p.home(hash); ; at = (at + 1) & p.indexMask {
			slot := atomic.LoadUint32(&p.table[at])
			if slot == 0 {
				if a.free.start == a.free.end && !a.claim() {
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
				slot = atomic.LoadUint32(&p.table[at])
			}
			if index := slot&p.indexMask - 1; slot&^p.indexMask == tag && sameState(list[int(index)*words:][:words], state) {
				indexes[i] = index
				break
			}
		}
	}
	return true
}

// The next three functions settle most states of a batch. They have no branch that depends on what they load,
// so the processor runs ahead and the cache misses overlap.

// prepare hashes n states and loads their buckets.
func (a *adder) prepare(batch []uint64, n int) {
	a.hashes, a.indexes = slices.Grow(a.hashes[:0], n)[:n], slices.Grow(a.indexes[:0], n)[:n]
	hashBatch(a.hashes, batch, a.store.words)
	table, shift, indexes := a.store.table.Items, a.store.probe().shift, a.indexes
	for i, hash := range a.hashes[:len(indexes)] {
		indexes[i] = atomic.LoadUint32(&table[hash>>(shift&63)])
	}
}

// guess gives each state the index in its bucket that has its tag, or else 0.
func (p *probe) guess(indexes []uint32, hashes []uint64) {
	local := *p
	for i, hash := range hashes[:len(indexes)] {
		bucket, tag := (*[bucketSlots]uint32)(local.table[local.home(hash):]), local.tag(hash)
		// With the tag taken out, a slot that has it is an index plus one, and less than any other; an empty one wraps round.
		least := min(atomic.LoadUint32(&bucket[0])^tag-1, atomic.LoadUint32(&bucket[1])^tag-1,
			atomic.LoadUint32(&bucket[2])^tag-1, atomic.LoadUint32(&bucket[3])^tag-1)
		if least >= local.indexMask {
			least = 0
		}
		indexes[i] = least
	}
}

// wrongGuesses returns the positions in the batch of the states that are not at a.indexes.
func (a *adder) wrongGuesses(batch []uint64) []uint32 {
	words, list, indexes := a.store.words, a.store.list.Items, a.indexes
	a.wrong = slices.Grow(a.wrong[:0], len(indexes))[:len(indexes)]
	wrong, n := a.wrong, 0
	if a.store.claimed.Load() == 0 {
		return append(wrong[:0], 0) // the first state comes alone, and place 0 is not a state yet
	}
	for i, index := range indexes {
		wrong[i] = uint32(list[int(index)*words])
	}
	for i, index := range indexes {
		wrong[n] = uint32(i)
		d := difference(list[int(index)*words:][:words], batch[i*words:][:words])
		n += int((d | -d) >> 63)
	}
	return wrong[:n]
}

func hashBatch(hashes, batch []uint64, words int) {
	if words > 2 {
		for i := range hashes {
			hashes[i] = hashState(batch[i*words:][:words])
		}
		return
	}
	for i := range hashes {
		hashes[i] = hashWords(batch[i*words], batch[i*words+words-1])
	}
}

// copyState and difference do without a loop or a call for the usual one or two words.
func copyState(to, from []uint64) {
	last := len(from) - 1
	to[0], to[last] = from[0], from[last]
	for i := 1; i < last; i++ {
		to[i] = from[i]
	}
}

func sameState(a, b []uint64) bool { return difference(a, b) == 0 }

func difference(a, b []uint64) uint64 {
	last := len(b) - 1
	d := (a[0] ^ b[0]) | (a[last] ^ b[last])
	for i := 1; i < last; i++ {
		d |= a[i] ^ b[i]
	}
	return d
}

func (a *adder) claim() bool {
	for {
		start := a.store.claimed.Load()
		if start+chunkStates > a.store.capacity {
			return false
		}
		if a.store.claimed.CompareAndSwap(start, start+chunkStates) {
			a.seal()
			a.free, a.from = span{start, start + chunkStates}, start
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
	for i, hash := range a.hashes {
		a.indexes[i] = p.home(hash)
	}
	memory.PrefetchForWrite(p.table, a.indexes)
	for i, hash := range a.hashes {
		at, slot := p.home(hash), p.tag(hash)|(states.start+uint32(i)+1)
		for atomic.LoadUint32(&p.table[at]) != 0 || !atomic.CompareAndSwapUint32(&p.table[at], 0, slot) {
			at = (at + 1) & p.indexMask
		}
	}
}
