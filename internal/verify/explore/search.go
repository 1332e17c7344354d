package explore

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

const (
	// taskStates is how many states a worker takes from the frontier at a time.
	taskStates = 512
	// A search for verdicts only goes on until it is this many times as big as when something first failed.
	afterFailureFactor = 4
	// An initial state costs about as much as so many transitions.
	initialWork = 16
	// cacheLine is the padding that keeps one processor's writes from evicting what another reads (false sharing).
	cacheLine = 64
)

// Below manyStates, the caches of recent states and of neighbourhoods do not pay. Tests lower it.
var manyStates uint64 = 1 << 16

// search goes through a system breadth first, one level at a time, so that whatever it finds first is nearest.
// Its plain fields change only while no worker runs. The watcher's goroutine uses only the options and the atomic ones.
type search struct {
	*engine.Limits
	options   Options
	supplier  step.Supplier
	space     *space
	claims    *claims
	memoBytes int // for each worker

	workers []*worker
	store   store
	graph   *graph // nil unless a claim needs it

	// A stored state is either in a closed level, here, or in some worker's adder, waiting for the next.
	spans  []span // all levels, end to end
	levels []int  // where each starts in spans, and where the last ends

	found     []engine.Location // by finding
	rewritten uint64            // states, by changes of layout
	expanded  uint64            // the states in the levels expanded so far

	// pause asks the workers to stop, so that the store can grow or the layout change.
	pause atomic.Bool
	depth atomic.Int64

	_      [cacheLine]byte
	stored atomic.Uint64
}

func newSearch(sys *model.System, supplier step.Supplier, options Options) *search {
	s := &search{Limits: engine.NewLimits(options), options: options, supplier: supplier, levels: []int{0}}
	s.space = newSpace(sys, s.Afford)
	s.memoBytes = int(min(maxMemoBytes, options.MaxMemory/16/uint64(options.Workers)))
	s.claims = newClaims(sys, s.space.wiring)
	if !options.VerdictsOnly {
		s.claims.addProbes(sys, s.space.wiring)
	}
	s.found = engine.NothingFound(len(s.claims.predicates))
	s.store.words = s.space.layout.words
	if len(s.claims.live) > 0 {
		s.graph = newGraph(s.claims, s.space.services)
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

func (s *search) full() bool { return s.stored.Load() > s.options.MaxStates }

func (s *search) level(n int) []span { return s.spans[s.levels[n]:s.levels[n+1]] }

// run searches until there are no new states or a limit is reached, and reports which.
func (s *search) run() (complete bool) {
	truncated := s.seed()
	var enough uint64 // if not 0, how many states to expand in all
	for level := 0; !s.Stopped(); level++ {
		size := s.closeLevel()
		if size == 0 {
			return true
		}
		if (s.options.VerdictsOnly || s.options.FailFast) && enough == 0 && s.failing() {
			enough = afterFailureFactor * max(s.expanded, taskStates)
		}
		if enough > 0 && s.expanded >= enough {
			s.Stop(result.FirstFailure)
			break
		}
		if !s.keepPace(s.expanded, s.transitions()) {
			break
		}
		s.expandLevel(level)
		s.gather(level)
		s.expanded += size
		// The limit on states takes effect between levels, where the workers' timing cannot matter.
		if truncated || s.full() {
			s.Stop(result.MaxStates)
		}
	}
	return false
}

// keepPace tells the caller of the work so far, if it has asked for that, and reports whether to go on.
func (s *search) keepPace(states, work uint64) bool {
	if s.options.Pace != nil && !s.options.Pace(engine.Effort{Work: work, States: float64(states)}) {
		s.Abandon()
	}
	return !s.Stopped()
}

func (s *search) transitions() (sum uint64) {
	for _, w := range s.workers {
		sum += w.transitions
	}
	return sum
}

func (s *search) expandLevel(level int) {
	s.depth.Store(int64(level))
	frontier := s.level(level)
	for len(frontier) > 0 && !s.Stopped() {
		frontier = s.share(frontier, (*worker).explore)
		if s.pause.Load() {
			s.makeRoom()
		}
	}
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
		for !s.Stopped() {
			if w.addInitial(state) {
				break
			}
			s.makeRoom()
		}
		w.publishCount()
		if !s.keepPace(s.stored.Load(), initialWork*s.stored.Load()) {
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

// taskCounter counts the tasks taken from one worker's share.
type taskCounter struct {
	taken atomic.Int64
	_     [cacheLine - 8]byte
}

// take returns the position of a task that no one else has. It may lie past the end.
func (c *taskCounter) take() int { return int(c.taken.Add(1) - 1) }

// share divides states among the workers. The work returns the index at which it stopped;
// if that is not the end of its span, that worker takes no more, and share returns what is left.
func (s *search) share(states []span, work func(*worker, span) uint32) (left []span) {
	var tasks []span
	total := 0
	for _, sp := range states {
		total += sp.size()
		for ; sp.start < sp.end; sp.start += taskStates {
			tasks = append(tasks, span{sp.start, min(sp.start+taskStates, sp.end)})
		}
	}
	workers := min(s.options.Workers, (total+taskStates-1)/taskStates)
	for len(s.workers) < workers {
		s.workers = append(s.workers, newWorker(s))
	}

	// Work stealing: each worker begins with a run of tasks of its own, since neighbouring states have
	// successors in common, and then helps with the others' runs.
	counters := make([]taskCounter, workers)
	run := func(n int) {
		for turn := range workers {
			owner := (n + turn) % workers
			own := tasks[owner*len(tasks)/workers : (owner+1)*len(tasks)/workers]
			for i := counters[owner].take(); i < len(own); i = counters[owner].take() {
				task := &own[i]
				task.start = work(s.workers[n], *task)
				if task.start < task.end {
					return
				}
			}
		}
	}
	var others sync.WaitGroup
	for n := 1; n < workers; n++ {
		others.Go(func() { run(n) })
	}
	run(0)
	others.Wait()
	return slices.DeleteFunc(tasks, func(t span) bool { return t.start == t.end })
}
