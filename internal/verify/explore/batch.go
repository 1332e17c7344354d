package explore

import "slices"

// batch holds the successors of some states on their way to the store. The first count are valid. The room
// after them is scratch: a successor is built there, and becomes part of the batch only when count is raised.
type batch struct {
	words  int      // in a state
	states []uint64 // end to end; there is room for len(duties) states
	duties []uint16 // the number of the service that the step to each does; reliable only if a graph is kept
	count  int
}

// filled returns the successors, end to end.
func (b *batch) filled() []uint64 { return b.states[:b.count*b.words] }

// reserve makes room for n more successors.
func (b *batch) reserve(n int) {
	for b.count+n > len(b.duties) {
		b.grow()
	}
}

func (b *batch) grow() {
	n := max(1024, 2*len(b.duties))
	b.duties = slices.Grow(b.duties, n)[:n]
	b.states = slices.Grow(b.states, n*b.words)[:n*b.words]
}

// setWords changes the size of a state, and spoils those in the batch.
func (b *batch) setWords(words int) {
	b.words = words
	b.states = make([]uint64, len(b.duties)*words)
}
