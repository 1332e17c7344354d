package explore

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
)

const (
	pageValues = 512
	// Growing a table of bigTable slots could by itself pass the limit on memory.
	bigTable = 1 << 20
)

// interner gives values the numbers 0, 1, 2... as they turn up. The workers share it, and lock it only to add a value.
//
//   - A value has one number for good: its stored one if it was stored, and otherwise its direct one.
//   - A value is in its page before its slot is set, and tables and pages are replaced, never shrunk or cleared.
//     So a reader without the lock may miss a new value, but never gets a wrong number.
//   - Which value gets which number depends on the workers' timing, so no number may reach the output.
type interner struct {
	// slots is a hash table like the store's: a number plus one, and above it part of the hash.
	slots  atomic.Pointer[[]uint32]
	pages  atomic.Pointer[[]*page]
	afford func(bytes int) bool
	direct direct
	// packing is set for good when the last value that direct could pack has been stored.
	packing atomic.Bool

	_     [cacheLine]byte
	mu    sync.Mutex
	count int
	_     [cacheLine]byte
}

// page holds encoded values, end to end. Pages keep a big interner from being copied as it grows.
type page struct {
	data   atomic.Pointer[[]byte]
	bounds [pageValues + 1]uint32
}

var internSeed = maphash.MakeSeed()

func newInterners(n int, afford func(bytes int) bool) []interner {
	all := make([]interner, n)
	for i := range all {
		all[i].slots.Store(new(make([]uint32, 16)))
		all[i].pages.Store(new([]*page))
		all[i].afford = afford
	}
	return all
}

// intern returns the value's number, and gives it one if it has none.
func (n *interner) intern(v model.Value) uint32 {
	var buffer [256]byte
	key := encode(buffer[:0], v)
	hash := maphash.Bytes(internSeed, key)
	packing := n.packing.Load() // first, or the value could be stored just after it was not found
	if _, id, found := n.find(key, hash); found {
		return id
	}
	if packing {
		if id, ok := n.direct.pack(v); ok {
			return id
		}
	}

	n.mu.Lock()
	defer n.mu.Unlock()
	n.growTable()
	slot, id, found := n.find(key, hash)
	if found {
		return id
	}
	if n.packing.Load() {
		if id, ok := n.direct.pack(v); ok {
			return id
		}
	}
	id = n.append(key)
	atomic.StoreUint32(slot, slotFor(id, hash, len(*n.slots.Load())))
	if n.direct != nil && n.count == manyValues {
		n.packing.Store(true)
	}
	return id
}

// bits returns how many bits the numbers given so far may take.
func (n *interner) bits() int {
	if n.packing.Load() {
		return maxFieldBits
	}
	return bits.Len(uint(max(n.count-1, 0)))
}

func slotFor(id uint32, hash uint64, slots int) uint32 {
	return uint32(hash>>32)&^uint32(slots-1) | (id + 1)
}

// find returns the key's number, or the slot where it would go.
func (n *interner) find(key []byte, hash uint64) (slot *uint32, id uint32, found bool) {
	slots := *n.slots.Load()
	mask := uint32(len(slots) - 1)
	for at := uint32(hash); ; at++ {
		slot = &slots[at&mask]
		entry := atomic.LoadUint32(slot)
		if entry == 0 {
			return slot, 0, false
		}
		id = entry&mask - 1
		if entry == slotFor(id, hash, len(slots)) && bytes.Equal(n.key(id), key) {
			return slot, id, true
		}
	}
}

// growTable doubles a table that is getting full. If there is no memory for that, the search is about to stop, and there is room until then.
func (n *interner) growTable() {
	size := len(*n.slots.Load())
	if n.count < size/4*3 {
		return
	}
	if size >= bigTable && n.count < size/8*7 && !n.afford(8*size) {
		return
	}
	slots := make([]uint32, 2*size)
	mask := uint64(2*size - 1)
	// Hashing a page before entering it keeps the second loop short, so that its cache misses overlap.
	var hashes [pageValues]uint64
	for first := 0; first < n.count; first += pageValues {
		batch := hashes[:min(pageValues, n.count-first)]
		for i := range batch {
			batch[i] = maphash.Bytes(internSeed, n.key(uint32(first+i)))
		}
		for i, hash := range batch {
			at := hash
			for slots[at&mask] != 0 {
				at++
			}
			slots[at&mask] = slotFor(uint32(first+i), hash, len(slots))
		}
	}
	n.slots.Store(&slots)
}

func (n *interner) append(key []byte) (id uint32) {
	pages := *n.pages.Load()
	i := n.count % pageValues
	if i == 0 {
		fresh := &page{}
		likely := uint32(0) // its size: a little more than the last page's
		if len(pages) > 0 {
			likely = pages[len(pages)-1].bounds[pageValues] / 8 * 9
		}
		fresh.data.Store(new(make([]byte, likely)))
		pages = append(pages, fresh)
		n.pages.Store(new(pages))
	}
	p := pages[len(pages)-1]
	data := *p.data.Load()
	start := int(p.bounds[i])
	if start+len(key) > len(data) {
		data = append(data[:start:start], make([]byte, start/2+len(key))...)
		p.data.Store(new(data))
	}
	copy(data[start:], key)
	p.bounds[i+1] = uint32(start + len(key))
	n.count++
	return uint32(n.count - 1)
}

func (n *interner) key(id uint32) []byte {
	p := (*n.pages.Load())[id/pageValues]
	return (*p.data.Load())[p.bounds[id%pageValues]:p.bounds[id%pageValues+1]]
}

// value appends the value with that number to v.
func (n *interner) value(v model.Value, id uint32) model.Value {
	if n.isDirect(id) {
		return n.direct.unpack(v, id)
	}
	return decode(v, n.key(id))
}

func (n *interner) isDirect(id uint32) bool { return id&directBit != 0 && n.direct != nil }

// compare orders two numbers by their values.
func (n *interner) compare(a, b uint32) int {
	key := func(id uint32) []byte {
		if n.isDirect(id) {
			return encode(nil, n.direct.unpack(nil, id))
		}
		return n.key(id)
	}
	return bytes.Compare(key(a), key(b))
}

// encode writes varints, with a length after each zero: absent records are long runs of them.
func encode(key []byte, v model.Value) []byte {
	for i := 0; i < len(v); {
		key = binary.AppendVarint(key, v[i])
		start := i
		i++
		if v[start] == 0 {
			for i < len(v) && v[i] == 0 && i-start < 255 {
				i++
			}
			key = append(key, byte(i-start))
		}
	}
	return key
}

func decode(v model.Value, key []byte) model.Value {
	for len(key) > 0 {
		if key[0] == 0 {
			v = append(v, make(model.Value, key[1])...)
			key = key[2:]
			continue
		}
		n, size := binary.Varint(key)
		v = append(v, n)
		key = key[size:]
	}
	return v
}
