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
type antichain struct {
	sketches []sketch // of the nodes' profiles, side by side so that most are passed over without a cache miss
	nodes    []*node
}

// covers reports whether one of the nodes covers the profile.
func (a *antichain) covers(p profile, s sketch) bool {
	// The newest are the likeliest.
	for i, other := range slices.Backward(a.sketches) {
		if s&^other == 0 && a.nodes[i].profile.covers(p) {
			return true
		}
	}
	return false
}

// add takes in a node that none covers, and hands those that it covers to evict.
func (a *antichain) add(n *node, s sketch, evict func(*node)) {
	for i := len(a.sketches) - 1; i >= 0; i-- {
		if a.sketches[i]&^s != 0 || !n.profile.covers(a.nodes[i].profile) {
			continue
		}
		evict(a.nodes[i])
		last := len(a.nodes) - 1
		a.sketches[i] = a.sketches[last]
		a.nodes[i] = a.nodes[last]
		a.sketches = a.sketches[:last]
		a.nodes = a.nodes[:last]
	}
	a.sketches = append(a.sketches, s)
	a.nodes = append(a.nodes, n)
}

// antichains has one for each location, by its number.
type antichains []antichain

func (all *antichains) of(at *location) *antichain {
	for len(*all) <= at.number {
		*all = append(*all, antichain{})
	}
	return &(*all)[at.number]
}
