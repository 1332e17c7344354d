package mdd

import "slices"

// Single returns the set of one vector.
func (f *Forest) Single(vector []uint32) Set { return f.hold(f.single(vector)) }

func (f *Forest) single(vector []uint32) Set {
	s := bottom
	for _, value := range vector[1:] {
		s = f.intern([]edge{{value, s}})
	}
	return s
}

// First returns the least vector of a set that is not empty.
func (f *Forest) First(s Set) []uint32 {
	vector := make([]uint32, f.Levels+1)
	f.first(s, vector)
	return vector
}

func (f *Forest) first(s Set, vector []uint32) {
	for level := len(vector) - 1; level > 0; level-- {
		e := f.edges(s)[0]
		vector[level] = e.value
		s = e.child
	}
}

// Contains reports whether the vector is in the set.
func (f *Forest) Contains(s Set, vector []uint32) bool {
	for level := len(vector) - 1; level > 0 && s != Empty; level-- {
		s = f.child(s, vector[level])
	}
	return s != Empty
}

// Union returns the vectors that are in a or in b.
func (f *Forest) Union(a, b Set) Set {
	f.collectIfDue()
	return f.hold(f.union(a, b))
}

// Intersect returns the vectors of a that are in b, which may be Anything.
func (f *Forest) Intersect(a, b Set) Set {
	f.collectIfDue()
	return f.hold(f.intersect(a, b))
}

// Subtract returns the vectors of a that are not in b.
func (f *Forest) Subtract(a, b Set) Set {
	f.collectIfDue()
	return f.hold(f.subtract(a, b))
}

func (f *Forest) union(a, b Set) Set {
	if a > b {
		a, b = b, a
	}
	if a == Empty || a == b {
		return b
	}
	f.Work += lookupWork
	if s, known := f.unions.get(a, b, unionID); known {
		return s
	}
	left := f.edges(a)
	right := f.edges(b)
	f.Spend(len(left) + len(right))
	from := len(f.stack)
	// Often one operand holds the other, and then no node need be looked up.
	isLeft := true
	isRight := true
	for len(left) > 0 && len(right) > 0 {
		l := left[0]
		r := right[0]
		switch {
		case l.value < r.value:
			f.stack = append(f.stack, l)
			left = left[1:]
			isRight = false
		case l.value > r.value:
			f.stack = append(f.stack, r)
			right = right[1:]
			isLeft = false
		default:
			child := l.child
			if child != r.child {
				child = f.union(child, r.child)
				isLeft = isLeft && child == l.child
				isRight = isRight && child == r.child
			}
			f.stack = append(f.stack, edge{l.value, child})
			left = left[1:]
			right = right[1:]
		}
	}
	var s Set
	switch {
	case isLeft && len(right) == 0:
		s = a
	case isRight && len(left) == 0:
		s = b
	default:
		f.stack = append(append(f.stack, left...), right...)
		s = f.intern(f.stack[from:])
	}
	f.stack = f.stack[:from]
	f.unions.put(a, b, unionID, s)
	return s
}

func (f *Forest) intersect(a, b Set) Set {
	switch {
	case a == Empty || b == Empty:
		return Empty
	case a == b || b == Anything:
		return a
	case a == Anything:
		return b
	}
	return f.combine(min(a, b), max(a, b), intersectID)
}

func (f *Forest) subtract(a, b Set) Set {
	switch {
	case a == Empty || a == b:
		return Empty
	case b == Empty:
		return a
	}
	return f.combine(a, b, subtractID)
}

// combine intersects or subtracts two nodes, child by child.
func (f *Forest) combine(a, b Set, id uint32) Set {
	f.Work += lookupWork
	if s, known := f.others.get(a, b, id); known {
		return s
	}
	left := f.edges(a)
	right := f.edges(b)
	f.Spend(len(left) + len(right))
	from := len(f.stack)
	for _, l := range left {
		for len(right) > 0 && right[0].value < l.value {
			right = right[1:]
		}
		other := Empty
		if len(right) > 0 && right[0].value == l.value {
			other = right[0].child
		}
		if id == intersectID {
			f.push(l.value, f.intersect(l.child, other))
		} else {
			f.push(l.value, f.subtract(l.child, other))
		}
	}
	s := f.pop(from)
	f.others.put(a, b, id, s)
	return s
}

// Filter returns the vectors whose value at a level is wanted.
func (f *Forest) Filter(s Set, level int, wanted func(value uint32) bool) Set {
	return f.rewrite(s, level, func(edges []edge) {
		for _, e := range edges {
			if wanted(e.value) {
				f.push(e.value, e.child)
			}
		}
	})
}

