package symbolic

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

const (
	noOffer = math.MaxUint32
	noList  = 0
)

// move is what a machine does with one trigger in one local state. Some reachable state has both,
// but a wait queue may hold the step back there, or a quiet timer may not be allowed to expire.
type move struct {
	number   int32 // in space.moves
	instance *instance
	from, to uint32
	kind     sim.Kind
	row      *model.Row
	duty     sim.Duty
	restarts []sim.Duty

	queue *queue // a Receive takes this offer from it
	offer uint32

	// saves is set for a move that only fires a save row, which is no step.
	saves bool
	// fault is the check that the machine fails. If the system does not expect that, the move is a deadEnd.
	fault   model.Builtin
	deadEnd bool

	sends, shows []delivery
}

// delivery is a list of messages for a queue, or of events for an observer.
type delivery struct {
	target int
	list   uint32
}

func (m *move) isStep() bool       { return !m.saves }
func (m *move) hasSuccessor() bool { return !m.saves && !m.deadEnd }

func (m *move) settles(duty sim.Duty) bool {
	return m.duty == duty || slices.Contains(m.restarts, duty)
}

// lesson is what can be learnt from an edge at one level.
type lesson struct {
	instance *instance // whose level it is, if it is a machine's
	meetings []meeting
}

// meeting is a queue and its receiver. At the higher of their levels, each edge tells which offers meet
// which local states.
type meeting struct {
	queue *queue
	lower *mdd.Projection
	seen  *mdd.Marks // a projection, with the local state or the offer that has met it
}

func (sp *space) planLessons() {
	f := sp.forest
	sp.lessons = make([]lesson, f.Levels+1)
	for _, in := range sp.instances {
		if in.Machine.Role != model.Observer {
			sp.lessons[in.level].instance = in
		}
	}
	for _, q := range sp.queues {
		m := meeting{queue: q, seen: f.NewMarks()}
		if q.level > q.receiver.level {
			m.lower = f.NewProjection(q.receiver.level, func(local uint32) []uint32 { return []uint32{local} })
		} else {
			m.lower = f.NewProjection(q.level, q.offersIn)
		}
		higher := &sp.lessons[max(q.level, q.receiver.level)]
		higher.meetings = append(higher.meetings, m)
	}
}

// learn finds the moves that an edge of a set of reachable states shows to be needed.
func (sp *space) learn(level int, value uint32, below mdd.Set) {
	l := &sp.lessons[level]
	if l.instance != nil && !l.instance.learnt.has(value) {
		sp.learnLocal(l.instance, value)
	}
	for _, m := range l.meetings {
		q := m.queue
		if l.instance != nil {
			m.meet(value, below, level-1, func(offer uint32) { sp.learnOffer(q, value, offer) })
			continue
		}
		for _, offer := range q.offersIn(value) {
			m.meet(offer, below, level-1, func(local uint32) { sp.learnOffer(q, local, offer) })
		}
	}
}

func (m meeting) meet(upper uint32, below mdd.Set, level int, visit func(lower uint32)) {
	keys := m.lower.Of(below, level)
	if keys != mdd.Empty && !m.seen.Has(keys, upper) {
		m.lower.Each(keys, visit)
		m.seen.Add(keys, upper)
	}
}

// learnLocal finds the moves that need no signal.
func (sp *space) learnLocal(in *instance, from uint32) {
	sp.learning = true
	local := in.locals.value(from)
	var out step.Outcome
	try := func(trigger step.Trigger, kind sim.Kind, duty sim.Duty) {
		sp.forest.Spend(stepWork)
		in.stepper.Step(local, trigger, &out)
		if out.Result != step.Disabled {
			sp.addMove(&move{instance: in, from: from, kind: kind, duty: duty, offer: noOffer}, local, trigger, &out)
		}
	}
	for _, row := range in.dispatch.Spontaneous(int(local[0])) {
		choices := row.Offer(sp.system.Tokens)
		for n := range choices.Combinations() {
			try(step.Trigger{Row: row, Args: choices.AppendCombination(nil, n)}, sim.Spontaneous, sp.duties.Spontaneous(in.Instance, local))
		}
	}
	for _, t := range in.Machine.Timers {
		if local[t.Offset] != 0 {
			try(step.Trigger{Input: in.Machine.TimerInput(t)}, sim.Expire, sp.duties.Timer(in.Instance, t))
		}
	}
	in.learnt.add(from)
	sp.learning = false
}

