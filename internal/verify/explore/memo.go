package explore

import (
	"slices"
	"unsafe"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// firstMarker and what is above it stand where a component's number would, and fit no field.
const firstMarker = 1 << maxFieldBits

const (
	// maxCacheEntries bounds the tables indexed by number. Past it, numbers share entries.
	maxCacheEntries = 1 << 18
	firstMemoSlots  = 16
)

// memo runs the machines and queues for one worker and remembers what they did, so that a successor usually costs
// a few look-ups. Its tables hold numbers, not packed states, so they outlast a change of layout.
// They point into its lists by position, so all are emptied together.
type memo struct {
	space  *space
	claims *claims
	halted func() bool // a limit has been reached

	instances []instance // the machines, then the observers
	machines  []instance // a prefix of instances
	queues    []queue

	moves      []move
	effects    []effect
	leaves     []uint64 // for each remembered local state, its part of each claim group's key
	tableBytes int

	// outgrown is set when a number does not fit its field or its table. Nothing more may be expanded until there is room.
	// It is also set when the work is halted, since the batch must be abandoned just the same.
	outgrown bool

	// Scratch for asking a stepper.
	outcome      step.Outcome
	local, input model.Value
}

// instance is a worker's view of one instance.
type instance struct {
	field field
	// id and current describe the instance in the state that it was last focused on.
	id      uint32
	current *localMemo
	locals  []localMemo // by number, modulo the length, which is a power of two
	learnt  int         // how many entries have been written to locals
	sees    pairMap     // observers: (local state, event) gives what memo.see returns

	model       *model.Instance
	stepper     step.Stepper
	dispatch    *model.Dispatch
	incoming    []*queue
	hasPriority bool

	near         *neighbourhoods // nil while the search is small, and if nearDisabled
	nearDisabled bool            // for good: its neighbourhoods are too many, or too wide for a key
}

// queue is a worker's view of one queue.
type queue struct {
	field    field
	receiver int
	lossy    bool
	unusual  bool // the link reorders or duplicates
	limited  bool
	budget   field // if limited: the losses left
	copies   field // if the link has a budget of duplicates: what is left

	contents contentsUser
	receives pairMap // (the receiver's local state, message) gives a move
	pushes   pairMap // (contents, message) gives contents, or queueFull

	model.Queue
}

// move is what a trigger does to one local state.
type move struct {
	next uint32 // if the result is a fault, this and the effects are set only if the system expects it
	// The move's sends are effects[sends:sightings], and what observers see is effects[sightings:end].
	sends, sightings, end uint32
	row                   int32 // in space.rows, or -1
	service               uint16
	result                step.Result
	priority              bool
}

// effect is a message for a queue, or an event for an observer.
type effect struct{ target, number uint32 }

// localMemo describes one local state.
type localMemo struct {
	tag uint32 // its number plus one, so that an empty entry matches none
	// Its none rows are moves[spontaneous:expiries], and its running timers are moves[expiries:end].
	spontaneous, expiries, end uint32
	leaves                     uint32 // where its parts start in memo.leaves
	atRest                     bool
}

func newMemo(sp *space, c *claims, supplier step.Supplier, halted func() bool) memo {
	m := memo{
		space:     sp,
		claims:    c,
		halted:    halted,
		instances: padded[instance](len(sp.system.Instances)),
		queues:    padded[queue](len(sp.wiring.Queues)),
	}
	for i, inst := range sp.system.Instances {
		m.instances[i] = instance{
			model:       inst,
			stepper:     supplier(inst.Machine),
			dispatch:    model.NewDispatch(inst.Machine),
			hasPriority: slices.ContainsFunc(inst.Machine.Rows, func(r *model.Row) bool { return r.Priority }),
		}
		if inst.Machine.Role != model.Observer {
			m.machines = m.instances[:i+1]
		}
	}
	for i, q := range sp.wiring.Queues {
		receiver := &m.instances[q.To.Instance.Index]
		receiver.incoming = append(receiver.incoming, &m.queues[i])
		m.queues[i] = queue{Queue: q, contents: contentsUser{contents: &sp.contents[i]}, receiver: receiver.model.Index, lossy: q.Link.Lossy}
		m.queues[i].unusual = q.Link.Reorders || q.Link.Duplicates
	}
	m.forget()
	return m
}

// adoptFields takes the fields from the current layout, in which every number fits.
func (m *memo) adoptFields() {
	fields := m.space.layout.fields
	m.outgrown = false
	for i := range m.instances {
		in := &m.instances[i]
		in.field = fields[i]
		in.near = nil // it holds bits in the old layout
	}
	for i := range m.queues {
		q := &m.queues[i]
		q.field = fields[m.space.queueComponent(i)]
		if c := m.space.budgetComponent(q.Link, sim.Lose); c >= 0 {
			q.limited = true
			q.budget = fields[c]
		}
		if c := m.space.budgetComponent(q.Link, sim.Duplicate); c >= 0 {
			q.copies = fields[c]
		}
	}
}

func (m *memo) bytes() int {
	return m.tableBytes + len(m.moves)*int(unsafe.Sizeof(move{})) + 8*len(m.effects) + 8*len(m.leaves)
}

// forget empties the memo.
func (m *memo) forget() {
	m.moves = m.moves[:0]
	m.effects = m.effects[:0]
	m.leaves = m.leaves[:0]
	m.tableBytes = 0
	for i := range m.instances {
		in := &m.instances[i]
		in.locals = make([]localMemo, firstMemoSlots)
		in.learnt = 0
		in.sees = newPairMap(firstMemoSlots)
	}
	for i := range m.queues {
		q := &m.queues[i]
		q.receives = newPairMap(firstMemoSlots)
		q.pushes = newPairMap(firstMemoSlots)
	}
}

// focus sets the instance's id and current.
func (m *memo) focus(in *instance, state []uint64) {
	in.id = in.field.get(state)
	in.current = &in.locals[in.id&uint32(len(in.locals)-1)]
	if in.current.tag != in.id+1 {
		in.current = m.learnLocal(in, in.id)
	}
}

// growLocals doubles a table in which the number has no entry of its own, unless that would be too big or too empty.
func (m *memo) growLocals(in *instance, id uint32) {
	size := len(in.locals)
	if int(id) < size || size >= min(maxCacheEntries, 4*in.learnt) {
		return
	}
	m.tableBytes += size * int(unsafe.Sizeof(localMemo{}))
	// Two copies need no rehashing: one has each entry in its place, and the tag keeps the other from matching.
	in.locals = slices.Concat(in.locals, in.locals)
}

// internLocal returns the number of a local state, and notes if it cannot be used yet.
func (m *memo) internLocal(component int, v model.Value) uint32 {
	id := m.space.locals[component].intern(v)
	if id > m.space.layout.fields[component].mask {
		m.outgrown = true
	}
	return id
}

// learnLocal works out all that depends on a local state alone.
func (m *memo) learnLocal(in *instance, id uint32) *localMemo {
	inst := in.model
	machine := inst.Machine
	m.local = m.space.locals[inst.Index].value(m.local[:0], id)
	learnt := localMemo{
		tag:         id + 1,
		spontaneous: uint32(len(m.moves)),
		leaves:      uint32(len(m.leaves)),
		atRest:      machine.States[m.local[0]].Rest,
	}
	m.leaves = m.claims.appendLeaves(m.leaves, inst, m.local)
	for _, row := range in.dispatch.Spontaneous(int(m.local[0])) {
		offer := row.Offer(m.space.system.Tokens)
		for n := range offer.Combinations() {
			if m.halted() {
				m.outgrown = true
				return &localMemo{leaves: learnt.leaves} // enough for the claims, and not remembered
			}
			m.input = offer.AppendCombination(m.input[:0], n)
			m.learnMove(in, step.Trigger{Row: row, Args: m.input}, m.space.duties.Spontaneous(inst, m.local))
		}
	}
	learnt.expiries = uint32(len(m.moves))
	for _, t := range machine.Timers {
		if m.local[t.Offset] != 0 {
			m.learnMove(in, step.Trigger{Input: machine.TimerInput(t)}, m.space.duties.Timer(inst, t))
		}
	}
	learnt.end = uint32(len(m.moves))
	in.learnt++
	m.growLocals(in, id)
	entry := &in.locals[id&uint32(len(in.locals)-1)]
	*entry = learnt
	return entry
}

// learnMove offers the trigger to m.local, and appends what it does to m.moves unless it is disabled.
func (m *memo) learnMove(in *instance, trigger step.Trigger, duty sim.Duty) {
	sp := m.space
	inst := in.model
	out := &m.outcome
	in.stepper.Step(m.local, trigger, out)
	if out.Result == step.Disabled {
		return
	}
	mv := move{row: -1, service: uint16(duty), result: out.Result, sends: uint32(len(m.effects))}
	if out.Row != nil {
		mv.row = int32(sp.firstRow[inst.Index] + out.Row.Index)
		mv.priority = out.Row.Priority
	}
	if m.halted() {
		m.outgrown = true
	}
	_, expected := sp.system.ExpectedFailures[out.Result.Fault()]
	if expected {
		out.Next = sim.AfterRefusal(m.local, trigger)
		out.Sends = nil
		out.Timers = nil
	}
	if out.Result == step.Done || expected {
		mv.next = m.internLocal(inst.Index, out.Next)
		if len(m.claims.live) > 0 {
			mv.service = sp.services.number(duty, sp.duties.Restarted(inst, m.local, out.Timers))
		}
		for _, send := range out.Sends {
			if q, linked := sp.wiring.From[model.End{Instance: inst, Port: send.Port}]; linked {
				to := sp.wiring.Queues[q].To
				input := to.Instance.Machine.SignalInput(to.Port, send.Signal)
				m.effects = append(m.effects, effect{uint32(q), internInput(&sp.messages[q], input, send.Fields)})
			}
		}
		mv.sightings = uint32(len(m.effects))
		timers := step.TimerEvents(inst.Machine, m.local, trigger.Input, out)
		for _, seen := range sp.wiring.Sightings(inst, trigger.Input, trigger.Args, out.Sends, timers) {
			observer := seen.Observer.Index
			m.effects = append(m.effects, effect{uint32(observer), internInput(&sp.events[observer], seen.Input, seen.Fields)})
		}
		mv.end = uint32(len(m.effects))
	}
	m.moves = append(m.moves, mv)
}

func internInput(inputs *interner, input *model.Input, fields model.Value) uint32 {
	var buffer [128]int64 // on the stack, so that the usual input allocates nothing
	v := append(buffer[:0], int64(input.Index))
	return inputs.intern(append(v, fields...))
}

// load puts a local state into m.local, and returns an interned message or event as a trigger for it.
func (m *memo) load(in *instance, local uint32, inputs *interner, input uint32) step.Trigger {
	m.local = m.space.locals[in.model.Index].value(m.local[:0], local)
	m.input = inputs.value(m.input[:0], input)
	return step.Trigger{Input: in.model.Machine.Inputs[m.input[0]], Args: m.input[1:]}
}

// receive returns the move by which the queue's receiver, which must be in focus, would take a message.
// There always is one: only a none row can be disabled.
func (m *memo) receive(q *queue, message uint32) uint32 {
	in := &m.instances[q.receiver]
	key := pair(in.id, message)
	mv, known := q.receives.get(key)
	if !known {
		mv = uint64(len(m.moves))
		trigger := m.load(in, in.id, &m.space.messages[q.Index], message)
		m.learnMove(in, trigger, m.space.duties.Queue(q.Index))
		m.tableBytes += q.receives.put(key, mv)
	}
	return uint32(mv)
}

// see returns an observer's local state after an event and, above those 32 bits, the facts of its fault if it has one.
func (m *memo) see(in *instance, local, event uint32, covered *coverage) uint64 {
	key := pair(local, event)
	if seen, known := in.sees.get(key); known {
		return seen
	}
	if m.halted() {
		m.outgrown = true
		return 0
	}
	i := in.model.Index
	out := &m.outcome
	trigger := m.load(in, local, &m.space.events[i], event)
	in.stepper.Step(m.local, trigger, out)
	if out.Row != nil {
		covered.fired[m.space.firstRow[i]+out.Row.Index] = true
	}
	next, fault := sim.AfterEvent(in.model, m.local, out)
	seen := uint64(local)
	if out.Result != step.Unexpected {
		seen = uint64(m.internLocal(i, next))
	}
	if fault != "" {
		seen |= uint64(failing(fault)) << 32
	}
	m.tableBytes += in.sees.put(key, seen)
	return seen
}

// checkFit passes on a number of contents, or a marker, and notes if it cannot be used yet.
func (m *memo) checkFit(q *queue, id uint32) uint32 {
	if id > q.field.mask && id != queueFull {
		m.outgrown = true
	}
	return id
}

// push returns a queue's contents with a message added, or queueFull.
func (m *memo) push(q *queue, contents, message uint32) uint32 {
	var next uint32
	if q.Link.Reorders {
		next = q.contents.insertSorted(contents, message)
	} else {
		next = q.contents.push(contents, message)
	}
	m.checkFit(q, next)
	if !m.outgrown {
		m.tableBytes += q.pushes.cache(pair(contents, message), uint64(next))
	}
	return next
}
