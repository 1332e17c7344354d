package explore

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// lasso is a fair run that starts in a trigger state and never gets to the goal.
type lasso struct {
	from  engine.Location
	edges []int
	loop  int // the edges from here on repeat; if there are none, the run stands still
}

// arrival is how a breadth-first walk got to a state.
type arrival struct {
	from uint32
	edge int // negative for a state that the walk started from
}

// startAt is the arrival at a state that the walk starts from. Having no edge, it keeps the level in that field,
// since a walk may have millions of arrivals.
func startAt(level int) arrival { return arrival{edge: -1 - level} }

func (a arrival) startLevel() int { return -1 - a.edge }

// lasso returns the counterexample with the shortest stem, or nil if the search is stopped.
// bad gives the trigger states of a level that can get to a fair component; first is the first level with any.
func (c *components) lasso(n, first int, bad func(level int) []uint32) *lasso {
	s := c.search
	g := c.graph
	arrivals := map[uint32]arrival{}
	var frontier []uint32
	for level := first; !s.Stopped(); level++ {
		if level < len(s.levels)-1 {
			for _, index := range slices.SortedFunc(slices.Values(bad(level)), s.compare) {
				if _, seen := arrivals[index]; !seen {
					arrivals[index] = startAt(level)
					frontier = append(frontier, index)
				}
			}
		}
		if i := slices.IndexFunc(frontier, func(index uint32) bool { return c.labels.Items[index] == inFairComponent }); i >= 0 {
			from, edges := retrace(arrivals, frontier[i])
			l := &lasso{from: engine.Location{Index: from, Level: arrivals[from].startLevel()}, edges: edges}
			return s.closeLoop(l, n, frontier[i])
		}
		frontier = g.advance(arrivals, frontier, func(index uint32) bool { return c.labels.Items[index] != cannotReach })
	}
	return nil
}

// advance returns the allowed states that are one step beyond the frontier and new.
func (g *graph) advance(arrivals map[uint32]arrival, frontier []uint32, allowed func(uint32) bool) (next []uint32) {
	for _, index := range frontier {
		for e, end := g.edgesOf(index); e < end; e++ {
			target := g.targets.Items[e]
			if _, seen := arrivals[target]; !seen && allowed(target) {
				arrivals[target] = arrival{index, e}
				next = append(next, target)
			}
		}
	}
	return next
}

// retrace returns where the walk to a state started, and the edges that it took.
func retrace(arrivals map[uint32]arrival, index uint32) (from uint32, edges []int) {
	for a := arrivals[index]; a.edge >= 0; a = arrivals[index] {
		index = a.from
		edges = append(edges, a.edge)
	}
	slices.Reverse(edges)
	return index, edges
}

// closeLoop adds a loop through the fair component of entry, on which each duty is settled or lapses.
// It returns nil if the search is stopped.
func (s *search) closeLoop(l *lasso, n int, entry uint32) *lasso {
	g := s.graph
	c := s.newComponents(n)
	if c == nil {
		return nil
	}
	defer c.labels.Free()
	c.visit(entry)
	if s.Stopped() {
		return nil
	}
	// The component of the root closes last. No other state is left with a label as low as this.
	const member = 1
	for _, index := range c.last {
		c.labels.Items[index] = member
	}
	inside := func(index uint32) bool { return c.labels.Items[index] == member }

	at := entry
	owed := g.appendOwed(nil, entry) // in every state of the loop so far, and not yet settled
	take := func(edge int) {
		at = g.targets.Items[edge]
		l.edges = append(l.edges, edge)
		still := g.appendOwed(nil, at)
		owed = slices.DeleteFunc(owed, func(duty sim.Duty) bool { return g.service(edge).settles(duty) || !slices.Contains(still, duty) })
	}
	walkTo := func(wanted func(uint32) bool) {
		arrivals := map[uint32]arrival{at: startAt(0)}
		frontier := []uint32{at}
		for !slices.ContainsFunc(frontier, wanted) {
			if s.Stopped() {
				return
			}
			frontier = g.advance(arrivals, frontier, inside)
		}
		_, edges := retrace(arrivals, frontier[slices.IndexFunc(frontier, wanted)])
		for _, edge := range edges {
			take(edge)
		}
	}
	settling := func(index uint32, duty sim.Duty) int {
		for e, end := g.edgesOf(index); e < end; e++ {
			if g.service(e).settles(duty) && inside(g.targets.Items[e]) {
				return e
			}
		}
		return -1
	}

	l.loop = len(l.edges)
	for len(owed) > 0 {
		duty := owed[0]
		walkTo(func(index uint32) bool {
			return settling(index, duty) >= 0 || !slices.Contains(g.appendOwed(nil, index), duty)
		})
		if s.Stopped() {
			return nil
		}
		if slices.Contains(owed, duty) {
			take(settling(at, duty))
		}
	}
	walkTo(func(index uint32) bool { return index == entry })
	if s.Stopped() {
		return nil
	}
	return l
}
