package explore

import (
	"slices"
	"sync"

	"github.com/sigtab/sigtab/internal/verify/engine"
)

// The store keeps no parents. To find the way to a state, the level before it is expanded once more.

// stem is a shortest path from an initial state, by index. While it is being found, only its end is known.
type stem []uint32

func newStem(end engine.Location) stem {
	path := slices.Repeat(stem{nowhere}, end.Level+1)
	path[end.Level] = end.Index
	return path
}

// fillStems fills in all the stems, in one pass backwards over the levels, unless the work is halted.
func (s *search) fillStems(stems []stem) {
	longest := 0
	for _, path := range stems {
		longest = max(longest, len(path))
	}
	for _, w := range s.workers {
		w.expander.outgrown = false // whatever did not fit lies beyond these levels
	}
	for level := longest - 1; level > 0 && !s.Halted(); level-- {
		var children []uint32
		for _, path := range stems {
			if level < len(path) && !slices.Contains(children, path[level]) {
				children = append(children, path[level])
			}
		}
		parents := s.parents(children, level-1)
		for _, path := range stems {
			if level < len(path) {
				path[level-1] = parents[slices.Index(children, path[level])]
			}
		}
	}
}

// parents returns, for each child, the least state of the level that has a step to it.
func (s *search) parents(children []uint32, level int) []uint32 {
	parents := slices.Repeat([]uint32{nowhere}, len(children))
	masks := s.machineMasks()
	var mu sync.Mutex
	s.share(s.level(level), func(w *worker, states span) uint32 {
		for index := states.start; index < states.end && !s.Halted(); index++ {
			state := s.store.state(index)
			expanded := false
			for i, child := range children {
				wanted := s.store.state(child)
				if !mayBeOneStep(state, wanted, masks) {
					continue
				}
				if !expanded {
					w.beginBatch()
					w.expander.expand(state)
					expanded = true
				}
				for next := range slices.Chunk(w.expander.batch.filled(), len(state)) {
					if sameState(next, wanted) {
						mu.Lock()
						parents[i] = s.least(parents[i], index)
						mu.Unlock()
					}
				}
			}
		}
		return states.end
	})
	return parents
}

// machineMasks deals the machines into three sets, and returns for each word the bits of each set's fields.
func (s *search) machineMasks() [][3]uint64 {
	masks := make([][3]uint64, s.store.words)
	for i := range s.workers[0].expander.machines {
		f := s.space.layout.fields[i]
		masks[f.word][i%3] |= uint64(f.mask) << f.shift
	}
	return masks
}

// mayBeOneStep rules out most candidates without expanding them. One step changes one machine at most,
// so states that differ in two of the sets are further apart.
func mayBeOneStep(a, b []uint64, masks [][3]uint64) bool {
	var first, second, third uint64
	for i, mask := range masks {
		changed := a[i] ^ b[i]
		first |= changed & mask[0]
		second |= changed & mask[1]
		third |= changed & mask[2]
	}
	return oneIfNonZero(first)+oneIfNonZero(second)+oneIfNonZero(third) <= 1
}
