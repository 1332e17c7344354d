package explore

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// Both liveness claims ask which states can get to a target without passing the claim's goal.
// For "always reachable" the targets are the goal states themselves, and a state that cannot is a counterexample.
// For "leads to" they are the fair components: strongly connected sets of states, outside the goal,
// in which every duty is settled or is somewhere not owed (weak fairness).
// A trigger state that can get to one is a counterexample.

// A state's label is 0 at first, its place on the stack while its component is open, and then one of these.
const (
	cannotReach = math.MaxUint32 - iota
	canReach
	inFairComponent
	closed = inFairComponent // the least of them
)

// reachesTarget reports whether a label is canReach or inFairComponent.
// All labels below closed wrap round to greater ones, so one comparison tests both ends of that range.
func reachesTarget(label uint32) bool { return label-closed <= canReach-closed }

// components finds strongly connected components, by Tarjan's algorithm without recursion.
// A place on the stack, counted from 1, serves as the depth-first number. The labels of closed components are above
// every place, so taking a minimum ignores them without a test. Goal states are closed from the start.
type components struct {
	search   *search
	graph    *graph
	fairness bool
	labels   memory.Array[uint32]
	stack    []uint32
	frames   []frame
	owed     []sim.Duty
	// last is the component that was closed last, until the next visit.
	last []uint32
}

// frame is a state on the depth-first path.
type frame struct {
	edge, end int // the edges still to follow
	index     uint32
	low       uint32 // the lowest place on the stack that it is known to get to
	reaches   bool   // it is known to get to a target
}

// newComponents prepares for the nth liveness claim. It returns nil if there is no memory.
func (s *search) newComponents(n int) *components {
	kind := s.space.system.Properties[s.claims.live[n]].Kind
	c := &components{search: s, graph: s.graph, fairness: kind == model.LeadsTo}
	if !extend(s, &c.labels, int(s.store.claimed.Load())) {
		return nil
	}
	atGoal := uint32(canReach)
	if c.fairness {
		atGoal = cannotReach
	}
	for index := range uint32(len(c.labels.Items)) {
		if c.graph.goal(index, n) {
			c.labels.Items[index] = atGoal
		}
	}
	return c
}

// visit labels every state that root can get to, unless the search is stopped.
func (c *components) visit(root uint32) {
	labels := c.labels.Items
	targets := c.graph.targets.Items
	if labels[root] != 0 {
		return
	}
	f := c.open(root)
	for {
		for f.edge < f.end {
			target := targets[f.edge]
			f.edge++
			if label := labels[target]; label != 0 {
				f.low = min(f.low, label)
				f.reaches = f.reaches || reachesTarget(label)
			} else if c.search.Stopped() {
				return
			} else {
				c.frames = append(c.frames, f)
				f = c.open(target)
			}
		}
		if f.low == labels[f.index] {
			f.reaches = c.close(int(f.low)-1, f.reaches)
		}
		if len(c.frames) == 0 {
			return
		}
		child := f
		f = c.frames[len(c.frames)-1]
		c.frames = c.frames[:len(c.frames)-1]
		f.low = min(f.low, child.low)
		f.reaches = f.reaches || child.reaches
	}
}

func (c *components) open(index uint32) frame {
	c.stack = append(c.stack, index)
	c.labels.Items[index] = uint32(len(c.stack))
	start, end := c.graph.edgesOf(index)
	return frame{edge: start, end: end, index: index, low: uint32(len(c.stack))}
}

// close labels the component that is on the stack from a position up, and reports whether it can get to a target.
func (c *components) close(from int, reaches bool) bool {
	c.last = c.stack[from:]
	c.stack = c.stack[:from]
	label := uint32(cannotReach)
	if c.fairness && c.fair(c.last) {
		label = inFairComponent
	} else if reaches {
		label = canReach
	}
	for _, index := range c.last {
		c.labels.Items[index] = label
	}
	return label != cannotReach
}

// fair reports whether a run can stay in the open component for ever, perhaps by standing still.
func (c *components) fair(members []uint32) bool {
	g := c.graph
	c.owed = g.appendOwed(c.owed[:0], members[0])
	for _, index := range members {
		start, end := g.edgesOf(index)
		c.owed = slices.DeleteFunc(c.owed, func(duty sim.Duty) bool {
			owedHere := false
			for e := start; e < end; e++ {
				service := g.service(e)
				if service.settles(duty) && c.labels.Items[g.targets.Items[e]] < closed {
					return true // settled inside the component
				}
				owedHere = owedHere || service.duty == duty
			}
			return !owedHere
		})
		if len(c.owed) == 0 {
			return true
		}
	}
	return false
}

// appendOwed appends the duties that can be fulfilled in a state. Each duty's edges stand together.
func (g *graph) appendOwed(owed []sim.Duty, index uint32) []sim.Duty {
	previous := sim.NoDuty
	for e, end := g.edgesOf(index); e < end; e++ {
		duty := g.service(e).duty
		if duty != previous && duty != sim.NoDuty {
			owed = append(owed, duty)
		}
		previous = duty
	}
	return owed
}

// decide settles the nth liveness claim, unless the search is stopped first.
// A "leads to" claim that fails comes with a lasso, if traces are wanted.
func (s *search) decide(n int) (engine.Liveness, *lasso) {
	c := s.newComponents(n)
	if c == nil {
		return engine.Liveness{}, nil
	}
	defer c.labels.Free()
	answer := engine.Liveness{Decided: true, Failure: engine.Location{Index: nowhere}, Vacuous: c.fairness}
	// Deepest first: most steps lead deeper, so their targets are labelled already and the stack stays low.
	for _, states := range slices.Backward(s.spans) {
		for end := states.end; end > states.start; end-- {
			index := end - 1
			if !c.fairness || s.graph.trigger(index, n) {
				answer.Vacuous = false
				c.visit(index)
			}
			if s.Stopped() {
				return engine.Liveness{}, nil
			}
		}
	}

	bad := func(level int) []uint32 { return c.counterexamples(n, level) }
	for level := range len(s.levels) - 1 {
		if states := bad(level); len(states) > 0 {
			answer.Failure = engine.Location{Index: slices.MinFunc(states, s.compare), Level: level}
			break
		}
	}
	if !answer.Failure.Exists() || !c.fairness || s.options.VerdictsOnly {
		return answer, nil
	}
	l := c.lasso(n, answer.Failure.Level, bad)
	if l == nil {
		return engine.Liveness{}, nil
	}
	answer.Failure = l.from
	return answer, l
}

// counterexamples returns the states of a level in which the nth liveness claim fails. They must have been visited.
func (c *components) counterexamples(n, level int) (states []uint32) {
	for _, sp := range c.search.level(level) {
		for index := sp.start; index < sp.end; index++ {
			reaches := c.labels.Items[index] != cannotReach
			fails := !reaches
			if c.fairness {
				fails = reaches && c.graph.trigger(index, n)
			}
			if fails {
				states = append(states, index)
			}
		}
	}
	return states
}
