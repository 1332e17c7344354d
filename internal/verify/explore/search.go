package explore

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

const (
	// taskStates is how many states a worker takes from a level at a time.
	taskStates = 512
	// batchSuccessors is roughly how many successors are looked up in the store together.
	batchSuccessors = 512
	// A hasty search goes on until it is this many times as big as when something first failed.
	hastyFactor = 4
)

// Below manyStates, the caches of recent states and of neighbourhoods do not pay. Tests lower it.
var manyStates uint64 = 1 << 16

// search goes through a system breadth first, one level at a time, so that whatever it finds first is nearest.
type search struct {
	options     Options
	supplier    step.Supplier
	space       *space
	claims      *claims
	quietTimers bool
	memoBytes   int

	workers []*worker
	store   store
	graph   *graph // nil unless a claim needs it

	spans  []span // all levels, end to end
	levels []int  // where each starts in spans, and where the last ends

	found     findings
	foundAt   []int  // each finding's level
	rewritten uint64 // by changes of layout
	seen      uint64 // the states in the levels expanded so far

	// pause asks the workers to stop, so that the store can grow or the layout change.
	pause atomic.Bool
	limit atomic.Pointer[result.Limit]
	depth atomic.Int64

	_      [64]byte
	stored atomic.Uint64
}

func newSearch(sys *model.System, supplier step.Supplier, options Options) *search {
	s := &search{options: options, supplier: supplier, quietTimers: sys.QuietTimers, levels: []int{0}}
	s.space = newSpace(sys, s.afford)
	s.memoBytes = int(min(maxMemoBytes, options.MaxMemory/16/uint64(options.Workers)))
	s.claims = newClaims(s.space)
	s.found = newFindings(s.claims)
	s.foundAt = make([]int, len(s.found))
	s.store.words = s.space.layout.words
	if len(s.claims.live) > 0 {
		s.graph = newGraph(s.claims)
	}
	s.workers = []*worker{newWorker(s)}
	return s
}

func (s *search) free() {
	s.store.list.Free()
	s.store.table.Free()
	s.graph.free()
	for q := range s.space.contents {
		s.space.contents[q].free()
	}
}

// stop ends the search. The first reason given stands.
func (s *search) stop(limit result.Limit) { s.limit.CompareAndSwap(nil, &limit) }

func (s *search) stopped() bool { return s.limit.Load() != nil }

func (s *search) full() bool { return s.stored.Load() > s.options.MaxStates }

func (s *search) level(n int) []span { return s.spans[s.levels[n]:s.levels[n+1]] }

// run searches until there are no new states or a limit is reached, and reports which.
func (s *search) run() (complete bool) {
	truncated, enough := s.seed(), uint64(0)
	for level := 0; !s.stopped(); level++ {
		size := s.closeLevel()
		if size == 0 {
			return true
		}
		if s.options.Hasty && enough == 0 && s.failing() {
			enough = hastyFactor * max(s.seen, taskStates)
		}
		if enough > 0 && s.seen >= enough {
			s.stop(result.FirstFailure)
			break
		}
		s.depth.Store(int64(level))
		for left := s.level(level); len(left) > 0 && !s.stopped(); {
			if left = s.share(left, (*worker).explore); s.pause.Load() {
				s.makeRoom()
			}
		}
		s.gather(level)
		s.seen += size
		// The limit on states takes effect between levels, where the workers' timing cannot matter.
		if truncated || s.full() {
			s.stop(result.MaxStates)
		}
	}
	return false
}

// seed stores the initial states, and reports whether there are more than the limit.
func (s *search) seed() (truncated bool) {
	w := s.workers[0]
	s.grow()
	s.growContents()
	for state := range sim.New(s.space.system, s.supplier).Initial() {
		if s.stored.Load() == s.options.MaxStates {
			return true
		}
		for !s.stopped() {
			packed := s.space.packInitial(state)
			if w.outgrown = packed == nil; !w.outgrown && w.adder.add(packed) {
				break
			}
			s.makeRoom()
		}
		if w.report(); s.stopped() {
			break
		}
	}
	return false
}

