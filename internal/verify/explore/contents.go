package explore

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

// contents numbers what one queue can hold. A long lossy queue has millions of contents, so the workers share
// what is known of them, and each is interned as a prefix plus one message, as in a trie. Number 0 is the empty queue.
// Equal contents have one number, and a node is written before the slot or link that leads to it is set.
//
// There are no locks. The arrays move only while the workers are stopped, so whatever
// would not fit in them comes back as noRoom.
type contents struct {
	capacity uint32
	nodes    memory.Array[node]
	slots    memory.Array[uint32] // much as in the store: finds the node with a given prefix and last message
	losses   memory.Array[uint32] // lists of numbers, each after its length

	_ [cacheLine]byte
	// These have been claimed so far, which may be more than fits.
	nodesEnd, lossesEnd atomic.Int64
	_                   [cacheLine]byte
}

// contentsUser is one worker's access to a queue's contents, with the room that it has claimed for new ones.
type contentsUser struct {
	*contents
	freeNodes, freeLosses span
}

// claim takes at least n of the places below limit. Claims grow with the array, so that small numbers stay dense.
func claim(end *atomic.Int64, n, limit int) (span, bool) {
	n = max(n, min(limit>>10, 1024))
	last := end.Add(int64(n))
	if last > int64(limit) {
		return span{}, false
	}
	return span{uint32(last) - uint32(n), uint32(last)}, true
}

// node is some contents: a prefix and a last message. Its tail and losses are 0 until first needed. Workers that race
// to set them, atomically, write equivalent values. A node that is claimed but unused has length 0.
type node struct {
	prefix, last uint32
	head, length uint32
	tail         uint32 // the number of the contents without the head, plus one
	losses       uint32 // where the list of what a loss may leave starts
}

// Markers that stand where a number of contents would.
const (
	queueFull = firstMarker + iota
	noRoom
)

// grow makes sure of room for more contents, and reports whether there was the memory.
func (c *contents) grow(s *search) bool {
	// Place 0 is never claimed: it stands for the empty queue, and for losses that are not listed yet.
	c.nodesEnd.CompareAndSwap(0, 1)
	c.lossesEnd.CompareAndSwap(0, 1)
	more := func(n int) int { return n + max(n/4, min(n, 1<<16), 16) }
	lossesEnd := int(c.lossesEnd.Load())
	if lossesEnd >= len(c.losses.Items) && !extend(s, &c.losses, more(lossesEnd)) {
		return false
	}
	end := int(c.nodesEnd.Load())
	if end < len(c.nodes.Items) {
		return true
	}
	// If memory runs out, what is there must stay usable: finding the way to a failure needs it.
	nodes := more(end)
	if slots := 1 << bits.Len(uint(nodes*3/2)); slots > len(c.slots.Items) {
		if !extend(s, &c.slots, slots) {
			return false
		}
		clear(c.slots.Items)
		s.share([]span{{0, uint32(len(c.nodes.Items))}}, func(_ *worker, ids span) uint32 {
			c.reindex(ids)
			return ids.end
		})
	}
	return extend(s, &c.nodes, nodes)
}

func (c *contents) reindex(ids span) {
	var homes, entries [taskStates]uint32
	n := 0
	mask := uint32(len(c.slots.Items) - 1)
	for id := ids.start; id < ids.end; id++ {
		if node := &c.nodes.Items[id]; node.length > 0 {
			home, tag := c.place(node.prefix, node.last)
			homes[n] = home
			entries[n] = tag | id
			n++
		}
	}
	memory.PrefetchForWrite(c.slots.Items, homes[:n])
	for i, at := range homes[:n] {
		for !atomic.CompareAndSwapUint32(&c.slots.Items[at&mask], 0, entries[i]) {
			at++
		}
	}
}

func (c *contents) free() {
	c.nodes.Free()
	c.slots.Free()
	c.losses.Free()
}

// place returns the first slot to try for some contents, and the tag that their slot has above their number.
func (c *contents) place(prefix, last uint32) (home, tag uint32) {
	hash := hashWords(uint64(prefix), uint64(last))
	mask := uint32(len(c.slots.Items) - 1)
	return uint32(hash>>32) & mask, uint32(hash) &^ mask
}

