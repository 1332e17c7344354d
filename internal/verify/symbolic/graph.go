package symbolic

import (
	"math/big"
	"slices"

	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// graph is some of a system's steps, or those steps reversed.
//
// A quiet timer may expire only where nothing can be received. That depends on every level, so such expiries are kept
// apart, and are applied to the quiet states between saturations. All steps of a set must have been learnt first.
type graph struct {
	space    *space
	free     *mdd.Relation
	expiries *mdd.Relation // nil unless timers are quiet
	reversed bool
}

// newGraph returns a graph that has an event for each of the moves, and some others.
func (sp *space) newGraph(moves []*move, others []mdd.Event, eventOf func(*move) mdd.Event) *graph {
	var expiries []mdd.Event
	for _, m := range moves {
		if sp.waitsForQuiet(m) {
			expiries = append(expiries, eventOf(m))
		} else {
			others = append(others, eventOf(m))
		}
	}
	g := &graph{space: sp, free: sp.forest.NewRelation(others)}
	if sp.system.QuietTimers {
		g.expiries = sp.forest.NewRelation(expiries)
	}
	return g
}

// newReversed returns the reverse of some moves and links' faults, as far as they begin in the given states.
func (sp *space) newReversed(moves []*move, faults []mdd.Event, states mdd.Set) *graph {
	values := map[int][]uint32{}
	inverses := map[*mdd.Op]*mdd.Op{}
	reverse := func(e mdd.Event) mdd.Event {
		back := mdd.Event{Level: e.Level, From: e.To, To: e.From, Tag: e.Tag, Ops: make([]*mdd.Op, len(e.Ops))}
		for i, op := range e.Ops {
			if values[op.Level] == nil {
				values[op.Level] = sp.forest.Values(states, op.Level)
			}
			if inverses[op] == nil {
				sp.forest.Spend(len(values[op.Level]))
				inverses[op] = op.Inverse(values[op.Level])
			}
			back.Ops[i] = inverses[op]
		}
		return back
	}
	var others []mdd.Event
	for _, e := range faults {
		others = append(others, reverse(e))
	}
	g := sp.newGraph(moves, others, func(m *move) mdd.Event { return reverse(sp.taking(m)) })
	g.reversed = true
	return g
}

func (sp *space) waitsForQuiet(m *move) bool { return sp.system.QuietTimers && m.kind == sim.Expire }

func (g *graph) relationFor(m *move) *mdd.Relation {
	if g.space.waitsForQuiet(m) {
		return g.expiries
	}
	return g.free
}

// quiet returns the states in which nothing can be received.
func (sp *space) quiet(states mdd.Set) mdd.Set {
	return sp.forest.Subtract(states, sp.receipts.Sources(states, mdd.Anything))
}

// expired returns the states within a constraint that an expiry of a quiet timer leads to.
func (g *graph) expired(states, within mdd.Set) mdd.Set {
	switch {
	case g.expiries == nil:
		return mdd.Empty
	case g.reversed:
		return g.expiries.Targets(states, g.space.quiet(within))
	}
	return g.expiries.Targets(g.space.quiet(states), within)
}

// targets returns the states within a constraint that one step leads to.
func (g *graph) targets(states, within mdd.Set) mdd.Set {
	return g.space.forest.Union(g.free.Targets(states, within), g.expired(states, within))
}

// sources returns those of the states that have a step into a constraint. The graph must not be reversed.
func (g *graph) sources(states, into mdd.Set) mdd.Set {
	found := g.free.Sources(states, into)
	if g.expiries == nil {
		return found
	}
	return g.space.forest.Union(found, g.expiries.Sources(g.space.quiet(states), into))
}

// census counts the steps from the states into a constraint. The graph must not be reversed.
func (g *graph) census(states, into mdd.Set, witness mdd.Witness) *big.Int {
	count := g.free.Census(states, into, witness)
	if g.expiries == nil {
		return count
	}
	return count.Add(count, g.expiries.Census(g.space.quiet(states), into, witness))
}

// round is one saturation of a closure.
type round struct {
	seeds     mdd.Set
	saturated mdd.Set // what the seeds lead to without an expiry of a quiet timer
	reached   mdd.Set // in this round or an earlier one
}

// closure is the rounds that found what some states lead to.
type closure []round

func (c closure) states() mdd.Set { return c[len(c)-1].reached }

// close finds all that the states lead to within a constraint, which a reversed graph must have.
func (g *graph) close(from, within mdd.Set) closure {
	f := g.space.forest
	first := g.free.Saturate(from, within)
	c := closure{{from, first, first}}
	for {
		scope := f.Scope()
		seeds := f.Subtract(g.expired(c.states(), within), c.states())
		if seeds == mdd.Empty {
			f.Release(scope)
			return c
		}
		saturated := g.free.Saturate(seeds, within)
		reached := f.Union(c.states(), saturated)
		f.Release(scope, seeds, saturated, reached)
		c = append(c, round{seeds, saturated, reached})
	}
}

// retrace returns a path from the first seeds of a closure to a goal that it has reached.
func (g *graph) retrace(c closure, goal, within mdd.Set) [][]uint32 {
	f := g.space.forest
	var path [][]uint32
	for {
		i := slices.IndexFunc(c, func(r round) bool { return f.Intersect(r.saturated, goal) != mdd.Empty })
		path = append(g.free.Retrace(c[i].seeds, goal, within), path...)
		if i == 0 {
			return path
		}
		goal = g.expiries.Sources(g.space.quiet(c[i-1].reached), f.Single(path[0]))
	}
}

// movesThat returns the known moves of some kind.
func (sp *space) movesThat(wanted func(*move) bool) []*move { return filter(sp.moves, wanted) }

func filter(moves []*move, wanted func(*move) bool) (kept []*move) {
	for _, m := range moves {
		if wanted(m) {
			kept = append(kept, m)
		}
	}
	return kept
}

// where returns those of the states in which the event of one of the moves is enabled.
func (sp *space) where(states mdd.Set, moves []*move, eventOf func(*move) mdd.Event) mdd.Set {
	if len(moves) == 0 {
		return mdd.Empty
	}
	return sp.newGraph(moves, nil, eventOf).sources(states, mdd.Anything)
}
