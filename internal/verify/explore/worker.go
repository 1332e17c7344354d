package explore

import (
	"slices"
	"unsafe"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// worker expands states. It remembers what the machines and queues did, so that a successor usually
// costs a few look-ups. Its memo is its own, which needs no locks, and is dropped whenever it grows too big.
type worker struct {
	search *search
	space  *space
	words  int

	instances []instance // the machines, then the observers
	machines  []instance
	queues    []queue
	active    []activity
	groups    []groupMemo
	memo

	// outgrown is set when a number does not fit its field or its table. Nothing more may be expanded until there is room.
	outgrown bool

	// The successors of the batch being expanded, and the duty that each fulfils.
	successors []uint64
	duties     []uint16
	produced   int
	sources    []source // only when a graph is kept

	recent      recent
	adder       adder
	findings    findings
	fired       []bool // by position in space.rows
	heldBack    []bool // by queue
	transitions uint64

	outcome      step.Outcome
	local, input model.Value
	messages     []uint32
	touched      uint32   // keeps the compiler from dropping loads that only fill the cache
	_            [64]byte // no other worker's writes may share a cache line with these
}

// instance is a worker's view of one instance.
type instance struct {
	field field
	// id and current describe the instance in the state that it was last focused on.
	id      uint32
	current *localMemo
	locals  []localMemo // by number, modulo the length
	learnt  int
	sees    pairMap // observers: (local state, event) gives a local state or a fault

	model       *model.Instance
	stepper     step.Stepper
	dispatch    *model.Dispatch
	incoming    []*queue
	hasPriority bool

	near    *neighbourhoods // nil while the search is small, and if there are too many
	crowded bool
}

// queue is a worker's view of one queue.
type queue struct {
	field    field
	receiver int
	lossy    bool
	limited  bool
	budget   field // if limited

	contents contentsUser
	receives pairMap // (the receiver's local state, message) gives a move
	pushes   pairMap // (contents, message) gives contents, or full

	model.Queue
}

func newWorker(s *search) *worker {
	sp := s.space
	w := &worker{
		search: s, space: sp,
		instances: padded[instance](len(sp.system.Instances)),
		queues:    padded[queue](len(sp.wiring.Queues)),
		active:    padded[activity](len(sp.system.Instances)),
		groups:    padded[groupMemo](len(s.claims.groups)),
		fired:     padded[bool](len(sp.rows)),
		heldBack:  padded[bool](len(sp.wiring.Queues)),
		adder:     adder{store: &s.store},
		findings:  newFindings(s.claims),
	}
	for i, inst := range sp.system.Instances {
		w.instances[i] = instance{model: inst, stepper: s.supplier(inst.Machine), dispatch: model.NewDispatch(inst.Machine)}
		w.instances[i].hasPriority = slices.ContainsFunc(inst.Machine.Rows, func(r *model.Row) bool { return r.Priority })
		if inst.Machine.Role != model.Observer {
			w.machines = w.instances[:i+1]
		}
	}
	for i, q := range sp.wiring.Queues {
		receiver := &w.instances[q.To.Instance.Index]
		receiver.incoming = append(receiver.incoming, &w.queues[i])
		w.queues[i] = queue{Queue: q, contents: contentsUser{contents: &sp.contents[i]}, receiver: receiver.model.Index, lossy: q.Link.Lossy}
	}
	w.forget()
	w.adoptLayout()
	return w
}

// padded makes a slice that shares no cache line with anything else.
func padded[T any](n int) []T {
	var item T
	pad := 64/int(unsafe.Sizeof(item)) + 1
	return make([]T, n+2*pad)[pad : pad+n : pad+n]
}

func (w *worker) adoptLayout() {
	fields := w.space.layout.fields
	w.words, w.outgrown = w.space.layout.words, false
	w.recent = recent{}
	w.successors = make([]uint64, len(w.duties)*w.words)
	for i := range w.instances {
		in := &w.instances[i]
		in.field, in.near = fields[i], nil
	}
	for i := range w.queues {
		q := &w.queues[i]
		q.field = fields[w.space.queueComponent(i)]
		if c := w.space.budgetComponent(q.Link); c >= 0 {
			q.limited, q.budget = true, fields[c]
		}
	}
}

// forget empties the memo.
func (w *worker) forget() {
	const initial = 16
	w.memo = memo{moves: w.moves[:0], effects: w.effects[:0], leaves: w.leaves[:0]}
	for i := range w.instances {
		in := &w.instances[i]
		in.locals, in.learnt, in.sees = make([]localMemo, initial), 0, newPairMap(initial)
	}
	for i := range w.queues {
		q := &w.queues[i]
		q.receives, q.pushes = newPairMap(initial), newPairMap(initial)
	}
	for i := range w.groups {
		w.groups[i].answers = newPairMap(initial)
	}
}
