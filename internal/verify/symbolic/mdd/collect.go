package mdd

import "unsafe"

// Scope is a moment, after which the sets that were made can be let go of together.
type Scope int

// Scope returns the present moment.
func (f *Forest) Scope() Scope { return Scope(len(f.held)) }

// Release lets go of the sets that were made since the scope began, but for those that are to be kept.
func (f *Forest) Release(scope Scope, keep ...Set) {
	f.held = append(f.held[:scope], keep...)
}

func (f *Forest) hold(s Set) Set {
	f.held = append(f.held, s)
	return s
}

// bytes is about what the nodes and the memos' entries take.
func (f *Forest) bytes() int {
	const perNode = int(unsafe.Sizeof(node{}) + 2*unsafe.Sizeof(slot{}))
	total := f.edgeCount*int(unsafe.Sizeof(edge{})) + (len(f.nodes)-len(f.free))*perNode
	return total + f.memoBytes()
}

func (f *Forest) memoBytes() (total int) {
	for _, m := range f.memos {
		total += m.used * 2 * int(unsafe.Sizeof(entry{}))
	}
	return total
}

func (f *Forest) collectIfDue() {
	if f.Work < f.nextCollect || f.retracing {
		return
	}
	f.nextCollect = f.Work + uint64(f.CollectAt)/256
	if f.bytes() >= f.CollectAt {
		f.collect()
	}
}

// collect frees the nodes that nothing holds, and drops what the memos say of them.
func (f *Forest) collect() {
	live := f.markLive()
	old := f.pages
	f.pages = [][]edge{make([]edge, 0, firstPageEdges)}
	f.edgeCount = 0
	f.free = f.free[:0]
	for s := len(f.nodes) - 1; s >= firstNode; s-- {
		n := f.nodes[s]
		if live[s] {
			f.nodes[s] = f.store(old[n.page][n.start : n.start+n.size])
		} else {
			f.nodes[s] = node{}
			f.free = append(f.free, Set(s))
		}
	}
	f.sizes = nil
	f.rehash(len(f.unique))
	for _, m := range f.memos {
		m.refill(len(m.entries), func(e entry) bool { return live[e.a] && live[e.b] && live[e.result] })
	}
	f.CollectAt = max(f.CollectAt, 2*f.bytes())
}

func (f *Forest) markLive() []bool {
	live := make([]bool, len(f.nodes))
	for s := range firstNode {
		live[s] = true
	}
	var mark func(Set)
	mark = func(s Set) {
		if live[s] {
			return
		}
		live[s] = true
		for _, e := range f.edges(s) {
			mark(e.child)
		}
	}
	for _, s := range f.held {
		mark(s)
	}
	for i := range f.builders {
		b := &f.builders[i]
		mark(b.source)
		for _, value := range b.values {
			mark(b.children[value])
		}
	}
	return live
}
