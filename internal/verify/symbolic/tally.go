package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// tally counts the steps from the states, and finds the rows that they fire and the faults of their observers.
func (s *search) tally(states mdd.Set) {
	taken := make([]bool, len(s.moves))
	shown := make([]bitSet, len(s.effects)) // by operation: the observer's states in which it is applied
	s.out.SetTransitions(s.steps.census(states, mdd.Anything, mdd.Witness{
		Event: func(number int32) { taken[number] = true },
		Op:    func(tag int, from, _ uint32) { shown[tag].add(from) },
	}))
	for i, m := range s.moves {
		if taken[i] {
			s.fire(m.number)
		}
	}
	s.firing(states, s.movesThat(func(m *move) bool { return m.saves }), s.possible)
	for tag, locals := range shown {
		if e := s.effects[tag]; e.kind == show {
			s.tallyObserver(states, e, locals)
		}
	}
}

func (s *search) tallyObserver(states mdd.Set, e effect, locals bitSet) {
	var faults []model.Builtin
	for local := range locals.all() {
		s.forest.Spend(valueWork)
		seen := s.watch(e, local)
		for _, row := range seen.rows {
			s.out.Fired[row] = true
		}
		faults = append(faults, seen.faults...)
	}
	slices.Sort(faults)
	for _, check := range slices.Compact(faults) {
		showing := s.movesThat(func(m *move) bool { return slices.Contains(m.shows, delivery{e.target, e.list}) })
		s.note(engine.BuiltinFinding(check), s.where(states, showing, func(m *move) mdd.Event {
			effects := effectsOf(m)
			effects[slices.Index(effects, e)] = effect{kind: misshow, target: e.target, list: e.list, check: check}
			return s.event(m, effects)
		}))
	}
}

// findBounds lists the queues whose capacities the verdicts depend on, and the steps that are too big for theirs.
func (s *search) findBounds(states mdd.Set) {
	for _, q := range s.queues {
		filled := false
		if q.Link.Wait || s.expects(model.Overflow) {
			overflowing := func(m *move) mdd.Event { return s.overflowing(m, q.Index, false) }
			filled = s.where(states, s.mayOverflow(q), overflowing) != mdd.Empty
			if filled && q.Link.Wait {
				s.findOversized(states, q, overflowing)
			}
		}
		if filled || s.tooFullToCopy(states, q) {
			bound := result.Bound{From: q.From.String(), To: q.To.String(), Capacity: q.Link.Capacity, Overflowed: filled && !q.Link.Wait}
			s.out.Bounds = append(s.out.Bounds, bound)
		}
	}
}

func (s *search) tooFullToCopy(states mdd.Set, q *queue) bool {
	if !q.Link.Duplicates {
		return false
	}
	full := s.forest.Filter(states, q.level, func(contents uint32) bool { return len(q.contents.value(contents)) == q.Link.Capacity })
	if budget := s.layout.copies[q.Link.Index]; budget != noLevel {
		full = s.forest.Filter(full, budget, func(left uint32) bool { return left > 0 })
	}
	return full != mdd.Empty
}

func (s *search) findOversized(states mdd.Set, q *queue, overflowing func(*move) mdd.Event) {
	oversized := s.movesThat(func(m *move) bool { return s.sent(m, q) > q.Link.Capacity })
	most := make([]int, len(q.From.Instance.Machine.Rows))
	rows := make([]*model.Row, len(most))
	s.newGraph(oversized, nil, overflowing).census(states, mdd.Anything, mdd.Witness{Event: func(number int32) {
		m := s.moves[number]
		rows[m.row.Index] = q.From.Instance.Machine.Rows[m.row.Index]
		most[m.row.Index] = max(most[m.row.Index], s.sent(m, q))
	}})
	for i, row := range rows {
		if row != nil {
			s.out.Oversized = append(s.out.Oversized, result.Oversized{Queue: q.Queue, Row: row, Signals: most[i]})
		}
	}
}

// probe reports which of the predicates hold somewhere.
func (s *search) probe(states mdd.Set, predicates []*model.Expr, reached []bool) {
	for i, e := range predicates {
		scope := s.forest.Scope()
		reached[i] = s.evaluate(e, states).where(yes) != mdd.Empty
		s.forest.Release(scope)
	}
}
