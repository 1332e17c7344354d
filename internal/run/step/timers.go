package step

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// TimerEvents returns what a finished step did to m's timers, as observers see it: the stops and then the starts, each
// in the order of the Timer table. Only the step's net effect counts. A timer is started if the step starts it and
// leaves it running, and stopped if it ran before the step and no longer does, unless its expiry is the input.
func TimerEvents(m *model.Machine, before model.Value, in *model.Input, out *Outcome) []TimerChange {
	if len(out.Timers) == 0 {
		return nil
	}
	var events []TimerChange
	for _, t := range m.Timers {
		expired := in != nil && in.Timer == t
		if before[t.Offset] != 0 && out.Next[t.Offset] == 0 && !expired {
			events = append(events, TimerChange{Timer: t})
		}
	}
	for _, t := range m.Timers {
		if out.Next[t.Offset] == 0 {
			continue
		}
		for _, change := range slices.Backward(out.Timers) {
			if change.Timer == t {
				events = append(events, change)
				break
			}
		}
	}
	return events
}
