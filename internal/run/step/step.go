// Package step is the boundary between whatever explores a system and whatever runs its machines:
// the table interpreter or generated Go.
package step

import (
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Stepper runs one machine. It keeps nothing between calls but scratch space, and serves one goroutine.
type Stepper interface {
	// Initial returns the first local state for the given parameters, laid end to end.
	Initial(parameters model.Value) model.Value
	// Step offers the trigger to a local state, which it does not change, and overwrites out.
	Step(local model.Value, trigger Trigger, out *Outcome)
}

// Supplier makes a new Stepper for a machine. It may be called from several goroutines.
type Supplier func(*model.Machine) Stepper

// Trigger is an input, or a none row that covers the current state. A timer is offered only while it runs.
type Trigger struct {
	Input *model.Input
	Row   *model.Row
	Args  model.Value // the signal's fields, or the values of the row's choices
}

// Result says how a step ended.
type Result uint8

// The results. For an observer, Unexpected only means that the event passes by.
const (
	Done       Result = iota
	Saved             // the row says save
	Disabled          // a none row's guard does not hold
	Unexpected        // no guard holds
	Ambiguous         // several hold
	OutOfRange        // a guard or an action failed
)

// Fault returns the built-in check that the result fails, or "".
func (r Result) Fault() model.Builtin {
	switch r {
	case Unexpected:
		return model.Unexpected
	case Ambiguous:
		return model.Ambiguous
	case OutOfRange:
		return model.Range
	}
	return ""
}

// Outcome is what a step did. Its slices may be reused by the Stepper's next step.
type Outcome struct {
	Result Result
	// Row is the row that was chosen. It is nil if none was, as when a guard fails to evaluate.
	Row *model.Row
	// Detail explains a fault in words, with the rows and values involved.
	Detail string

	// The rest is set only when Result is Done.
	Next   model.Value
	Sends  []Send
	Timers []TimerChange
}

// Send is a signal sent.
type Send struct {
	Port   *model.Port
	Signal *model.Signal
	Fields model.Value
}

// TimerChange is a start or stop action.
type TimerChange struct {
	Timer *model.Timer
	Start bool
	// Duration is how long the timer runs. It is zero if the start names none.
	Duration time.Duration
}
