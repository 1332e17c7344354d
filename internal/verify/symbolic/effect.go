package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// effect describes an operation on a level other than that of the machine that acts.
type effect struct {
	kind   effectKind
	target int // a queue, an observer, or the level of a budget
	offer  uint32
	list   uint32
	check  model.Builtin
}

type effectKind uint8

const (
	transfer  effectKind = iota // take the offer from the queue, then add the list
	overflow                    // the same, but only where the list does not fit; the result means nothing
	lose                        // the queue loses a message
	duplicate                   // the queue gains a copy of one
	spend                       // a budget goes down by one
	show                        // the observer sees the list
	misshow                     // the same, but only where the observer fails the check
)

// op returns the one operation that has an effect.
func (sp *space) op(e effect) *mdd.Op {
	op := sp.ops[e]
	if op != nil {
		return op
	}
	level := e.target
	switch e.kind {
	case transfer, overflow, lose, duplicate:
		level = sp.queues[e.target].level
	case show, misshow:
		level = sp.instances[e.target].level
	}
	op = mdd.NewOp(level, func(value uint32) []uint32 { return sp.apply(e, value) })
	if (e.kind == transfer || e.kind == overflow) && e.offer != noOffer {
		op.Index = sp.queues[e.target].index
		op.Key = e.offer
	}
	op.Tag = len(sp.effects)
	sp.effects = append(sp.effects, e)
	sp.ops[e] = op
	return op
}

func (sp *space) apply(e effect, value uint32) []uint32 {
	switch e.kind {
	case transfer, overflow:
		return sp.transfer(e, value)
	case lose, duplicate:
		results := sp.queues[e.target].afterFault(value, e.kind == duplicate)
		sp.forest.Spend(contentsWork * len(results))
		return results
	case spend:
		if value == 0 {
			return nil
		}
		return []uint32{value - 1}
	}
	seen := sp.watch(e, value)
	if e.kind == misshow && !slices.Contains(seen.faults, e.check) {
		return nil
	}
	return []uint32{seen.next}
}

func (sp *space) transfer(e effect, contents uint32) []uint32 {
	q := sp.queues[e.target]
	messages, offered := q.without(contents, e.offer)
	if !offered {
		return nil
	}
	sp.forest.Spend(contentsWork)
	messages = append(messages, sp.lists.value(e.list)...)
	fits := len(messages) <= q.Link.Capacity
	switch {
	case e.kind == overflow && !fits:
		return []uint32{contents}
	case e.kind == overflow:
		return nil
	case fits:
		return []uint32{q.number(messages)}
	case !q.Link.Wait && sp.expects(model.Overflow):
		return []uint32{q.number(messages[:q.Link.Capacity])}
	}
	return nil
}

// watched is what an observer makes of some events.
type watched struct {
	next   uint32
	rows   []*model.Row
	faults []model.Builtin
}

func (sp *space) watch(e effect, from uint32) (seen watched) {
	observer := sp.instances[e.target]
	local := observer.locals.value(from)
	for _, event := range sp.lists.value(e.list) {
		sp.forest.Work += valueWork
		input, fields := observer.events.input(observer.Machine, event)
		var out step.Outcome
		observer.stepper.Step(local, step.Trigger{Input: input, Args: fields}, &out)
		next, fault := sim.AfterEvent(observer.Instance, local, &out)
		local = slices.Clone(next)
		if out.Row != nil {
			seen.rows = append(seen.rows, out.Row)
		}
		if fault != "" {
			seen.faults = append(seen.faults, fault)
		}
	}
	seen.next = observer.locals.number(local)
	return seen
}

// transfers returns a move's effect on the queue that it takes from, and on those that it sends to and that count.
func transfers(m *move, counts func(queue int) bool) []effect {
	var effects []effect
	if m.queue != nil {
		effects = append(effects, effect{kind: transfer, target: m.queue.Index, offer: m.offer})
	}
	for _, d := range m.sends {
		switch {
		case !counts(d.target):
		case m.queue != nil && m.queue.Index == d.target:
			effects[0].list = d.list
		default:
			effects = append(effects, effect{kind: transfer, target: d.target, offer: noOffer, list: d.list})
		}
	}
	return effects
}

// effectsOf returns all that a move does outside its machine.
func effectsOf(m *move) []effect {
	effects := transfers(m, func(int) bool { return true })
	for _, d := range m.shows {
		effects = append(effects, effect{kind: show, target: d.target, list: d.list})
	}
	return effects
}

// taking is the event that makes a move, which must have a successor.
func (sp *space) taking(m *move) mdd.Event { return sp.event(m, effectsOf(m)) }

// possible is an event that is enabled where the move is a step, with or without a successor.
func (sp *space) possible(m *move) mdd.Event {
	return sp.event(m, transfers(m, func(q int) bool { return sp.queues[q].Link.Wait }))
}

// overflowing is an event that is enabled where what a move sends to a queue does not fit.
// If the wait queues count, none of them holds the move back there.
func (sp *space) overflowing(m *move, queue int, waitCounts bool) mdd.Event {
	effects := transfers(m, func(q int) bool { return q == queue || waitCounts && sp.queues[q].Link.Wait })
	for i := range effects {
		if effects[i].target == queue {
			effects[i].kind = overflow
		}
	}
	return sp.event(m, effects)
}

// event returns the event of a move that has these effects, or of a link's fault if there is no move.
func (sp *space) event(m *move, effects []effect) mdd.Event {
	var e mdd.Event
	if m != nil {
		e = mdd.Event{Level: m.instance.level, From: m.from, To: m.to, Tag: m.number}
	}
	e.Ops = make([]*mdd.Op, len(effects))
	for i, part := range effects {
		e.Ops[i] = sp.op(part)
	}
	slices.SortFunc(e.Ops, func(a, b *mdd.Op) int { return b.Level - a.Level })
	return e
}

// linkFaults returns the events in which a link loses or copies a message; those that have a budget only if asked.
func (sp *space) linkFaults(budgeted bool) (events []mdd.Event) {
	add := func(q *queue, kind effectKind, budget int) {
		effects := []effect{{kind: kind, target: q.Index}}
		if budget != noLevel {
			effects = append(effects, effect{kind: spend, target: budget})
		}
		if budget == noLevel || budgeted {
			events = append(events, sp.event(nil, effects))
		}
	}
	for _, q := range sp.queues {
		if q.Link.Lossy {
			add(q, lose, sp.layout.losses[q.Link.Index])
		}
		if q.Link.Duplicates {
			add(q, duplicate, sp.layout.copies[q.Link.Index])
		}
	}
	return events
}
