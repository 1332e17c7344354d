package timed

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/sim"
)

// A cycle of zones can be gone round for ever, but perhaps only while time stands still. Every most is above zero, so
// a clock that is begun afresh now and then never stops time for good. Only one that lasts for ever does, and only
// where it is urgent. So time can go on exactly if the run comes again and again to a location in which no clock that
// lasts for ever is urgent.
//
// To tell that, a vertex marks the clocks that have lasted since the latest breakpoint, and is itself a breakpoint if
// none of them is urgent. Time can go on along a cycle exactly if it has a breakpoint.

// vertex is a location with a zone and marks.
type vertex struct {
	at         *location
	profile    profile
	marked     []bool // by clock
	breakpoint bool
	hash       uint64

	order int // in which it was visited, from 1; 0 until then
	dead  bool
	arcs  []arc
}

type arc struct {
	edge *edge
	to   *vertex
}

// component is a set of vertices that are known to be strongly connected: those from its root on, in the order of visits.
type component struct {
	root       int
	entry      sim.Duty // what the arc into the root settles
	breakpoint bool
	starved    []sim.Duty // owed at every vertex, and settled by no arc among them
}

// cycleSearch looks for an endless run on which a goal stays pending, depth first, by Couvreur's algorithm.
type cycleSearch struct {
	mover
	goal *goal
	fair bool // only runs that are fair to none rows count

	vertices   map[uint64][]*vertex // by hash; none is dead
	dead       antichains           // zones from which there is no such run, whatever their marks
	live       []*vertex            // visited and not dead, in order
	components []component
	marks      []bool
}

func newCycleSearch(g *goal, b *budget, fair bool) *cycleSearch {
	return &cycleSearch{mover: mover{budget: b}, goal: g, fair: fair, vertices: map[uint64][]*vertex{}}
}

// run returns nil if there is no such run, or if a limit ends the search.
func (c *cycleSearch) run() *lead {
	for _, seed := range c.goal.seeds {
		start := c.vertex(seed.at, seed.profile, make([]bool, len(seed.at.ranges)))
		if c.isHopeless(start) {
			continue
		}
		if c.descend(start) {
			return c.lasso(seed)
		}
		if c.budget.limits.Halted() {
			break
		}
	}
	return nil
}

// descend reports whether it found an endless run. The last component then holds its end.
func (c *cycleSearch) descend(start *vertex) bool {
	type frame struct {
		vertex *vertex
		arcs   []arc // yet to be followed
	}
	if c.visit(start, sim.NoDuty) {
		return true
	}
	path := []frame{{start, start.arcs}}
	for len(path) > 0 && !c.budget.limits.Halted() {
		top := &path[len(path)-1]
		if len(top.arcs) == 0 {
			c.leave(top.vertex)
			path = path[:len(path)-1]
			continue
		}
		next := top.arcs[0]
		top.arcs = top.arcs[1:]
		duty := sim.Duty(next.edge.duty)
		switch {
		case next.to.dead:
		case next.to.order > 0:
			if c.merge(next.to, duty) {
				return true
			}
		case !c.isHopeless(next.to):
			if c.visit(next.to, duty) {
				return true
			}
			path = append(path, frame{next.to, next.to.arcs})
		}
	}
	return false
}

func (c *cycleSearch) owed(v *vertex) []sim.Duty {
	if !c.fair {
		return nil
	}
	return v.at.owed
}

// standsStill reports whether a run may stay at the vertex for ever.
func (c *cycleSearch) standsStill(v *vertex) bool {
	return len(v.at.urgent) == 0 && len(c.owed(v)) == 0
}

