package explore

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/vacuity"
)

// Evaluating every claim in every state would cost more than the search. But a claim depends only on its
// leaves. Their values are worked out once for each local state; a state's key is those values side by side,
// and the answers are remembered by key.

const (
	groupKeyBits    = 63 // the top bit is inUse
	groupPredicates = 32
)

// claims is a system's properties, arranged for the checkers, which share it.
type claims struct {
	predicates []predicate // by number, as engine.PredicateP and engine.PredicateQ give it; the Q of a claim without one is zero
	groups     []group
	// marks lists the predicates whose truth the graph keeps: for each liveness claim its goal, then its trigger.
	marks []int
	live  []int // the properties that need the graph

	plan       *vacuity.Plan // nil if only verdicts are wanted
	firstProbe int           // the number of its first predicate
}

// predicate is the P or Q of a claim.
type predicate struct {
	expr       *model.Expr
	group, bit int
}

// group is some predicates whose leaves fit in one key. In an answer for the group, bit i says that
// its predicate i holds, and bit 32+i that it cannot be evaluated.
type group struct {
	predicates []int
	leaves     []leaf // those that read an instance
	keyBits    int    // if above groupKeyBits, the group is one predicate that is evaluated every time
	instances  []int  // the owners of leaves
	queues     []leaf
	// invert has the bits of predicates that are of interest when false, and watch those not yet found.
	// watch changes only between levels.
	invert, watch uint64
	// idle is set for a group of probes that have all been reached.
	idle bool
}

type leaf struct {
	expr  *model.Expr
	owner int // an instance or a queue
	shift int // its place in the key
	bit   int // of its predicate
}

func newClaims(sys *model.System, wiring *sim.Wiring) *claims {
	c := &claims{predicates: make([]predicate, 2*len(sys.Properties))}
	for i, property := range sys.Properties {
		p := engine.PredicateP(i)
		c.add(p, property.P, wiring, sys.Tokens)
		g := &c.groups[c.predicates[p].group]
		bit := uint64(1) << c.predicates[p].bit
		switch property.Kind {
		case model.Always:
			g.invert |= bit
			g.watch |= bit
		case model.Never, model.Reachable:
			g.watch |= bit
		case model.AlwaysReachable:
			c.live = append(c.live, i)
			c.marks = append(c.marks, p, p) // it has no trigger, so the second is not read
		case model.LeadsTo:
			q := engine.PredicateQ(i)
			c.add(q, property.Q, wiring, sys.Tokens)
			c.live = append(c.live, i)
			c.marks = append(c.marks, q, p)
		}
	}
	c.firstProbe = len(c.predicates)
	return c
}

// add puts predicate p in the last group, or in a new one if it does not fit there.
func (c *claims) add(p int, e *model.Expr, wiring *sim.Wiring, tokens int) {
	leaves := engine.LeavesOf(e)
	need := 0
	for i, l := range leaves {
		// A leaf's code is its rank in its type, which must have all the tokens.
		wide := *l
		wide.Type = l.Type.WithTokens(tokens)
		leaves[i] = &wide
		need += engine.LeafBits(&wide)
	}
	last := len(c.groups) - 1
	firstOfProbes := c.plan != nil && p == c.firstProbe
	if last < 0 || firstOfProbes || c.groups[last].keyBits+need > groupKeyBits || len(c.groups[last].predicates) == groupPredicates {
		c.groups = append(c.groups, group{})
		last++
	}
	g := &c.groups[last]
	bit := len(g.predicates)
	for _, l := range leaves {
		if l.Op != model.OpEmpty {
			owner := engine.InstancesIn(l)[0].Index
			g.leaves = append(g.leaves, leaf{l, owner, g.keyBits, bit})
			if !slices.Contains(g.instances, owner) {
				g.instances = append(g.instances, owner)
			}
		} else if queue, linked := wiring.To[model.End{Instance: l.Instance, Port: l.Port}]; linked {
			g.queues = append(g.queues, leaf{l, queue, g.keyBits, bit})
		}
		g.keyBits += engine.LeafBits(l)
	}
	g.watch |= 1 << (groupPredicates + bit)
	g.predicates = append(g.predicates, p)
	c.predicates[p] = predicate{e, last, bit}
}

// appendLeaves appends, for each group, an instance's part of the key.
func (c *claims) appendLeaves(parts []uint64, inst *model.Instance, local model.Value) []uint64 {
	for i := range c.groups {
		part := uint64(0)
		for _, l := range c.groups[i].leaves {
			if l.owner == inst.Index {
				part |= engine.LeafCode(l.expr, local) << l.shift
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// unwatch ends the search for a finding.
func (c *claims) unwatch(finding int) {
	n, isError, ok := engine.FindingPredicate(finding)
	if !ok {
		return
	}
	p := c.predicates[n]
	bit := p.bit
	if isError {
		bit += groupPredicates
	}
	g := &c.groups[p.group]
	g.watch &^= 1 << bit
	if n >= c.firstProbe {
		g.narrow()
	}
}
