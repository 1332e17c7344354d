package explore

import (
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
// A hash table of 32-bit slots, with linear probing, finds it. The low bits of a slot are an index plus one.
// The bits to spare are a tag, which repeats part of the hash and saves most trips to the list.
//
// Workers add states concurrently, each through its adder. Everything else happens while they are stopped.
//
//   - A state is written to the list before its slot is set, and a slot that is set stays so.
//   - claimed <= capacity <= maxLoad(slots), so every probe ends at an empty slot.
//   - Workers claim places by the chunk, so the list has gaps. Only the spans that adders report are states.
type store struct {
	words    int
	list     memory.Array[uint64]
	table    memory.Array[uint32] // its length is a power of two
	capacity uint32

	_       [cacheLine]byte // keeps the counter below out of the cache line of what every probe reads
	claimed atomic.Uint32
}

// span is a run of indexes.
type span struct{ start, end uint32 }

func (s span) size() int { return int(s.end - s.start) }

func (s *store) state(index uint32) []uint64 {
	return s.list.Items[int(index)*s.words:][:s.words]
}

// maxLoad is how many states a table of that many slots may find before probing gets slow.
func maxLoad(slots int) int { return slots / 32 * 25 }

// probe is a worker's copy of what it needs to search the table.
type probe struct {
	table     []uint32
	shift     uint   // takes a hash to its first slot
	indexMask uint32 // also wraps a position in the table
}

func (s *store) probe() probe {
	slots := len(s.table.Items)
	return probe{s.table.Items, hashShift(slots), uint32(slots - 1)}
}

func (p *probe) home(hash uint64) uint32 { return uint32(hash>>(p.shift&63)) &^ (bucketSlots - 1) }
func (p *probe) tag(hash uint64) uint32  { return uint32(hash) &^ p.indexMask }

// guess gives each state the index in its bucket that has its tag, or else 0.
func (p *probe) guess(indexes []uint32, hashes []uint64) {
	local := *p // a copy can stay in registers, since no write to indexes can change it
	for i, hash := range hashes[:len(indexes)] {
		bucket := (*[bucketSlots]uint32)(local.table[local.home(hash):])
		tag := local.tag(hash)
		// A minimum searches the bucket without a branch. With the tag taken out, a slot that has it is an index
		// plus one, and less than any other; an empty one wraps round.
		least := min(
			(atomic.LoadUint32(&bucket[0])^tag)-1,
			(atomic.LoadUint32(&bucket[1])^tag)-1,
			(atomic.LoadUint32(&bucket[2])^tag)-1,
			(atomic.LoadUint32(&bucket[3])^tag)-1,
		)
		if least >= local.indexMask {
			least = 0
		}
		indexes[i] = least
	}
}