// visit makes a vertex a component of its own, and reports whether a run may stay there for ever.
func (c *cycleSearch) visit(v *vertex, entry sim.Duty) bool {
	c.live = append(c.live, v)
	v.order = len(c.live)
	c.components = append(c.components, component{root: v.order, entry: entry, breakpoint: v.breakpoint, starved: slices.Clone(c.owed(v))})
	if c.standsStill(v) {
		return true
	}
	var onward []arc
	c.load(v.at, v.profile)
	for i := range v.at.edges {
		e := &v.at.edges[i]
		if e.to == nil || !c.allows(v.at, e) || c.goal.metAt(e.to) {
			continue
		}
		patient, immediate := c.cross(v.at, e)
		for _, p := range [...]profile{patient, immediate} {
			if p == nil {
				continue
			}
			c.marks = c.marks[:0]
			for _, clock := range *e.from {
				c.marks = append(c.marks, v.marked[clock])
			}
			// Arcs that close a cycle go first, which keeps counterexamples short.
			if to := c.vertex(e.to, p, c.marks); to.order > 0 {
				v.arcs = append(v.arcs, arc{e, to})
			} else {
				onward = append(onward, arc{e, to})
			}
		}
	}
	v.arcs = append(v.arcs, onward...)
	return false
}

// vertex finds or makes a vertex. It may overwrite marked.
func (c *cycleSearch) vertex(at *location, p profile, marked []bool) *vertex {
	breakpoint := !slices.ContainsFunc(at.urgent, func(clock int32) bool { return marked[clock] })
	if breakpoint {
		for clock := range marked {
			marked[clock] = clock > 0
		}
	}
	const multiplier = 0x9e3779b97f4a7c15
	hash := uint64(at.number)
	for _, bound := range p {
		hash = (hash ^ hash>>32 ^ uint64(bound)) * multiplier
	}
	for _, v := range c.vertices[hash] {
		if v.at == at && v.breakpoint == breakpoint && slices.Equal(v.marked, marked) && slices.Equal(v.profile, p) {
			return v
		}
	}
	v := &vertex{at: at, profile: slices.Clone(p), marked: slices.Clone(marked), breakpoint: breakpoint, hash: hash}
	c.vertices[hash] = append(c.vertices[hash], v)
	return v
}

// merge follows an arc back to a live vertex, and reports whether the component that this makes has an endless run.
func (c *cycleSearch) merge(to *vertex, duty sim.Duty) bool {
	top := &c.components[len(c.components)-1]
	for top.root > to.order {
		inner := *top
		c.components = c.components[:len(c.components)-1]
		top = &c.components[len(c.components)-1]
		top.breakpoint = top.breakpoint || inner.breakpoint
		top.starved = slices.DeleteFunc(top.starved, func(d sim.Duty) bool { return d == inner.entry || !slices.Contains(inner.starved, d) })
	}
	top.starved = slices.DeleteFunc(top.starved, func(d sim.Duty) bool { return d == duty })
	return top.breakpoint && len(top.starved) == 0
}

// leave is called when all of a vertex's arcs have been followed. If it is a root, its component is complete.
func (c *cycleSearch) leave(v *vertex) {
	if c.components[len(c.components)-1].root != v.order {
		return
	}
	c.components = c.components[:len(c.components)-1]
	members := c.live[v.order-1:]
	c.live = c.live[:v.order-1]
	for _, member := range members {
		chain := c.dead.of(member.at)
		if s := member.profile.sketch(); !chain.covers(member.profile, s) {
			chain.add(&node{profile: member.profile}, s, func(*node) {})
		}
		c.bury(member)
	}
}

// isHopeless reports whether a dead zone covers a vertex that has not been visited. If so, that is dead too.
func (c *cycleSearch) isHopeless(v *vertex) bool {
	if !c.dead.of(v.at).covers(v.profile, v.profile.sketch()) {
		return false
	}
	c.bury(v)
	return true
}

func (c *cycleSearch) bury(v *vertex) {
	others := slices.DeleteFunc(c.vertices[v.hash], func(other *vertex) bool { return other == v })
	if len(others) == 0 {
		delete(c.vertices, v.hash)
	} else {
		c.vertices[v.hash] = others
	}
	*v = vertex{dead: true}
}