// closeLevel makes a level of the states added since the last one, and returns their number.
func (s *search) closeLevel() (size uint64) {
	for _, w := range s.workers {
		w.adder.seal()
		for _, states := range w.adder.added {
			size += uint64(states.size())
		}
		s.spans = append(s.spans, w.adder.added...)
		w.adder.added = w.adder.added[:0]
	}
	s.levels = append(s.levels, len(s.spans))
	return size
}

// share divides states among the workers. The work returns the index at which it stopped;
// if that is not the end of its span, everyone stops, and share returns what is left.
func (s *search) share(states []span, work func(*worker, span) uint32) (left []span) {
	var tasks []span
	total := 0
	for _, sp := range states {
		total += sp.size()
		for ; sp.start < sp.end; sp.start += taskStates {
			tasks = append(tasks, span{sp.start, min(sp.start+taskStates, sp.end)})
		}
	}
	crew := min(s.options.Workers, (total+taskStates-1)/taskStates)
	for len(s.workers) < crew {
		s.workers = append(s.workers, newWorker(s))
	}

	// Each worker begins with a run of tasks of its own, since neighbouring states have successors in common.
	next := make([]struct {
		atomic.Int64
		_ [56]byte
	}, crew)
	run := func(n int) {
		for turn := range crew {
			owner := (n + turn) % crew
			own := tasks[owner*len(tasks)/crew : (owner+1)*len(tasks)/crew]
			for i := next[owner].Add(1) - 1; i < int64(len(own)); i = next[owner].Add(1) - 1 {
				task := &own[i]
				if task.start = work(s.workers[n], *task); task.start < task.end {
					return
				}
			}
		}
	}
	var helpers sync.WaitGroup
	for n := 1; n < crew; n++ {
		helpers.Go(func() { run(n) })
	}
	run(0)
	helpers.Wait()
	return slices.DeleteFunc(tasks, func(t span) bool { return t.start == t.end })
}

// explore expands states and stores their successors, a batch at a time.
// A batch that cannot be finished is done again later, which does no harm.
func (w *worker) explore(states span) uint32 {
	s := w.search
	w.touchContents(states)
	for i := range w.machines {
		if in := &w.machines[i]; in.near == nil && !in.crowded && s.seen >= manyStates {
			in.near = w.newNeighbourhoods(in)
			in.crowded = in.near == nil
		}
	}
	for states.start < states.end && !s.pause.Load() && !s.stopped() {
		w.beginBatch()
		index := states.start
		for ; index < states.end && w.produced < batchSuccessors && !w.outgrown; index++ {
			x := expansion{state: s.store.state(index), index: index}
			w.expand(&x)
			w.judge(&x)
			if s.graph != nil {
				w.mark(index)
			}
		}
		done := !w.outgrown && (s.full() || w.keep())
		if w.report(); !done {
			s.pause.Store(true)
			break
		}
		w.transitions += uint64(w.produced)
		states.start = index
	}
	return states.start
}

// keep stores the batch, and reports whether there was room.
func (w *worker) keep() bool {
	s, batch := w.search, w.successors[:w.produced*w.words]
	if s.graph != nil {
		return w.adder.add(batch) && s.graph.record(w)
	}
	if s.seen < manyStates {
		return w.adder.add(batch)
	}
	if w.recent.states == nil {
		w.recent.reset(s.store.state(0))
	}
	batch = w.recent.filter(batch, w.words)
	if !w.adder.add(batch) {
		w.recent = recent{}
		return false
	}
	return true
}

func (w *worker) beginBatch() {
	if w.bytes() > w.search.memoBytes {
		w.forget()
	}
	w.produced, w.sources = 0, w.sources[:0]
}

func (w *worker) report() {
	w.search.stored.Add(uint64(w.adder.count))
	w.adder.count = 0
}
