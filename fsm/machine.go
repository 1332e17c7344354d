// Package fsm is the runtime of the machines that sigtab generates.
//
// A generated machine is a plain value, and its steps are methods that do no I/O. A product can call them itself, or
// leave many instances to a [Host], which adds timers, saved signals, tracing and snapshots.
package fsm

import (
	"errors"
	"strconv"
	"time"
)

// The errors of a step. A step that returns one has changed nothing and sent nothing.
var (
	// ErrUnexpected means that no row takes the input.
	ErrUnexpected = errors.New("no row takes the input")
	// ErrAmbiguous means that the guards of several rows hold.
	ErrAmbiguous = errors.New("several rows take the input")
	// ErrRange means that a guard or an action met a value that is absent or does not fit.
	ErrRange = errors.New("a row needs a value that is absent or out of range")
	// ErrInvalid means that the caller gave a value outside its type, a signal that the port does not receive,
	// or a timer that is not running.
	ErrInvalid = errors.New("not a valid input of this machine")
	// ErrSaved means that the row says save: keep the signal and offer it again after each later step.
	// A Host does so itself, and never returns this error.
	ErrSaved = errors.New("the signal must be saved for later")
)

// Machine is satisfied by every generated machine type.
type Machine[M Machine[M]] interface {
	comparable
	Definition() *Definition[M]
}

// Record is a pointer to a generated struct.
type Record interface {
	// Valid reports whether the pointer is not nil and every field is within its type.
	Valid() bool
}

// Signal is a pointer to a generated signal.
type Signal interface {
	Record
	// SignalName is the signal's name in the tables.
	SignalName() string
}

// Port is a port of the machine M.
type Port[M Machine[M]] uint16

// String is the port's name in the tables.
func (p Port[M]) String() string {
	if ports := definitionOf[M]().Ports; int(p) < len(ports) {
		return ports[p].Name
	}
	return "Port(" + strconv.Itoa(int(p)) + ")"
}

// Timer is a timer of the machine M.
type Timer[M Machine[M]] uint16

// String is the timer's name in the tables.
func (t Timer[M]) String() string {
	if timers := definitionOf[M]().Timers; int(t) < len(timers) {
		return timers[t].Name
	}
	return "Timer(" + strconv.Itoa(int(t)) + ")"
}

// Message is a signal at a port.
type Message[M Machine[M]] struct {
	Port   Port[M]
	Signal Signal
}

// TimerChange says that a step started, or restarted, a timer, or else stopped it.
type TimerChange[M Machine[M]] struct {
	Timer Timer[M]
	Start bool
	// Duration is how long the timer is to run, within its table's range. It is zero if the row leaves that open.
	Duration time.Duration
}

// Row identifies a row of a transition table. The zero Row means none.
type Row struct {
	Number   int    // among the machine's rows, from 1
	Source   string // file and line
	Clause   string
	Priority bool
}

// Output is what a step did. The slices, and the signals in them, are valid until the Output's next step.
type Output[M Machine[M]] interface {
	Sent() []Message[M]
	Timers() []TimerChange[M]
	Row() Row
}

// Definition describes a machine to code that works with any machine. Generated code fills it in; do not change it.
type Definition[M Machine[M]] struct {
	Name   string
	States []string // state n is States[n-1]; only the zero M is in state 0
	Ports  []PortDefinition
	Timers []TimerDefinition
	// Defaults has, under a nil pointer of each type of record or signal, a JSON object with the defaults of those of
	// its fields that are not optional. They fill in a snapshot that is older than the field.
	Defaults map[Record]string

	// Initial returns a new machine with m's options.
	Initial   func(m *M) M
	Parts     func(m *M) Parts
	NewOutput func() Output[M]
	// Receive and Expire call m's methods of those names. The Output must come from NewOutput.
	Receive func(m *M, port Port[M], signal Signal, out Output[M]) error
	Expire  func(m *M, timer Timer[M], out Output[M]) error
}

// PortDefinition describes a port.
type PortDefinition struct {
	Name     string
	Receives []Signal // a nil pointer of each type
	// Spontaneous marks the port that no table declares, whose signals each run a row with the input none.
	Spontaneous bool
}

// TimerDefinition describes a timer and the durations that its table permits.
type TimerDefinition struct {
	Name     string
	Min, Max time.Duration
}

// Parts points into a machine, so that snapshots can read and write it.
type Parts struct {
	State              *uint16
	Options, Variables Record
	Running            []bool // by Timer
}

func definitionOf[M Machine[M]]() *Definition[M] {
	var zero M
	return zero.Definition()
}
