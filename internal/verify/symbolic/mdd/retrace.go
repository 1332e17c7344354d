package mdd

import "slices"

// firing is a hop that added to a node while it was saturated.
type firing struct {
	hop
	result Set
	// seeding is set for a hop of the rule that made the node. Any other begins an event of the node's own level.
	seeding bool
}

// change is the value that a level had before an event.
type change struct {
	level int
	value uint32
}

// retracer goes back through a saturation, from a vector to the firing that first added it, and so on.
type retracer struct {
	relation *Relation
	logs     map[entry][]firing
	vector   []uint32   // where it has got back to
	later    [][]uint32 // the vectors after that, the last first
}

// Retrace returns a path of events within the constraint, from a vector of one set to a vector of another,
// which Saturate must have reached. It costs about as much as that did at most, but the path need not be a shortest one.
func (r *Relation) Retrace(from, to, within Set) [][]uint32 {
	f := r.forest
	r.begin(within)
	f.retracing = true
	t := retracer{relation: r, logs: map[entry][]firing{}, vector: make([]uint32, f.Levels+1)}
	t.undo(f.Levels, from, stay, within, to)
	f.retracing = false
	t.later = append(t.later, t.vector)
	slices.Reverse(t.later)
	return t.later
}

// undo picks a goal in what fire makes of a node, and goes back over the events that saturation added after the rule.
// It returns what the rule itself changed, which only the caller can undo, along with the levels above.
func (t *retracer) undo(level int, s Set, next *rule, within, goal Set) []change {
	f := t.relation.forest
	if t.relation.settled(level, s, next, within) {
		f.first(f.intersect(s, goal), t.vector[:level+1])
		return nil
	}
	if next == nil {
		next = stay
	}
	log := t.log(level, s, next, within)
	for {
		f.Spend(len(log))
		first := slices.IndexFunc(log, func(fired firing) bool { return f.intersect(fired.result, f.child(goal, fired.to)) != Empty })
		fired := log[first]
		t.vector[level] = fired.to
		changes := t.undo(level-1, fired.below, fired.next, fired.within, f.child(goal, fired.to))
		changes = append(changes, change{level, fired.from})
		if fired.seeding {
			return changes
		}
		t.later = append(t.later, slices.Clone(t.vector))
		for _, c := range changes {
			t.vector[c.level] = c.value
		}
		goal = f.single(t.vector[:level+1])
		log = log[:first]
	}
}

// log saturates a node once more, and returns the firings in order.
func (t *retracer) log(level int, s Set, next *rule, within Set) []firing {
	key := entry{a: s, b: within, id: next.id}
	log, known := t.logs[key]
	if !known {
		b := &t.relation.forest.builders[level]
		b.log = &log
		t.relation.build(level, s, next, within)
		b.log = nil
		t.logs[key] = log
	}
	return log
}
