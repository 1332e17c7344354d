package symbolic

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
	"github.com/sigtab/sigtab/internal/verify/vacuity"
)

// judge turns findings into verdicts. The Index of a Location is that of its target.
type judge struct {
	*search
	targets     []target            // one for each finding, then one for each property
	refutations map[int]*refutation // by property; nil if there was no time to settle it
}

// conclude turns the states that were found into verdicts and traces.
func (s *search) conclude() error {
	s.out = engine.NewResult(s.system)
	s.out.Engine = model.Symbolic
	s.found = make([]mdd.Set, engine.ValueFinding(2*len(s.system.Properties)))
	plan := vacuity.New(s.system)
	reached := make([]bool, len(plan.Predicates))
	states := s.reachable
	if states == mdd.Empty && s.opening != nil {
		states = s.opening.expanded
		s.steps.free.Forget()
	}
	examined := s.unlessHalted(func() {
		s.out.SetStates(s.forest.Count(states))
		s.examine(states)
		s.tally(states)
		s.findBounds(states)
		if !s.options.VerdictsOnly {
			s.probe(states, plan.Predicates, reached)
		}
	})
	s.out.Complete = examined && s.reachable != mdd.Empty

	j := &judge{search: s, refutations: map[int]*refutation{}}
	j.targets = make([]target, len(s.found)+len(s.system.Properties))
	for finding, showing := range s.found {
		j.targets[finding].states = showing
	}
	// Which counterexample is shown, and its length, depend on the ways. But only the verdicts tell which are needed.
	_, shown := j.verdicts()
	j.findWays(shown)
	s.out.Checks, shown = j.verdicts()
	s.Report(s.out)
	if s.opening != nil {
		s.out.Depth = max(len(s.opening.sets)-2, 0)
	}
	s.out.DepthAtLeast = s.out.Complete && !s.opening.over()
	if !s.options.VerdictsOnly {
		plan.Judge(s.out, reached)
	}
	return j.addTraces(shown)
}

func (j *judge) location(index int) engine.Location {
	t := j.targets[index]
	if t.states == mdd.Empty {
		return engine.Location{Index: engine.Nowhere}
	}
	return engine.Location{Index: uint32(index), Level: len(t.path) - 1}
}

func (j *judge) verdicts() ([]result.Check, []engine.Evidence) {
	found := make([]engine.Location, len(j.found))
	for finding := range found {
		found[finding] = j.location(finding)
	}
	return engine.Outcome{System: j.system, Found: found, Complete: j.out.Complete, Decide: j.decide}.Verdicts()
}

func (j *judge) decide(property int) engine.Liveness {
	index := len(j.found) + property
	if _, tried := j.refutations[property]; !tried {
		j.refutations[property] = nil
		j.unlessStopped(func() {
			r := j.refute(property)
			j.refutations[property] = &r
			j.targets[index].states = r.from
		})
	}
	triggers := j.found[engine.ValueFinding(engine.PredicateP(property))]
	return engine.Liveness{
		Decided: j.refutations[property] != nil,
		Vacuous: j.system.Properties[property].Kind == model.LeadsTo && triggers == mdd.Empty,
		Failure: j.location(index),
	}
}

// addTraces replays the way to each piece of evidence. If a limit leaves no time for that, the verdict stands without a trace.
func (j *judge) addTraces(shown []engine.Evidence) error {
	plain := sim.New(j.system, j.supplier).Until(j.Halted)
	for _, e := range shown {
		t := j.targets[e.At.Index]
		if t.path == nil {
			e.Check.Steps = nil
		}
		if j.options.VerdictsOnly {
			continue
		}
		var err error
		j.unlessHalted(func() { err = engine.Replay(plain, j.unpack(plain, t, e.At.Index), e) })
		if j.DropTrace(e.Check) {
			continue
		}
		if err != nil {
			return fmt.Errorf("internal error: the trace for %s in system %s does not replay: %w", e.Check.Name, j.system.Name, err)
		}
		r := j.refutations[int(e.At.Index)-len(j.found)]
		e.Check.MaybeNotShortest = !t.shortest || r != nil && r.hull != mdd.Empty && !r.all
	}
	return nil
}

// unpack returns the way to a target as plain states, with a lasso if it is for "leads to".
func (j *judge) unpack(plain *sim.Sim, t target, index uint32) (p engine.Path) {
	for _, vector := range t.path {
		p.Stem = append(p.Stem, j.plain(vector))
	}
	r := j.refutations[int(index)-len(j.found)]
	if r == nil || r.hull == mdd.Empty {
		return p
	}
	last := len(t.path) - 1
	steps, loop := j.lassoFrom(plain, t.path[last], *r)
	p.Lasso = steps
	p.Loop = new(last + loop)
	return p
}
