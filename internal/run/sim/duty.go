package sim

import "github.com/sigtab/sigtab/internal/lang/model"

// Duty numbers the things that fairness is owed to: each queue, each timer, and each instance's none rows.
// Each is a weak fairness constraint. It is owed in a state in which one of its steps is possible, and fulfilled by
// taking one. A run is fair unless some duty is, from some point on, always owed and never fulfilled.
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

// Spontaneous is the duty to run a none row from this local state.
func (d Duties) Spontaneous(inst *model.Instance, local model.Value) Duty {
	if inst.Machine.States[local[0]].Rest {
		return NoDuty
	}
	return d.first[inst.Index]
}
