package mdd

// side says which end of a step is wanted.
type side uint32

const (
	targets side = iota
	sources
)

// Targets returns the vectors that one event leads to from the set, and that the constraint allows.
func (r *Relation) Targets(s, within Set) Set { return r.image(s, within, targets) }

// Sources returns the vectors of the set from which one event leads to a vector that the constraint allows.
func (r *Relation) Sources(s, into Set) Set { return r.image(s, into, sources) }

func (r *Relation) image(s, within Set, wanted side) Set {
	f := r.forest
	if s == Empty || within == Empty {
		return Empty
	}
	f.collectIfDue()
	return f.hold(r.anyEvent(f.Levels, s, within, wanted))
}

// anyEvent applies the events whose top is at this level or below.
func (r *Relation) anyEvent(level int, s, within Set, wanted side) Set {
	if level < r.lowest {
		return Empty
	}
	f := r.forest
	id := 2*r.id + uint32(wanted)
	f.Work += lookupWork
	if result, known := f.images.get(s, within, id); known {
		return result
	}
	b := &f.builders[level]
	for _, h := range f.hops(level, f.edges(s), stay, within) {
		f.add(b, h.to, r.anyEvent(level-1, h.below, h.within, wanted))
	}
	if root := r.roots[level]; root != nil {
		f.cross(level, s, root, within, wanted)
	}
	result := f.finish(b)
	f.images.put(s, within, id, result)
	return result
}

// apply applies a rule to a node.
func (f *Forest) apply(level int, s Set, next *rule, within Set, wanted side) Set {
	if next == nil {
		return f.intersect(s, within)
	}
	id := 2*next.id + uint32(wanted)
	f.Work += lookupWork
	if result, known := f.images.get(s, within, id); known {
		return result
	}
	f.cross(level, s, next, within, wanted)
	result := f.finish(&f.builders[level])
	f.images.put(s, within, id, result)
	return result
}

// cross adds to the level's builder what a rule makes of a node.
func (f *Forest) cross(level int, s Set, next *rule, within Set, wanted side) {
	b := &f.builders[level]
	for _, h := range f.hops(level, f.edges(s), next, within) {
		value, most := h.to, h.within
		if wanted == sources {
			value, most = h.from, h.below
		}
		if b.child(value) != most {
			f.add(b, value, f.apply(level-1, h.below, h.next, h.within, wanted))
		}
	}
}
