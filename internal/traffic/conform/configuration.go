package conform

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// maxConfigurations bounds the explanations of one instance's trace.
const maxConfigurations = 1 << 12

// configuration is one explanation of an instance's trace so far. Configurations share their slices.
type configuration struct {
	local model.Value
	// unsent is what the last step sent and the trace has yet to show, and saved what arrived but was not taken.
	unsent, saved []signalAt
	row           *model.Row // of the last step

	started []timerStart // by timer
	// mistimed is a timer that was outside its range when it had run for mistimedAge.
	mistimed    *model.Timer
	mistimedAge time.Duration
}

// timerStart is when a timer was started, and for how long if its row says.
type timerStart struct {
	at       time.Time
	duration time.Duration
}

type signalAt struct {
	port   *model.Port
	signal *model.Signal
	fields model.Value
}

func (s signalAt) is(port *model.Port, signal *model.Signal, fields model.Value) bool {
	return s.port == port && s.signal == signal && slices.Equal(s.fields, fields)
}

// allSent reports whether the trace has shown all that the last step sent.
func (s configuration) allSent() bool { return len(s.unsent) == 0 }

// key identifies a configuration. Times are left out, so of two that differ only in those the first found is kept.
func (s configuration) key() string {
	key := sim.AppendValue(nil, s.local)
	for _, signals := range [][]signalAt{s.unsent, s.saved} {
		for _, m := range signals {
			key = append(key, m.port.Name+"."+m.signal.Name+"("...)
			key = sim.AppendValue(key, m.fields)
		}
		key = append(key, 0)
	}
	return string(key)
}

func distinct(configurations []configuration) []configuration {
	if len(configurations) == 1 {
		return configurations
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(configurations, func(s configuration) bool {
		key := s.key()
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// age is how long a timer has run, or unknownAge if the trace has no times.
func (s configuration) age(t *model.Timer, now time.Time) time.Duration {
	if s.started == nil || s.started[t.Index].at.IsZero() || now.IsZero() {
		return unknownAge
	}
	return now.Sub(s.started[t.Index].at)
}

// asStarted returns the timer, with its range narrowed to the duration that its last start named.
func (s configuration) asStarted(t *model.Timer) *model.Timer {
	if s.started == nil || s.started[t.Index].duration == 0 {
		return t
	}
	exact := *t
	exact.Min = s.started[t.Index].duration
	exact.Max = exact.Min
	return &exact
}

func (s *configuration) setStart(m *model.Machine, t *model.Timer, start timerStart) {
	started := make([]timerStart, len(m.Timers))
	copy(started, s.started)
	started[t.Index] = start
	s.started = started
}

// markOverdue marks a timer that should have expired by now, once.
func (s *configuration) markOverdue(m *model.Machine, now time.Time) {
	for _, t := range m.Timers {
		if ran := s.age(t, now); s.mistimed == nil && s.local[t.Offset] != 0 && tooLong(s.asStarted(t), ran) {
			s.mistimed = s.asStarted(t)
			s.mistimedAge = ran
			s.setStart(m, t, timerStart{})
		}
	}
}

func (m *tracedMachine) trigger(s signalAt) step.Trigger {
	return step.Trigger{Input: m.SignalInput(s.port, s.signal), Args: s.fields}
}

// run takes a step, and reports whether it has the wanted result.
func (m *tracedMachine) run(s configuration, trigger step.Trigger, now time.Time, wanted step.Result) (configuration, bool) {
	if trigger.Input == nil && (trigger.Row == nil || !slices.Contains(trigger.Row.States, m.States[s.local[0]])) {
		return s, false
	}
	var out step.Outcome
	m.Step(s.local, trigger, &out)
	if out.Result != wanted || wanted != step.Done {
		return s, out.Result == wanted
	}
	s.local = slices.Clone(out.Next)
	s.row = out.Row
	s.unsent = nil
	for _, send := range out.Sends {
		s.unsent = append(s.unsent, signalAt{send.Port, send.Signal, slices.Clone(send.Fields)})
	}
	for _, change := range out.Timers {
		if change.Start {
			s.setStart(m.Machine, change.Timer, timerStart{now, change.Duration})
		}
	}
	return s, true
}

// expire lets a timer expire. If that is neither logged nor sends anything, it may have happened before now.
func (m *tracedMachine) expire(s configuration, t *model.Timer, now time.Time, logged bool) (configuration, bool) {
	if s.local[t.Offset] == 0 {
		return s, false
	}
	next, ok := m.run(s, step.Trigger{Input: m.TimerInput(t)}, now, step.Done)
	ran := s.age(t, now)
	expiredNow := logged || !next.allSent()
	permitted := s.asStarted(t)
	if tooShort(permitted, ran) || (expiredNow && tooLong(permitted, ran)) {
		next.mistimed = permitted
		next.mistimedAge = ran
	}
	return next, ok
}

// receive takes a signal or, if the line only says that it arrived, may save it.
func (m *tracedMachine) receive(s configuration, signal signalAt, now time.Time, maySave bool) (configuration, bool) {
	if m.nextSaved(s, signal.port) >= 0 {
		return s, false // an older signal comes first
	}
	if maySave && m.saves(s, signal) {
		s.saved = append(slices.Clip(s.saved), signal)
		return s, true
	}
	return m.run(s, m.trigger(signal), now, step.Done)
}

func (m *tracedMachine) saves(s configuration, signal signalAt) bool {
	_, saved := m.run(s, m.trigger(signal), time.Time{}, step.Saved)
	return saved
}

// nextSaved returns the position of the oldest signal from the port that is no longer saved, or -1.
func (m *tracedMachine) nextSaved(s configuration, port *model.Port) int {
	return slices.IndexFunc(s.saved, func(signal signalAt) bool { return signal.port == port && !m.saves(s, signal) })
}

// afterHiddenSteps adds whatever steps that are not logged can lead to. It returns nil if that is too much.
func (inst *instance) afterHiddenSteps(now time.Time) (all []configuration) {
	seen := map[string]bool{}
	add := func(s configuration, possible bool) {
		if !possible {
			return
		}
		if key := s.key(); !seen[key] {
			seen[key] = true
			all = append(all, s)
		}
	}
	for _, s := range inst.configurations {
		add(s, true)
	}
	// The search is breadth first: all[done:] is its frontier.
	for done := 0; done < len(all); {
		s := all[done]
		done++
		if len(all) > maxConfigurations || len(s.saved) > maxHistory {
			return nil
		}
		if !s.allSent() {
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
			case trigger.Row.Combinations() > maxConfigurations:
				return nil
			default:
				add(inst.run(s, trigger, now, step.Done))
			}
		}
	}
	return all
}
