package sim

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Fault is a built-in check that a step fails, and why.
type Fault struct {
	Check  model.Builtin
	Detail string
}

// Faults lists all that goes wrong in a step: the instance's own fault, then those of its observers.
func (st *Step) Faults() []Fault {
	if st.Fault == "" {
		return st.ObserverFaults
	}
	return append([]Fault{{st.Fault, st.Detail}}, st.ObserverFaults...)
}

// Fails returns the step's first fault that fails the check, if it has one.
func (st *Step) Fails(check model.Builtin) (Fault, bool) {
	for _, fault := range st.Faults() {
		if fault.Check == check {
			return fault, true
		}
	}
	return Fault{}, false
}

// Refused reports whether the machine refused its input, so that no row took effect.
// An overflow is no refusal: the machine cannot tell that a queue is full.
func (st *Step) Refused() bool { return st.Fault != "" && st.Fault != model.Overflow }

// AfterRefusal returns the local state of a machine that has refused a trigger, as a host leaves it:
// nothing has changed, except that a timer which has run out is stopped.
func AfterRefusal(local model.Value, trigger step.Trigger) model.Value {
	next := slices.Clone(local)
	if trigger.Input != nil && trigger.Input.Timer != nil {
		next[trigger.Input.Timer.Offset] = 0
	}
	return next
}

// AfterEvent returns an observer's local state, given the outcome of showing it an event, and the check that
// this fails, if any. An observer misses an event at which it commits a fault; that of an ordering claim
// goes to the state in which its claim cannot be evaluated. The result may be local or out.Next itself.
func AfterEvent(observer *model.Instance, local model.Value, out *step.Outcome) (model.Value, model.Builtin) {
	switch {
	case out.Result == step.Done:
		return out.Next, ""
	case out.Result == step.Unexpected:
		return local, ""
	case observer.Machine.Unevaluable != nil:
		local = slices.Clone(local)
		local[0] = int64(observer.Machine.Unevaluable.Index)
	}
	return local, out.Result.Fault()
}
