package mdd

import (
	"cmp"
	"slices"
	"sort"
)

// Event changes some levels, each regardless of the others, and is enabled where all of them allow it.
type Event struct {
	// At Level, unless that is 0, the value must be From and becomes To.
	Level    int
	From, To uint32
	// Ops are for other levels, the highest first.
	Ops []*Op
	// Tag is for the caller, who gets it back from Census if there is a Level.
	Tag int32
}

// A rule is what is left to do of some events, from its level down; nil is nothing. The events of one top level form
// a trie down to their own Level, which grows as events are added. Below that, each has a chain of rules that never
// changes, and that is shared with all events that end alike.
type rule struct {
	level    int
	id       uint32
	branches []branch
	arcs     []arc // sorted by from
	// In a trie, the branches whose operations have an Index are here instead, by Key. A level has one Index at most.
	index *Index
	keyed map[uint32][]branch
}

type branch struct {
	op   *Op // nil leaves the value as it is
	next *rule
}

type arc struct {
	from, to uint32
	tag      int32
	next     *rule
}

// stay lies below every level, so it changes nothing. Unlike nil, it does not say that what lies below is saturated.
var stay = &rule{id: stayID}

// Relation is a set of events.
type Relation struct {
	// Learn, if it is set, is called for each edge of a node before Saturate fires the events of the node's level there.
	// It must add all the events that are enabled on the paths through that edge, and has been called for all below.
	Learn func(level int, value uint32, below Set)

	forest      *Forest
	id          uint32
	roots       []*rule          // by top level
	following   map[branch]*rule // an operation and a rule of a trie give the next rule
	lowest      int              // no root lies below it
	saturated   *memo
	constrained bool // the saturation in hand has a constraint
}

// NewRelation returns a relation of these events, whose order it may change.
func (f *Forest) NewRelation(events []Event) *Relation {
	r := &Relation{forest: f, id: f.newID(), roots: make([]*rule, f.Levels+1), lowest: f.Levels + 1, following: map[branch]*rule{}}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.From, b.From) })
	for _, e := range events {
		r.Add(e)
	}
	return r
}

// Forget frees what the relation remembers of its saturations.
func (r *Relation) Forget() {
	f := r.forest
	f.memos = slices.DeleteFunc(f.memos, func(m *memo) bool { return m == r.saturated })
	r.saturated = nil
}

// Add adds an event. One that is added twice counts twice in a Census.
func (r *Relation) Add(e Event) {
	f := r.forest
	f.Work += uint64(4 * lookupWork * (1 + len(e.Ops)))
	ops := e.Ops
	top := e.Level
	if len(ops) > 0 {
		top = max(top, ops[0].Level)
	}
	if r.roots[top] == nil {
		r.roots[top] = &rule{level: top, id: f.newID()}
		r.lowest = min(r.lowest, top)
	}
	at := r.roots[top]
	if e.Level == 0 {
		at.branches = append(at.branches, branch{ops[0], f.chain(ops[1:])})
		return
	}
	for at.level > e.Level {
		var op *Op
		if len(ops) > 0 && ops[0].Level == at.level {
			op = ops[0]
			ops = ops[1:]
		}
		at = r.follow(at, op)
	}
	place := sort.Search(len(at.arcs), func(i int) bool { return at.arcs[i].from > e.From })
	at.arcs = slices.Insert(at.arcs, place, arc{e.From, e.To, e.Tag, f.chain(ops)})
}

// follow returns the rule of the trie that comes after an operation.
func (r *Relation) follow(at *rule, op *Op) *rule {
	if next := r.following[branch{op, at}]; next != nil {
		return next
	}
	next := &rule{level: at.level - 1, id: r.forest.newID()}
	r.following[branch{op, at}] = next
	switch {
	case op == nil || op.Index == nil:
		at.branches = append(at.branches, branch{op, next})
	case at.index == nil:
		at.index = op.Index
		at.keyed = map[uint32][]branch{op.Key: {{op, next}}}
	default:
		at.keyed[op.Key] = append(at.keyed[op.Key], branch{op, next})
	}
	return next
}

func (f *Forest) chain(ops []*Op) *rule {
	if len(ops) == 0 {
		return nil
	}
	first := branch{ops[0], f.chain(ops[1:])}
	shared := f.chains[first]
	if shared == nil {
		shared = &rule{level: first.op.Level, id: f.newID(), branches: []branch{first}}
		f.chains[first] = shared
	}
	return shared
}
