package explore

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

// contents numbers what one queue can hold. A long lossy queue has millions of contents, so the workers share
// what is known of them, and each is kept as shorter contents plus one message. Number 0 is the empty queue.
//
// Workers read without a lock. The arrays move only while the workers are stopped, so whatever
// would not fit in them comes back as noRoom.
type contents struct {
	capacity uint32
	nodes    memory.Array[node]
	slots    memory.Array[uint32] // open addressing: the number of the node with a given prefix and last message
	losses   memory.Array[uint32] // lists of numbers, each after its length

	_         [64]byte
	mu        sync.Mutex // for adding a node
	count     uint32
	lossesEnd atomic.Int64 // claimed so far, which may be more than fits
	_         [64]byte
}

// node is some contents. Its tail and losses are worked out when first needed. They and pushed are shared, so atomic.
type node struct {
	pushed       uint64 // the message last sent on top of it, and the number of the result
	prefix, last uint32
	head, length uint32
	tail         uint32 // the number of the contents without the head, plus one
	losses       uint32 // where the list of what a loss may leave starts
}

// Markers that stand where a number of contents would.
const (
	queueFull = marked + iota
	noRoom
)

// grow makes sure of room for more contents, and reports whether there was the memory.
func (c *contents) grow(s *search) bool {
	if c.count == 0 {
		c.count = 1
		c.lossesEnd.Store(1)
	}
	more := func(n int) int { return n + max(n/4, min(n, 1<<16), 16) }
	if end := int(c.lossesEnd.Load()); end >= len(c.losses.Items) && !extend(s, &c.losses, more(end)) {
		return false
	}
	if int(c.count) < len(c.nodes.Items) {
		return true
	}
	// If memory runs out, what is there must stay usable: finding the way to a failure needs it.
	nodes := more(int(c.count))
	if slots := 1 << bits.Len(uint(nodes*3/2)); slots > len(c.slots.Items) {
		if !extend(s, &c.slots, slots) {
			return false
		}
		clear(c.slots.Items)
		for id := uint32(1); id < c.count; id++ {
			slot, _ := c.find(c.nodes.Items[id].prefix, c.nodes.Items[id].last)
			*slot = id
		}
	}
	return extend(s, &c.nodes, nodes)
}

func (c *contents) free() {
	c.nodes.Free()
	c.slots.Free()
	c.losses.Free()
}

func (c *contents) home(prefix, last uint32) uint64 {
	return hashWords(uint64(prefix), uint64(last)) >> 32 & uint64(len(c.slots.Items)-1)
}

// find returns the number of the contents, or 0 and the slot where it would go.
func (c *contents) find(prefix, last uint32) (slot *uint32, id uint32) {
	slots := c.slots.Items
	for at := c.home(prefix, last); ; at++ {
		slot = &slots[at&uint64(len(slots)-1)]
		if id = atomic.LoadUint32(slot); id == 0 || c.nodes.Items[id].prefix == prefix && c.nodes.Items[id].last == last {
			return slot, id
		}
	}
}

// send is push for a step, which is likely to send what the last step from these contents did.
func (c *contents) send(prefix, message uint32) uint32 {
	pushed := &c.nodes.Items[prefix].pushed
	if last := atomic.LoadUint64(pushed); last != 0 && uint32(last>>32) == message {
		return uint32(last)
	}
	id := c.push(prefix, message)
	if id != noRoom {
		atomic.StoreUint64(pushed, uint64(message)<<32|uint64(id))
	}
	return id
}

// push returns the contents with a message added, or a marker.
func (c *contents) push(prefix, message uint32) uint32 {
	if _, id := c.find(prefix, message); id != 0 {
		return id
	}
	shorter := &c.nodes.Items[prefix]
	if shorter.length == c.capacity {
		return queueFull
	}
	n := node{prefix: prefix, last: message, head: shorter.head, length: shorter.length + 1}
	if prefix == 0 {
		n.head, n.tail = message, 1
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	slot, id := c.find(prefix, message)
	if id != 0 {
		return id
	}
	if id = c.count; int(id) == len(c.nodes.Items) {
		return noRoom
	}
	c.nodes.Items[id] = n
	c.count++
	atomic.StoreUint32(slot, id)
	return id
}

// tail returns non-empty contents without their oldest message, or noRoom.
func (c *contents) tail(id uint32) uint32 {
	n := &c.nodes.Items[id]
	if known := atomic.LoadUint32(&n.tail); known != 0 {
		return known - 1
	}
	tail := c.tail(n.prefix)
	if tail != noRoom {
		tail = c.push(tail, n.last)
	}
	if tail != noRoom {
		atomic.StoreUint32(&n.tail, tail+1)
	}
	return tail
}

// afterLoss returns all that non-empty contents can become by losing a message, or nil if there is no room.
func (c *contents) afterLoss(id uint32) []uint32 {
	n := &c.nodes.Items[id]
	at := atomic.LoadUint32(&n.losses)
	if at == 0 {
		if at = c.listLosses(n); at == 0 {
			return nil
		}
		atomic.StoreUint32(&n.losses, at)
	}
	list := c.losses.Items[at:]
	return list[1:][:list[0]]
}

func (c *contents) listLosses(n *node) (at uint32) {
	var buffer [32]uint32
	list := buffer[:1]
	if n.prefix != 0 {
		shorter := c.afterLoss(n.prefix)
		if shorter == nil {
			return 0
		}
		// Most are in their first slots. Trying those without branching lets the cache misses overlap.
		for _, prefix := range shorter {
			list = append(list, atomic.LoadUint32(&c.slots.Items[c.home(prefix, n.last)]))
		}
		var keys [len(buffer)]uint64
		for i, id := range list[1:min(len(list), len(keys))] {
			keys[i] = pair(c.nodes.Items[id].prefix, c.nodes.Items[id].last)
		}
		for i, prefix := range shorter {
			if i >= len(keys) || list[1+i] == 0 || keys[i] != pair(prefix, n.last) {
				list[1+i] = c.push(prefix, n.last)
			}
		}
	}
	// Losing either of two equal neighbours comes to the same.
	if n.prefix == 0 || c.nodes.Items[n.prefix].last != n.last {
		list = append(list, n.prefix)
	}
	if slices.Contains(list, noRoom) {
		return 0
	}
	list[0] = uint32(len(list) - 1)
	end := int(c.lossesEnd.Add(int64(len(list))))
	if end > len(c.losses.Items) {
		return 0
	}
	copy(c.losses.Items[end-len(list):], list)
	return uint32(end - len(list))
}

// without returns the contents less the message at a position, or noRoom.
func (c *contents) without(id, position uint32) uint32 {
	n := &c.nodes.Items[id]
	if position == n.length-1 {
		return n.prefix
	}
	if id = c.without(n.prefix, position); id == noRoom {
		return noRoom
	}
	return c.push(id, n.last)
}

// messages overwrites list with the messages, oldest first.
func (c *contents) messages(list []uint32, id uint32) []uint32 {
	for list = list[:0]; id != 0; id = c.nodes.Items[id].prefix {
		list = append(list, c.nodes.Items[id].last)
	}
	slices.Reverse(list)
	return list
}
