package timed

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/vacuity"
)

// System checks one timed system, whose machines are run by the supplier. When the context ends, so does the search,
// and the result says what is known. An error means that sigtab cannot do the job, never that a check failed.
func System(ctx context.Context, sys *model.System, supplier step.Supplier, options engine.Options) (*result.System, error) {
	began := time.Now()
	s := newSearch(sys, supplier, options.WithDefaults())
	end := s.limits.Watch(ctx, sys.Name, func() engine.Progress {
		return engine.Progress{States: s.states.Load(), Depth: int(s.depth.Load())}
	})
	defer end()

	shown := s.conclude(s.run())
	if !options.VerdictsOnly {
		if err := s.addTraces(shown); err != nil {
			return nil, err
		}
	}
	s.out.Seconds = time.Since(began).Round(time.Millisecond).Seconds()
	return s.out, nil
}

func newSearch(sys *model.System, supplier step.Supplier, options engine.Options) *search {
	s := &search{system: sys, options: options, limits: engine.NewLimits(options), out: engine.NewResult(sys), probes: vacuity.New(sys)}
	s.budget = &budget{limits: s.limits, most: options.MaxZones}
	s.sweep.budget = s.budget
	s.plain = sim.New(sys, supplier).Until(s.limits.Halted)
	s.graph = newGraph(s.plain, s.out.Fired)
	s.found = engine.NothingFound(engine.PredicateP(len(sys.Properties)))
	s.reached = make([]bool, len(s.probes.Predicates))
	s.filled = make([]bool, len(s.plain.Wiring.Queues))
	s.overflowed = make([]bool, len(s.plain.Wiring.Queues))
	return s
}

// conclude turns what the search found into verdicts, and returns the evidence for those that will have a trace.
func (s *search) conclude(complete bool) []engine.Evidence {
	s.graph.locations = nil // none is looked up from here on
	out := s.out
	out.States = s.states.Load()
	out.Depth = int(s.depth.Load())
	out.Complete = complete
	checks, shown := engine.Outcome{System: s.system, Found: s.found, Complete: complete, Decide: s.decide}.Verdicts()
	out.Checks = checks
	out.Zones = s.budget.zones
	s.limits.Report(out)
	for _, q := range s.plain.Wiring.Queues {
		if s.filled[q.Index] {
			out.Bounds = append(out.Bounds, result.Bound{From: q.From.String(), To: q.To.String(), Capacity: q.Link.Capacity, Overflowed: s.overflowed[q.Index]})
		}
	}
	slices.SortFunc(out.Oversized, func(a, b result.Oversized) int {
		return cmp.Or(a.Queue.Index-b.Queue.Index, a.Row.Index-b.Row.Index)
	})
	s.probes.Judge(out, s.reached)
	return shown
}

// addTraces replays each piece of evidence. If a limit leaves no time for that, the verdict stands without a trace.
func (s *search) addTraces(shown []engine.Evidence) error {
	s.limits.BeginTracing()
	for _, e := range shown {
		err := s.replay(s.leads[e.At.Index], e)
		if !s.limits.DropTrace(e.Check) && err != nil {
			return fmt.Errorf("internal error: the trace for %s in system %s does not replay: %w", e.Check.Name, s.system.Name, err)
		}
	}
	return nil
}
