package explore

import (
	"unsafe"

	"github.com/sigtab/sigtab/internal/run/sim"
)

// batchSuccessors is roughly how many successors are looked up in the store together.
const batchSuccessors = 512

// worker takes states from the frontier through the stages of the search, a batch at a time. Each stage owns its
// state, and only the worker's goroutine uses it, so none has locks. They are held by value to save a load per use.
type worker struct {
	search *search

	expander expander // makes the successors
	checker  checker  // evaluates the claims, and keeps the findings
	recent   recent   // drops the successors that were stored a moment ago
	adder    adder    // stores the rest
	recorder recorder // adds to the graph, if there is one

	transitions uint64 // of finished batches only, so that none counts twice
	_           [cacheLine]byte
}

func newWorker(s *search) *worker {
	w := &worker{search: s}
	w.expander = newExpander(s.space, s.claims, s.supplier, s.Halted)
	w.checker = newChecker(s, &w.expander.memo)
	w.adder = adder{store: &s.store}
	w.recorder = recorder{graph: s.graph}
	return w
}

// padded makes a slice that shares no cache line with anything else.
func padded[T any](n int) []T {
	var item T
	pad := cacheLine/int(unsafe.Sizeof(item)) + 1
	return make([]T, n+2*pad)[pad : pad+n : pad+n]
}

// adoptLayout drops whatever holds states in the old layout.
func (w *worker) adoptLayout() {
	w.expander.adoptLayout()
	w.recent = recent{}
}

// explore expands states and stores their successors. It returns the index of the first state that is not done.
func (w *worker) explore(states span) uint32 {
	s := w.search
	w.expander.prefetchContents(&s.store, states)
	if s.expanded >= manyStates {
		w.expander.useNeighbourhoods()
	}
	for states.start < states.end && !s.pause.Load() && !s.Stopped() {
		end := w.fillBatch(states)
		done := !w.expander.outgrown
		if done && !s.full() {
			done = w.storeBatch()
		}
		w.publishCount()
		if !done {
			s.pause.Store(true)
			break
		}
		w.transitions += uint64(w.expander.batch.count)
		states.start = end
	}
	return states.start
}

// beginBatch empties the batch, and the memos too if they have grown too big.
func (w *worker) beginBatch() {
	if w.expander.bytes()+w.checker.tableBytes > w.search.memoBytes {
		w.expander.forget()
		w.checker.forget()
	}
	w.expander.batch.count = 0
	w.recorder.sources = w.recorder.sources[:0]
}

// fillBatch expands and checks states until the batch is big enough, and returns the index of the next one.
func (w *worker) fillBatch(states span) uint32 {
	w.beginBatch()
	s := w.search
	e := &w.expander
	index := states.start
	for ; index < states.end && e.batch.count < batchSuccessors && !e.outgrown; index++ {
		state := s.store.state(index)
		faults := e.expand(state).faults()
		if faults != 0 && !e.outgrown {
			w.checker.noteFaults(faults, index)
		}
		w.checker.evaluate(state, index)
		if s.graph != nil {
			w.recorder.mark(&w.checker, index, e.batch.count)
		}
	}
	return index
}

// storeBatch stores the successors, and reports whether there was room.
func (w *worker) storeBatch() bool {
	s := w.search
	b := &w.expander.batch
	if s.graph != nil {
		// An edge needs its target's index, which the cache of recent states does not keep.
		if !w.adder.add(b.filled()) {
			return false
		}
		return w.recorder.record(w.adder.indexes, b.duties)
	}
	if s.expanded < manyStates {
		return w.adder.add(b.filled())
	}
	if w.recent.states == nil {
		w.recent.reset(s.store.state(0))
	}
	if !w.adder.add(w.recent.filter(b.filled(), b.words)) {
		w.recent = recent{} // it holds states that were not stored after all
		return false
	}
	return true
}

// addInitial stores an initial state, and reports whether there was room.
func (w *worker) addInitial(state *sim.State) bool {
	packed := w.search.space.packInitial(state)
	w.expander.outgrown = packed == nil
	if packed == nil {
		return false
	}
	return w.adder.add(packed)
}

// publishCount adds the worker's new states to the shared count. Doing so for each state would contend for it.
func (w *worker) publishCount() {
	w.search.stored.Add(uint64(w.adder.count))
	w.adder.count = 0
}
