package explore

import (
	"slices"

	"github.com/sigtab/sigtab/internal/checks/sim"
	"github.com/sigtab/sigtab/internal/checks/step"
	"github.com/sigtab/sigtab/internal/gen/model"
)

// This file is the packed counterpart of package sim. Wherever the memo has learnt something,
// the code looks at w.outgrown before it writes a number into a state.

// expansion is what is known of the state being expanded.
type expansion struct {
	state    []uint64
	index    uint32
	possible bool // some step other than a loss is
}

// taking is a message leaving a queue.
type taking struct {
	field         field
	before, after uint32
}

// expand appends the successors of a state to the batch, and notes the built-in checks that fail there.
// If it sets w.outgrown, they are incomplete.
func (w *worker) expand(x *expansion) {
	state, busy := x.state, false
	for i := range w.instances {
		in := &w.instances[i]
		in.id = in.field.get(state)
		if in.current = in.locals[in.id&uint32(len(in.locals)-1)]; in.current.tag != in.id+1 {
			in.current = w.learnLocal(in, in.id)
		}
		busy = busy || in.current.restless
	}

	for i := range w.queues {
		q := &w.queues[i]
		id := q.field.get(state)
		if id == 0 {
			continue
		}
		busy = true
		contents := &q.contents[id&uint32(len(q.contents)-1)]
		if contents.tag != id {
			contents = w.learnContents(q, id)
		}
		if q.lossy {
			w.lose(state, q, contents)
		}
		if !q.ordinary {
			continue
		}
		in := &w.instances[q.receiver]
		key := pair(in.id, contents.head)
		slot := q.receives.home(key)
		if slot.key != key {
			slot.value = uint64(w.receive(q, contents.head))
		}
		if mv := &w.moves[slot.value]; mv.result != step.Saved {
			w.apply(x, in, mv, taking{q.field, id, contents.tail})
		} else {
			w.receiveFrom(x, q, false)
		}
	}
	if w.search.hasPriority {
		w.receiveByPriority(x)
	}

	timersRun := !x.possible || !w.search.quietTimers
	for i := range w.machines {
		in := &w.machines[i]
		end := in.current.expiries
		if timersRun {
			end = in.current.end
		}
		for m := in.current.spontaneous; m < end; m++ {
			w.apply(x, in, &w.moves[m], taking{})
		}
	}
	if !x.possible && busy && !w.outgrown {
		w.noteFault(model.Deadlock, x.index)
	}
}

// receiveFrom takes the oldest message that is not saved or, if urgent, the oldest that has priority.
// It reports whether there is one, even if the step is held back.
func (w *worker) receiveFrom(x *expansion, q *queue, urgent bool) bool {
	id := q.field.get(x.state)
	if id == 0 {
		return false
	}
	contents := w.contentsOf(q, id)
	for position, message := range w.numbers[contents.messages:contents.losses] {
		m := w.receive(q, message)
		switch mv := &w.moves[m]; {
		case mv.result == step.Saved:
			w.fired[mv.row] = true
		case mv.priority || !urgent:
			w.apply(x, &w.instances[q.receiver], mv, taking{q.field, id, w.remove(q, id, position)})
			return true
		}
	}
	return false
}

func (w *worker) receiveByPriority(x *expansion) {
	for i := range w.machines {
		incoming, found := w.machines[i].incoming, false
		for _, q := range incoming {
			found = w.receiveFrom(x, &w.queues[q], true) || found
		}
		if found {
			continue
		}
		for _, q := range incoming {
			w.receiveFrom(x, &w.queues[q], false)
		}
	}
}

func (w *worker) lose(state []uint64, q *queue, contents *contentsMemo) {
	left := q.budget.get(state)
	if q.limited && left == 0 {
		return
	}
	for _, after := range w.numbers[contents.losses:contents.end] {
		next := w.draft(state)
		q.field.change(next, contents.tag, after)
		if q.limited {
			q.budget.change(next, left, left-1)
		}
		w.duties[w.produced] = uint16(sim.NoDuty)
		w.produced++
	}
}

// draft copies a state to the end of the batch, where it stays if w.produced is increased.
func (w *worker) draft(state []uint64) []uint64 {
	if w.produced == len(w.duties) {
		w.growBatch()
	}
	next := w.successors[w.produced*len(state):][:len(state)]
	copyState(next, state)
	return next
}

func (w *worker) growBatch() {
	n := max(1024, 2*w.produced)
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
		x.possible, w.fired[mv.row] = true, true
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
	x.possible = true
	if mv.row >= 0 {
		w.fired[mv.row] = true
	}
	w.noteFault(check, x.index)
}
