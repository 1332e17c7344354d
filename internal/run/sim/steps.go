package sim

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Kind tells the steps apart.
type Kind string

// The kinds of step.
const (
	Receive     Kind = "receive"
	Expire      Kind = "expire"
	Spontaneous Kind = "spontaneous"
	Lose        Kind = "lose"
	Duplicate   Kind = "duplicate"
)

// IsLinkFault reports whether such a step is a link's doing, in which no instance acts.
func (k Kind) IsLinkFault() bool { return k == Lose || k == Duplicate }

// Step is one step of a system.
type Step struct {
	Kind     Kind
	Duty     Duty
	At       time.Duration   // when it is taken, if the state has a clock
	Instance *model.Instance // who acts; for a link's fault, who would have received the signal
	Input    *model.Input    // Receive and Expire

	// Receive and Lose take Message from this Position of this Queue. Duplicate puts a copy of it just behind.
	Queue, Position int
	Message         Message

	Row     *model.Row  // nil for a link's fault, and if no row was chosen
	Choices model.Value // Spontaneous: the values of the row's choices
	Sends   []step.Send
	Timers  []step.TimerChange
	// TimerEvents is the net effect of Timers, which is what observers see.
	TimerEvents []step.TimerChange

	// Places has, for each of Sends, the position in its queue at which it was then put, or NotQueued.
	Places []int

	// Restarts has the duties of the running timers that the step starts again.
	Restarts []Duty

	// Fault is the check that the instance itself fails in this step, and Detail explains it.
	// Next is nil if there is such a fault and the system does not expect it.
	Next   *State
	Fault  model.Builtin
	Detail string
	// ObserverFaults never take a step's Next away: an observer cannot act.
	ObserverFaults []Fault
	// ObserverRows has the rows that observers chose.
	ObserverRows []*model.Row
}

// Steps returns every step that is possible in a state, always in the same order.
// If the state has a clock, these are the steps that can come next, each at the earliest time that it can.
func (s *Sim) Steps(state *State) []Step {
	steps := s.untimedSteps(state)
	if state.Clock == nil {
		return steps
	}
	return s.timely(state, steps)
}

func (s *Sim) untimedSteps(state *State) []Step {
	var steps []Step
	for _, inst := range s.System.Instances {
		steps = s.receives(steps, state, inst)
	}
	timersRun := !s.System.QuietTimers || len(steps) == 0
	for _, inst := range s.System.Instances {
		local := state.Locals[inst.Index]
		for _, t := range inst.Machine.Timers {
			if timersRun && local[t.Offset] != 0 {
				st := Step{Kind: Expire, Duty: s.Duties.Timer(inst, t), Instance: inst, Input: inst.Machine.TimerInput(t)}
				steps = s.attempt(steps, state.clone(), st, step.Trigger{Input: st.Input})
			}
		}
		for _, row := range inst.Machine.Rows {
			if !row.Spontaneous || !slices.Contains(row.States, inst.Machine.States[local[0]]) {
				continue
			}
			offer := row.Offer(s.System.Tokens)
			for n := range offer.Combinations() {
				if s.halted() {
					return steps
				}
				st := Step{Kind: Spontaneous, Duty: s.Duties.Spontaneous(inst, local), Instance: inst, Choices: offer.AppendCombination(nil, n)}
				steps = s.attempt(steps, state.clone(), st, step.Trigger{Row: row, Args: st.Choices})
			}
		}
	}
	return s.duplications(s.losses(steps, state), state)
}

// receives appends, for each of the instance's queues, the step that takes the oldest signal that is not saved,
// and the step in which the oldest signal with priority overtakes that one. From a link that reorders, it takes any.
func (s *Sim) receives(steps []Step, state *State, inst *model.Instance) []Step {
	for _, q := range s.Wiring.Queues {
		if q.To.Instance != inst {
			continue
		}
		oldest := true
		for position, m := range state.Queues[q.Index] {
			trigger := step.Trigger{Input: inst.Machine.SignalInput(q.To.Port, m.Signal), Args: m.Fields}
			var out step.Outcome
			s.steppers[inst.Index].Step(state.Locals[inst.Index], trigger, &out)
			if out.Result == step.Saved {
				continue
			}
			priority := out.Row != nil && out.Row.Priority && !q.Link.Reorders
			if oldest || priority || q.Link.Reorders {
				st := Step{
					Kind: Receive, Duty: s.Duties.Queue(q.Index), Instance: inst,
					Input: trigger.Input, Queue: q.Index, Position: position, Message: m,
				}
				steps = s.attempt(steps, state.without(q.Index, position), st, trigger)
			}
			if priority {
				break
			}
			oldest = false
		}
	}
	return steps
}

// attempt runs the trigger in next, which it owns, and appends the step if it is possible.
func (s *Sim) attempt(steps []Step, next *State, st Step, trigger step.Trigger) []Step {
	var out step.Outcome
	s.steppers[st.Instance.Index].Step(next.Locals[st.Instance.Index], trigger, &out)
	if out.Result == step.Disabled {
		return steps
	}
	st.Row = out.Row
	st.Fault = out.Result.Fault()
	st.Detail = out.Detail
	if st.Fault != "" {
		next.Locals[st.Instance.Index] = AfterRefusal(next.Locals[st.Instance.Index], trigger)
	} else if !s.carryOut(next, &st, &out) {
		return steps
	}
	_, expected := s.System.ExpectedFailures[st.Fault]
	if st.Fault == "" || expected {
		s.observe(next, &st)
		st.Next = next
	}
	return append(steps, st)
}

// carryOut does what a row asks for, and reports false if a wait queue holds the step back.
// Signals that overflow a queue are lost.
func (s *Sim) carryOut(next *State, st *Step, out *step.Outcome) bool {
	st.Timers = slices.Clone(out.Timers)
	st.TimerEvents = step.TimerEvents(st.Instance.Machine, next.Locals[st.Instance.Index], st.Input, out)
	st.Restarts = s.Duties.Restarted(st.Instance, next.Locals[st.Instance.Index], out.Timers)
	next.Locals[st.Instance.Index] = slices.Clone(out.Next)
	fits := true
	for _, send := range out.Sends {
		send.Fields = slices.Clone(send.Fields)
		st.Sends = append(st.Sends, send)
		index, linked := s.Wiring.From[model.End{Instance: st.Instance, Port: send.Port}]
		if !linked {
			st.Places = append(st.Places, NotQueued)
			continue
		}
		if !s.enqueue(next, st, s.Wiring.Queues[index], Message{send.Signal, send.Fields}) {
			fits = false
		}
	}
	if !fits && s.heldBack != nil {
		s.heldBack(*st)
	}
	return fits
}

// observe shows the step to each observer in turn.
func (s *Sim) observe(next *State, st *Step) {
	for _, seen := range s.Wiring.Sightings(st.Instance, st.Input, st.Message.Fields, st.Sends, st.TimerEvents) {
		var out step.Outcome
		i := seen.Observer.Index
		s.steppers[i].Step(next.Locals[i], step.Trigger{Input: seen.Input, Args: seen.Fields}, &out)
		if out.Row != nil {
			st.ObserverRows = append(st.ObserverRows, out.Row)
		}
		local, check := AfterEvent(seen.Observer, next.Locals[i], &out)
		next.Locals[i] = slices.Clone(local)
		if check != "" {
			st.ObserverFaults = append(st.ObserverFaults, Fault{check, "observer " + seen.Observer.Name + ": " + out.Detail})
		}
	}
}
