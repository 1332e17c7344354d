package mdd

import "slices"

// Set is a node of a Forest, and stands for the paths from there to the bottom.
type Set uint32

const (
	// Empty is the empty set, at any level.
	Empty Set = 0
	// bottom ends every path.
	bottom Set = 1
	// Anything is a constraint that allows every vector. It is not a set that can be operated on.
	Anything Set = 2

	firstNode = 3
)

const (
	firstPageEdges = 1 << 8
	maxPageEdges   = 1 << 19
	pollEvery      = 1 << 14
	// Work is counted in edges handled. These cost as much as so many edges, mostly in cache misses.
	lookupWork = 6
	nodeWork   = 8
)

type edge struct {
	value uint32
	child Set
}

// node says where its edges are. A free node has none.
type node struct {
	page, start, size uint32
}

// slot is an entry of the unique table.
type slot struct {
	hash uint32
	node Set
}

// Forest holds the nodes of sets that have the same levels. It serves one goroutine.
type Forest struct {
	Levels int
	// Work measures the effort spent so far.
	Work uint64
	// Poll is called now and then, between small amounts of Work. It may use no method but LargestSoFar.
	Poll func()
	// CollectAt is the size in bytes at which garbage is next collected.
	CollectAt int

	nodes     []node
	free      []Set
	pages     [][]edge // edges never move, so that a slice of them stays good
	edgeCount int
	unique    []slot
	sizes     []float64 // by node: its number of paths, or 0 if that has not been asked for

	held                  []Set
	stack                 []edge // the edges of the nodes that the set operations are making
	builders              []builder
	nextPoll, nextCollect uint64 // values of Work
	retracing             bool   // a log of firings holds nodes that a collection would not see

	unions, others, images memo
	memos                  []*memo // these three, and those of the relations and of callers
	chains                 map[branch]*rule
	lastID                 uint32
}

// New returns a forest for vectors of that many levels, which must be at least one.
func New(levels, collectAt int) *Forest {
	f := &Forest{
		Levels:    levels,
		Poll:      func() {},
		CollectAt: collectAt,
		nodes:     make([]node, firstNode),
		pages:     [][]edge{make([]edge, 0, firstPageEdges)},
		unique:    make([]slot, firstSlots),
		builders:  make([]builder, levels+1),
		chains:    map[branch]*rule{},
		lastID:    firstFreeID,
	}
	f.memos = []*memo{&f.unions, &f.others, &f.images}
	return f
}

// Spend adds to Work, and polls if that is due.
func (f *Forest) Spend(work int) {
	f.Work += uint64(work)
	if f.Work >= f.nextPoll {
		f.poll()
	}
}

// PollBy brings the next poll forward to an amount of Work.
func (f *Forest) PollBy(work uint64) { f.nextPoll = min(f.nextPoll, work) }

func (f *Forest) poll() {
	f.nextPoll = f.Work + pollEvery
	f.Poll()
}

// Recover clears away an operation that Poll has given up.
func (f *Forest) Recover() {
	f.stack = f.stack[:0]
	f.retracing = false
	clear(f.builders)
}

func (f *Forest) newID() uint32 {
	f.lastID++
	return f.lastID
}

func (f *Forest) edges(s Set) []edge {
	n := f.nodes[s]
	return f.pages[n.page][n.start : n.start+n.size]
}

// child returns what follows a value in a set or a constraint.
func (f *Forest) child(s Set, value uint32) Set {
	if s == Anything {
		return Anything
	}
	return childAmong(f.edges(s), value)
}

func childAmong(edges []edge, value uint32) Set {
	low, high := 0, len(edges)
	for low < high {
		middle := (low + high) / 2
		if edges[middle].value < value {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(edges) && edges[low].value == value {
		return edges[low].child
	}
	return Empty
}

func hashOf(edges []edge) uint32 {
	h := uint64(len(edges))
	for _, e := range edges {
		h = (h ^ (uint64(e.value)<<32 | uint64(e.child))) * golden
		h ^= h >> 29
	}
	return uint32(h * golden >> 32)
}

// intern returns the node that has these edges, which it copies if the node is new.
func (f *Forest) intern(edges []edge) Set {
	if len(edges) == 0 {
		return Empty
	}
	f.Work += uint64(nodeWork + len(edges))
	hash := hashOf(edges)
	mask := uint32(len(f.unique) - 1)
	at := hash & mask
	for ; f.unique[at].node != Empty; at = (at + 1) & mask {
		if f.unique[at].hash == hash && slices.Equal(f.edges(f.unique[at].node), edges) {
			return f.unique[at].node
		}
	}
	s := f.allocate()
	f.nodes[s] = f.store(edges)
	f.unique[at] = slot{hash, s}
	if crowded(len(f.nodes)-len(f.free), len(f.unique)) {
		f.rehash(2 * len(f.unique))
	}
	return s
}

func (f *Forest) allocate() Set {
	if last := len(f.free) - 1; last >= 0 {
		s := f.free[last]
		f.free = f.free[:last]
		return s
	}
	f.nodes = append(f.nodes, node{})
	return Set(len(f.nodes) - 1)
}

func (f *Forest) store(edges []edge) node {
	last := len(f.pages) - 1
	if page := f.pages[last]; len(page)+len(edges) > cap(page) {
		f.pages = append(f.pages, make([]edge, 0, max(len(edges), min(2*cap(page), maxPageEdges))))
		last++
	}
	start := len(f.pages[last])
	f.pages[last] = append(f.pages[last], edges...)
	f.edgeCount += len(edges)
	return node{uint32(last), uint32(start), uint32(len(edges))}
}

// rehash makes a unique table of that size, of the nodes that are not free.
func (f *Forest) rehash(size int) {
	old := f.unique
	f.unique = make([]slot, size)
	mask := uint32(size - 1)
	for _, entry := range old {
		if f.nodes[entry.node].size == 0 {
			continue
		}
		at := entry.hash & mask
		for f.unique[at].node != Empty {
			at = (at + 1) & mask
		}
		f.unique[at] = entry
	}
}

// pop makes a node of the edges that are on the stack from a position up.
func (f *Forest) pop(from int) Set {
	s := f.intern(f.stack[from:])
	f.stack = f.stack[:from]
	return s
}

func (f *Forest) push(value uint32, child Set) {
	if child != Empty {
		f.stack = append(f.stack, edge{value, child})
	}
}
