package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// layers is a breadth-first search. It finds shortest paths, but its sets are far less regular than a saturation's,
// so it goes only as far as can be afforded.
type layers struct {
	graph  *graph
	within mdd.Set
	// sets has the states at each distance. The last has not been expanded; if it is empty, the search is over.
	sets []mdd.Set
	// expanded is the union of all but the last, and seen of all.
	expanded, seen mdd.Set
}

func newLayers(g *graph, from, within mdd.Set) *layers {
	return &layers{graph: g, within: within, sets: []mdd.Set{from}, seen: from}
}

func (l *layers) frontier() mdd.Set { return l.sets[len(l.sets)-1] }

func (l *layers) over() bool { return l.frontier() == mdd.Empty }

// deepen expands the frontier, whose steps must have been learnt.
func (l *layers) deepen() {
	f := l.graph.space.forest
	scope := f.Scope()
	next := f.Subtract(l.graph.targets(l.frontier(), l.within), l.seen)
	seen := f.Union(l.seen, next)
	f.Release(scope, next, seen)
	l.sets = append(l.sets, next)
	l.expanded = l.seen
	l.seen = seen
}

// meets reports whether some goal has been seen.
func (l *layers) meets(goal mdd.Set) bool {
	return l.graph.space.forest.Intersect(l.seen, goal) != mdd.Empty
}

// pathTo returns a shortest path to one of the goals, some of which must have been seen.
func (l *layers) pathTo(goal mdd.Set) [][]uint32 {
	f := l.graph.space.forest
	defer f.Release(f.Scope())
	distance := slices.IndexFunc(l.sets, func(layer mdd.Set) bool { return f.Intersect(layer, goal) != mdd.Empty })
	path := make([][]uint32, distance+1)
	path[distance] = f.First(f.Intersect(l.sets[distance], goal))
	for i := distance - 1; i >= 0; i-- {
		path[i] = f.First(l.graph.sources(l.sets[i], f.Single(path[i+1])))
	}
	return path
}

// shortened returns a path that begins where the layers do, with a shortest way to its last state that they have seen.
func (l *layers) shortened(path [][]uint32) [][]uint32 {
	f := l.graph.space.forest
	last := len(path) - 1
	for !f.Contains(l.seen, path[last]) {
		last--
	}
	return append(l.pathTo(f.Single(path[last])), path[last+1:]...)
}

// way returns a path from one of some states to a goal within a set, or nil if there is none.
// It is a shortest one if that can be afforded.
func (s *search) way(from, goal, within mdd.Set) [][]uint32 {
	defer s.forest.Release(s.forest.Scope())
	l := newLayers(s.steps, from, within)
	s.affordable(s.budgets.way, func() {
		for !l.over() && !l.meets(goal) {
			l.deepen()
		}
	})
	switch {
	case l.meets(goal):
		return l.pathTo(goal)
	case l.over():
		return nil
	}
	c := s.steps.close(from, within)
	if s.forest.Intersect(c.states(), goal) == mdd.Empty {
		return nil
	}
	return l.shortened(s.steps.retrace(c, goal, within))
}
