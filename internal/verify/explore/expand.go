package explore

import (
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// expander makes the successors of packed states. It must find exactly the steps that package sim finds.
//
// Whenever the memo has learnt something, a new number may be too big for its field. So the code
// looks at outgrown before it writes such a number into a state.
type expander struct {
	memo
	batch    batch
	coverage coverage

	quietTimers bool
	keepDuties  bool // a graph is kept

	active   []activity // scratch for activeMachines
	messages []uint32   // scratch for receiveFrom
	sink     uint32     // takes the values of prefetching loads, which the compiler would otherwise drop
}

// coverage records what has happened at least once. Its flags are only ever set, and outlive the memos:
// that is why a remembered step need not set them again.
type coverage struct {
	fired  []bool // by position in space.rows
	filled []bool // by queue: a signal did not fit
	// uncopied says, by queue, that there was no room for a duplicate.
	uncopied []bool
	// oversized has the most signals that each such step sends.
	oversized map[oversized]int
}

func newExpander(sp *space, c *claims, supplier step.Supplier, halted func() bool) expander {
	e := expander{
		memo:        newMemo(sp, c, supplier, halted),
		coverage:    coverage{fired: padded[bool](len(sp.rows)), filled: padded[bool](len(sp.wiring.Queues))},
		quietTimers: sp.system.QuietTimers,
		keepDuties:  len(c.live) > 0,
		active:      padded[activity](len(sp.system.Instances)),
	}
	e.coverage.uncopied = padded[bool](len(sp.wiring.Queues))
	e.adoptLayout()
	return e
}

func (e *expander) adoptLayout() {
	e.adoptFields()
	e.batch.setWords(e.space.layout.words)
}

// expansion is the state being expanded, and what has been seen of it so far.
type expansion struct {
	state []uint64
	facts facts
}

// facts say what has been seen of a state. The low eight bits are findings: the built-in checks that fail
// there, and engine.DeadEndFinding.
type facts uint16

const (
	remembered facts = 1 << (8 + iota) // keeps the facts of a neighbourhood from being empty
	canStep                            // some step is possible, other than a link's fault or a none row that is refused
	canReceive                         // a step that takes a signal is possible
	busy                               // a signal is queued, or an instance is not at rest
)

func failing(check model.Builtin) facts { return 1 << engine.BuiltinFinding(check) }

func (f facts) faults() uint8 { return uint8(f) }

// dequeue is a message leaving a queue. The zero value changes nothing, which spares apply a branch.
type dequeue struct {
	field         field
	before, after uint32
}

// expand appends the successors of a state to the batch. If it sets outgrown, they and the facts are incomplete.
func (e *expander) expand(state []uint64) facts {
	active, seen := e.activeMachines(state)
	for _, a := range active {
		in := &e.machines[a.machine]
		switch {
		case a.known != nil:
			e.flip(state, in.near, a.known)
		case in.near != nil:
			seen |= e.recallSteps(state, in)
		default:
			seen |= e.steps(state, in)
		}
	}
	if e.quietTimers && seen&canReceive == 0 {
		seen |= e.expireTimers(state)
	}
	if seen&canStep == 0 && (seen&busy != 0 || !e.observersAtRest(state)) {
		seen |= failing(model.Deadlock)
	}
	return seen
}

func (e *expander) observersAtRest(state []uint64) bool {
	for i := len(e.machines); i < len(e.instances); i++ {
		in := &e.instances[i]
		e.focus(in, state)
		if !in.current.atRest {
			return false
		}
	}
	return true
}

// steps makes an instance's steps, and the faults of its queues, and returns the facts of that instance alone.
// It leaves out the expiries of quiet timers, which depend on all instances.
func (e *expander) steps(state []uint64, in *instance) facts {
	e.focus(in, state)
	x := &expansion{state: state}
	for _, q := range in.incoming {
		id := q.field.get(state)
		if id == 0 {
			continue
		}
		x.facts |= busy
		if q.lossy {
			e.lose(state, q, id)
		}
		switch {
		case q.unusual:
			e.reorderOrDuplicate(x, in, q, id)
		case in.hasPriority:
			e.receiveFrom(x, in, q, id)
		default:
			e.receiveOldest(x, in, q, id)
		}
	}
	if x.facts&canStep != 0 {
		x.facts |= canReceive
	}
	if !in.current.atRest {
		x.facts |= busy
	}
	end := in.current.end
	if e.quietTimers {
		end = in.current.expiries
	}
	e.applyAll(x, in, in.current.spontaneous, end)
	return x.facts
}

// expireTimers makes the steps in which a timer of any machine expires.
func (e *expander) expireTimers(state []uint64) facts {
	x := &expansion{state: state}
	for i := range e.machines {
		in := &e.machines[i]
		e.focus(in, state)
		e.applyAll(x, in, in.current.expiries, in.current.end)
	}
	return x.facts
}

func (e *expander) applyAll(x *expansion, in *instance, start, end uint32) {
	for m := start; m < end; m++ {
		e.apply(x, in, &e.moves[m], dequeue{})
	}
}

// receiveOldest is a short cut for receiveFrom where the oldest message is not saved, and none can overtake it.
func (e *expander) receiveOldest(x *expansion, in *instance, q *queue, id uint32) {
	contents := &q.contents.nodes.Items[id]
	key := pair(in.id, contents.head)
	slot := q.receives.home(key)
	if slot.key != key {
		slot.value = uint64(e.receive(q, contents.head))
	}
	mv := &e.moves[slot.value]
	if mv.result == step.Saved {
		e.receiveFrom(x, in, q, id)
		return
	}
	// An unknown tail, 0, wraps round to the greatest number, so one test catches both it and a tail that does not fit.
	tail := atomic.LoadUint32(&contents.tail) - 1
	if tail > q.field.mask {
		tail = e.checkFit(q, q.contents.tail(id))
	}
	e.apply(x, in, mv, dequeue{q.field, id, tail})
}

// receiveFrom takes the oldest message that is not saved, and also lets the oldest that has priority overtake it.
func (e *expander) receiveFrom(x *expansion, in *instance, q *queue, id uint32) {
	e.messages = q.contents.messages(e.messages, id)
	oldest := true
	for position, message := range e.messages {
		m := e.receive(q, message) // may move e.moves
		mv := &e.moves[m]
		if mv.result == step.Saved {
			e.coverage.fired[mv.row] = true
			continue
		}
		if oldest || mv.priority {
			rest := e.checkFit(q, q.contents.without(id, uint32(position)))
			e.apply(x, in, mv, dequeue{q.field, id, rest})
		}
		if mv.priority || !in.hasPriority {
			return
		}
		oldest = false
	}
}

// lose appends the successors in which a queue, whose contents are id, loses a message.
func (e *expander) lose(state []uint64, q *queue, id uint32) {
	left := q.budget.get(state)
	if q.limited && left == 0 {
		return
	}
	remains := q.contents.afterLoss(id)
	b := &e.batch
	b.reserve(len(remains))
	f := q.field
	words := len(state)
	successors := b.states[b.count*words:]
	duties := b.duties[b.count:][:len(remains)]
	highest := uint32(0)
	for i, after := range remains {
		next := successors[i*words:][:words]
		copyState(next, state)
		f.change(next, id, after)
		if q.limited {
			q.budget.change(next, left, left-1)
		}
		duties[i] = uint16(sim.NoDuty)
		highest = max(highest, after)
	}
	b.count += len(remains)
	// One test will do for all, since a batch with a number that does not fit is never stored.
	if remains == nil || highest > f.mask {
		e.outgrown = true
	}
}

// prefetchContents loads what some states will need of the queues whose contents are too many for the
// processor's cache. These loads do not wait for each other, so their misses overlap; those of expand would not.
func (e *expander) prefetchContents(st *store, states span) {
	const many = 1 << 14
	for i := range e.queues {
		q := &e.queues[i]
		nodes := q.contents.nodes.Items
		losses := q.contents.losses.Items
		if len(nodes) < many {
			continue
		}
		sum := uint32(0)
		for index := states.start; index < states.end; index++ {
			sum += nodes[q.field.get(st.state(index))].head
		}
		for index := states.start; index < states.end && q.lossy; index++ {
			n := &nodes[q.field.get(st.state(index))]
			sum += losses[atomic.LoadUint32(&n.losses)]
		}
		e.sink += sum
	}
}

// apply makes a move, if it is possible.
func (e *expander) apply(x *expansion, in *instance, mv *move, taken dequeue) {
	if e.outgrown {
		return
	}
	progress := canStep
	if mv.result != step.Done {
		if !e.fault(x, mv, mv.result.Fault()) {
			return
		}
		if taken.before == 0 && mv.next == in.id {
			progress = 0 // a none row that is refused
		}
	}
	b := &e.batch
	if b.count == len(b.duties) {
		if e.halted() {
			e.outgrown = true
			return
		}
		b.grow()
	}
	next := b.states[b.count*len(x.state):][:len(x.state)]
	copyState(next, x.state)
	in.field.change(next, in.id, mv.next)
	taken.field.change(next, taken.before, taken.after)

	var overflows, held bool
	for _, send := range e.effects[mv.sends:mv.sightings] {
		q := &e.queues[send.target]
		before := q.field.get(next)
		key := pair(before, send.number)
		slot := q.pushes.home(key)
		if slot.key != key {
			slot.value = uint64(e.push(q, before, send.number))
			if e.outgrown {
				return
			}
		}
		switch {
		case slot.value != queueFull:
			q.field.change(next, before, uint32(slot.value))
		case q.Link.Wait:
			held = true
			e.coverage.filled[send.target] = true
			if int(mv.sightings-mv.sends) > q.Link.Capacity {
				e.noteOversized(mv, q)
			}
		default:
			overflows = true
			e.coverage.filled[send.target] = true
		}
	}
	if held {
		return
	}
	if overflows && !e.fault(x, mv, model.Overflow) {
		return
	}
	if mv.sightings != mv.end && !e.observe(x, mv, next) {
		return
	}
	x.facts |= progress
	if mv.row >= 0 {
		e.coverage.fired[mv.row] = true
	}
	b.duties[b.count] = mv.service
	b.count++
}

// observe shows a move to the observers, and reports whether their numbers fit.
func (e *expander) observe(x *expansion, mv *move, next []uint64) bool {
	for _, seen := range e.effects[mv.sightings:mv.end] {
		in := &e.instances[seen.target]
		before := in.field.get(next)
		key := pair(before, seen.number)
		slot := in.sees.home(key)
		if slot.key != key {
			slot.value = e.see(in, before, seen.number, &e.coverage)
			if e.outgrown {
				return false
			}
		}
		x.facts |= facts(slot.value >> 32)
		in.field.change(next, before, uint32(slot.value))
	}
	return true
}

// fault notes a step that fails a built-in check, and reports whether the system expects that, so that the step has
// a successor. Without one, the state is still no deadlock.
func (e *expander) fault(x *expansion, mv *move, check model.Builtin) (expected bool) {
	x.facts |= failing(check)
	if mv.row >= 0 {
		e.coverage.fired[mv.row] = true
	}
	_, expected = e.space.system.ExpectedFailures[check]
	if !expected {
		x.facts |= canStep | 1<<engine.DeadEndFinding()
	}
	return expected
}
