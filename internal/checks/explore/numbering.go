package explore

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"sync"

	"github.com/sigtab/sigtab/internal/gen/model"
)

// numbering gives values the numbers 0, 1, 2... as they turn up. The workers share it.
// Which value gets which number depends on their timing, so no number may reach the output.
type numbering struct {
	mu    sync.Mutex
	data  []byte   // the encoded values, end to end
	ends  []int    // by number
	slots []uint32 // open addressing: a number plus one
}

var numberingSeed = maphash.MakeSeed()

func (n *numbering) number(v model.Value) uint32 {
	var buffer [256]byte
	key := encode(buffer[:0], v)
	hash := maphash.Bytes(numberingSeed, key)

	n.mu.Lock()
	defer n.mu.Unlock()
	if 2*len(n.ends) >= len(n.slots) {
		n.slots = make([]uint32, max(16, 2*len(n.slots)))
		for id := range uint32(len(n.ends)) {
			*n.slot(n.key(id), maphash.Bytes(numberingSeed, n.key(id))) = id + 1
		}
	}
	slot := n.slot(key, hash)
	if *slot == 0 {
		n.data = append(n.data, key...)
		n.ends = append(n.ends, len(n.data))
		*slot = uint32(len(n.ends))
	}
	return *slot - 1
}

func (n *numbering) slot(key []byte, hash uint64) *uint32 {
	for ; ; hash++ {
		slot := &n.slots[hash&uint64(len(n.slots)-1)]
		if *slot == 0 || bytes.Equal(n.key(*slot-1), key) {
			return slot
		}
	}
}

func (n *numbering) key(id uint32) []byte {
	start := 0
	if id > 0 {
		start = n.ends[id-1]
	}
	return n.data[start:n.ends[id]]
}

// value appends the value with that number to v.
func (n *numbering) value(v model.Value, id uint32) model.Value {
	n.mu.Lock()
	key := n.key(id)
	n.mu.Unlock()
	return decode(v, key)
}

// compare orders two numbers by their values.
func (n *numbering) compare(a, b uint32) int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return bytes.Compare(n.key(a), n.key(b))
}

func (n *numbering) count() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return len(n.ends)
}

// encode writes varints, with a length after each zero: absent records are long runs of them.
func encode(key []byte, v model.Value) []byte {
	for i := 0; i < len(v); {
		key = binary.AppendVarint(key, v[i])
		start := i
		if i++; v[start] == 0 {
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
			v, key = append(v, make(model.Value, key[1])...), key[2:]
			continue
		}
		n, size := binary.Varint(key)
		v, key = append(v, n), key[size:]
	}
	return v
}
