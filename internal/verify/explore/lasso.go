package explore

import (
	"slices"
)

// lasso is a fair run that starts in a trigger state and never gets to the goal.
type lasso struct {
	from  uint32
	level int
	edges []int
	loop  int // the edges from here on repeat; if there are none, the run stands still
}

// arrival is how a breadth-first walk got to a state.
type arrival struct {
	from uint32
	edge int // for a state that the walk started from, -1 less its level
}

// lasso returns the counterexample with the shortest stem, or nil if the search is stopped.
// bad gives the trigger states of a level that can get to a fair component; first is the first level with any.
func (c *components) lasso(n, first int, bad func(level int) []uint32) *lasso {
	s, g := c.search, c.graph
	arrivals := map[uint32]arrival{}
	var front []uint32
	for level := first; !s.stopped(); level++ {
		if level < len(s.levels)-1 {
			for _, index := range slices.SortedFunc(slices.Values(bad(level)), s.compare) {
				if _, seen := arrivals[index]; !seen {
					arrivals[index], front = arrival{edge: -1 - level}, append(front, index)
				}
			}
		}
		if i := slices.IndexFunc(front, func(index uint32) bool { return c.labels.Items[index] == inFairComponent }); i >= 0 {
			l := &lasso{}
			l.from, l.edges = retrace(arrivals, front[i])
			l.level = -1 - arrivals[l.from].edge
			return s.closeLoop(l, n, front[i])
		}
		front = g.advance(arrivals, front, func(index uint32) bool { return c.labels.Items[index] != cannotReach })
	}
	return nil
}

// advance returns the allowed states that are one step beyond the front and new.
func (g *graph) advance(arrivals map[uint32]arrival, front []uint32, allowed func(uint32) bool) (next []uint32) {
	for _, index := range front {
		for e, end := g.edgesOf(index); e < end; e++ {
			target := g.targets.Items[e]
			if _, seen := arrivals[target]; !seen && allowed(target) {
				arrivals[target], next = arrival{index, e}, append(next, target)
			}
		}
	}
	return next
}

func retrace(arrivals map[uint32]arrival, index uint32) (from uint32, edges []int) {
	for a := arrivals[index]; a.edge >= 0; a = arrivals[index] {
		index, edges = a.from, append(edges, a.edge)
	}
	slices.Reverse(edges)
	return index, edges
}

// closeLoop adds a loop through the fair component of entry, on which each duty is fulfilled or lapses.
func (s *search) closeLoop(l *lasso, n int, entry uint32) *lasso {
	g, c := s.graph, s.newComponents(n)
	if c == nil {
		return nil
	}
	defer c.labels.Free()
	if c.visit(entry); s.stopped() {
		return nil
	}
	for _, index := range c.last {
		c.labels.Items[index] = 1
	}
	inside := func(index uint32) bool { return c.labels.Items[index] == 1 }

	at, owed := entry, g.appendOwed(nil, entry)
	take := func(edge int) {
		at, l.edges = g.targets.Items[edge], append(l.edges, edge)
		still := g.appendOwed(nil, at)
		owed = slices.DeleteFunc(owed, func(duty uint16) bool { return duty == g.duties.Items[edge] || !slices.Contains(still, duty) })
	}
	walkTo := func(wanted func(uint32) bool) {
		arrivals, front := map[uint32]arrival{at: {edge: -1}}, []uint32{at}
		for !slices.ContainsFunc(front, wanted) {
			front = g.advance(arrivals, front, inside)
		}
		_, edges := retrace(arrivals, front[slices.IndexFunc(front, wanted)])
		for _, edge := range edges {
			take(edge)
		}
	}
	fulfilling := func(index uint32, duty uint16) int {
		for e, end := g.edgesOf(index); e < end; e++ {
			if g.duties.Items[e] == duty && inside(g.targets.Items[e]) {
				return e
			}
		}
		return -1
	}

	l.loop = len(l.edges)
	for len(owed) > 0 {
		duty := owed[0]
		walkTo(func(index uint32) bool {
			return fulfilling(index, duty) >= 0 || !slices.Contains(g.appendOwed(nil, index), duty)
		})
		if slices.Contains(owed, duty) {
			take(fulfilling(at, duty))
		}
	}
	walkTo(func(index uint32) bool { return index == entry })
	return l
}
