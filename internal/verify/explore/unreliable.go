package explore

import (
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// The queue of a link that reorders is kept sorted by its messages' numbers. Those depend on timing, but never change,
// so each multiset has one form.

// reorderOrDuplicate makes the steps of a non-empty queue whose link does either, except for its losses.
func (e *expander) reorderOrDuplicate(x *expansion, in *instance, q *queue, id uint32) {
	if q.Link.Duplicates {
		e.duplicate(x.state, q, id)
	}
	if q.Link.Reorders {
		e.receiveAny(x, in, q, id)
	} else {
		e.receiveFrom(x, in, q, id)
	}
}

// receiveAny takes each message that is not saved. Of equal ones, it takes only the first.
func (e *expander) receiveAny(x *expansion, in *instance, q *queue, id uint32) {
	e.messages = q.contents.messages(e.messages, id)
	for position, message := range e.messages {
		if position > 0 && e.messages[position-1] == message {
			continue
		}
		m := e.receive(q, message) // may move e.moves
		mv := &e.moves[m]
		if mv.result == step.Saved {
			e.coverage.fired[mv.row] = true
			continue
		}
		rest := e.checkFit(q, q.contents.without(id, uint32(position)))
		e.apply(x, in, mv, dequeue{q.field, id, rest})
	}
}

// duplicate appends the successors in which a queue, whose contents are id, gains a copy of one of its messages.
func (e *expander) duplicate(state []uint64, q *queue, id uint32) {
	limited := q.Link.Copies > 0
	left := q.copies.get(state)
	if limited && left == 0 {
		return
	}
	e.messages = q.contents.messages(e.messages, id)
	if len(e.messages) == q.Link.Capacity {
		e.coverage.uncopied[q.Index] = true
		return
	}
	b := &e.batch
	b.reserve(len(e.messages))
	for position, message := range e.messages {
		if position > 0 && e.messages[position-1] == message {
			continue // copying either of two equal neighbours comes to the same
		}
		after := e.checkFit(q, q.contents.insertAt(id, uint32(position), message))
		if e.outgrown {
			return
		}
		next := b.states[b.count*len(state):][:len(state)]
		copyState(next, state)
		q.field.change(next, id, after)
		if limited {
			q.copies.change(next, left, left-1)
		}
		b.duties[b.count] = uint16(sim.NoDuty)
		b.count++
	}
}

// insertSorted returns sorted contents with a message added in its place, or a marker.
func (c *contentsUser) insertSorted(id, message uint32) uint32 {
	if c.nodes.Items[id].length == c.capacity {
		return queueFull
	}
	before := id
	for before != 0 && c.nodes.Items[before].last > message {
		before = c.nodes.Items[before].prefix
	}
	return c.insertAt(id, c.nodes.Items[before].length, message)
}

// insertAt returns contents that are not full with a message added at a position, or noRoom.
func (c *contentsUser) insertAt(id, position, message uint32) uint32 {
	n := &c.nodes.Items[id]
	if position == n.length {
		return c.push(id, message)
	}
	prefix := c.insertAt(n.prefix, position, message)
	if prefix == noRoom {
		return noRoom
	}
	return c.push(prefix, n.last)
}
