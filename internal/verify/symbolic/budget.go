package symbolic

import (
	"errors"

	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// budgets say how much work may go into what, in the forest's units. Tests lower them.
type budgets struct {
	// trial is what an order of the levels gets in its first round.
	trial uint64
	// Shortest runs may cost shortest, and a percentage of the work done before. So may the depth of a system
	// that has smallStates at most. That of any other may cost depth.
	shortest, shortestPercent uint64
	smallStates               float64
	depth                     uint64
	// way is for making each part of a lasso a shortest one.
	way uint64
	// collectAt is the size in bytes at which garbage is first collected, if the memory allows.
	collectAt int
}

var usualBudgets = budgets{
	trial:           1 << 20,
	shortest:        1 << 25,
	shortestPercent: 25,
	smallStates:     1 << 18,
	depth:           1 << 18,
	way:             1 << 22,
	collectAt:       1 << 29,
}

// The work is given up by a panic, from however deep in the forest. So no code need look out for half a result.
var (
	errStopped    = errors.New("the search is stopped")
	errOverBudget = errors.New("the work is over its budget")
)

func (s *search) poll() {
	work := s.forest.Work
	s.work += work - s.counted
	s.counted = work
	if s.reachable == mdd.Empty && s.urgent && work >= min(s.nextCount, s.deadline) {
		s.nextCount = work + work/16
		s.noteStates(s.forest.LargestSoFar())
	}
	if s.options.Pace != nil && !s.Stopped() && !s.options.Pace(engine.Effort{Work: s.work, States: s.states}) {
		s.Abandon()
	}
	if s.Halted() || s.urgent && s.Stopped() {
		panic(errStopped)
	}
	if work >= s.deadline && !s.learning {
		panic(errOverBudget)
	}
}

// attempt does some work, and reports whether it was finished rather than given up for that reason.
func (s *search) attempt(reason error, work func()) (finished bool) {
	defer func() {
		if finished {
			return
		}
		cause := recover()
		if err, ok := cause.(error); !ok || !errors.Is(err, reason) {
			panic(cause)
		}
		s.forest.Recover()
	}()
	work()
	return true
}

// affordable gives some work up if it takes more than a budget.
func (s *search) affordable(budget uint64, work func()) (finished bool) {
	defer func(outer uint64) { s.deadline = outer }(s.deadline)
	s.deadline = s.forest.Work + budget
	s.forest.PollBy(s.deadline)
	return s.attempt(errOverBudget, work)
}

// unlessStopped gives some work up as soon as a limit is reached.
func (s *search) unlessStopped(work func()) {
	if s.Stopped() {
		return
	}
	s.urgent = true
	s.attempt(errStopped, work)
	s.urgent = false
}

// unlessHalted gives some work up only a while after a limit is reached.
func (s *search) unlessHalted(work func()) (finished bool) {
	return !s.Halted() && s.attempt(errStopped, work)
}
