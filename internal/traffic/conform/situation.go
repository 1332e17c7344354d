package conform

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// maxSituations bounds the explanations of one instance's trace.
const maxSituations = 1 << 12

// situation is one explanation of an instance's trace so far. Situations share their slices.
type situation struct {
	local model.Value
	// unsent is what the last step sent and the trace has yet to show, and saved what arrived but was not taken.
	unsent, saved []signalAt
	row           *model.Row // of the last step

	started []time.Time // by timer
	// off is a timer that was outside its range when it had run for so long.
	off *model.Timer
	ran time.Duration
}

type signalAt struct {
	port   *model.Port
	signal *model.Signal
	fields model.Value
}

func (s signalAt) is(port *model.Port, signal *model.Signal, fields model.Value) bool {
	return s.port == port && s.signal == signal && slices.Equal(s.fields, fields)
}

func (s situation) quiet() bool { return len(s.unsent) == 0 }

func (s situation) key() string {
	key := sim.AppendValue(nil, s.local)
	for _, signals := range [][]signalAt{s.unsent, s.saved} {
		for _, m := range signals {
			key = sim.AppendValue(append(key, m.port.Name+"."+m.signal.Name+"("...), m.fields)
		}
		key = append(key, 0)
	}
	return string(key)
}

func distinct(situations []situation) []situation {
	if len(situations) == 1 {
		return situations
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(situations, func(s situation) bool {
		key := s.key()
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// age is how long a timer has run, or negative if the trace has no times.
func (s situation) age(t *model.Timer, now time.Time) time.Duration {
	if s.started == nil || s.started[t.Index].IsZero() || now.IsZero() {
		return -1
	}
	return now.Sub(s.started[t.Index])
}

func (s *situation) setStart(m *model.Machine, t *model.Timer, at time.Time) {
	started := make([]time.Time, len(m.Timers))
	copy(started, s.started)
	started[t.Index], s.started = at, started
}

// markOverdue marks a timer that should have expired by now, once.
func (s *situation) markOverdue(m *model.Machine, now time.Time) {
	for _, t := range m.Timers {
		if ran := s.age(t, now); s.off == nil && s.local[t.Offset] != 0 && tooLong(t, ran) {
			s.off, s.ran = t, ran
			s.setStart(m, t, time.Time{})
		}
	}
}

func (m *tracedMachine) trigger(s signalAt) step.Trigger {
	return step.Trigger{Input: m.SignalInput(s.port, s.signal), Args: s.fields}
}

// run takes a step, and reports whether it has the wanted result.
func (m *tracedMachine) run(s situation, trigger step.Trigger, now time.Time, wanted step.Result) (situation, bool) {
	if trigger.Input == nil && (trigger.Row == nil || !slices.Contains(trigger.Row.States, m.States[s.local[0]])) {
		return s, false
	}
	var out step.Outcome
	if m.Step(s.local, trigger, &out); out.Result != wanted || wanted != step.Done {
		return s, out.Result == wanted
	}
	s.local, s.row, s.unsent = slices.Clone(out.Next), out.Row, nil
	for _, send := range out.Sends {
		s.unsent = append(s.unsent, signalAt{send.Port, send.Signal, slices.Clone(send.Fields)})
	}
	for _, change := range out.Timers {
		if change.Start {
			s.setStart(m.Machine, change.Timer, now)
		}
	}
	return s, true
}

// expire lets a timer expire. If that is neither logged nor sends anything, it may have happened before now.
func (m *tracedMachine) expire(s situation, t *model.Timer, now time.Time, logged bool) (situation, bool) {
	if s.local[t.Offset] == 0 {
		return s, false
	}
	next, ok := m.run(s, step.Trigger{Input: m.TimerInput(t)}, now, step.Done)
	if ran := s.age(t, now); tooShort(t, ran) || tooLong(t, ran) && (logged || !next.quiet()) {
		next.off, next.ran = t, ran
	}
	return next, ok
}

// receive takes a signal or, if the line only says that it arrived, may save it.
func (m *tracedMachine) receive(s situation, signal signalAt, now time.Time, maySave bool) (situation, bool) {
	if m.nextSaved(s, signal.port) >= 0 {
		return s, false // an older signal comes first
	}
	if maySave && m.saves(s, signal) {
		s.saved = append(slices.Clip(s.saved), signal)
		return s, true
	}
	return m.run(s, m.trigger(signal), now, step.Done)
}

func (m *tracedMachine) saves(s situation, signal signalAt) bool {
	_, saved := m.run(s, m.trigger(signal), time.Time{}, step.Saved)
	return saved
}

// nextSaved returns the position of the oldest signal from the port that is no longer saved, or -1.
func (m *tracedMachine) nextSaved(s situation, port *model.Port) int {
	return slices.IndexFunc(s.saved, func(signal signalAt) bool { return signal.port == port && !m.saves(s, signal) })
}

// afterHiddenSteps adds whatever steps that are not logged can lead to. It returns nil if that is too much.
func (inst *instance) afterHiddenSteps(now time.Time) (all []situation) {
	seen := map[string]bool{}
	add := func(s situation, possible bool) {
		if !possible {
			return
		}
		if key := s.key(); !seen[key] {
			seen[key], all = true, append(all, s)
		}
	}
	for _, s := range inst.situations {
		add(s, true)
	}
	for done := 0; done < len(all); {
		s := all[done]
		done++
		if len(all) > maxSituations || len(s.saved) > maxHistory {
			return nil
		}
		if !s.quiet() {
			continue
		}
		for _, port := range inst.Ports {
			if at := inst.nextSaved(s, port); at >= 0 {
				rest := s
				rest.saved = slices.Concat(s.saved[:at], s.saved[at+1:])
				add(inst.run(rest, inst.trigger(s.saved[at]), now, step.Done))
			}
		}
		for trigger := range step.Hidden(inst.Machine, inst.dispatch, s.local) {
			switch {
			case trigger.Row == nil:
				add(inst.expire(s, trigger.Input.Timer, now, false))
			case trigger.Row.Combinations() > maxSituations:
				return nil
			default:
				add(inst.run(s, trigger, now, step.Done))
			}
		}
	}
	return all
}
