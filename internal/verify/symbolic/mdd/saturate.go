package mdd

// Saturate returns the vectors of a set that the constraint allows, and all that events lead to from them without
// leaving the constraint.
func (r *Relation) Saturate(s, within Set) Set {
	f := r.forest
	if s == Empty || within == Empty {
		return Empty
	}
	r.begin(within)
	return f.hold(r.fire(f.Levels, s, stay, within))
}

// Loosen returns a constraint for Saturate that allows the same vectors of a whole as a part of it does, and any others.
// Below a value for which the part is all of the whole, it is Anything, so a saturation that cannot leave the whole
// has less to tell apart, and shares more with one that has no constraint.
func (f *Forest) Loosen(part, whole Set) Set {
	var done memo
	var loosen func(part, whole Set) Set
	loosen = func(part, whole Set) Set {
		if part == whole {
			return Anything
		}
		if result, known := done.get(part, whole, 0); known {
			return result
		}
		edges := f.edges(part)
		f.Spend(lookupWork * len(edges))
		from := len(f.stack)
		for _, e := range edges {
			f.push(e.value, loosen(e.child, f.child(whole, e.value)))
		}
		result := f.pop(from)
		done.put(part, whole, 0, result)
		return result
	}
	if part == Empty {
		return Empty
	}
	return f.hold(loosen(part, whole))
}

func (r *Relation) begin(within Set) {
	r.constrained = within != Anything
	if r.saturated == nil {
		r.saturated = &memo{}
		r.forest.memos = append(r.forest.memos, r.saturated)
	}
}

// settled reports whether a node is itself the result of firing a rule from it.
func (r *Relation) settled(level int, s Set, next *rule, within Set) bool {
	if next == nil && !r.constrained {
		return true // it is a child of a saturated node
	}
	return level == 0 || s == within && (next == nil || next == stay)
}

// fire applies a rule to a node, and saturates the result: no event whose top is at this level or below adds to it.
func (r *Relation) fire(level int, s Set, next *rule, within Set) Set {
	if r.settled(level, s, next, within) {
		return s
	}
	if next == nil {
		next = stay
	}
	r.forest.Work += lookupWork
	if result, known := r.saturated.get(s, within, next.id); known {
		return result
	}
	result := r.build(level, s, next, within)
	r.saturated.put(s, within, next.id, result)
	return result
}

func (r *Relation) build(level int, s Set, next *rule, within Set) Set {
	f := r.forest
	b := &f.builders[level]
	r.take(level, f.hops(level, f.edges(s), next, within), true)
	done := 0
	for done < len(b.pending) { // which grows meanwhile
		value := b.pending[done]
		done++
		b.queued[value] = false
		b.source = b.children[value]
		if r.Learn != nil {
			r.Learn(level, value, b.source)
		}
		if root := r.roots[level]; root != nil {
			f.collectIfDue()
			r.take(level, f.hops(level, []edge{{value, b.source}}, root, within), false)
		}
	}
	b.pending = b.pending[:0]
	return f.finish(b)
}

// take adds to the level's builder what the hops lead to.
func (r *Relation) take(level int, hops []hop, seeding bool) {
	f := r.forest
	b := &f.builders[level]
	for i := range hops {
		h := &hops[i]
		if b.child(h.to) == h.within {
			continue // it has all that is allowed
		}
		result := r.fire(level-1, h.below, h.next, h.within)
		if !f.add(b, h.to, result) {
			continue
		}
		if b.log != nil {
			*b.log = append(*b.log, firing{*h, result, seeding})
		}
		b.queued = extended(b.queued, h.to)
		if !b.queued[h.to] {
			b.queued[h.to] = true
			b.pending = append(b.pending, h.to)
		}
	}
}

// Survey calls Learn for the edges of a set, children first, as Saturate would. It passes over the nodes that are marked,
// and marks the others.
func (r *Relation) Survey(s Set, surveyed *Marks) {
	f := r.forest
	var visit func(Set, int)
	visit = func(s Set, level int) {
		if level == 0 || surveyed.Has(s, 0) {
			return
		}
		edges := f.edges(s)
		f.Spend(lookupWork * len(edges))
		for _, e := range edges {
			visit(e.child, level-1)
			r.Learn(level, e.value, e.child)
		}
		surveyed.Add(s, 0)
	}
	if s != Empty {
		visit(s, f.Levels)
	}
}
