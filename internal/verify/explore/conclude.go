package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// failing reports whether something has failed so far that was not expected to.
func (s *search) failing() bool {
	checks, _ := outcome{system: s.space.system, found: s.found}.verdicts()
	if s.options.PastBuiltins {
		checks = checks[len(model.Builtins):]
	}
	return slices.ContainsFunc(checks, func(c result.Check) bool { return c.Outcome() == result.Fail })
}

// conclude turns what the search found into verdicts and traces.
func (s *search) conclude(complete bool) (*result.System, error) {
	s.store.table.Free() // no state is looked up from here on, and liveness needs the memory
	sys := s.space.system
	out := &result.System{
		Name:     sys.Name,
		Place:    result.PlaceOf(sys.Pos),
		States:   s.stored.Load(),
		Depth:    int(s.depth.Load()),
		Complete: complete,
		Tokens:   result.TokensOf(sys),
		Fired:    map[*model.Row]bool{},
	}
	if sys.Spec != nil {
		out.Spec = sys.Spec.Name
	}
	lassos := map[*model.Property]*lasso{}
	decide := func(property int) liveness {
		answer, l := s.decide(slices.Index(s.claims.live, property))
		lassos[sys.Properties[property]] = l
		return answer
	}
	checks, shown := outcome{system: sys, found: s.found, complete: complete, decide: decide}.verdicts()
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
	limit := s.limit.Load()
	undecided := slices.ContainsFunc(out.Checks, func(c result.Check) bool { return c.Verdict == result.Unknown })
	if limit == nil || out.Complete && !undecided {
		return
	}
	out.Stopped = *limit
	if *limit == result.MaxStates || *limit == result.FirstFailure {
		out.States = s.expanded // how many more were stored depends on the workers' timing
	}
}

// tally adds up the workers' counts and coverage.
func (s *search) tally(out *result.System) {
	for _, w := range s.workers {
		out.Transitions += w.transitions
		for i, fired := range w.expander.coverage.fired {
			if fired {
				out.Fired[s.space.rows[i]] = true
			}
		}
	}
	_, losesExcess := s.space.system.ExpectedFailures[model.Overflow]
	for _, q := range s.space.wiring.Queues {
		if !q.Link.Wait && !losesExcess {
			continue
		}
		if slices.ContainsFunc(s.workers, func(w *worker) bool { return w.expander.coverage.filled[q.Index] }) {
			out.Bounds = append(out.Bounds, result.Bound{From: q.From.String(), To: q.To.String(), Capacity: q.Link.Capacity, Overflowed: !q.Link.Wait})
		}
	}
}

// addTraces finds the way to each piece of evidence, and replays it.
// If a limit leaves no time for that, the verdict stands without a trace.
func (s *search) addTraces(shown []evidence, lassos map[*model.Property]*lasso) error {
	s.tracing = true
	stems := make([]stem, len(shown))
	for i, e := range shown {
		stems[i] = newStem(e.at)
	}
	s.fillStems(stems)
	sys := s.space.system
	plain := sim.New(sys, s.supplier).Until(s.halted)
	for i, e := range shown {
		p, err := s.unpackPath(stems[i], lassos[e.property])
		if err == nil {
			err = replay(plain, p, e)
		}
		if limit := s.outOfGrace.Load(); limit != nil {
			e.check.Trace = nil
			e.check.Reason = limit.Explanation() + " before the run that shows this was worked out"
			continue
		}
		if err != nil {
			return fmt.Errorf("internal error: the trace for %s in system %s does not replay: %w", e.check.Name, sys.Name, err)
		}
	}
	return nil
}

// unpackPath returns a stem, and the lasso that follows it if there is one, as plain states.
func (s *search) unpackPath(indexes stem, l *lasso) (path, error) {
	if slices.Contains(indexes, nowhere) {
		return path{}, errors.New("a state has no parent")
	}
	var p path
	for _, index := range indexes {
		p.stem = append(p.stem, s.space.unpack(s.store.state(index)))
	}
	if l == nil {
		return p, nil
	}
	p.loop = new(len(indexes) - 1 + l.loop)
	for _, edge := range l.edges {
		target := s.space.unpack(s.store.state(s.graph.targets.Items[edge]))
		p.lasso = append(p.lasso, transition{*s.graph.service(edge), target})
	}
	return p, nil
}
