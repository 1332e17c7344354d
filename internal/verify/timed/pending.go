package timed

import (
	"cmp"
	"slices"

	"github.com/sigtab/sigtab/internal/verify/engine"
)

// goal is a claim "P leads to Q". It is pending from a state with P until one with Q.
type goal struct {
	property int
	// seeds cover every reachable node in which P holds and Q does not, and are in the order of their levels.
	seeds []*node
}

func (g *goal) metAt(at *location) bool { return at.truth[engine.PredicateQ(g.property)] }

// adopted is the step of a node that stands for its parent, in a search that begins there.
const adopted = -1

// decide settles a "leads to", once everything that is reachable has been visited.
func (s *search) decide(property int) engine.Liveness {
	g := &goal{property: property}
	vacuous := true
	for _, at := range s.graph.opened {
		if !at.truth[engine.PredicateP(property)] {
			continue
		}
		vacuous = false
		if g.metAt(at) {
			continue
		}
		if at.first.covered && at.first.profile != nil {
			g.seeds = append(g.seeds, at.first)
		}
		g.seeds = s.sweep.kept.of(at).appendNodes(g.seeds)
	}
	slices.SortStableFunc(g.seeds, func(a, b *node) int { return cmp.Compare(a.level, b.level) })

	var failure *lead
	if within := s.system.Properties[property].Within; within != nil {
		failure = s.findDelay(g, int64(*within))
	} else {
		failure = s.findEndlessRun(g)
	}
	if failure != nil {
		return engine.Liveness{Decided: true, Failure: s.keep(*failure)}
	}
	return engine.Liveness{Decided: !s.limits.Halted(), Vacuous: vacuous, Failure: engine.Location{Index: engine.Nowhere}}
}

// findDelay looks for a run on which the goal is pending for longer than allowed.
func (s *search) findDelay(g *goal, allowed int64) *lead {
	stopwatch := clockRange{least: allowed + 1, most: neverDue}
	tooLate := func(n *node) bool {
		clock := len(n.at.ranges)
		return n.profile[clock*(clock+1)] == stopwatch.least
	}
	// A short loop would be gone round until the time is up, however long that is. A run with more steps than there
	// are locations has a loop, so it is then worth asking whether one can go on for ever.
	patience := len(s.graph.opened) + longestPlainRun
	late, exhausted := s.findPending(g, &stopwatch, patience, tooLate)
	if late == nil && !exhausted {
		if endless := newCycleSearch(g, s.budget, false).run(); endless != nil {
			return endless
		}
		late, _ = s.findPending(g, &stopwatch, noLimit, tooLate)
	}
	if late == nil {
		return nil
	}
	return new(leadTo(late))
}

const (
	// longestPlainRun is how many steps are still better shown one by one than as a loop.
	longestPlainRun = 100
	noLimit         = -1
)

// findEndlessRun looks for a fair run on which time goes on for ever while the goal is pending.
func (s *search) findEndlessRun(g *goal) *lead {
	endless := newCycleSearch(g, s.budget, true).run()
	if endless == nil || s.options.VerdictsOnly {
		return endless
	}
	// A shortest run that comes to a stand is easier to read than what a depth-first search hits on.
	still, _ := s.findPending(g, nil, noLimit, func(n *node) bool { return n.at.idle() })
	if still == nil {
		return endless
	}
	l := leadTo(still)
	l.endless = true
	return &l
}

// findPending returns a nearest node that is wanted and at which the goal is pending. It looks at no more than that many
// levels, and says whether those were all.
func (s *search) findPending(g *goal, stopwatch *clockRange, levels int, wanted func(*node) bool) (found *node, exhausted bool) {
	pending := sweep{mover: mover{stopwatch: stopwatch, budget: s.budget}}
	expand := func(n *node) bool {
		for i := range n.at.edges {
			e := &n.at.edges[i]
			if e.to != nil && pending.allows(n.at, e) && !g.metAt(e.to) {
				patient, immediate := pending.cross(n.at, e)
				pending.offer(node{at: e.to, parent: n, step: e.step, level: n.level + 1}, patient, immediate)
			}
		}
		return !s.limits.Halted()
	}
	seeds := g.seeds
	for level := 0; len(seeds) > 0 || len(pending.next) > 0; level++ {
		if level == levels {
			return nil, false
		}
		for ; len(seeds) > 0 && int(seeds[0].level) == level; seeds = seeds[1:] {
			patient, immediate := pending.adopt(seeds[0])
			pending.offer(node{at: seeds[0].at, parent: seeds[0], step: adopted, level: seeds[0].level}, patient, immediate)
			if s.limits.Halted() {
				return nil, false
			}
		}
		for _, n := range pending.next {
			if !n.covered && wanted(n) {
				return n, false
			}
		}
		if !pending.advance(expand) {
			return nil, false
		}
	}
	return nil, true
}
