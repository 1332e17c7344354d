package mdd

// hop is a way in which a rule gets across one level.
type hop struct {
	from, to uint32
	below    Set // what follows from
	within   Set // what the constraint allows after to
	next     *rule
	op       *Op   // if it is by a branch
	tag      int32 // if it is by an arc, and otherwise noTag
}

const (
	noTag = -1
	// To search the edges for each of some values pays if those are fewer by this factor.
	searchFactor = 8
)

// hopList collects the hops that a constraint allows.
type hopList struct {
	hops        []hop
	constrained bool
	allowed     []edge
	tried       int
}

// hops lists the ways in which a rule gets from some edges to values that a constraint allows.
// The list is good until the next call for that level.
func (f *Forest) hops(level int, edges []edge, r *rule, within Set) []hop {
	l := hopList{hops: f.builders[level].hops[:0], constrained: within != Anything}
	if l.constrained {
		l.allowed = f.edges(within)
	}
	if r.level < level {
		l.addBranch(edges, branch{nil, r})
	} else {
		for _, b := range r.branches {
			l.addBranch(edges, b)
		}
		l.addKeyed(edges, r)
		l.addArcs(edges, r.arcs)
	}
	f.builders[level].hops = l.hops
	f.Spend(len(l.hops) + l.tried + 1)
	return l.hops
}

func (l *hopList) add(e edge, to uint32, next *rule, op *Op, tag int32) {
	rest := Anything
	if l.constrained {
		rest = childAmong(l.allowed, to)
		l.tried++
	}
	if rest != Empty {
		l.hops = append(l.hops, hop{e.value, to, e.child, rest, next, op, tag})
	}
}

func (l *hopList) addSuccessors(e edge, b branch) {
	l.tried++
	for _, to := range b.op.successors(e.value) {
		l.add(e, to, b.next, b.op, noTag)
	}
}

func (l *hopList) addBranch(edges []edge, b branch) {
	if b.op == nil {
		l.tried += len(edges)
		for _, e := range edges {
			l.add(e, e.value, b.next, nil, noTag)
		}
		return
	}
	if b.op.Index != nil && len(edges) > searchFactor {
		if values := b.op.Index.ValuesOf(b.op.Key); searchFactor*len(values) < len(edges) {
			l.tried += len(values)
			for _, value := range values {
				if child := childAmong(edges, value); child != Empty {
					l.addSuccessors(edge{value, child}, b)
				}
			}
			return
		}
	}
	for _, e := range edges {
		l.addSuccessors(e, b)
	}
}

func (l *hopList) addKeyed(edges []edge, r *rule) {
	if r.index == nil {
		return
	}
	l.tried += len(edges)
	for _, e := range edges {
		for _, key := range r.index.KeysOf(e.value) {
			for _, b := range r.keyed[key] {
				l.addSuccessors(e, b)
			}
		}
	}
}

func (l *hopList) addArcs(edges []edge, arcs []arc) {
	if searchFactor*len(arcs) < len(edges) {
		l.tried += len(arcs)
		for _, a := range arcs {
			if child := childAmong(edges, a.from); child != Empty {
				l.add(edge{a.from, child}, a.to, a.next, nil, a.tag)
			}
		}
		return
	}
	for _, e := range edges {
		if len(arcs) == 0 {
			return
		}
		l.tried++
		arcs = arcsFrom(arcs, e.value)
		for ; len(arcs) > 0 && arcs[0].from == e.value; arcs = arcs[1:] {
			l.add(e, arcs[0].to, arcs[0].next, nil, arcs[0].tag)
		}
	}
}

// arcsFrom drops the arcs that begin below a value. It gallops, since the first that does not is often near.
func arcsFrom(arcs []arc, value uint32) []arc {
	low, high := 0, 0
	for high < len(arcs) && arcs[high].from < value {
		low = high + 1
		high = 2*high + 1
	}
	high = min(high, len(arcs))
	for low < high {
		middle := (low + high) / 2
		if arcs[middle].from < value {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return arcs[low:]
}
