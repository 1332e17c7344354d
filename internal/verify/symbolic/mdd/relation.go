package mdd

import (
	"cmp"
	"slices"
	"sort"
)

// Op is what an event does at one level: it gives each value any number of successors.
type Op struct {
	Level int
	// Tag is for the caller, who gets it back from Census.
	Tag int

	apply   func(value uint32) []uint32
	known   []span // by value; zero until apply has been asked
	results []uint32
}

type span struct{ start, end uint32 }

// NewOp returns an operation that asks apply about each value once at most.
func NewOp(level int, apply func(value uint32) []uint32) *Op {
	return &Op{Level: level, apply: apply, results: make([]uint32, 1)}
}

func (op *Op) successors(value uint32) []uint32 {
	if int(value) >= len(op.known) || op.known[value].start == 0 {
		op.learn(value)
	}
	at := op.known[value]
	return op.results[at.start:at.end]
}

func (op *Op) learn(value uint32) {
	op.known = extended(op.known, value)
	results := op.apply(value)
	start := len(op.results)
	op.results = append(op.results, results...)
	op.known[value] = span{uint32(start), uint32(len(op.results))}
}

// Inverse returns the operation that leads back to these values from their successors.
func (op *Op) Inverse(values []uint32) *Op {
	sources := map[uint32][]uint32{}
	for _, value := range values {
		for _, next := range op.successors(value) {
			sources[next] = append(sources[next], value)
		}
	}
	return NewOp(op.Level, func(value uint32) []uint32 { return sources[value] })
}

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

	forest    *Forest
	id        uint32
	roots     []*rule // by top level
	lowest    int     // no root lies below it
	saturated *memo
}

// NewRelation returns a relation of these events, whose order it may change.
func (f *Forest) NewRelation(events []Event) *Relation {
	r := &Relation{forest: f, id: f.newID(), roots: make([]*rule, f.Levels+1), lowest: f.Levels + 1}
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
		at = f.follow(at, op)
	}
	place := sort.Search(len(at.arcs), func(i int) bool { return at.arcs[i].from > e.From })
	at.arcs = slices.Insert(at.arcs, place, arc{e.From, e.To, e.Tag, f.chain(ops)})
}

// follow returns the rule of the trie that comes after an operation. An event without a Level must not begin
// with an operation that another has.
func (f *Forest) follow(at *rule, op *Op) *rule {
	for _, b := range at.branches {
		if b.op == op {
			return b.next
		}
	}
	next := &rule{level: at.level - 1, id: f.newID()}
	at.branches = append(at.branches, branch{op, next})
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

// hop is a way in which a rule gets across one level.
type hop struct {
	from, to uint32
	below    Set // what follows from
	within   Set // what the constraint allows after to
	next     *rule
	op       *Op   // if it is by a branch
	tag      int32 // if it is by an arc, and otherwise noTag
}

const noTag = -1

// hops lists the ways in which a rule gets from some edges to values that a constraint allows.
// The list is good until the next call for that level.
func (f *Forest) hops(level int, edges []edge, r *rule, within Set) []hop {
	hops := f.builders[level].hops[:0]
	var allowed []edge
	if within != Anything {
		allowed = f.edges(within)
	}
	add := func(e edge, to uint32, next *rule, op *Op, tag int32) {
		rest := Anything
		if within != Anything {
			rest = childAmong(allowed, to)
		}
		if rest != Empty {
			hops = append(hops, hop{e.value, to, e.child, rest, next, op, tag})
		}
	}
	branches := r.branches
	arcs := r.arcs
	if r.level < level {
		branches = []branch{{nil, r}}
		arcs = nil
	}
	for _, b := range branches {
		for _, e := range edges {
			if b.op == nil {
				add(e, e.value, b.next, nil, noTag)
				continue
			}
			for _, to := range b.op.successors(e.value) {
				add(e, to, b.next, b.op, noTag)
			}
		}
	}
	for _, e := range edges {
		if len(arcs) == 0 {
			break
		}
		arcs = arcsFrom(arcs, e.value)
		for ; len(arcs) > 0 && arcs[0].from == e.value; arcs = arcs[1:] {
			add(e, arcs[0].to, arcs[0].next, nil, arcs[0].tag)
		}
	}
	f.builders[level].hops = hops
	f.Spend(len(edges)*(1+len(branches)) + len(hops))
	return hops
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
