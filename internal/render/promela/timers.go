package promela

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// watchedTimer follows a timer through a row, for the observers of its starts and stops.
type watchedTimer struct {
	*model.Timer
	ran     term  // whether it was running before the row
	started value // a cell that says whether the row has started it
}

// watchTimers begins to follow those of the instance's timers whose starts or stops some observer sees.
func (s scope) watchTimers() []watchedTimer {
	if s.forecast {
		return nil // observers have no part in it
	}
	var watched []watchedTimer
	for _, t := range s.self.Machine.Timers {
		if !s.system.watches(s.self, t) {
			continue
		}
		ran := s.kept(s.running(t), []string{s.self.name + ".timer"})
		started := s.newTemporary()
		s.code.add(assignment(started, no))
		watched = append(watched, watchedTimer{Timer: t, ran: ran, started: value{started}})
	}
	return watched
}

func (s *system) watches(inst *instance, t *model.Timer) bool {
	return slices.ContainsFunc(s.instances, func(observer *instance) bool {
		return slices.ContainsFunc(observer.Machine.Inputs, func(in *model.Input) bool {
			return in.Timer == t && in.TimerEvent != model.Expires && observer.Subjects[in.Subject.Index] == inst.Instance
		})
	})
}

func (s scope) running(t *model.Timer) term { return s.read(s.self.local[t.Offset:][:1])[0] }

// noteStart records that the row has started a timer.
func (s scope) noteStart(t *model.Timer) {
	for _, w := range s.watched {
		if w.Timer == t {
			s.code.add(assignment(w.started[0], yes))
		}
	}
}

// observeTimers shows observers the row's net effect on the timers: see step.TimerEvents.
func (s scope) observeTimers() {
	show := func(when term, t *model.Timer, event model.TimerEvent) {
		observe := func() { s.observe(model.Input{Timer: t, TimerEvent: event}, nil) }
		s.choose([]branch{{when, observe}}, func() {})
	}
	for _, w := range s.watched {
		show(and(w.ran, not(s.running(w.Timer))), w.Timer, model.Stops)
	}
	for _, w := range s.watched {
		show(and(w.started[0], s.running(w.Timer)), w.Timer, model.Starts)
	}
}