// push returns the contents with a message added, or a marker.
func (c *contentsUser) push(prefix, message uint32) uint32 {
	slots := c.slots.Items
	nodes := c.nodes.Items
	mask := uint32(len(slots) - 1)
	home, tag := c.place(prefix, message)
	for at := home; ; at = (at + 1) & mask {
		entry := atomic.LoadUint32(&slots[at])
		if entry == 0 {
			id := c.writeNode(prefix, message)
			if id >= firstMarker {
				return id
			}
			if atomic.CompareAndSwapUint32(&slots[at], 0, tag|id) {
				c.freeNodes.start++
				return id
			}
			// Another worker took the slot. Erase the node, or reindex would enter it.
			nodes[id] = node{}
			entry = atomic.LoadUint32(&slots[at])
		}
		if id := entry & mask; entry&^mask == tag && nodes[id].prefix == prefix && nodes[id].last == message {
			return id
		}
	}
}

// writeNode writes new contents in the worker's next free node, and returns its number or a marker.
func (c *contentsUser) writeNode(prefix, message uint32) uint32 {
	shorter := &c.nodes.Items[prefix]
	if shorter.length == c.capacity {
		return queueFull
	}
	if c.freeNodes.size() == 0 {
		var ok bool
		c.freeNodes, ok = claim(&c.nodesEnd, 1, len(c.nodes.Items))
		if !ok {
			return noRoom
		}
	}
	n := node{prefix: prefix, last: message, head: shorter.head, length: shorter.length + 1}
	if prefix == 0 {
		n.head = message
		n.tail = 1 // the empty queue
	}
	c.nodes.Items[c.freeNodes.start] = n
	return c.freeNodes.start
}

// tail returns non-empty contents without their oldest message, or noRoom.
func (c *contentsUser) tail(id uint32) uint32 {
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
func (c *contentsUser) afterLoss(id uint32) []uint32 {
	n := &c.nodes.Items[id]
	at := atomic.LoadUint32(&n.losses)
	if at == 0 {
		at = c.listLosses(n)
		if at == 0 {
			return nil
		}
		atomic.StoreUint32(&n.losses, at)
	}
	list := c.losses.Items[at:]
	return list[1:][:list[0]]
}

// listLosses stores the list for afterLoss and returns where it starts, or 0 if there is no room.
// A loss takes either a message of the prefix, or the last one.
func (c *contentsUser) listLosses(n *node) (at uint32) {
	var buffer [32]uint32
	list := buffer[:1] // the length comes first
	if n.prefix != 0 {
		shorter := c.afterLoss(n.prefix)
		if shorter == nil {
			return 0
		}
		// Most are in their first slots. So guess that, load the guessed nodes, and only then push where the guess
		// was wrong: the first two passes do not branch on what they load, and their cache misses overlap.
		for _, prefix := range shorter {
			home, _ := c.place(prefix, n.last)
			list = append(list, atomic.LoadUint32(&c.slots.Items[home])&uint32(len(c.slots.Items)-1))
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
	if c.freeLosses.size() < len(list) {
		var ok bool
		c.freeLosses, ok = claim(&c.lossesEnd, len(list), len(c.losses.Items))
		if !ok {
			return 0
		}
	}
	at = c.freeLosses.start
	copy(c.losses.Items[at:], list)
	c.freeLosses.start += uint32(len(list))
	return at
}

// without returns the contents less the message at a position, or noRoom.
func (c *contentsUser) without(id, position uint32) uint32 {
	n := &c.nodes.Items[id]
	if position == n.length-1 {
		return n.prefix
	}
	prefix := c.without(n.prefix, position)
	if prefix == noRoom {
		return noRoom
	}
	return c.push(prefix, n.last)
}

// messages overwrites list with the messages, oldest first.
func (c *contents) messages(list []uint32, id uint32) []uint32 {
	for list = list[:0]; id != 0; id = c.nodes.Items[id].prefix {
		list = append(list, c.nodes.Items[id].last)
	}
	slices.Reverse(list)
	return list
}
