package explore

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/vacuity"
)

// The predicates of package vacuity are numbered after those of the claims, and have groups of their own. Nearly all
// are reached early. A group then reads only the leaves of the others, and once it has none left it costs nothing.

// addProbes has the search look for the predicates that tell whether a pass means anything.
func (c *claims) addProbes(sys *model.System, wiring *sim.Wiring) {
	c.plan = vacuity.New(sys)
	for _, e := range c.plan.Predicates {
		p := len(c.predicates)
		c.predicates = append(c.predicates, predicate{})
		c.add(p, e, wiring, sys.Tokens)
		added := c.predicates[p]
		g := &c.groups[added.group]
		g.watch |= 1 << added.bit
		g.watch &^= 1 << (groupPredicates + added.bit)
	}
}

// narrow drops from a group of probes the leaves of those that have been reached.
// The remembered answers stay right for the others, whose leaves keep their places in the key.
func (g *group) narrow() {
	reached := func(l leaf) bool { return g.watch&(1<<l.bit) == 0 }
	g.idle = g.watch == 0
	g.leaves = slices.DeleteFunc(g.leaves, reached)
	g.queues = slices.DeleteFunc(g.queues, reached)
	g.instances = slices.DeleteFunc(g.instances, func(owner int) bool {
		return !slices.ContainsFunc(g.leaves, func(l leaf) bool { return l.owner == owner })
	})
}

// judgeProbes notes which passes say nothing.
func (s *search) judgeProbes(out *result.System) {
	plan := s.claims.plan
	if plan == nil {
		return
	}
	reached := make([]bool, len(plan.Predicates))
	for i := range reached {
		reached[i] = s.found[engine.ValueFinding(s.claims.firstProbe+i)].Exists()
	}
	plan.Judge(out, reached)
}
