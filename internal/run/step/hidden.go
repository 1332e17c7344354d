package step

import (
	"iter"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Hidden yields the triggers that need no signal, so that nobody outside the machine sees them: those of Spontaneous,
// then the expiry of each running timer. Reports list explanations in this order.
//
// The explorer and sim do not use it. Each has an enumeration of its own, since one is the check on the other.
func Hidden(m *model.Machine, dispatch *model.Dispatch, local model.Value) iter.Seq[Trigger] {
	return func(yield func(Trigger) bool) {
		for trigger := range Spontaneous(dispatch, local) {
			if !yield(trigger) {
				return
			}
		}
		for _, timer := range m.Timers {
			running := local[timer.Offset] != 0
			if running && !yield(Trigger{Input: m.TimerInput(timer)}) {
				return
			}
		}
	}
}

// Spontaneous yields each none row that covers the local state, with each combination of its choices.
// Guards are left to the Stepper. The caller may keep a trigger's Args.
func Spontaneous(dispatch *model.Dispatch, local model.Value) iter.Seq[Trigger] {
	return func(yield func(Trigger) bool) {
		for _, row := range dispatch.Spontaneous(int(local[0])) {
			for n := range row.Combinations() {
				if !yield(Trigger{Row: row, Args: row.AppendCombination(nil, n)}) {
					return
				}
			}
		}
	}
}