// Assign returns the vectors that differ from one of the set at most at a level, and have one of the values there.
func (f *Forest) Assign(s Set, level int, values []uint32) Set {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	return f.rewrite(s, level, func(edges []edge) {
		below := Empty
		for _, e := range edges {
			below = f.union(below, e.child)
		}
		for _, value := range values {
			f.push(value, below)
		}
	})
}

// rewrite replaces each node of a level by one with the edges that replace pushes.
func (f *Forest) rewrite(s Set, level int, replace func([]edge)) Set {
	f.collectIfDue()
	var done memo
	var visit func(Set, int) Set
	visit = func(s Set, at int) Set {
		if result, known := done.get(s, Empty, 0); known {
			return result
		}
		edges := f.edges(s)
		f.Spend(lookupWork + len(edges))
		from := len(f.stack)
		if at == level {
			replace(edges)
		} else {
			for _, e := range edges {
				f.push(e.value, visit(e.child, at-1))
			}
		}
		result := f.pop(from)
		done.put(s, Empty, 0, result)
		return result
	}
	if s == Empty {
		return Empty
	}
	return f.hold(visit(s, f.Levels))
}

// Values returns, in order, the values that the set's vectors have at a level.
func (f *Forest) Values(s Set, level int) []uint32 {
	var values []uint32
	var seen []bool
	nodes := []Set{s}
	for at := f.Levels; at > level; at-- {
		nodes = f.children(nodes)
	}
	for _, n := range nodes {
		for _, e := range f.edges(n) {
			seen = extended(seen, e.value)
			if !seen[e.value] {
				seen[e.value] = true
				values = append(values, e.value)
			}
		}
	}
	slices.Sort(values)
	return values
}

// children returns the nodes one level down, each once.
func (f *Forest) children(nodes []Set) (below []Set) {
	var seen memo
	for _, n := range nodes {
		edges := f.edges(n)
		f.Spend(lookupWork + len(edges))
		for _, e := range edges {
			if _, known := seen.get(e.child, Empty, 0); !known {
				seen.put(e.child, Empty, 0, Empty)
				below = append(below, e.child)
			}
		}
	}
	return below
}

// Edges returns the size of a set's diagram at each level.
func (f *Forest) Edges(s Set) []int {
	counts := make([]int, f.Levels+1)
	nodes := []Set{s}
	for level := f.Levels; level > 0; level-- {
		for _, n := range nodes {
			counts[level] += len(f.edges(n))
		}
		nodes = f.children(nodes)
	}
	return counts
}

// extended returns the items, with zeros added if need be so that there is one at the index.
func extended[T comparable](items []T, index uint32) []T {
	if int(index) < len(items) {
		return items
	}
	return append(items, make([]T, int(index)+1-len(items))...)
}

// Projection finds which keys the values at one level have, below a node.
type Projection struct {
	forest *Forest
	level  int
	id     uint32
	keysOf func(value uint32) []uint32
}

// NewProjection returns a projection on a level. What keysOf gives for a value must never change.
func (f *Forest) NewProjection(level int, keysOf func(value uint32) []uint32) *Projection {
	return &Projection{f, level, f.newID(), keysOf}
}

// Of returns the keys below a node of some level, as a set of one level. That set is not held.
func (p *Projection) Of(s Set, level int) Set {
	f := p.forest
	f.Work += lookupWork
	if keys, known := f.others.get(s, Empty, p.id); known {
		return keys
	}
	keys := Empty
	if level == p.level {
		keys = p.ownKeys(s)
	} else {
		for _, e := range f.edges(s) {
			keys = f.union(keys, p.Of(e.child, level-1))
		}
	}
	f.others.put(s, Empty, p.id, keys)
	return keys
}

func (p *Projection) ownKeys(s Set) Set {
	f := p.forest
	var keys []uint32
	for _, e := range f.edges(s) {
		keys = append(keys, p.keysOf(e.value)...)
	}
	slices.Sort(keys)
	from := len(f.stack)
	for _, key := range slices.Compact(keys) {
		f.push(key, bottom)
	}
	return f.pop(from)
}

// Each visits the keys in a set that Of has returned.
func (p *Projection) Each(keys Set, visit func(key uint32)) {
	edges := p.forest.edges(keys)
	p.forest.Work += uint64(len(edges))
	for _, e := range edges {
		visit(e.value)
	}
}
