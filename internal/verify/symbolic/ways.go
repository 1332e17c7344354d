package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// target is some states that show something, and the way to one of them.
type target struct {
	states mdd.Set
	// path is nil until it has been looked for, and stays so if there was no time.
	path     [][]uint32
	shortest bool
}

// findWays finds a path to each target that may be shown. Then it makes them shortest ones, and finds the depth,
// as far as that can be afforded.
func (j *judge) findWays(shown []engine.Evidence) {
	wanted := j.wanted(shown)
	j.unlessHalted(func() {
		j.takeShortest(wanted)
		for _, t := range wanted {
			if t.path == nil && !j.options.VerdictsOnly {
				t.path = j.steps.retrace(j.closure, t.states, mdd.Anything)
			}
		}
	})
	if !j.out.Complete || j.options.VerdictsOnly {
		return
	}
	j.unlessStopped(func() { j.deepenFor(wanted) })
	j.unlessHalted(func() {
		j.takeShortest(wanted)
		for _, t := range wanted {
			if !t.shortest {
				t.path = j.opening.shortened(t.path)
				// No nearer target has been passed over.
				t.shortest = len(t.path) <= len(j.opening.sets)+1
			}
		}
	})
}

func (j *judge) wanted(shown []engine.Evidence) (wanted []*target) {
	for _, e := range shown {
		wanted = append(wanted, &j.targets[e.At.Index])
		if e.Broken != nil && (e.Property.Kind == model.Always || e.Property.Kind == model.Never) {
			// A violation may yet turn out to be nearer.
			property := slices.Index(j.system.Properties, e.Property)
			wanted = append(wanted, &j.targets[engine.ValueFinding(engine.PredicateP(property))])
		}
	}
	return slices.DeleteFunc(wanted, func(t *target) bool { return t.states == mdd.Empty })
}

func (j *judge) takeShortest(wanted []*target) {
	for _, t := range wanted {
		if !t.shortest && j.opening.meets(t.states) {
			t.path = j.opening.pathTo(t.states)
			t.shortest = true
		}
	}
}

// deepenFor goes on with the breadth-first search. A system that is small gets all that it is likely to need.
// Otherwise the search goes on only while it can be hoped to get to a target, or to its end, within the budget.
func (j *judge) deepenFor(wanted []*target) {
	l := j.opening
	f := j.forest
	budget := j.budgets.shortest + j.work/100*j.budgets.shortestPercent
	small := j.states <= j.budgets.smallStates
	start := f.Work
	var lastLayer uint64
	hopeful := func(t *target) bool {
		// The path that is known may be far longer than it need be, so some effort is made whatever its length.
		const leastPart = 8
		spent := f.Work - start
		left := uint64(max(len(t.path)-len(l.sets), 1)) // and layers grow dearer, to about twice on average
		return !l.meets(t.states) && (spent < budget/leastPart || spent+2*lastLayer*left < budget)
	}
	j.affordable(budget, func() {
		for !l.over() && (small || slices.ContainsFunc(wanted, hopeful)) {
			before := f.Work
			l.deepen()
			lastLayer = f.Work - before
		}
	})
	j.affordable(j.budgets.depth, func() {
		for !l.over() {
			l.deepen()
		}
	})
}
