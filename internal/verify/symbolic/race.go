package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// No rule tells which order of the levels suits a system, so several are tried. A saturation that is given up loses
// little, since its memos stand. In each round the budget doubles, and the order that has found the most states
// for its work gets far more than the others. So a right guess costs little extra, and a wrong one is put right.
const (
	// The others start when the leader has had firstLead rounds, and then fall back until they are fullLead behind.
	firstLead = 2
	fullLead  = 4
	// The breadth-first opening gets this part of the leader's budget.
	openingShare = 16
)

// contender is one order in the race.
type contender struct {
	order  []*model.Instance
	search *search   // nil until its first round
	found  []float64 // after each of its rounds: about how many states it had
}

// explore finds the reachable states, unless it is stopped, and returns the search that did, or else the leading one.
func (j *job) explore(sys *model.System) *search {
	var all []*contender
	for _, order := range orders(sys) {
		all = append(all, &contender{order: order})
	}
	leader := all[0]
	for {
		next := slices.MinFunc(all, func(a, b *contender) int { return len(a.found) - len(b.found) })
		if len(leader.found) < len(next.found)+min(len(next.found)+firstLead, fullLead) {
			next = leader
		}
		if next.search == nil {
			next.search = j.newSearch(sys, next.order)
		}
		if next.run(next == leader) {
			return next.search
		}
		if j.Stopped() {
			return leader.search
		}
		leader = leading(all)
	}
}

// leading returns the first contender, unless another had found far more states with the same work.
func leading(all []*contender) *contender {
	const margin = 8 // early counts say little
	leader := all[0]
	for _, c := range all[1:] {
		round := min(len(c.found), len(leader.found)) - 1
		if round >= 0 && c.found[round] > margin*leader.found[round] {
			leader = c
		}
	}
	return leader
}

// run gives a contender its next round, and reports whether it has found all the states.
func (c *contender) run(leads bool) (done bool) {
	s := c.search
	budget := s.budgets.trial << len(c.found)
	s.unlessStopped(func() {
		if s.opening == nil {
			s.opening = newLayers(s.steps, s.initial(), mdd.Anything)
		}
		if leads {
			s.open(budget / openingShare)
		}
		done = s.affordable(budget, s.saturate)
	})
	c.found = append(c.found, s.largest)
	return done
}
