package crosscheck

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// timerEvents judges each timer by the last action on it, so as to share no reasoning with step.TimerEvents.
func timerEvents(m *model.Machine, before model.Value, trigger step.Trigger, actions []step.TimerChange) []step.Trigger {
	lastStarts := map[*model.Timer]bool{}
	for _, a := range actions {
		lastStarts[a.Timer] = a.Start
	}
	var stops, starts []step.Trigger
	for _, t := range m.Timers {
		started, touched := lastStarts[t]
		if started {
			starts = append(starts, step.Trigger{Input: &model.Input{Timer: t, TimerEvent: model.Starts}})
		} else if touched && before[t.Offset] == 1 && trigger.Input != m.TimerInput(t) {
			stops = append(stops, step.Trigger{Input: &model.Input{Timer: t, TimerEvent: model.Stops}})
		}
	}
	return append(stops, starts...)
}
