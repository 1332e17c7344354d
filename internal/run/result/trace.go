package result

import (
	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Place is a table row.
type Place struct {
	File  string `json:"file,omitempty"`
	Sheet string `json:"sheet,omitempty"`
	Line  int    `json:"line,omitempty"`
}

// PlaceOf returns the row that a position is in.
func PlaceOf(pos diag.Pos) Place { return Place{pos.File, pos.Sheet, pos.Line} }

// Pos is the start of the row.
func (p Place) Pos() diag.Pos { return diag.Pos{File: p.File, Sheet: p.Sheet, Line: p.Line} }

// Trace is a run, described by names alone.
type Trace struct {
	// Start gives each instance's first state and its parameters; End, its last state and its variables too.
	Start []Instance  `json:"start"`
	Steps []TraceStep `json:"steps"`
	End   []Instance  `json:"end"`
	// Queued lists the signals that are still on their way at the end.
	Queued []Signal `json:"queued,omitempty"`
	// Loop is set for an endless run: it is the index of the first of the steps that repeat.
	// If that is len(Steps), the run stands still at its end.
	Loop *int `json:"loop,omitempty"`
	// Until is set for a timed run that waits after its last step.
	Until *Moment `json:"until,omitempty"`
	// Untimely says why the timers' durations rule out a run that was found without them.
	Untimely string `json:"untimely,omitempty"`

	// Run is the run itself. It is nil in a trace that was read from JSON.
	Run *sim.Run `json:"-"`
}

// Instance is a machine or observer at one moment.
type Instance struct {
	Name     string    `json:"name"`
	Machine  string    `json:"machine"`
	Observer bool      `json:"observer,omitempty"`
	State    string    `json:"state"`
	Rest     bool      `json:"rest"`
	Values   []Binding `json:"values,omitempty"`
	Timers   []string  `json:"timers,omitempty"`
}

// Binding is a name and its value.
type Binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// TraceStep is one step of a trace.
type TraceStep struct {
	Kind     sim.Kind `json:"kind"`
	Instance string   `json:"instance"`
	// Time is set in a timed system.
	Time *Moment `json:"time,omitempty"`
	// Signal is what was received, lost or duplicated, and Timer what expired.
	Signal *Signal `json:"signal,omitempty"`
	Timer  string  `json:"timer,omitempty"`
	// Copy is the ID of the signal that a duplication makes.
	Copy int `json:"copy,omitempty"`
	// Place and Clause are those of the row that ran.
	Place
	Clause  string    `json:"clause,omitempty"`
	Choices []Binding `json:"choices,omitempty"`
	// From and To are the instance's state before and after. A step with a fault that ends the run has no To.
	From    string        `json:"from,omitempty"`
	To      string        `json:"to,omitempty"`
	Sends   []Signal      `json:"sends,omitempty"`
	Timers  []TimerChange `json:"timers,omitempty"`
	Changes []Change      `json:"changes,omitempty"`
	// Fault is the first check that the step fails. Detail explains it, and any others.
	Fault  model.Builtin `json:"fault,omitempty"`
	Detail string        `json:"detail,omitempty"`
}

// Signal is one signal's journey. ID is the same where it is sent and where it is received or lost.
type Signal struct {
	ID       int    `json:"id"`
	Name     string `json:"name"`
	Fields   string `json:"fields,omitempty"` // those that differ from their defaults
	From     string `json:"from"`
	FromPort string `json:"fromPort"`
	To       string `json:"to,omitempty"` // empty if it leaves the system
	ToPort   string `json:"toPort,omitempty"`
}

func (s Signal) String() string {
	if s.Fields == "" {
		return s.Name
	}
	return s.Name + "(" + s.Fields + ")"
}

// TimerChange is a timer being started, or a running one being stopped.
type TimerChange struct {
	Timer   string `json:"timer"`
	Started bool   `json:"started"`
	// Duration is set if the start names one.
	Duration string `json:"duration,omitempty"`
}

// String gives the timer as a start action would.
func (c TimerChange) String() string {
	if c.Duration == "" {
		return c.Timer
	}
	return c.Timer + "(" + c.Duration + ")"
}

// Change is a new value of a variable or, where Name is empty, a new state of an observer.
type Change struct {
	Instance string `json:"instance"`
	Name     string `json:"name,omitempty"`
	From     string `json:"from"`
	To       string `json:"to"`
}
