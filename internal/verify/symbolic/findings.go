package symbolic

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// examine looks for each finding in some reachable states, whose steps must have been learnt.
func (s *search) examine(states mdd.Set) {
	s.findFaults(states)
	s.note(engine.BuiltinFinding(model.Deadlock), s.deadlocked(states))
	for i, p := range s.system.Properties {
		s.findPredicate(engine.PredicateP(i), p.P, p.Kind != model.Always, states)
		if p.Q != nil {
			s.findPredicate(engine.PredicateQ(i), p.Q, true, states)
		}
	}
}

func (s *search) note(finding int, states mdd.Set) {
	s.found[finding] = s.forest.Union(s.found[finding], states)
}

// findPredicate finds where a predicate has a value, and where it has none.
func (s *search) findPredicate(number int, e *model.Expr, wanted bool, states mdd.Set) {
	scope := s.forest.Scope()
	values := s.evaluate(e, states)
	decisive := values.where(no)
	if wanted {
		decisive = values.where(yes)
	}
	s.forest.Release(scope, decisive, values.broken)
	s.found[engine.ValueFinding(number)] = decisive
	s.found[engine.ErrorFinding(number)] = values.broken
}

func (s *search) findFaults(states mdd.Set) {
	fault := func(check model.Builtin, where mdd.Set) {
		s.note(engine.BuiltinFinding(check), where)
		if !s.expects(check) {
			s.note(engine.DeadEndFinding(), where)
		}
	}
	for _, check := range model.Builtins {
		refused := s.movesThat(func(m *move) bool { return m.fault == check })
		fault(check, s.firing(states, refused, s.possible))
	}
	for _, q := range s.queues {
		if !q.Link.Wait {
			overflowing := func(m *move) mdd.Event { return s.overflowing(m, q.Index, true) }
			fault(model.Overflow, s.firing(states, s.mayOverflow(q), overflowing))
		}
	}
}

// firing returns where the event of one of the moves is enabled, and notes that the rows of those moves fire.
func (s *search) firing(states mdd.Set, moves []*move, eventOf func(*move) mdd.Event) mdd.Set {
	if len(moves) == 0 {
		return mdd.Empty
	}
	g := s.newGraph(moves, nil, eventOf)
	found := g.sources(states, mdd.Anything)
	g.census(found, mdd.Anything, mdd.Witness{Event: s.fire})
	return found
}

func (s *search) fire(number int32) {
	if row := s.moves[number].row; row != nil {
		s.out.Fired[row] = true
	}
}

// sent returns how many messages a move sends to a queue.
func (sp *space) sent(m *move, q *queue) int {
	for _, d := range m.sends {
		if d.target == q.Index {
			return len(sp.lists.value(d.list))
		}
	}
	return 0
}

// mayOverflow returns the moves that send more to a queue than its longest contents leave room for.
func (sp *space) mayOverflow(q *queue) []*move {
	return sp.movesThat(func(m *move) bool { return sp.sent(m, q) > q.Link.Capacity-q.longest })
}

func (s *search) deadlocked(states mdd.Set) mdd.Set {
	f := s.forest
	progress := s.movesThat(func(m *move) bool {
		changesNothing := m.kind == sim.Spontaneous && m.fault != "" && !m.deadEnd
		return m.isStep() && !changesNothing
	})
	// Where a quiet timer must wait, a signal can be received. So it does no harm to count its expiry there.
	events := make([]mdd.Event, len(progress))
	for i, m := range progress {
		events[i] = s.possible(m)
	}
	stuck := f.Subtract(states, f.NewRelation(events).Sources(states, mdd.Anything))
	atRest := stuck
	for _, q := range s.queues {
		atRest = f.Filter(atRest, q.level, func(contents uint32) bool { return contents == emptyQueue })
	}
	for _, in := range s.instances {
		atRest = f.Filter(atRest, in.level, func(local uint32) bool { return in.Machine.States[in.locals.value(local)[0]].Rest })
	}
	return f.Subtract(stuck, atRest)
}
