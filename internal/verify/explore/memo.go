package explore

import (
	"slices"
	"unsafe"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// marked and what is above it stand where a component's number would. An observer's fault is marked plus a step.Result.
const marked = 1 << maxFieldBits

// maxCacheEntries bounds the tables indexed by number. Past it, numbers share entries.
const maxCacheEntries = 1 << 18

// memo holds the lists that a worker's tables point into.
type memo struct {
	moves   []move
	effects []effect
	leaves  []uint64 // for each remembered local state, its part of each claim group's key
	tables  int      // bytes in the tables themselves
}

func (m *memo) bytes() int {
	return m.tables + len(m.moves)*int(unsafe.Sizeof(move{})) + 8*len(m.effects) + 8*len(m.leaves)
}

// move is what a trigger does to one local state.
type move struct {
	next uint32
	// The move's sends are effects[sends:sightings], and what observers see is effects[sightings:end].
	sends, sightings, end uint32
	row                   int32 // in space.rows, or -1
	duty                  uint16
	result                step.Result
	priority              bool
}

// effect is a message for a queue, or an event for an observer.
type effect struct{ target, number uint32 }

// localMemo describes one local state.
type localMemo struct {
	tag uint32 // its number plus one
	// Its none rows are moves[spontaneous:expiries], and its running timers are moves[expiries:end].
	spontaneous, expiries, end uint32
	leaves                     uint32
	restless                   bool
}

// fit doubles a table in which the number has no entry of its own, unless that would be too big or too empty.
func fit(m *memo, table []localMemo, id uint32, learnt int) []localMemo {
	if int(id) < len(table) || len(table) >= min(maxCacheEntries, 4*learnt) {
		return table
	}
	m.tables += len(table) * int(unsafe.Sizeof(table[0]))
	// Every entry is then in its place, and its copy in the other half is never taken for another number.
	return slices.Concat(table, table)
}

// number numbers a local state.
func (w *worker) number(component int, v model.Value) uint32 {
	id := w.space.numbers[component].number(v)
	if id > w.space.layout.fields[component].mask {
		w.outgrown = true
	}
	return id
}

func (w *worker) learnLocal(in *instance, id uint32) *localMemo {
	inst, m := in.model, in.model.Machine
	w.local = w.space.numbers[inst.Index].value(w.local[:0], id)
	e := localMemo{tag: id + 1, spontaneous: uint32(len(w.moves)), leaves: uint32(len(w.leaves)), restless: !m.States[w.local[0]].Rest}
	w.leaves = w.search.claims.appendLeaves(w.leaves, inst, w.local)
	for _, row := range in.dispatch.Spontaneous(int(w.local[0])) {
		for n := range row.Combinations() {
			w.input = row.AppendCombination(w.input[:0], n)
			w.learnMove(in, step.Trigger{Row: row, Args: w.input}, w.space.duties.Spontaneous(inst, w.local))
		}
	}
	e.expiries = uint32(len(w.moves))
	for _, t := range m.Timers {
		if w.local[t.Offset] != 0 {
			w.learnMove(in, step.Trigger{Input: m.TimerInput(t)}, w.space.duties.Timer(inst, t))
		}
	}
	e.end = uint32(len(w.moves))
	in.learnt++
	in.locals = fit(&w.memo, in.locals, id, in.learnt)
	entry := &in.locals[id&uint32(len(in.locals)-1)]
	*entry = e
	return entry
}

// learnMove offers the trigger to w.local, and appends what it does to w.moves unless it is disabled.
func (w *worker) learnMove(in *instance, trigger step.Trigger, duty sim.Duty) {
	sp, inst, out := w.space, in.model, &w.outcome
	in.stepper.Step(w.local, trigger, out)
	if out.Result == step.Disabled {
		return
	}
	mv := move{row: -1, duty: uint16(duty), result: out.Result, sends: uint32(len(w.effects))}
	if out.Row != nil {
		mv.row, mv.priority = int32(sp.firstRow[inst.Index]+out.Row.Index), out.Row.Priority
	}
	if out.Result == step.Done {
		mv.next = w.number(inst.Index, out.Next)
		for _, send := range out.Sends {
			if q, linked := sp.wiring.From[model.End{Instance: inst, Port: send.Port}]; linked {
				to := sp.wiring.Queues[q].To
				input := to.Instance.Machine.SignalInput(to.Port, send.Signal)
				w.effects = append(w.effects, effect{uint32(q), numberInput(&sp.messages[q], input, send.Fields)})
			}
		}
		mv.sightings = uint32(len(w.effects))
		for _, seen := range sp.wiring.Sightings(inst, trigger.Input, trigger.Args, out.Sends) {
			observer := seen.Observer.Index
			w.effects = append(w.effects, effect{uint32(observer), numberInput(&sp.events[observer], seen.Input, seen.Fields)})
		}
		mv.end = uint32(len(w.effects))
	}
	w.moves = append(w.moves, mv)
}

func numberInput(n *numbering, input *model.Input, fields model.Value) uint32 {
	var buffer [128]int64
	return n.number(append(append(buffer[:0], int64(input.Index)), fields...))
}

// recall loads a local state into w.local, and returns a numbered message or event as a trigger for it.
func (w *worker) recall(in *instance, local uint32, inputs *numbering, input uint32) step.Trigger {
	w.local = w.space.numbers[in.model.Index].value(w.local[:0], local)
	w.input = inputs.value(w.input[:0], input)
	return step.Trigger{Input: in.model.Machine.Inputs[w.input[0]], Args: w.input[1:]}
}

// receive returns the move by which the queue's receiver would take a message now.
func (w *worker) receive(q *queue, message uint32) uint32 {
	in := &w.instances[q.receiver]
	key := pair(in.id, message)
	mv, known := q.receives.get(key)
	if !known {
		mv = uint64(len(w.moves))
		w.learnMove(in, w.recall(in, in.id, &w.space.messages[q.Index], message), w.space.duties.Queue(q.Index))
		w.tables += q.receives.put(key, mv)
	}
	return uint32(mv)
}

// see returns an observer's local state after an event, or a marked fault.
func (w *worker) see(in *instance, local, event uint32) uint32 {
	key := pair(local, event)
	if next, known := in.sees.get(key); known {
		return uint32(next)
	}
	i, out, next := in.model.Index, &w.outcome, local
	trigger := w.recall(in, local, &w.space.events[i], event)
	in.stepper.Step(w.local, trigger, out)
	if out.Row != nil {
		w.fired[w.space.firstRow[i]+out.Row.Index] = true
	}
	switch out.Result {
	case step.Done:
		next = w.number(i, out.Next)
	case step.Ambiguous, step.OutOfRange:
		next = marked + uint32(out.Result)
	}
	w.tables += in.sees.put(key, uint64(next))
	return next
}

// fitting passes on a number of contents, or a full queue, and notes if it cannot be used yet.
func (w *worker) fitting(q *queue, id uint32) uint32 {
	if id > q.field.mask && id != queueFull {
		w.outgrown = true
	}
	return id
}

// push returns a queue's contents with a message added, or queueFull.
func (w *worker) push(q *queue, contents, message uint32) uint32 {
	next := w.fitting(q, q.contents.push(contents, message))
	if !w.outgrown {
		w.tables += q.pushes.cache(pair(contents, message), uint64(next))
	}
	return next
}
