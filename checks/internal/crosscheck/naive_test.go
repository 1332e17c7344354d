package crosscheck

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// graph is a system's whole state space, found and judged in the plainest way.
type graph struct {
	*rules
	nodes   []*node // in breadth-first order
	deadEnd bool    // some step has no successor
}

type node struct {
	state    *sim.State
	depth    int
	deadlock bool
	faults   []model.Builtin
	owed     []string // the duties that can be met here
	out, in  []edge
}

type edge struct {
	other   *node
	settles []string
}

type set = map[*node]bool

// search returns nil if there are more than limit states.
func search(system *model.System, limit int) *graph {
	g := &graph{rules: newRules(system)}
	known := map[string]*node{}
	find := func(state *sim.State, depth int) *node {
		key := state.Key()
		if known[key] == nil {
			known[key] = &node{state: state, depth: depth}
			g.nodes = append(g.nodes, known[key])
		}
		return known[key]
	}
	for _, state := range g.initial() {
		find(state, 0)
	}
	for i := 0; i < len(g.nodes) && len(g.nodes) <= limit; i++ {
		n := g.nodes[i]
		n.deadlock = !g.atRest(n.state)
		for _, m := range g.moves(n.state) {
			n.deadlock = n.deadlock && m.idle
			if m.duty != "" && !slices.Contains(n.owed, m.duty) {
				n.owed = append(n.owed, m.duty)
			}
			n.faults = append(n.faults, m.faults...)
			if m.next == nil {
				g.deadEnd = true
				continue
			}
			next := find(m.next, n.depth+1)
			settles := append([]string{m.duty}, m.started...)
			n.out = append(n.out, edge{next, settles})
			next.in = append(next.in, edge{n, settles})
		}
	}
	if len(g.nodes) > limit {
		return nil
	}
	return g
}

// answer is a verdict, and the length of the shortest run that shows it, or -1.
type answer struct {
	verdict result.Verdict
	steps   int
	vacuous bool
}

func (a answer) String() string { return fmt.Sprint(a.verdict, " ", a.steps, " ", a.vacuous) }

var holds = answer{verdict: result.Pass, steps: -1}

// never fails at the nearest state of the kind.
func (g *graph) never(bad func(*node) bool, further int) answer {
	if i := slices.IndexFunc(g.nodes, bad); i >= 0 {
		return answer{verdict: result.Fail, steps: g.nodes[i].depth + further}
	}
	return holds
}

func (g *graph) answers() map[string]answer {
	answers := map[string]answer{string(model.Deadlock): g.never(func(n *node) bool { return n.deadlock }, 0)}
	for _, fault := range []model.Builtin{model.Unexpected, model.Ambiguous, model.Overflow, model.Range} {
		answers[string(fault)] = g.never(func(n *node) bool { return slices.Contains(n.faults, fault) }, 1)
	}
	for _, p := range g.system.Properties {
		answers[p.Name] = g.judge(p)
	}
	return answers
}

// unevaluable reports whether there is a state in which the claim cannot be evaluated.
func (g *graph) unevaluable(claim *model.Property) bool {
	undefined := set{}
	g.where(claim.P, undefined)
	g.where(claim.Q, undefined)
	return len(undefined) > 0
}

// where gives the states in which e is true, and adds those in which it cannot be evaluated to undefined.
func (g *graph) where(e *model.Expr, undefined set) set {
	found := set{}
	for _, n := range g.nodes {
		if e == nil {
			break
		}
		if value, err := interp.Holds(e, world{g.rules, n.state}); err != nil {
			undefined[n] = true
		} else if value {
			found[n] = true
		}
	}
	return found
}

func (g *graph) judge(claim *model.Property) answer {
	undefined := set{}
	p, q := g.where(claim.P, undefined), g.where(claim.Q, undefined)
	switch {
	case claim.ExpectFail && len(undefined) > 0:
		return g.never(func(n *node) bool { return undefined[n] }, 0)
	case claim.Kind == model.Always:
		return g.never(func(n *node) bool { return !p[n] }, 0)
	case claim.Kind == model.Never:
		return g.never(func(n *node) bool { return p[n] || undefined[n] }, 0)
	case len(undefined) > 0:
		return g.never(func(n *node) bool { return undefined[n] }, 0)
	case claim.Kind == model.Reachable && len(p) == 0:
		return answer{verdict: result.Fail, steps: -1}
	case claim.Kind == model.Reachable:
		return answer{verdict: result.Pass, steps: g.never(func(n *node) bool { return p[n] }, 0).steps}
	case g.deadEnd:
		return answer{verdict: result.Unknown, steps: -1}
	case claim.Kind == model.AlwaysReachable:
		hopeful := reaching(p, g.all(func(*node) bool { return true }))
		return g.never(func(n *node) bool { return !hopeful[n] }, 0)
	}
	avoiding := g.fairlyWithin(g.all(func(n *node) bool { return !q[n] }))
	if len(g.all(func(n *node) bool { return p[n] && avoiding[n] })) > 0 {
		return answer{verdict: result.Fail, steps: -1}
	}
	return answer{verdict: result.Pass, steps: -1, vacuous: len(p) == 0}
}

func (g *graph) all(keep func(*node) bool) set {
	kept := set{}
	for _, n := range g.nodes {
		if keep(n) {
			kept[n] = true
		}
	}
	return kept
}

// reaching gives the states that have a path to a goal, all of it within the region.
func reaching(goals, region set) set {
	found := set{}
	var todo []*node
	for n := range goals {
		todo = append(todo, n)
	}
	for len(todo) > 0 {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if region[n] && !found[n] {
			found[n] = true
			for _, e := range n.in {
				todo = append(todo, e.other)
			}
		}
	}
	return found
}

// fairlyWithin gives the states that start a fair run which never leaves the region, by Emerson and Lei's fixed point:
// from each, for each duty, a run within the set can get to where that duty is met or cannot be.
// Since a run may repeat a state, standing still needs no case of its own.
func (g *graph) fairlyWithin(region set) set {
	duties := map[string]bool{}
	for _, n := range g.nodes {
		for _, duty := range n.owed {
			duties[duty] = true
		}
	}
	for size := -1; size != len(region); {
		size = len(region)
		for duty := range duties {
			discharged := g.all(func(n *node) bool {
				return !slices.Contains(n.owed, duty) ||
					slices.ContainsFunc(n.out, func(e edge) bool { return slices.Contains(e.settles, duty) && region[e.other] })
			})
			region = reaching(discharged, region)
		}
	}
	return region
}
