package timed

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// budget counts the zones that are expanded, by all the searches of a system together.
type budget struct {
	limits *engine.Limits
	zones  uint64
	most   uint64 // 0 for no limit
}

func (b *budget) spend() {
	b.zones++
	if b.zones == b.most {
		b.limits.Stop(result.MaxStates)
	}
}

// mover takes zones along edges. It may keep a stopwatch: one more clock, after the location's own, that no step resets.
type mover struct {
	stopwatch *clockRange
	budget    *budget

	source  zone // what load has unfolded
	entered zone
	arrivals
	ranges []clockRange
	from   []int32
}

// rangesAt returns those of a location and the stopwatch. They last until the next call.
func (m *mover) rangesAt(at *location) []clockRange {
	if m.stopwatch == nil {
		return at.ranges
	}
	m.ranges = append(append(m.ranges[:0], at.ranges...), *m.stopwatch)
	return m.ranges
}

// load sets the zone that steps are taken from.
func (m *mover) load(at *location, p profile) {
	m.budget.spend()
	m.source.unfold(p, m.rangesAt(at))
}

// allows reports whether some value of the loaded zone allows an edge of its location.
func (m *mover) allows(at *location, e *edge) bool {
	return m.source.oldest(int(e.awaited)) >= at.ranges[e.awaited].least
}

// cross takes the loaded zone along an edge that it allows, to a location that is open. The results are as for settle.
func (m *mover) cross(at *location, e *edge) (patient, immediate profile) {
	from := *e.from
	if m.stopwatch != nil {
		m.from = append(append(m.from[:0], from...), int32(len(at.ranges)))
		from = m.from
	}
	m.entered.follow(&m.source, int(e.awaited), at.ranges[e.awaited].least, from)
	return m.settle(&m.entered, e.to.urgent, m.rangesAt(e.to))
}

// adopt starts the stopwatch in a node that has none. The results are as for settle.
func (m *mover) adopt(n *node) (patient, immediate profile) {
	m.source.unfold(n.profile, n.at.ranges)
	m.from = m.from[:0]
	for clock := range n.at.ranges {
		m.from = append(m.from, int32(clock))
	}
	if m.stopwatch != nil {
		m.from = append(m.from, 0)
	}
	m.entered.follow(&m.source, 0, 0, m.from)
	return m.settle(&m.entered, n.at.urgent, m.rangesAt(n.at))
}

// sweep is a breadth-first search that keeps only the nodes that no other covers.
type sweep struct {
	mover
	kept antichains
	next []*node // the level that is being made
}

// offer adds a node to the next level for each profile that is neither nil nor covered. Way has the rest of the node.
func (s *sweep) offer(way node, profiles ...profile) {
	chain := s.kept.of(way.at)
	for _, p := range profiles {
		if p == nil {
			continue
		}
		sketch := p.sketch()
		if chain.covers(p, sketch) {
			continue
		}
		n := new(way)
		n.profile = slices.Clone(p)
		chain.add(n, sketch, func(old *node) {
			old.covered = true
			if old.level == n.level || old.expanded {
				old.retire()
			}
		})
		s.next = append(s.next, n)
	}
}

// retire frees the profile of a node that is covered. A location's first node keeps it, since the shortest
// counterexamples to "leads to" start from there.
func (n *node) retire() {
	n.expanded = true
	if n.at.first != n {
		n.profile = nil
	}
}

// advance loads each node of the level that was last made, and hands it to expand, until that reports false.
func (s *sweep) advance(expand func(*node) bool) bool {
	level := s.next
	s.next = nil
	for _, n := range level {
		if n.expanded {
			continue
		}
		s.load(n.at, n.profile)
		n.expanded = true
		if n.covered {
			n.retire()
		}
		if !expand(n) {
			return false
		}
	}
	return true
}
