package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// failing reports whether something has failed so far that was not expected to.
func (s *search) failing() bool {
	return engine.Outcome{System: s.space.system, Found: s.found}.Failing(s.options)
}

// conclude turns what the search found into verdicts and traces.
func (s *search) conclude(complete bool) (*result.System, error) {
	s.store.table.Free() // no state is looked up from here on, and liveness needs the memory
	sys := s.space.system
	out := engine.NewResult(sys)
	out.States = s.stored.Load()
	out.Depth = int(s.depth.Load())
	out.Transitions = s.transitions()
	out.Complete = complete
	lassos := map[*model.Property]*lasso{}
	decide := func(property int) engine.Liveness {
		answer, l := s.decide(slices.Index(s.claims.live, property))
		lassos[sys.Properties[property]] = l
		return answer
	}
	checks, shown := engine.Outcome{System: sys, Found: s.found, Complete: complete, Decide: decide}.Verdicts()
	out.Checks = checks
	s.reportLimit(out)
	s.tally(out)
	s.tallyOversized(out)
	s.judgeProbes(out)
	if s.options.VerdictsOnly {
		return out, nil
	}
	if err := s.addTraces(shown, lassos); err != nil {
		return nil, err
	}
	return out, nil
}

// reportLimit says why the search stopped, unless that came too late to leave anything undecided.
func (s *search) reportLimit(out *result.System) {
	s.Report(out)
	if out.Stopped == result.MaxStates || out.Stopped == result.FirstFailure {
		out.States = s.expanded // how many more were stored depends on the workers' timing
	}
}

// tally adds up the workers' counts and coverage.
func (s *search) tally(out *result.System) {
	for _, w := range s.workers {
		for i, fired := range w.expander.coverage.fired {
			if fired {
				out.Fired[s.space.rows[i]] = true
			}
		}
	}
	_, losesExcess := s.space.system.ExpectedFailures[model.Overflow]
	for _, q := range s.space.wiring.Queues {
		filled := slices.ContainsFunc(s.workers, func(w *worker) bool { return w.expander.coverage.filled[q.Index] })
		uncopied := slices.ContainsFunc(s.workers, func(w *worker) bool { return w.expander.coverage.uncopied[q.Index] })
		overflowed := filled && !q.Link.Wait && losesExcess
		if filled && q.Link.Wait || overflowed || uncopied {
			out.Bounds = append(out.Bounds, result.Bound{From: q.From.String(), To: q.To.String(), Capacity: q.Link.Capacity, Overflowed: overflowed})
		}
	}
}

// addTraces finds the way to each piece of evidence, and replays it.
// If a limit leaves no time for that, the verdict stands without a trace.
func (s *search) addTraces(shown []engine.Evidence, lassos map[*model.Property]*lasso) error {
	s.BeginTracing()
	stems := make([]stem, len(shown))
	for i, e := range shown {
		stems[i] = newStem(e.At)
	}
	s.fillStems(stems)
	sys := s.space.system
	plain := sim.New(sys, s.supplier).Until(s.Halted)
	for i, e := range shown {
		p, err := s.unpackPath(stems[i], lassos[e.Property])
		if err == nil {
			err = engine.Replay(plain, p, e)
		}
		if s.DropTrace(e.Check) {
			continue
		}
		if err != nil {
			return fmt.Errorf("internal error: the trace for %s in system %s does not replay: %w", e.Check.Name, sys.Name, err)
		}
	}
	return nil
}

// unpackPath returns a stem, and the lasso that follows it if there is one, as plain states.
func (s *search) unpackPath(indexes stem, l *lasso) (engine.Path, error) {
	if slices.Contains(indexes, nowhere) {
		return engine.Path{}, errors.New("a state has no parent")
	}
	var p engine.Path
	for _, index := range indexes {
		p.Stem = append(p.Stem, s.space.unpack(s.store.state(index)))
	}
	if l == nil {
		return p, nil
	}
	p.Loop = new(len(indexes) - 1 + l.loop)
	for _, edge := range l.edges {
		target := s.space.unpack(s.store.state(s.graph.targets.Items[edge]))
		service := s.graph.service(edge)
		p.Lasso = append(p.Lasso, engine.Transition{Duty: service.duty, Restarts: service.restarts, To: target})
	}
	return p, nil
}
