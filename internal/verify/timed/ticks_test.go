package timed_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// This file is the second opinion: a search in whole seconds, which reads the semantics literally. It takes from sim
// only the steps of a state without a clock. A timer picks its duration when it starts, and counts down.

type tickState struct {
	state *sim.State
	left  map[string]int // seconds until each running timer expires
	ages  [][]int        // of the queued signals, counted up to the longest delay
}

type tickEdge struct {
	to   int
	tick bool
	duty sim.Duty // of a none row
}

type tickSearch struct {
	sys     *model.System
	plain   *sim.Sim
	numbers map[string]int
	states  []tickState
	steps   []int // the fewest to each state
	edges   [][]tickEdge
	failed  map[model.Builtin]int
	deadEnd bool
	fired   map[*model.Row]bool

	untimed map[string][]sim.Step // by the key of each state that was reached
}

func seconds(d time.Duration) int { return int(d / time.Second) }

func timerKey(inst *model.Instance, t *model.Timer) string { return inst.Name + "." + t.Name }

// searchTicks returns nil if there are more states than the limit.
func searchTicks(sys *model.System, limit int) *tickSearch {
	s := &tickSearch{
		sys: sys, plain: sim.New(sys, interp.New), numbers: map[string]int{},
		failed: map[model.Builtin]int{}, fired: map[*model.Row]bool{}, untimed: map[string][]sim.Step{},
	}
	for state := range s.plain.Initial() {
		s.add(tickState{state.WithoutClock(), map[string]int{}, make([][]int, len(state.Queues))}, 0)
	}
	// Waiting is no step, so each level first takes in all that waiting leads to.
	for first := 0; first < len(s.states); {
		for i := first; i < len(s.states); i++ {
			s.wait(i)
		}
		end := len(s.states)
		for i := first; i < end; i++ {
			s.step(i)
			if len(s.states) > limit {
				return nil
			}
		}
		first = end
	}
	return s
}

func (s *tickSearch) add(state tickState, steps int) int {
	key := fmt.Sprint(state.left, state.ages) + state.state.Key()
	if _, known := s.numbers[key]; !known {
		s.numbers[key] = len(s.states)
		s.states = append(s.states, state)
		s.steps = append(s.steps, steps)
		s.edges = append(s.edges, nil)
	}
	return s.numbers[key]
}

func (s *tickSearch) stepsOf(i int) []sim.Step {
	key := s.states[i].state.Key()
	if _, known := s.untimed[key]; !known {
		s.untimed[key] = s.plain.Steps(s.states[i].state)
	}
	return s.untimed[key]
}

// timing says whether a step may be taken now, and whether it must be before time passes.
func (s *tickSearch) timing(now tickState, st sim.Step) (may, must bool) {
	switch st.Kind {
	case sim.Expire:
		due := now.left[timerKey(st.Instance, st.Input.Timer)] == 0
		return due, due
	case sim.Receive:
		age, delay := now.ages[st.Queue][st.Position], s.plain.Wiring.Queues[st.Queue].Link.Delay
		return age >= seconds(delay.Least), age >= seconds(delay.Most)
	}
	return true, false
}

func (s *tickSearch) wait(i int) {
	now := s.states[i]
	for _, st := range s.stepsOf(i) {
		if _, must := s.timing(now, st); must {
			return
		}
	}
	later := tickState{now.state, map[string]int{}, make([][]int, len(now.ages))}
	for timer, left := range now.left {
		later.left[timer] = max(left-1, 0)
	}
	for q, ages := range now.ages {
		for _, age := range ages {
			later.ages[q] = append(later.ages[q], min(age+1, seconds(s.plain.Wiring.Queues[q].Link.Delay.Most)))
		}
	}
	to := s.add(later, s.steps[i])
	s.edges[i] = append(s.edges[i], tickEdge{to: to, tick: true})
}

func (s *tickSearch) fail(check model.Builtin, steps int) {
	if _, known := s.failed[check]; !known {
		s.failed[check] = steps
	}
}

func (s *tickSearch) step(i int) {
	now := s.states[i]
	if s.plain.Deadlocked(now.state, s.stepsOf(i)) {
		s.fail(model.Deadlock, s.steps[i])
	}
	for _, st := range s.stepsOf(i) {
		if may, _ := s.timing(now, st); !may {
			continue
		}
		if st.Row != nil {
			s.fired[st.Row] = true
		}
		for _, fault := range st.Faults() {
			s.fail(fault.Check, s.steps[i]+1)
		}
		if st.Next == nil {
			s.deadEnd = true
			continue
		}
		for _, left := range s.timersAfter(now, st) {
			e := tickEdge{to: s.add(tickState{st.Next, left, s.agesAfter(now, st)}, s.steps[i]+1)}
			if st.Kind == sim.Spontaneous {
				e.duty = st.Duty
			}
			s.edges[i] = append(s.edges[i], e)
		}
	}
}

// timersAfter returns every choice of durations for the timers that the step starts.
func (s *tickSearch) timersAfter(now tickState, st sim.Step) []map[string]int {
	choices := []map[string]int{{}}
	for _, inst := range s.sys.Instances {
		for _, t := range inst.Machine.Timers {
			if st.Next.Locals[inst.Index][t.Offset] == 0 {
				continue
			}
			key := timerKey(inst, t)
			least, most := now.left[key], now.left[key]
			for _, change := range st.Timers {
				if inst == st.Instance && change.Timer == t {
					least, most = seconds(t.Min), seconds(t.Max)
					if change.Duration != 0 {
						least, most = seconds(change.Duration), seconds(change.Duration)
					}
				}
			}
			var more []map[string]int
			for _, choice := range choices {
				for left := least; left <= most; left++ {
					more = append(more, maps.Clone(choice))
					more[len(more)-1][key] = left
				}
			}
			choices = more
		}
	}
	return choices
}

