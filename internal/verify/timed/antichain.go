package timed

import "slices"

// node is a location with a zone, and the way by which a search came to it.
type node struct {
	at      *location
	profile profile // nil once the node is of no more use, but for the way to others
	parent  *node
	// step is the position of the step from the parent among those that sim lists. Without a parent it is that of the
	// initial state.
	step     int32
	level    int32
	covered  bool
	expanded bool
}

// antichain holds nodes of one location, of which none covers another.
//
// A short timer that repeats while a long one runs leaves a node for each round, and to compare each with all would
// take the square of that. So neighbours are grouped, and the groups likewise, and a group is looked into only if the
// bounds on its profiles allow.
type antichain struct {
	nodes    []*node  // oldest first; nil where one was evicted
	sketches []sketch // of the nodes' profiles, side by side so that most are passed over without a cache miss
	evicted  int
	groups   [][]group // by height, from those of nodes up; only full groups are made
}

const groupSize = 32

// group bounds the profiles of some neighbours, entry by entry. Both bounds are nil if it has none.
type group struct{ lower, upper profile }

func (g *group) widen(lower, upper profile) {
	if g.lower == nil {
		g.lower = slices.Clone(lower)
		g.upper = slices.Clone(upper)
	}
	for i := range lower {
		g.lower[i] = min(g.lower[i], lower[i])
		g.upper[i] = max(g.upper[i], upper[i])
	}
}

// scan hands the nodes to look, newest first and some at a time, until that reports true. It passes over each group
// that is not worth a look.
func (a *antichain) scan(worth func(*group) bool, look func(from, to int) bool) bool {
	if look(a.ungrouped(0), len(a.nodes)) {
		return true
	}
	for height, groups := range a.groups {
		if a.scanGroups(height, a.ungrouped(height+1), len(groups), worth, look) {
			return true
		}
	}
	return false
}

// ungrouped returns the position of the first node, or lower group, that is in no group of that height.
func (a *antichain) ungrouped(height int) int {
	if height == len(a.groups) {
		return 0
	}
	return len(a.groups[height]) * groupSize
}

func (a *antichain) scanGroups(height, from, to int, worth func(*group) bool, look func(from, to int) bool) bool {
	for i := to - 1; i >= from; i-- {
		g := &a.groups[height][i]
		if g.lower == nil || !worth(g) {
			continue
		}
		first := i * groupSize
		if height == 0 && look(first, first+groupSize) || height > 0 && a.scanGroups(height-1, first, first+groupSize, worth, look) {
			return true
		}
	}
	return false
}

// covers reports whether one of the nodes covers the profile.
func (a *antichain) covers(p profile, s sketch) bool {
	return a.scan(func(g *group) bool { return g.upper.covers(p) }, func(from, to int) bool {
		for i := to - 1; i >= from; i-- {
			if s&^a.sketches[i] == 0 && a.nodes[i] != nil && a.nodes[i].profile.covers(p) {
				return true
			}
		}
		return false
	})
}

// add takes in a node that none covers, and hands those that it covers to evict.
func (a *antichain) add(n *node, s sketch, evict func(*node)) {
	a.scan(func(g *group) bool { return n.profile.covers(g.lower) }, func(from, to int) bool {
		for i := from; i < to; i++ {
			if a.sketches[i]&^s == 0 && a.nodes[i] != nil && n.profile.covers(a.nodes[i].profile) {
				evict(a.nodes[i])
				a.nodes[i] = nil
				a.evicted++
			}
		}
		return false
	})
	if 2*a.evicted > len(a.nodes) {
		a.compact()
	}
	a.push(n, s)
}

func (a *antichain) compact() {
	old := *a
	*a = antichain{nodes: old.nodes[:0], sketches: old.sketches[:0]}
	for i, n := range old.nodes {
		if n != nil {
			a.push(n, old.sketches[i])
		}
	}
}

// push appends a node, and makes the groups that it fills.
func (a *antichain) push(n *node, s sketch) {
	a.nodes = append(a.nodes, n)
	a.sketches = append(a.sketches, s)
	for height, count := 0, len(a.nodes); count%groupSize == 0; height, count = height+1, count/groupSize {
		var g group
		for i := count - groupSize; i < count; i++ {
			if height > 0 {
				g.widen(a.groups[height-1][i].lower, a.groups[height-1][i].upper)
			} else if member := a.nodes[i]; member != nil {
				g.widen(member.profile, member.profile)
			}
		}
		if height == len(a.groups) {
			a.groups = append(a.groups, nil)
		}
		a.groups[height] = append(a.groups[height], g)
	}
}

// appendNodes appends those that have not been evicted.
func (a *antichain) appendNodes(nodes []*node) []*node {
	for _, n := range a.nodes {
		if n != nil {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// antichains has one for each location, by its number.
type antichains []antichain

func (all *antichains) of(at *location) *antichain {
	for len(*all) <= at.number {
		*all = append(*all, antichain{})
	}
	return &(*all)[at.number]
}
