package explore

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
)

// Evaluating every claim in every state would cost more than the search. But a claim depends only on its
// leaves: the largest parts of it that each read one instance, or one queue. Their values are worked out once
// for each local state; a state's key is those values side by side, and the answers are remembered by key.

const (
	groupKeyBits    = 63
	groupPredicates = 32
)

// predicate is the P or Q of a claim.
type predicate struct {
	expr       *model.Expr
	group, bit int
}

// group is some predicates whose leaves fit in one key. In an answer for the group, bit i says that
// its predicate i holds, and bit 32+i that it cannot be evaluated.
type group struct {
	predicates []int
	leaves     []leaf
	keyBits    int // if above groupKeyBits, the group is one predicate that is evaluated every time
	instances  []int
	queues     []leaf
	// invert has the bits of predicates that are of interest when false, and watch those not yet seen.
	invert, watch uint64
}

type leaf struct {
	expr  *model.Expr
	owner int // an instance or a queue
	shift int
}

type claims struct {
	predicates []predicate
	groups     []group
	// p and q give each property's predicates.
	p, q []int
	// marks lists the predicates whose truth the graph keeps: for each liveness claim its goal, then its trigger.
	marks []int
	live  []int // the properties that need the graph
}

// groupMemo is a worker's answers for a group.
type groupMemo struct {
	answers pairMap
	current uint64
}

func newClaims(sp *space) *claims {
	c := &claims{}
	for i, property := range sp.system.Properties {
		p, q := c.add(sp, property.P), -1
		g, bit := &c.groups[c.predicates[p].group], uint64(1)<<c.predicates[p].bit
		switch property.Kind {
		case model.Always:
			g.invert |= bit
			g.watch |= bit
		case model.Never, model.Reachable:
			g.watch |= bit
		case model.AlwaysReachable:
			c.live, c.marks = append(c.live, i), append(c.marks, p, p)
		case model.LeadsTo:
			q = c.add(sp, property.Q)
			c.live, c.marks = append(c.live, i), append(c.marks, q, p)
		}
		c.p, c.q = append(c.p, p), append(c.q, q)
	}
	return c
}

func (c *claims) add(sp *space, e *model.Expr) int {
	leaves, need := leavesOf(e), 0
	for _, l := range leaves {
		need += leafBits(l)
	}
	last := len(c.groups) - 1
	if last < 0 || c.groups[last].keyBits+need > groupKeyBits || len(c.groups[last].predicates) == groupPredicates {
		c.groups, last = append(c.groups, group{}), last+1
	}
	g := &c.groups[last]
	for _, l := range leaves {
		if l.Op != model.OpEmpty {
			owner := instancesIn(l)[0].Index
			g.leaves = append(g.leaves, leaf{l, owner, g.keyBits})
			if !slices.Contains(g.instances, owner) {
				g.instances = append(g.instances, owner)
			}
		} else if queue, linked := sp.wiring.To[model.End{Instance: l.Instance, Port: l.Port}]; linked {
			g.queues = append(g.queues, leaf{l, queue, g.keyBits})
		}
		g.keyBits += leafBits(l)
	}
	g.watch |= 1 << (groupPredicates + len(g.predicates))
	c.predicates = append(c.predicates, predicate{e, last, len(g.predicates)})
	g.predicates = append(g.predicates, len(c.predicates)-1)
	return len(c.predicates) - 1
}

func leavesOf(e *model.Expr) []*model.Expr {
	readsQueue := false
	e.Walk(func(part *model.Expr) { readsQueue = readsQueue || part.Op == model.OpEmpty })
	if e.Op == model.OpEmpty || !readsQueue && len(instancesIn(e)) == 1 {
		return []*model.Expr{e}
	}
	var leaves []*model.Expr
	for _, arg := range e.Args {
		leaves = append(leaves, leavesOf(arg)...)
	}
	return leaves
}

func instancesIn(e *model.Expr) []*model.Instance {
	var instances []*model.Instance
	e.Walk(func(part *model.Expr) {
		if part.Instance != nil && !slices.Contains(instances, part.Instance) {
			instances = append(instances, part.Instance)
		}
	})
	return instances
}

// leafBits leaves room for each value's rank plus one, and 0 for a failure to evaluate.
func leafBits(e *model.Expr) int { return bits.Len64(e.Type.Count()) }

// appendLeaves appends, for each group, an instance's part of the key.
func (c *claims) appendLeaves(parts []uint64, inst *model.Instance, local model.Value) []uint64 {
	for i := range c.groups {
		part := uint64(0)
		for _, l := range c.groups[i].leaves {
			if l.owner != inst.Index {
				continue
			}
			if v, err := interp.Evaluate(l.expr, localWorld(local)); err == nil {
				part |= (l.expr.Type.Rank(v) + 1) << l.shift
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// localWorld is all that a leaf needs.
type localWorld model.Value

func (w localWorld) Local(*model.Instance) model.Value { return model.Value(w) }
func (localWorld) Empty(model.End) bool                { return true }

// judge evaluates the claims in the state that was just expanded.
func (w *worker) judge(x *expansion) {
	c := w.search.claims
	for i := range c.groups {
		g, memo := &c.groups[i], &w.groups[i]
		key := uint64(inUse)
		for _, owner := range g.instances {
			in := &w.instances[owner]
			w.focus(in, x.state)
			key |= w.leaves[int(in.current.leaves)+i]
		}
		for _, l := range g.queues {
			key |= uint64(min(w.queues[l.owner].field.get(x.state), 1)) << l.shift
		}
		slot := memo.answers.home(key)
		if slot.key != key {
			slot.value = w.answer(g, memo, key, x.state)
		}
		memo.current = slot.value
		for news := (slot.value ^ g.invert) & g.watch; news != 0; news &= news - 1 {
			bit := bits.TrailingZeros64(news)
			w.note(predicateFinding(g.predicates[bit%groupPredicates], bit >= groupPredicates), x.index)
		}
	}
}

func (w *worker) answer(g *group, memo *groupMemo, key uint64, state []uint64) uint64 {
	answer, known := memo.answers.get(key)
	if known {
		return answer
	}
	for bit, p := range g.predicates {
		holds, err := interp.Holds(w.search.claims.predicates[p].expr, packedWorld{w.space, state})
		if err != nil {
			answer |= 1 << (groupPredicates + bit)
		} else if holds {
			answer |= 1 << bit
		}
	}
	if g.keyBits <= groupKeyBits {
		w.tables += memo.answers.put(key, answer)
	}
	return answer
}
