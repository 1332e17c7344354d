package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// lasso builds a fair run that never gets to the goal of a "leads to" claim.
type lasso struct {
	search *search
	plain  *sim.Sim
	hull   mdd.Set

	at    []uint32
	steps []engine.Transition
	owed  []sim.Duty // in every state of the loop so far, and not yet settled
}

// lassoFrom returns the steps that follow a trigger state, and how many of them come before those that repeat.
func (s *search) lassoFrom(plain *sim.Sim, trigger []uint32, r refutation) (steps []engine.Transition, loop int) {
	f := s.forest
	l := &lasso{search: s, plain: plain, hull: r.hull, at: trigger}
	if r.approach == nil {
		r.approach = s.way(f.Single(trigger), r.hull, r.pending)
	}
	l.follow(r.approach)
	// If there is no way back, the run has moved on to a later component of the hull. The last of those are fair.
	for {
		start := f.Single(l.at)
		loop = len(l.steps)
		l.owed = l.owedHere()
		for len(l.owed) > 0 {
			l.discharge(l.owed[0])
		}
		if back := s.way(f.Single(l.at), start, l.hull); back != nil {
			l.follow(back)
			return l.steps, loop
		}
	}
}

func (l *lasso) owedHere() (owed []sim.Duty) {
	for _, st := range l.plain.Steps(l.search.plain(l.at)) {
		if st.Duty != sim.NoDuty && !slices.Contains(owed, st.Duty) {
			owed = append(owed, st.Duty)
		}
	}
	return owed
}

// discharge goes on until a duty has been settled, or has lapsed.
func (l *lasso) discharge(duty sim.Duty) {
	s := l.search
	f := s.forest
	defer f.Release(f.Scope())
	settling := s.settling(duty, s.movesThat((*move).hasSuccessor))
	goal := f.Union(f.Subtract(l.hull, s.owed(duty, l.hull)), settling.sources(l.hull, l.hull))
	l.follow(s.way(f.Single(l.at), goal, l.hull))
	if slices.Contains(l.owed, duty) {
		l.take(f.First(settling.targets(f.Single(l.at), l.hull)), duty)
	}
}

// follow takes the steps of a path that begins where the lasso has got to.
func (l *lasso) follow(path [][]uint32) {
	for _, next := range path[1:] {
		l.take(next, sim.NoDuty)
	}
}

// take takes a step to a state: one that settles the duty, if there is such a step.
func (l *lasso) take(next []uint32, duty sim.Duty) {
	s := l.search
	s.forest.Spend(stepWork * len(s.instances))
	to := s.plain(next)
	key := to.Key()
	var taken sim.Step
	for _, st := range l.plain.Steps(s.plain(l.at)) {
		if st.Next != nil && st.Next.Key() == key && (taken.Next == nil || st.Settles(duty)) {
			taken = st
		}
	}
	l.steps = append(l.steps, engine.Transition{Duty: taken.Duty, Restarts: taken.Restarts, To: to})
	l.at = next
	still := l.owedHere()
	l.owed = slices.DeleteFunc(l.owed, func(d sim.Duty) bool { return taken.Settles(d) || !slices.Contains(still, d) })
}
