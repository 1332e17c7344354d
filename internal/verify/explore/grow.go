package explore

import (
	"slices"
	"unsafe"

	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/result"
)

const (
	maxMemoBytes = 48 << 20
	firstSlots   = 4 * chunkStates
	// maxContents keeps the places in a queue's arrays below the markers, also after the arrays have grown.
	maxContents = 1 << 30
	// Until this many states have been rewritten, a tight layout is worth the risk if it keeps states short.
	fewStates = 1 << 21
	// A table smaller than this grows fourfold: its memory matters less than the time to refill it.
	smallSlots = 1 << 22
)

// makeRoom removes whatever made the workers pause, or stops the search.
func (s *search) makeRoom() {
	s.pause.Store(false)
	if slices.ContainsFunc(s.workers, func(w *worker) bool { return w.expander.outgrown }) {
		s.growContents()
		if !s.Stopped() {
			s.widen()
		}
	}
	if !s.Stopped() && s.store.claimed.Load()+chunkStates > s.store.capacity {
		s.grow()
	}
	if !s.Stopped() && s.graph != nil {
		s.graph.growEdges(s)
	}
}

// extend grows an array to n items, or stops the search.
func extend[T comparable](s *search, array *memory.Array[T], n int) bool {
	if n <= len(array.Items) {
		return true
	}
	var item T
	if !s.Afford((n - len(array.Items)) * int(unsafe.Sizeof(item))) {
		return false
	}
	if err := array.Grow(n); err != nil {
		s.Stop(result.MaxMemory)
		return false
	}
	return true
}

// grow makes room for more states. The list grows in small steps, since that is cheap.
func (s *search) grow() {
	st := &s.store
	slots := len(st.table.Items)
	capacity := int(st.capacity)
	if capacity+chunkStates > maxLoad(slots) {
		slots *= 2
		if slots <= smallSlots/2 {
			slots = max(2*slots, firstSlots)
		}
		if uint64(slots) > maxSlots {
			s.Stop(result.MaxStates)
			return
		}
		if !s.rebuildTable(slots) {
			return
		}
	}
	capacity = min(capacity+max(capacity/8, 64*chunkStates), maxLoad(slots))
	if extend(s, &st.list, capacity*st.words) && s.graph.growNodes(s, capacity) {
		st.capacity = uint32(capacity)
	}
}

// rebuildTable makes a new table from the list, so the old one can go first.
func (s *search) rebuildTable(slots int) bool {
	if slots == len(s.store.table.Items) {
		clear(s.store.table.Items)
	} else {
		s.store.table.Free()
	}
	if !extend(s, &s.store.table, slots) {
		return false
	}
	s.share(s.allStates(), func(w *worker, states span) uint32 {
		if s.Stopped() {
			return states.start
		}
		w.adder.reindex(states)
		return states.end
	})
	return true
}

func (s *search) growContents() {
	for q := range s.space.contents {
		c := &s.space.contents[q]
		if max(c.lossesEnd.Load(), c.nodesEnd.Load()) > maxContents {
			s.Stop(result.MaxStates)
		}
		if s.Stopped() || !c.grow(s) {
			return
		}
	}
}

// allStates returns all stored states.
func (s *search) allStates() []span {
	all := slices.Clone(s.spans)
	for _, w := range s.workers {
		w.adder.seal()
		all = append(all, w.adder.added...)
	}
	return all
}

// widen changes to a layout in which every number fits, if they do not yet, and rewrites the states.
func (s *search) widen() {
	st := &s.store
	old := s.space.layout
	needs := s.space.needs()
	if slices.Max(needs) > maxFieldBits {
		s.Stop(result.MaxStates)
		return
	}
	if old.fits(needs) {
		for _, w := range s.workers {
			w.expander.outgrown = false
		}
		return
	}
	wide := newLayout(s.space.withHeadroom(needs), old.words)
	s.rewritten += s.stored.Load()
	tight := newLayout(needs, old.words)
	if tight.words < wide.words && tight.words <= 2 && s.rewritten < fewStates {
		wide = tight
	}
	if !extend(s, &st.list, int(st.capacity)*wide.words) {
		return
	}
	s.rewrite(old, wide)
	s.space.layout = wide
	st.words = wide.words
	for _, w := range s.workers {
		w.adoptLayout()
	}
	s.rebuildTable(len(st.table.Items))
}

// rewrite converts all states in place. Going backwards, those that get longer overwrite only what has been read.
func (s *search) rewrite(old, wide layout) {
	list := s.store.list.Items
	c := newConversion(old, wide)
	convert := func(_ *worker, states span) uint32 {
		state := padded[uint64](old.words)
		for i := int(states.end) - 1; i >= int(states.start); i-- {
			copyState(state, list[i*old.words:][:old.words])
			c.apply(list[i*wide.words:], state)
		}
		return states.end
	}
	end := s.store.claimed.Load()
	if wide.words == old.words {
		s.share([]span{{0, end}}, convert)
		return
	}
	// Workers can share the states whose new places all lie beyond the old ones.
	for end > taskStates {
		start := min(uint32(uint64(end)*uint64(old.words)/uint64(wide.words))+1, end-1)
		s.share([]span{{start, end}}, convert)
		end = start
	}
	convert(nil, span{0, end})
}
