package explore

import (
	"slices"
	"sync"
)

// The store keeps no parents. To find the way to a state, the level before it is expanded once more.

// stem is a shortest path from an initial state, by index. While it is being found, only its end is known.
type stem []uint32

func newStem(index uint32, level int) stem {
	path := slices.Repeat(stem{nowhere}, level+1)
	path[level] = index
	return path
}

// complete fills in all the stems, in one pass backwards over the levels.
func (s *search) complete(stems []stem) {
	longest := 0
	for _, path := range stems {
		longest = max(longest, len(path))
	}
	for _, w := range s.workers {
		w.outgrown = false // whatever did not fit lies beyond these levels
	}
	for level := longest - 1; level > 0; level-- {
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
	thirds := s.thirds()
	var mu sync.Mutex
	s.share(s.level(level), func(w *worker, states span) uint32 {
		for index := states.start; index < states.end; index++ {
			x, expanded := expansion{state: s.store.state(index), index: index}, false
			for i, child := range children {
				wanted := s.store.state(child)
				if !nearlySame(x.state, wanted, thirds) {
					continue
				}
				if !expanded {
					w.beginBatch()
					w.expand(&x)
					expanded = true
				}
				for next := range slices.Chunk(w.successors[:w.produced*w.words], w.words) {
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

// thirds deals the machines' fields into three masks, for each word.
func (s *search) thirds() [][3]uint64 {
	masks := make([][3]uint64, s.store.words)
	for i := range s.workers[0].machines {
		f := s.space.layout.fields[i]
		masks[f.word][i%3] |= uint64(f.mask) << f.shift
	}
	return masks
}

// nearlySame rules out most candidates cheaply: one step changes one machine at most.
func nearlySame(a, b []uint64, thirds [][3]uint64) bool {
	var first, second, third uint64
	for i, mask := range thirds {
		difference := a[i] ^ b[i]
		first, second, third = first|difference&mask[0], second|difference&mask[1], third|difference&mask[2]
	}
	return min(first, 1)+min(second, 1)+min(third, 1) <= 1
}
