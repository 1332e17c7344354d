package timed

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/sim"
)

// lasso returns the endless run that descend has found from a seed: a shortest way into the last component, and a
// cycle within it that has a breakpoint and starves no duty.
func (c *cycleSearch) lasso(seed *node) *lead {
	root := c.components[len(c.components)-1].root
	l := leadTo(seed)
	l.trigger = len(l.steps)
	l.endless = true
	entry := c.live[0]
	if entry.order < root {
		for _, a := range shortestWay(entry, 1, func(a arc) bool { return a.to.order >= root }) {
			l.steps = append(l.steps, a.edge.step)
			entry = a.to
		}
	}
	if c.standsStill(entry) {
		return &l
	}

	at := entry
	starved := slices.Clone(c.owed(entry))
	relieves := func(a arc, duty sim.Duty) bool {
		return sim.Duty(a.edge.duty) == duty || !slices.Contains(c.owed(a.to), duty)
	}
	walk := func(wanted func(arc) bool) {
		for _, a := range shortestWay(at, root, wanted) {
			l.loop = append(l.loop, a.edge.step)
			starved = slices.DeleteFunc(starved, func(duty sim.Duty) bool { return relieves(a, duty) })
			at = a.to
		}
	}
	if !entry.breakpoint {
		walk(func(a arc) bool { return a.to.breakpoint })
	}
	for _, duty := range c.owed(entry) {
		if slices.Contains(starved, duty) {
			walk(func(a arc) bool { return relieves(a, duty) })
		}
	}
	if at != entry || len(l.loop) == 0 {
		walk(func(a arc) bool { return a.to == entry })
	}
	return &l
}

// shortestWay returns the arcs up to and with a wanted one, among the live vertices from that order on.
func shortestWay(from *vertex, order int, wanted func(arc) bool) []arc {
	type visit struct {
		arc
		earlier int
	}
	visits := []visit{{arc: arc{to: from}}}
	seen := map[*vertex]bool{from: true}
	for i := 0; i < len(visits); i++ {
		for _, a := range visits[i].to.arcs {
			switch {
			case a.to.order < order:
			case wanted(a):
				way := []arc{a}
				for ; i > 0; i = visits[i].earlier {
					way = append(way, visits[i].arc)
				}
				slices.Reverse(way)
				return way
			case !seen[a.to]:
				seen[a.to] = true
				visits = append(visits, visit{a, i})
			}
		}
	}
	return nil
}
