package sim

import "time"

// Run is a path through a system. Any step may be faulty, but only the last may lack a Next state.
type Run struct {
	Start *State
	Steps []Step
	// Until is the time at which a timed run ends, if it waits after its last step.
	Until time.Duration
}

// Before returns the state in which step i was taken; for i = len(Steps), the state reached, or nil if there is none.
func (r *Run) Before(i int) *State {
	if i == 0 {
		return r.Start
	}
	return r.Steps[i-1].Next
}

// End returns the last state of the run.
func (r *Run) End() *State {
	if end := r.Before(len(r.Steps)); end != nil {
		return end
	}
	return r.Before(len(r.Steps) - 1)
}
