package sim

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Duty numbers the things that fairness is owed to: each queue, each timer, and each instance's none rows.
// Each is a weak fairness constraint. It is owed in a state in which one of its steps is possible, and settled by
// taking one. A timer's duty is also settled by a step that restarts the timer, since its time then begins anew.
// A run is fair unless some duty is, from some point on, always owed and never settled.
type Duty int

// NoDuty marks a step that is never owed.
const NoDuty Duty = 0

// Duties gives a system's steps their duties.
type Duties struct {
	first []Duty // by instance: its none rows, followed by its timers
	Count int    // NoDuty included
}

// NewDuties numbers the system's duties.
func NewDuties(sys *model.System) Duties {
	d := Duties{Count: 1 + 2*len(sys.Links)}
	for _, inst := range sys.Instances {
		d.first = append(d.first, Duty(d.Count))
		if inst.Machine.Role != model.Observer {
			d.Count += 1 + len(inst.Machine.Timers)
		}
	}
	return d
}

// Queue is the duty to receive from a queue.
func (d Duties) Queue(index int) Duty { return Duty(1 + index) }

// Timer is the duty to let a timer expire.
func (d Duties) Timer(inst *model.Instance, t *model.Timer) Duty {
	return d.first[inst.Index] + Duty(1+t.Index)
}

// Restarted returns, in order, the duties of the timers that run in a local state and that these changes start again.
// A timer that was not running was owed nothing.
func (d Duties) Restarted(inst *model.Instance, local model.Value, changes []step.TimerChange) []Duty {
	var restarted []Duty
	for _, change := range changes {
		if change.Start && local[change.Timer.Offset] != 0 {
			restarted = append(restarted, d.Timer(inst, change.Timer))
		}
	}
	slices.Sort(restarted)
	return slices.Compact(restarted)
}

// Settles reports whether the step fulfils the duty, or restarts the timer that it is owed to.
func (st *Step) Settles(duty Duty) bool { return st.Duty == duty || slices.Contains(st.Restarts, duty) }

// Spontaneous is the duty to run a none row from this local state.
func (d Duties) Spontaneous(inst *model.Instance, local model.Value) Duty {
	if inst.Machine.States[local[0]].Rest {
		return NoDuty
	}
	return d.first[inst.Index]
}
