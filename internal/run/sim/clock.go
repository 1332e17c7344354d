package sim

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Latest is the last time of any run. A countdown that begins then still ends within a time.Duration.
const Latest = math.MaxInt64 - model.LongestTimed

// Clock is the time in a state of a timed system, counted from the start of the run.
type Clock struct {
	Now time.Duration
	// Due gives, for each countdown, the first and last time at which it is to be taken.
	Due []model.Span
}

// Deadline returns the time up to which a state with a clock can wait, given its steps.
// It is Latest if nothing has to happen.
func (s *Sim) Deadline(state *State, steps []Step) time.Duration {
	deadline := Latest
	for i := range steps {
		if awaited := s.Awaited(state, &steps[i]); awaited != NoCountdown {
			deadline = min(deadline, state.Clock.Due[awaited].Most)
		}
	}
	// What became overdue while it could not be taken stops time where it is.
	return max(deadline, state.Clock.Now)
}

// Wait returns a state with a clock as it is at a later time, if no step has to come before then.
func (s *Sim) Wait(state *State, until time.Duration) (*State, error) {
	now := state.Clock.Now
	if until == now {
		return state, nil
	}
	if until < now {
		return nil, fmt.Errorf("time cannot go back from %s", model.FormatSeconds(now))
	}
	if deadline := s.Deadline(state, s.untimedSteps(state)); until > deadline {
		return nil, fmt.Errorf("time cannot pass to %s, since a step is due by %s", model.FormatSeconds(until), model.FormatSeconds(deadline))
	}
	later := *state
	later.Clock = &Clock{Now: until, Due: state.Clock.Due}
	return &later, nil
}

// timely keeps the steps whose wait can end by the deadline, and gives each its time and its next clock.
func (s *Sim) timely(state *State, steps []Step) []Step {
	deadline := s.Deadline(state, steps)
	for i := range steps {
		st := &steps[i]
		st.At = state.Clock.Now
		if awaited := s.Awaited(state, st); awaited != NoCountdown {
			st.At = max(st.At, state.Clock.Due[awaited].Least)
		}
		if st.Next != nil && st.At <= deadline {
			st.Next.Clock = s.clockAfter(state, st)
		}
	}
	return slices.DeleteFunc(steps, func(st Step) bool { return st.At > deadline })
}

func (s *Sim) clockAfter(before *State, st *Step) *Clock {
	clock := &Clock{Now: st.At}
	for _, source := range s.AppendSources(nil, before, st) {
		due := model.Span{Least: st.At + source.Span.Least, Most: st.At + source.Span.Most}
		if source.From != NoCountdown {
			due = before.Clock.Due[source.From]
		}
		clock.Due = append(clock.Due, due)
	}
	return clock
}

// TakeAt waits in a state with a clock until a time, and returns the step there that is like st.
func (s *Sim) TakeAt(state *State, st Step, at time.Duration) (Step, error) {
	state, err := s.Wait(state, at)
	if err != nil {
		return Step{}, err
	}
	for _, other := range s.Steps(state) {
		alike := other.Kind == st.Kind && other.Instance == st.Instance && other.Input == st.Input && other.Row == st.Row &&
			other.Queue == st.Queue && other.Position == st.Position && slices.Equal(other.Choices, st.Choices)
		if alike && other.At == at {
			return other, nil
		}
	}
	return Step{}, fmt.Errorf("the step is not possible at %s", model.FormatSeconds(at))
}

// WithoutClock returns the state less its clock.
func (s *State) WithoutClock() *State {
	untimed := *s
	untimed.Clock = nil
	return &untimed
}

// Time returns when the run came to the state Before(i).
func (r *Run) Time(i int) time.Duration {
	if i == 0 {
		return 0
	}
	return r.Steps[i-1].At
}

// EndTime returns when the run ends.
func (r *Run) EndTime() time.Duration { return max(r.Time(len(r.Steps)), r.Until) }
