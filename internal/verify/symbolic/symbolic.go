package symbolic

import (
	"context"
	"math"
	"math/big"
	"sync/atomic"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// job is what the searches of one system share: there is one for each order of the levels that is tried.
type job struct {
	*engine.Limits
	options  engine.Options
	budgets  budgets
	supplier step.Supplier

	work   uint64  // of all the searches
	states float64 // the system has at least about so many
	// The watcher's goroutine reads these.
	shownStates, shownDepth atomic.Uint64
}

// search checks a system with one order of the levels.
type search struct {
	*job
	*space
	out *result.System

	opening   *layers    // from the initial states
	surveyed  *mdd.Marks // the nodes of the opening whose moves have been learnt
	largest   float64    // about how many states this search has found
	closure   closure    // of the initial states
	reachable mdd.Set    // Empty until all have been found
	found     []mdd.Set  // by finding

	backwards *graph   // made when first needed
	owing     []*graph // by duty, likewise

	// urgent is set while a limit ends the work at once. Otherwise it has a little longer, to tell what is known.
	urgent    bool
	deadline  uint64 // the forest's Work at which affordable gives up
	counted   uint64 // the part of that Work that is in job.work
	nextCount uint64 // the Work at which the states are next counted
}

// System checks one untimed system, whose machines are run by the supplier. When the context ends, so does the search,
// and the result says what is known. An error means that sigtab cannot do the job, never that a check failed.
func System(ctx context.Context, sys *model.System, supplier step.Supplier, options engine.Options) (*result.System, error) {
	start := time.Now()
	j := &job{Limits: engine.NewLimits(options), options: options.WithDefaults(), budgets: usualBudgets, supplier: supplier}
	j.BeginTracing() // so that Halted tells when even the time to conclude is up
	end := j.Watch(ctx, sys.Name, func() engine.Progress {
		return engine.Progress{States: j.shownStates.Load(), Depth: int(j.shownDepth.Load())}
	})
	defer end()
	s := j.explore(sys)
	if err := s.conclude(); err != nil {
		return nil, err
	}
	s.out.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	return s.out, nil
}

func (j *job) newSearch(sys *model.System, order []*model.Instance) *search {
	collectAt := int(min(uint64(j.budgets.collectAt), j.options.MaxMemory/4))
	s := &search{job: j, space: newSpace(sys, j.supplier, newLayout(sys, order), collectAt), deadline: math.MaxUint64}
	s.forest.Poll = s.poll
	s.surveyed = s.forest.NewMarks()
	return s
}

// open goes on with the breadth-first search from the initial states, as far as a budget allows.
func (s *search) open(budget uint64) {
	s.affordable(budget, func() {
		for l := s.opening; !l.over() && !s.Stopped(); {
			s.steps.free.Survey(l.frontier(), s.surveyed)
			l.deepen()
			s.shownDepth.Store(uint64(len(l.sets) - 2))
			s.limitStates(l.seen)
		}
	})
}

// saturate finds all the reachable states.
func (s *search) saturate() {
	reachable := s.opening.seen
	if !s.opening.over() {
		s.closure = s.steps.close(s.opening.sets[0], mdd.Anything)
		reachable = s.closure.states()
	}
	s.limitStates(reachable)
	if s.Stopped() {
		panic(errStopped)
	}
	s.reachable = reachable
}

// limitStates stops the search if some reachable states are more than it may have.
func (s *search) limitStates(states mdd.Set) {
	s.noteStates(s.forest.Size(states))
	limit := s.options.MaxStates
	if limit != math.MaxUint64 && s.states > float64(limit)/2 && s.forest.Count(states).Cmp(new(big.Int).SetUint64(limit)) > 0 {
		s.Stop(result.MaxStates)
	}
}

func (s *search) noteStates(about float64) {
	const rounding = 1 + 1e-6
	const mostShown = 1e19
	s.largest = max(s.largest, about)
	s.states = max(s.states, about)
	s.shownStates.Store(uint64(min(s.states, mostShown)))
	if s.options.MaxStates != math.MaxUint64 && s.states > rounding*float64(s.options.MaxStates) {
		s.Stop(result.MaxStates)
	}
}
