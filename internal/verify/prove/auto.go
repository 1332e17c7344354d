package prove

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/symbolic"
)

// Nothing tells beforehand which search suits a system, so the two take turns, and the first to finish wins.
// The turns go by the work that each has done, so the same one wins in every run, with any number of workers.
//
// The symbolic search soon knows that there are at least so many states, and thus what the explicit one must cost
// at least. It may spend a share of that. The explicit search keeps a smaller share meanwhile, so that near failures
// are known if a limit ends both.
const (
	// headStart is how many transitions the explicit search makes alone. Most systems need no more.
	headStart = 100_000
	// transitionWork is what a transition costs, in the symbolic search's units.
	transitionWork = 2
	// freeWork is what the symbolic search gets in any case.
	freeWork      = 1_500_000
	symbolicShare = 0.4
	explicitShare = 0.15
	// Quiet timers take many saturations, so the symbolic search is seldom ahead unless it is far ahead.
	quietShare = 0.1
	// The explicit search has no share of its own beyond so many states, since it would fill the memory.
	sharedStates = 4_000_000
	// leastStateBytes is the least that the explicit search needs for a state.
	leastStateBytes = 12
)

// race runs the symbolic search as a coroutine, in the pauses of the explicit one.
type race struct {
	system  *model.System
	options Options

	resume   func() (engine.Effort, bool)
	effort   engine.Effort  // of the symbolic search
	symbolic *result.System // nil until it has ended
	err      error

	symbolicsTurn atomic.Bool // the searches' watchers read it
}

func auto(ctx context.Context, sys *model.System, supplier step.Supplier, options Options) (*result.System, error) {
	start := time.Now()
	r := &race{system: sys, options: options.WithDefaults()}
	best, err := r.run(ctx, supplier)
	if err != nil {
		return nil, err
	}
	for _, search := range r.worthTryingAlone() {
		if best.Stopped != result.MaxMemory {
			break
		}
		alone, err := search(ctx, sys, supplier, options)
		if err != nil {
			return nil, err
		}
		best = better(best, alone)
	}
	best.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	return best, nil
}

// worthTryingAlone lists the searches that may have run out of memory only because they had to share it.
func (r *race) worthTryingAlone() []searchFunc {
	switch {
	case r.effort.Work == 0:
		return nil
	case r.effort.States*leastStateBytes > float64(r.options.MaxMemory):
		return []searchFunc{symbolic.System}
	}
	return []searchFunc{symbolic.System, explore.System}
}

func (r *race) run(ctx context.Context, supplier step.Supplier) (*result.System, error) {
	explicitOptions := r.options
	symbolicOptions := r.options
	if r.options.Progress != nil {
		explicitOptions.Progress, symbolicOptions.Progress = r.shareProgress()
		defer r.options.Progress(Progress{System: r.system.Name, Done: true})
	}
	resume, abandon := iter.Pull(func(pause func(engine.Effort) bool) {
		symbolicOptions.Pace = pause
		r.symbolic, r.err = symbolic.System(ctx, r.system, supplier, symbolicOptions)
	})
	defer abandon()
	r.resume = resume
	explicitOptions.Pace = r.pace
	explicit, err := explore.System(ctx, r.system, supplier, explicitOptions)
	switch {
	case r.err != nil || r.symbolicWon():
		return r.symbolic, r.err
	case err != nil:
		return nil, err
	case r.effort.Work == 0 || explicit.Stopped == "" || explicit.Stopped == result.MaxStates || explicit.Stopped == result.FirstFailure:
		return explicit, nil
	}
	// Time or memory has run out. The symbolic search may know more, or even have room to finish now.
	r.symbolicsTurn.Store(true)
	for r.symbolic == nil && r.err == nil {
		r.resume()
	}
	if r.err != nil {
		return nil, r.err
	}
	return better(explicit, r.symbolic), nil
}

// pace lets the symbolic search have its turn, and reports whether the explicit one is to go on.
func (r *race) pace(explicit engine.Effort) bool {
	r.symbolicsTurn.Store(true)
	defer r.symbolicsTurn.Store(false)
	for r.symbolic == nil && r.err == nil && r.symbolicIsDue(explicit) {
		if effort, paused := r.resume(); paused {
			r.effort = effort
		}
	}
	return r.err == nil && !r.symbolicWon()
}

func (r *race) symbolicIsDue(explicit engine.Effort) bool {
	if explicit.Work < headStart {
		return false
	}
	spent := transitionWork * float64(explicit.Work)
	least := spent * max(1, min(r.effort.States, float64(r.options.MaxStates))/explicit.States)
	if slices.ContainsFunc(r.system.Properties, isLiveness) {
		least *= 2
	}
	owed := float64(r.effort.Work) - freeWork
	if r.options.VerdictsOnly || r.options.FailFast {
		least = min(least, spent/symbolicShare) // a failure may end the explicit search at any moment
	}
	share := symbolicShare
	if r.system.QuietTimers {
		share = quietShare
	}
	return owed < share*least && (spent >= explicitShare*owed || explicit.States >= sharedStates)
}

func isLiveness(p *model.Property) bool {
	return p.Kind == model.LeadsTo || p.Kind == model.AlwaysReachable
}

// symbolicWon reports whether the symbolic search has ended, and the explicit one can add nothing.
// If there are more states than the limit, the explicit search looks at more of them, provided that they fit.
func (r *race) symbolicWon() bool {
	if r.symbolic == nil {
		return false
	}
	const listable = 1 << 27
	return r.symbolic.Stopped == "" || r.symbolic.Stopped == result.MaxStates && r.options.MaxStates > listable
}

// shareProgress returns a func for each search. They report one at a time, and never fewer states than before.
func (r *race) shareProgress() (explicit, symbolic func(Progress)) {
	var mu sync.Mutex
	var most Progress
	start := time.Now()
	reporter := func(ofSymbolic bool) func(Progress) {
		return func(p Progress) {
			mu.Lock()
			defer mu.Unlock()
			most = Progress{System: p.System, States: max(most.States, p.States), Depth: max(most.Depth, p.Depth), Elapsed: time.Since(start)}
			if !p.Done && ofSymbolic == r.symbolicsTurn.Load() {
				r.options.Progress(most)
			}
		}
	}
	return reporter(false), reporter(true)
}

// better returns the result that tells more: a failure above all.
func better(first, second *result.System) *result.System {
	gain := cmp.Or(
		count(second, result.Fail)-count(first, result.Fail),
		count(second, result.Pass)-count(first, result.Pass),
		cmp.Compare(second.States, first.States),
	)
	if gain > 0 {
		return second
	}
	return first
}

func count(checked *result.System, outcome result.Verdict) (n int) {
	for i := range checked.Checks {
		if checked.Checks[i].Outcome() == outcome {
			n++
		}
	}
	return n
}
