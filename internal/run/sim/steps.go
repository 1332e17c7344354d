package sim

import (
	"fmt"
	"slices"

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
)

// Step is one step of a system.
type Step struct {
	Kind     Kind
	Duty     Duty
	Instance *model.Instance // who acts; for Lose, who would have received the signal
	Input    *model.Input    // Receive and Expire

	// Receive and Lose take Message from this Position of this Queue.
	Queue, Position int
	Message         Message

	Row     *model.Row  // nil for Lose, and if no row was chosen
	Choices model.Value // Spontaneous: the values of the row's choices
	Sends   []step.Send
	Timers  []step.TimerChange
	// TimerEvents is the net effect of Timers, which is what observers see.
	TimerEvents []step.TimerChange

	// A step either has a Next state, or commits a Fault that Detail explains.
	Next   *State
	Fault  model.Builtin
	Detail string
}

// Steps returns every step that is possible in a state, always in the same order.
func (s *Sim) Steps(state *State) []Step {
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
				st := Step{Kind: Spontaneous, Duty: s.Duties.Spontaneous(inst, local), Instance: inst, Choices: offer.AppendCombination(nil, n)}
				steps = s.attempt(steps, state.clone(), st, step.Trigger{Row: row, Args: st.Choices})
			}
		}
	}
	return s.losses(steps, state)
}

func (s *Sim) receives(steps []Step, state *State, inst *model.Instance) []Step {
	var ordinary, urgent []Step
	for _, q := range s.Wiring.Queues {
		if q.To.Instance != inst {
			continue
		}
		found := false
		for position, m := range state.Queues[q.Index] {
			st := Step{
				Kind: Receive, Duty: s.Duties.Queue(q.Index), Instance: inst,
				Input: inst.Machine.SignalInput(q.To.Port, m.Signal), Queue: q.Index, Position: position, Message: m,
			}
			var out step.Outcome
			s.steppers[inst.Index].Step(state.Locals[inst.Index], step.Trigger{Input: st.Input, Args: m.Fields}, &out)
			if out.Result == step.Saved {
				continue
			}
			if out.Row != nil && out.Row.Priority {
				urgent = append(urgent, st)
				break
			}
			if !found {
				ordinary = append(ordinary, st)
				found = true
			}
		}
	}
	if len(urgent) > 0 {
		ordinary = urgent
	}
	for _, st := range ordinary {
		steps = s.attempt(steps, state.without(st.Queue, st.Position), st, step.Trigger{Input: st.Input, Args: st.Message.Fields})
	}
	return steps
}

func (s *Sim) losses(steps []Step, state *State) []Step {
	for _, q := range s.Wiring.Queues {
		limited := q.Link.Losses > 0
		if !q.Link.Lossy || limited && state.Losses[q.Link.Index] == 0 {
			continue
		}
		for position, m := range state.Queues[q.Index] {
			next := state.without(q.Index, position)
			if limited {
				next.Losses[q.Link.Index]--
			}
			steps = append(steps, Step{Kind: Lose, Instance: q.To.Instance, Queue: q.Index, Position: position, Message: m, Next: next})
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
		return append(steps, st)
	}

	st.TimerEvents = step.TimerEvents(st.Instance.Machine, next.Locals[st.Instance.Index], st.Input, &out)
	next.Locals[st.Instance.Index] = slices.Clone(out.Next)
	st.Timers = slices.Clone(out.Timers)
	for _, send := range out.Sends {
		send.Fields = slices.Clone(send.Fields)
		st.Sends = append(st.Sends, send)
		if q, linked := s.Wiring.From[model.End{Instance: st.Instance, Port: send.Port}]; linked {
			next.Queues[q] = append(slices.Clip(next.Queues[q]), Message{send.Signal, send.Fields})
		}
	}
	for _, q := range s.Wiring.Queues {
		if len(next.Queues[q.Index]) <= q.Link.Capacity {
			continue
		}
		if q.Link.Wait {
			return steps
		}
		st.Fault = model.Overflow
		st.Detail = fmt.Sprintf("the queue from %s to %s would exceed its capacity of %d", q.From, q.To, q.Link.Capacity)
	}
	if st.Fault == "" {
		s.observe(next, &st)
	}
	if st.Fault == "" {
		st.Next = next
	}
	return append(steps, st)
}

// observe shows the step to each observer in turn, and stops at the first that commits a fault.
func (s *Sim) observe(next *State, st *Step) {
	for _, seen := range s.Wiring.Sightings(st.Instance, st.Input, st.Message.Fields, st.Sends, st.TimerEvents) {
		var out step.Outcome
		i := seen.Observer.Index
		s.steppers[i].Step(next.Locals[i], step.Trigger{Input: seen.Input, Args: seen.Fields}, &out)
		switch out.Result {
		case step.Done:
			next.Locals[i] = slices.Clone(out.Next)
		case step.Ambiguous, step.OutOfRange:
			st.Fault = out.Result.Fault()
			st.Detail = "observer " + seen.Observer.Name + ": " + out.Detail
			return
		}
	}
}
