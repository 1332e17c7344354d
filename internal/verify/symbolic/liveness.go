package symbolic

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// refutation says where a liveness claim fails.
type refutation struct {
	// from has states from which the goal is out of reach, or can be put off for ever.
	from mdd.Set
	// The rest is for "leads to". If all is set, from has every trigger that can get to the hull.
	all bool
	// pending is a constraint that allows the reachable states that are not goals.
	pending mdd.Set
	// approach, if it is known, is a path from the one state in from to the hull.
	approach [][]uint32
	// hull has states that are not goals, among which a fair run can stay from each of them.
	hull mdd.Set
}

// refute settles a liveness claim. Every reachable state must have been found, and every step must have a successor.
func (s *search) refute(property int) refutation {
	f := s.forest
	scope := f.Scope()
	var r refutation
	p := s.found[engine.ValueFinding(engine.PredicateP(property))]
	if s.system.Properties[property].Kind == model.AlwaysReachable {
		r.from = f.Subtract(s.reachable, s.leadingTo(p, s.reachable))
	} else {
		r = s.refuteLeadsTo(p, s.found[engine.ValueFinding(engine.PredicateQ(property))])
	}
	f.Release(scope, r.from, r.pending, r.hull)
	return r
}

// leadingTo returns the states that can get to a goal within a set of reachable states.
func (s *search) leadingTo(goal, within mdd.Set) mdd.Set {
	if s.backwards == nil {
		s.backwards = s.newReversed(s.movesThat((*move).hasSuccessor), s.linkFaults(true), s.reachable)
	}
	defer s.backwards.free.Forget()
	return s.backwards.close(goal, within).states()
}

func (s *search) refuteLeadsTo(triggers, goals mdd.Set) (r refutation) {
	f := s.forest
	triggers = f.Subtract(triggers, goals)
	pending := f.Subtract(s.reachable, goals)
	r.pending = f.Loosen(pending, s.reachable)
	r.hull = s.stillAmong(triggers)
	var following closure
	if r.hull == mdd.Empty {
		following = s.steps.close(triggers, r.pending)
		r.hull = s.stillAmong(following.states())
	}
	if r.hull == mdd.Empty {
		r.hull = s.fairHull(following.states())
	}
	if r.hull == mdd.Empty {
		return r
	}
	// One trigger that gets to the hull will do, but the run is shorter if there are all to choose from.
	r.all = s.affordable(s.budgets.shortest, func() { r.from = f.Intersect(triggers, s.leadingTo(r.hull, pending)) })
	if !r.all {
		r.from = f.Intersect(triggers, r.hull)
	}
	if r.from == mdd.Empty {
		r.approach = s.steps.retrace(following, r.hull, r.pending)
		r.from = f.Single(r.approach[0])
	}
	return r
}

// stillAmong returns the states in which nothing is owed. To stand still there is fair, and is the plainest counterexample.
func (s *search) stillAmong(states mdd.Set) mdd.Set {
	owing := s.movesThat(func(m *move) bool { return m.hasSuccessor() && m.duty != sim.NoDuty })
	return s.forest.Subtract(states, s.where(states, owing, s.possible))
}

// owed returns the states in which a duty is owed.
func (s *search) owed(duty sim.Duty, states mdd.Set) mdd.Set {
	if s.owing == nil {
		s.owing = make([]*graph, s.duties.Count)
	}
	if s.owing[duty] == nil {
		s.owing[duty] = s.newGraph(s.movesThat(func(m *move) bool { return m.hasSuccessor() && m.duty == duty }), nil, s.possible)
	}
	return s.owing[duty].sources(states, mdd.Anything)
}

// settling returns the graph of those of the moves that settle a duty.
func (s *search) settling(duty sim.Duty, moves []*move) *graph {
	return s.newGraph(filter(moves, func(m *move) bool { return m.settles(duty) }), nil, s.taking)
}

// fairHull returns a part of the states that has all their fair cycles, and is empty if there is none.
//
// This is the fixed point of Emerson and Lei, for weak fairness: a state stays while, for each duty, it can get to
// a step that settles the duty or to a state that does not owe it. Alone, that peels off a few steps' worth in each round.
// So each round first drops the moves that cannot be on a cycle, and the states that needed them then go at once.
func (s *search) fairHull(states mdd.Set) mdd.Set {
	f := s.forest
	scope := f.Scope()
	moves := s.movesThat((*move).hasSuccessor)
	faults := s.linkFaults(false)
	for states != mdd.Empty {
		before := states
		moves = s.cyclic(moves, states)
		back := s.newReversed(moves, faults, states)
		for duty := sim.NoDuty + 1; int(duty) < s.duties.Count && states != mdd.Empty; duty++ {
			f.Release(scope, before, states)
			owed := s.owed(duty, states)
			if owed == mdd.Empty {
				continue
			}
			unsettled := f.Subtract(owed, s.settling(duty, moves).sources(owed, states))
			if unsettled != mdd.Empty {
				states = back.close(f.Subtract(states, unsettled), states).states()
			}
		}
		back.free.Forget()
		if states == before {
			break
		}
	}
	return states
}