func (s *tickSearch) agesAfter(now tickState, st sim.Step) [][]int {
	all := make([][]int, len(now.ages))
	for q, old := range now.state.Queues {
		bySignal := map[string][]int{} // oldest first
		for position, m := range old {
			copies := 1
			if st.Queue == q && st.Position == position {
				copies += map[sim.Kind]int{sim.Receive: -1, sim.Lose: -1, sim.Duplicate: 1}[st.Kind]
			}
			bySignal[m.String()] = append(bySignal[m.String()], slices.Repeat(now.ages[q][position:position+1], copies)...)
		}
		for _, m := range st.Next.Queues[q] {
			ages := slices.Concat(bySignal[m.String()], []int{0}) // what was not there before has just been sent
			all[q] = append(all[q], ages[0])
			bySignal[m.String()] = ages[1:]
		}
	}
	return all
}

// answer leaves out the claims that cannot be evaluated somewhere.
func (s *tickSearch) answer() answer {
	a := answer{Name: s.sys.Name, States: uint64(len(s.untimed)), Complete: true}
	for _, builtin := range model.Builtins {
		c := checkAnswer{Name: string(builtin), Verdict: result.Pass}
		if steps, failed := s.failed[builtin]; failed {
			c.Verdict, c.Steps = result.Fail, &steps
		}
		a.Checks = append(a.Checks, c)
	}
	for _, p := range s.sys.Properties {
		if c, evaluable := s.judge(p); evaluable {
			a.Checks = append(a.Checks, c)
		}
	}
	return a
}

func (s *tickSearch) truth(e *model.Expr) (holds []bool, evaluable bool) {
	for _, now := range s.states {
		value, err := s.plain.Holds(e, now.state)
		if err != nil {
			return nil, false
		}
		holds = append(holds, value)
	}
	return holds, true
}

func (s *tickSearch) judge(p *model.Property) (c checkAnswer, evaluable bool) {
	c = checkAnswer{Name: p.Name, Verdict: result.Pass}
	holds, evaluable := s.truth(p.P)
	var met []bool
	if p.Q != nil && evaluable {
		met, evaluable = s.truth(p.Q)
	}
	failed := false
	switch {
	case !evaluable:
	case p.Kind == model.Reachable:
		failed = !slices.Contains(holds, true)
	case p.Kind != model.LeadsTo:
		if i := slices.Index(holds, p.Kind == model.Never); i >= 0 {
			failed, c.Steps = true, &s.steps[i]
		}
	case s.deadEnd:
		c.Verdict = result.Unknown
	case p.Within != nil:
		pending := s.spread(holds, met, false)
		for range seconds(*p.Within) + 1 {
			later := make([]bool, len(pending))
			for i, edges := range s.edges {
				if pending[i] && len(edges) > 0 && edges[0].tick {
					later[edges[0].to] = true
				}
			}
			pending = s.spread(later, met, false)
		}
		failed = slices.Contains(pending, true)
	default:
		failed = s.goesOnFairly(s.spread(holds, met, true))
	}
	if failed {
		c.Verdict = result.Fail
	}
	return c, evaluable
}

// spread returns the states that can be reached from some, without passing one in which the goal is met.
func (s *tickSearch) spread(from, met []bool, ticks bool) []bool {
	reached := make([]bool, len(from))
	var visit func(i int)
	visit = func(i int) {
		if reached[i] || met[i] {
			return
		}
		reached[i] = true
		for _, e := range s.edges[i] {
			if ticks || !e.tick {
				visit(e.to)
			}
		}
	}
	for i := range from {
		if from[i] {
			visit(i)
		}
	}
	return reached
}

// goesOnFairly reports whether some run stays among the states for ever, ticks again and again, and starves no none
// row. It throws out the states from which one of those is out of reach, until none is left to throw out.
func (s *tickSearch) goesOnFairly(alive []bool) bool {
	wants := []func(from int, e tickEdge) bool{func(_ int, e tickEdge) bool { return e.tick }}
	for _, inst := range s.sys.Instances {
		wants = append(wants, func(from int, e tickEdge) bool {
			duty := sim.NoDuty
			if inst.Machine.Role != model.Observer {
				duty = s.plain.Duties.Spontaneous(inst, s.states[from].state.Locals[inst.Index])
			}
			owed := duty != sim.NoDuty && slices.ContainsFunc(s.edges[from], func(other tickEdge) bool { return other.duty == duty })
			return !owed || e.duty == duty
		})
	}
	for before := []bool(nil); !slices.Equal(before, alive); {
		before = alive
		for _, wanted := range wants {
			can := make([]bool, len(alive))
			for grown := true; grown; {
				grown = false
				for i, edges := range slices.Backward(s.edges) {
					leads := func(e tickEdge) bool { return alive[e.to] && (can[e.to] || wanted(i, e)) }
					if alive[i] && !can[i] && slices.ContainsFunc(edges, leads) {
						can[i], grown = true, true
					}
				}
			}
			alive = can
		}
	}
	return slices.Contains(alive, true)
}
