package explore

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// This file is the packed counterpart of package sim. Wherever the memo has learnt something,
// the code looks at w.outgrown before it writes a number into a state.

// expansion is the state being expanded.
type expansion struct {
	state []uint64
	index uint32
	facts facts
}

// facts say what has been seen of a state. The low bits are the built-in checks that fail there.
type facts uint16

const (
	known    facts = 1 << (8 + iota) // keeps remembered facts from being empty
	possible                         // some step other than a loss is
	received                         // one that takes a signal is
	busy                             // a signal is queued, or an instance is not at rest
)

// taking is a message leaving a queue.
type taking struct {
	field         field
	before, after uint32
}

// expand appends the successors of a state to the batch, and notes the built-in checks that fail there.
// If it sets w.outgrown, they are incomplete.
func (w *worker) expand(x *expansion) {
	for _, a := range w.survey(x) {
		switch in := &w.machines[a.machine]; {
		case a.known != nil:
			w.flip(x.state, in.near, a.known)
		case in.near != nil:
			w.recallSteps(x, in)
		default:
			w.steps(x, in)
		}
	}
	if w.search.quietTimers && x.facts&received == 0 {
		for i := range w.machines {
			in := &w.machines[i]
			w.focus(in, x.state)
			w.applyAll(x, in, in.current.expiries, in.current.end)
		}
	}
	if x.facts&(possible|busy) == busy {
		x.facts |= 1 << builtinFinding(model.Deadlock)
	}
	for faults := uint8(x.facts); faults != 0 && !w.outgrown; faults &= faults - 1 {
		if finding := bits.TrailingZeros8(faults); w.search.found[finding] == nowhere {
			w.note(finding, x.index)
		}
	}
}

// focus sets the instance's id and current.
func (w *worker) focus(in *instance, state []uint64) {
	in.id = in.field.get(state)
	if in.current = &in.locals[in.id&uint32(len(in.locals)-1)]; in.current.tag != in.id+1 {
		in.current = w.learnLocal(in, in.id)
	}
}

// steps makes an instance's steps, and the losses from its queues. It leaves out the expiries of quiet timers.
func (w *worker) steps(x *expansion, in *instance) {
	w.focus(in, x.state)
	earlier := x.facts
	x.facts = 0
	for _, q := range in.incoming {
		if id := q.field.get(x.state); id != 0 {
			x.facts |= busy
			if q.lossy {
				w.lose(x.state, q, id)
			}
			if !in.hasPriority {
				w.receiveOldest(x, in, q, id)
			}
		}
	}
	if in.hasPriority {
		w.receiveByPriority(x, in)
	}
	if x.facts&possible != 0 {
		x.facts |= received
	}
	if in.current.restless {
		x.facts |= busy
	}
	end := in.current.end
	if w.search.quietTimers {
		end = in.current.expiries
	}
	w.applyAll(x, in, in.current.spontaneous, end)
	x.facts |= earlier
}

func (w *worker) applyAll(x *expansion, in *instance, start, end uint32) {
	for m := start; m < end; m++ {
		w.apply(x, in, &w.moves[m], taking{})
	}
}

// receiveOldest is a short cut for receiveFrom where the oldest message is not saved.
func (w *worker) receiveOldest(x *expansion, in *instance, q *queue, id uint32) {
	contents := &q.contents.nodes.Items[id]
	key := pair(in.id, contents.head)
	slot := q.receives.home(key)
	if slot.key != key {
		slot.value = uint64(w.receive(q, contents.head))
	}
	mv := &w.moves[slot.value]
	if mv.result == step.Saved {
		w.receiveFrom(x, q, false)
		return
	}
	tail := atomic.LoadUint32(&contents.tail) - 1
	if tail > q.field.mask {
		tail = w.fitting(q, q.contents.tail(id))
	}
	w.apply(x, in, mv, taking{q.field, id, tail})
}

// receiveFrom takes the oldest message that is not saved or, if urgent, the oldest that has priority.
// It reports whether there is one, even if the step is held back.
func (w *worker) receiveFrom(x *expansion, q *queue, urgent bool) bool {
	id := q.field.get(x.state)
	if id == 0 {
		return false
	}
	w.messages = q.contents.messages(w.messages, id)
	for position, message := range w.messages {
		m := w.receive(q, message)
		switch mv := &w.moves[m]; {
		case mv.result == step.Saved:
			w.fired[mv.row] = true
		case mv.priority || !urgent:
			w.apply(x, &w.instances[q.receiver], mv, taking{q.field, id, w.fitting(q, q.contents.without(id, uint32(position)))})
			return true
		}
	}
	return false
}

