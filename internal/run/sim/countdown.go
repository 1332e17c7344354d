package sim

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Time matters to two things: a running timer and a queued signal. Each has a countdown, which says how soon and how
// late it may be taken. A state's countdowns are numbered: the running timers by instance, in table order, and then
// the signals, queue by queue.

// NoCountdown is the number of no countdown.
const NoCountdown = -1

// Source says where one of a state's countdowns comes from.
type Source struct {
	// From is its number before the step, or NoCountdown if the step begins it. It then runs for Span.
	From int
	Span model.Span
}

// Awaited returns the number of the countdown that a step from the state must wait for, and cannot be put off beyond.
// Only a reception and an expiry have one.
func (s *Sim) Awaited(state *State, st *Step) int {
	switch st.Kind {
	case Expire:
		return s.timersBefore(state, st.Instance.Index, st.Input.Timer.Index)
	case Receive:
		number := s.timersBefore(state, len(s.System.Instances), 0)
		for _, queue := range state.Queues[:st.Queue] {
			number += len(queue)
		}
		return number + st.Position
	}
	return NoCountdown
}

// timersBefore counts the running timers that come before a timer of an instance.
func (s *Sim) timersBefore(state *State, instance, timer int) int {
	count := 0
	for _, inst := range s.System.Instances {
		for _, t := range inst.Machine.Timers {
			if inst.Index == instance && t.Index == timer {
				return count
			}
			if state.Locals[inst.Index][t.Offset] != 0 {
				count++
			}
		}
	}
	return count
}

// AppendSources appends the source of each countdown of st.Next, which must exist.
func (s *Sim) AppendSources(sources []Source, before *State, st *Step) []Source {
	number := 0
	for _, inst := range s.System.Instances {
		for _, t := range inst.Machine.Timers {
			if st.Next.Locals[inst.Index][t.Offset] != 0 {
				source := Source{From: number}
				if start, started := st.lastStart(inst, t); started {
					source = Source{From: NoCountdown, Span: spanOf(start)}
				}
				sources = append(sources, source)
			}
			if before.Locals[inst.Index][t.Offset] != 0 {
				number++
			}
		}
	}
	for _, q := range s.Wiring.Queues {
		sources = appendSignalSources(sources, q, before.Queues[q.Index], number, st)
		number += len(before.Queues[q.Index])
	}
	return sources
}

func (st *Step) lastStart(inst *model.Instance, t *model.Timer) (step.TimerChange, bool) {
	if inst != st.Instance {
		return step.TimerChange{}, false
	}
	for _, change := range slices.Backward(st.Timers) {
		if change.Timer == t && change.Start {
			return change, true
		}
	}
	return step.TimerChange{}, false
}

func spanOf(start step.TimerChange) model.Span {
	if start.Duration != 0 {
		return model.Span{Least: start.Duration, Most: start.Duration}
	}
	return model.Span{Least: start.Timer.Min, Most: start.Timer.Max}
}

// appendSignalSources follows the signals of one queue through a step. Their countdowns were numbered from first.
// Equal signals always stand oldest first, so this holds in whatever order a queue keeps unequal ones.
func appendSignalSources(sources []Source, q model.Queue, old []Message, first int, st *Step) []Source {
	var scratch [8]int
	staying := scratch[:0] // positions in old
	for position := range old {
		taken := (st.Kind == Receive || st.Kind == Lose) && st.Queue == q.Index && st.Position == position
		if !taken {
			staying = append(staying, position)
		}
		if st.Kind == Duplicate && st.Queue == q.Index && st.Position == position {
			staying = append(staying, position) // a copy has the age of its original
		}
	}
	for _, m := range st.Next.Queues[q.Index] {
		i := slices.IndexFunc(staying, func(position int) bool {
			return old[position].Signal == m.Signal && slices.Equal(old[position].Fields, m.Fields)
		})
		if i < 0 {
			sources = append(sources, Source{From: NoCountdown, Span: q.Link.Delay})
			continue
		}
		sources = append(sources, Source{From: first + staying[i]})
		staying = slices.Delete(staying, i, i+1)
	}
	return sources
}
