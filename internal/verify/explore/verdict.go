package explore

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// failing reports whether something has failed that was not expected to.
func (s *search) failing() bool {
	checks, _ := s.verdicts(false)
	return slices.ContainsFunc(checks, func(c result.Check) bool { return c.Outcome() == result.Fail })
}

// conclude turns what the search found into verdicts and traces.
func (s *search) conclude(complete bool) (*result.System, error) {
	s.store.table.Free()
	sys := s.space.system
	out := &result.System{Name: sys.Name, Place: result.PlaceOf(sys.Pos), States: s.stored.Load(), Depth: int(s.depth.Load()), Complete: complete, Fired: map[*model.Row]bool{}}
	if sys.Spec != nil {
		out.Spec = sys.Spec.Name
	}
	var shown []evidence
	out.Checks, shown = s.verdicts(complete)
	// A limit that came too late to leave anything undecided is of no interest.
	undecided := slices.ContainsFunc(out.Checks, func(c result.Check) bool { return c.Verdict == result.Unknown })
	if limit := s.limit.Load(); limit != nil && (!complete || undecided) {
		if out.Stopped = *limit; *limit == result.MaxStates || *limit == result.FirstFailure {
			out.States = s.seen
		}
	}
	s.tally(out)
	if s.options.Hasty {
		return out, nil
	}

	stems := make([]stem, len(shown))
	for i, e := range shown {
		stems[i] = e.stem
	}
	s.complete(stems)
	plain := sim.New(sys, s.supplier)
	for _, e := range shown {
		if err := s.replay(plain, e); err != nil {
			return nil, fmt.Errorf("internal error: the trace for %s in system %s does not replay: %w", e.check.Name, sys.Name, err)
		}
	}
	return out, nil
}

func (s *search) tally(out *result.System) {
	for _, w := range s.workers {
		out.Transitions += w.transitions
		for i, fired := range w.fired {
			if fired {
				out.Fired[s.space.rows[i]] = true
			}
		}
	}
	for _, q := range s.space.wiring.Queues {
		if slices.ContainsFunc(s.workers, func(w *worker) bool { return w.heldBack[q.Index] }) {
			out.Bounds = append(out.Bounds, result.Bound{From: q.From.String(), To: q.To.String(), Capacity: q.Link.Capacity})
		}
	}
}

// verdicts returns the checks, and the evidence for those that will have a trace.
func (s *search) verdicts(complete bool) ([]result.Check, []evidence) {
	sys := s.space.system
	checks := make([]result.Check, len(model.Builtins)+len(sys.Properties))
	var shown []evidence
	faulty := false
	for i, builtin := range model.Builtins {
		e := evidence{check: &checks[i], builtin: builtin}
		origin, expected := sys.ExpectedFailures[builtin]
		*e.check = newCheck(string(builtin), origin, expected)
		if s.conclusive(&e, i, result.Fail) {
			if builtin != model.Deadlock {
				*e.check.Steps++
				faulty = true
			}
			shown = append(shown, e)
		} else if complete {
			e.check.Verdict = result.Pass
		}
	}
	for i, p := range sys.Properties {
		e := evidence{check: &checks[len(model.Builtins)+i], property: p}
		*e.check = newCheck(p.Name, p.Origin, p.ExpectFail)
		e.check.Claim = p.Text
		if s.judgeProperty(&e, i, complete, faulty); e.stem != nil {
			shown = append(shown, e)
		}
	}
	return checks, shown
}

func newCheck(name string, origin model.Origin, expectFail bool) result.Check {
	check := result.Check{Name: name, Verdict: result.Unknown, Place: result.PlaceOf(origin.Pos), Clause: origin.Clause}
	if expectFail {
		check.Expect = result.Fail
	}
	return check
}

// conclusive gives the check that verdict if the search made the finding, and reports whether it did.
func (s *search) conclusive(e *evidence, finding int, verdict result.Verdict) bool {
	if s.found[finding] == nowhere {
		return false
	}
	e.check.Verdict, e.stem = verdict, newStem(s.found[finding], s.foundAt[finding])
	if verdict == result.Fail {
		e.check.Steps = new(s.foundAt[finding])
	}
	return true
}

func (s *search) judgeProperty(e *evidence, i int, complete, faulty bool) {
	kind, check := e.property.Kind, e.check
	telling := predicateFinding(s.claims.p[i], false)
	for _, p := range []int{s.claims.p[i], s.claims.q[i]} {
		if p < 0 {
			continue
		}
		// An invariant's counterexample is the nearer of a violation and a failure to evaluate.
		failure := predicateFinding(p, true)
		violatedSooner := kind <= model.Never && s.found[telling] != nowhere && s.foundAt[telling] < s.foundAt[failure]
		if !violatedSooner && s.conclusive(e, failure, result.Fail) {
			e.broken = s.claims.predicates[p].expr
			return
		}
	}

	switch kind {
	case model.Always, model.Never:
		if !s.conclusive(e, telling, result.Fail) && complete {
			check.Verdict = result.Pass
		}
	case model.Reachable:
		if !s.conclusive(e, telling, result.Pass) && complete {
			check.Verdict, check.Reason = result.Fail, "it holds in no reachable state"
		}
	default:
		if faulty {
			check.Reason = "a faulty step hides part of the behaviour"
		} else if complete {
			s.judgeLiveness(e, slices.Index(s.claims.live, i))
		}
	}
}

func (s *search) judgeLiveness(e *evidence, n int) {
	switch answer := s.decide(n); {
	case !answer.decided:
	case answer.index == nowhere:
		e.check.Verdict, e.check.Vacuous = result.Pass, answer.vacuous
	default:
		e.check.Verdict, e.stem, e.lasso = result.Fail, newStem(answer.index, answer.level), answer.lasso
		if e.property.Kind == model.AlwaysReachable {
			e.check.Steps = new(answer.level)
		}
	}
}
