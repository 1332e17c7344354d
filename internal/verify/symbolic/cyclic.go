package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// A cycle of the system brings each of its parts back to where it was. So each of its moves lies on a cycle of its
// machine and of the observers that see it, each message that it takes is sent on it, and each that it sends is taken.

// cyclic returns some of the moves, among which are all that lie on a cycle within the states.
func (s *search) cyclic(moves []*move, states mdd.Set) []*move {
	taken := make([]bool, len(s.moves))
	watched := map[sighting]bool{}
	s.newGraph(moves, nil, s.taking).census(states, states, mdd.Witness{
		Event: func(number int32) { taken[number] = true },
		Op: func(tag int, from, to uint32) {
			if e := s.effects[tag]; e.kind == show {
				watched[sighting{delivery{e.target, e.list}, from, to}] = true
			}
		},
	})
	moves = filter(moves, func(m *move) bool { return taken[m.number] })
	for {
		before := len(moves)
		s.forest.Spend(valueWork * len(moves))
		moves = s.balanced(s.onLocalCycles(moves, watched))
		if len(moves) == before {
			return moves
		}
	}
}

// sighting is a step of an observer.
type sighting struct {
	delivery
	from, to uint32
}

func (s *search) onLocalCycles(moves []*move, watched map[sighting]bool) []*move {
	graphs := make([]localGraph, len(s.instances))
	shown := map[delivery]bool{}
	for _, m := range moves {
		graphs[m.instance.Index].add(m.from, m.to)
		for _, d := range m.shows {
			shown[d] = true
		}
	}
	for seen := range watched {
		if shown[seen.delivery] {
			graphs[seen.target].add(seen.from, seen.to)
		}
	}
	components := make([][]int, len(graphs))
	for i, g := range graphs {
		components[i] = g.components()
	}
	repeatable := map[delivery]bool{}
	for seen := range watched {
		if shown[seen.delivery] && components[seen.target][seen.from] == components[seen.target][seen.to] {
			repeatable[seen.delivery] = true
		}
	}
	return filter(moves, func(m *move) bool {
		own := components[m.instance.Index]
		return own[m.from] == own[m.to] && !slices.ContainsFunc(m.shows, func(d delivery) bool { return !repeatable[d] })
	})
}

// balanced drops the moves that take a message which none of them sends, or send one that none of them takes,
// unless the link can make up the difference without end.
func (s *search) balanced(moves []*move) []*move {
	sent := make([]bitSet, len(s.queues))
	taken := make([]bitSet, len(s.queues))
	for _, m := range moves {
		if m.queue != nil {
			taken[m.queue.Index].add(uint32(m.queue.offer(m.offer).message))
		}
		for _, d := range m.sends {
			for _, message := range s.lists.value(d.list) {
				sent[d.target].add(uint32(message))
			}
		}
	}
	pilesUp := func(d delivery) bool {
		link := s.queues[d.target].Link
		loses := link.Lossy && link.Losses == 0 || !link.Wait && s.expects(model.Overflow)
		return !loses && slices.ContainsFunc(s.lists.value(d.list), func(message int64) bool { return !taken[d.target].has(uint32(message)) })
	}
	runsDry := func(m *move) bool {
		copies := m.queue.Link.Duplicates && m.queue.Link.Copies == 0
		return !copies && !sent[m.queue.Index].has(uint32(m.queue.offer(m.offer).message))
	}
	return filter(moves, func(m *move) bool { return (m.queue == nil || !runsDry(m)) && !slices.ContainsFunc(m.sends, pilesUp) })
}

// localGraph has the successors of each local state.
type localGraph [][]uint32

func (g *localGraph) add(from, to uint32) {
	for int(max(from, to)) >= len(*g) {
		*g = append(*g, nil)
	}
	(*g)[from] = append((*g)[from], to)
}

// components gives each local state a number that it shares with just those of its strongly connected component.
// This is Tarjan's algorithm, with a place on the stack as the depth-first number.
func (g localGraph) components() []int {
	labels := make([]int, len(g)) // 0 at first, then the place from 1, and above len(g) once the component is closed
	var stack []uint32
	var visit func(uint32) int
	visit = func(local uint32) (low int) {
		if labels[local] != 0 {
			return labels[local]
		}
		stack = append(stack, local)
		place := len(stack)
		labels[local] = place
		low = place
		for _, next := range g[local] {
			low = min(low, visit(next))
		}
		if low == place {
			for _, member := range stack[place-1:] {
				labels[member] = len(g) + 1 + int(local)
			}
			stack = stack[:place-1]
		}
		return low
	}
	for local := range g {
		visit(uint32(local))
	}
	return labels
}