// learnOffer finds what the receiver does with an offer, unless that is known.
func (sp *space) learnOffer(q *queue, from, number uint32) {
	if q.learnt[number].has(from) {
		return
	}
	sp.forest.Spend(stepWork) // from here on, nothing may give the work up
	q.learnt[number].add(from)
	in := q.receiver
	local := in.locals.value(from)
	o := q.offer(number)
	var out step.Outcome
	for _, passed := range o.passed {
		in.stepper.Step(local, q.trigger(passed), &out)
		if out.Result == step.Saved {
			continue
		}
		if out.Row != nil && out.Row.Priority {
			return // nothing overtakes that one
		}
		o.overtakes = true
	}
	trigger := q.trigger(o.message)
	in.stepper.Step(local, trigger, &out)
	m := &move{instance: in, from: from, kind: sim.Receive, duty: sp.duties.Queue(q.Index), queue: q, offer: number}
	m.saves = out.Result == step.Saved
	if !o.overtakes || m.saves && q.anyRushes || !m.saves && out.Row != nil && out.Row.Priority {
		sp.addMove(m, local, trigger, &out)
	}
}

// addMove completes a move from the machine's answer, and adds it to the steps.
func (sp *space) addMove(m *move, local model.Value, trigger step.Trigger, out *step.Outcome) {
	m.number = int32(len(sp.moves))
	sp.moves = append(sp.moves, m)
	m.row = out.Row
	m.fault = out.Result.Fault()
	m.deadEnd = m.fault != "" && !sp.expects(m.fault)
	m.to = m.from
	if m.hasSuccessor() {
		if m.fault != "" {
			*out = step.Outcome{Next: sim.AfterRefusal(local, trigger)}
		}
		sp.carryOut(m, local, trigger, out)
		sp.steps.relationFor(m).Add(sp.taking(m))
	}
	if sp.system.QuietTimers && m.kind == sim.Receive && m.isStep() {
		sp.receipts.Add(sp.possible(m))
	}
}

func (sp *space) carryOut(m *move, local model.Value, trigger step.Trigger, out *step.Outcome) {
	inst := m.instance.Instance
	m.to = m.instance.locals.number(out.Next)
	m.restarts = sp.duties.Restarted(inst, local, out.Timers)
	for _, send := range out.Sends {
		if index, linked := sp.wiring.From[model.End{Instance: inst, Port: send.Port}]; linked {
			q := sp.queues[index]
			input := q.receiver.Machine.SignalInput(q.To.Port, send.Signal)
			m.sends = sp.deliver(m.sends, index, q.messages.numberInput(input, send.Fields))
		}
	}
	timers := step.TimerEvents(inst.Machine, local, trigger.Input, out)
	for _, seen := range sp.wiring.Sightings(inst, trigger.Input, trigger.Args, out.Sends, timers) {
		observer := sp.instances[seen.Observer.Index]
		m.shows = sp.deliver(m.shows, observer.Index, observer.events.numberInput(seen.Input, seen.Fields))
	}
}

// deliver adds an item to the target's list.
func (sp *space) deliver(all []delivery, target int, item int64) []delivery {
	i := slices.IndexFunc(all, func(d delivery) bool { return d.target == target })
	if i < 0 {
		i = len(all)
		all = append(all, delivery{target, noList})
	}
	all[i].list = sp.lists.number(append(sp.lists.value(all[i].list), item))
	return all
}