func (w *worker) receiveByPriority(x *expansion, in *instance) {
	found := false
	for _, q := range in.incoming {
		found = w.receiveFrom(x, q, true) || found
	}
	for _, q := range in.incoming {
		if !found {
			w.receiveFrom(x, q, false)
		}
	}
}

func (w *worker) lose(state []uint64, q *queue, id uint32) {
	left := q.budget.get(state)
	if q.limited && left == 0 {
		return
	}
	remains := q.contents.afterLoss(id)
	for w.produced+len(remains) > len(w.duties) {
		w.growBatch()
	}
	f, words, highest := q.field, len(state), uint32(0)
	successors, duties := w.successors[w.produced*words:], w.duties[w.produced:][:len(remains)]
	for i, after := range remains {
		next := successors[i*words:][:words]
		copyState(next, state)
		f.change(next, id, after)
		if q.limited {
			q.budget.change(next, left, left-1)
		}
		duties[i], highest = uint16(sim.NoDuty), max(highest, after)
	}
	w.produced += len(remains)
	w.outgrown = w.outgrown || remains == nil || highest > f.mask
}

// touchContents brings into the cache what some states will need of the queues that have many contents.
func (w *worker) touchContents(states span) {
	const many = 1 << 14
	for i := range w.queues {
		q, sum := &w.queues[i], uint32(0)
		nodes, losses := q.contents.nodes.Items, q.contents.losses.Items
		if len(nodes) < many {
			continue
		}
		for index := states.start; index < states.end; index++ {
			sum += nodes[q.field.get(w.search.store.state(index))].head
		}
		for index := states.start; index < states.end && q.lossy; index++ {
			sum += losses[atomic.LoadUint32(&nodes[q.field.get(w.search.store.state(index))].losses)]
		}
		w.touched += sum
	}
}

func (w *worker) growBatch() {
	n := max(1024, 2*len(w.duties))
	w.duties = slices.Grow(w.duties, n)[:n]
	w.successors = slices.Grow(w.successors, n*w.words)[:n*w.words]
}

// apply makes a move, if it is possible.
func (w *worker) apply(x *expansion, in *instance, mv *move, taken taking) {
	if w.outgrown {
		return
	}
	if mv.result != step.Done {
		w.fault(x, mv, mv.result.Fault())
		return
	}
	if w.produced == len(w.duties) {
		w.growBatch()
	}
	next := w.successors[w.produced*len(x.state):][:len(x.state)]
	copyState(next, x.state)
	in.field.change(next, in.id, mv.next)
	taken.field.change(next, taken.before, taken.after)

	overflows, held := false, false
	for _, send := range w.effects[mv.sends:mv.sightings] {
		q := &w.queues[send.target]
		before := q.field.get(next)
		key := pair(before, send.number)
		slot := q.pushes.home(key)
		if slot.key != key {
			if slot.value = uint64(w.push(q, before, send.number)); w.outgrown {
				return
			}
		}
		switch {
		case slot.value != queueFull:
			q.field.change(next, before, uint32(slot.value))
		case q.Link.Wait:
			held, w.heldBack[send.target] = true, true
		default:
			overflows = true
		}
	}
	switch {
	case held:
	case overflows:
		w.fault(x, mv, model.Overflow)
	case mv.sightings == mv.end || w.observe(x, mv, next):
		x.facts, w.fired[mv.row] = x.facts|possible, true
		w.duties[w.produced] = mv.duty
		w.produced++
	}
}

// observe shows a move to the observers, and reports whether next is a successor.
func (w *worker) observe(x *expansion, mv *move, next []uint64) bool {
	for _, seen := range w.effects[mv.sightings:mv.end] {
		in := &w.instances[seen.target]
		before := in.field.get(next)
		key := pair(before, seen.number)
		slot := in.sees.home(key)
		if slot.key != key {
			if slot.value = uint64(w.see(in, before, seen.number)); w.outgrown {
				return false
			}
		}
		if slot.value >= marked {
			w.fault(x, mv, step.Result(slot.value-marked).Fault())
			return false
		}
		in.field.change(next, before, uint32(slot.value))
	}
	return true
}

func (w *worker) fault(x *expansion, mv *move, check model.Builtin) {
	x.facts |= possible | 1<<builtinFinding(check)
	if mv.row >= 0 {
		w.fired[mv.row] = true
	}
}
