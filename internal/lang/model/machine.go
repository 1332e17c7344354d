package model

import (
	"slices"
	"time"
)

// Role says what a machine is for.
type Role uint8

// The roles.
const (
	Product Role = iota
	Environment
	Observer
)

// Machine is a state machine or an observer. Every Index below is a position in the machine's list of such things.
//
// An instance's local state is one Value of length Size: the index of its state, then its parameters,
// its variables, and 0 or 1 for each timer.
type Machine struct {
	Origin
	// Unevaluable is set only for the observer of an ordering claim. It is the state that a fault takes it to,
	// and in which the claim cannot be evaluated.
	Unevaluable *State

	Name       string
	Role       Role
	Parameters []*Variable
	Variables  []*Variable
	Timers     []*Timer
	States     []*State // never empty; the first is the initial one
	Ports      []*Port
	Subjects   []*Subject // observers only
	// Inputs lists each signal of each port in order, then the timers. An observer has the events that its rows name.
	Inputs     []*Input
	Conditions []*Condition // each after those that it uses
	Procedures []*Procedure // each after those that it calls
	Rows       []*Row
	Unoffered  []Unoffered
	Size       int
}

// Lay sets Size and the offsets of parameters, variables and timers.
func (m *Machine) Lay() {
	m.Size = 1
	for _, v := range slices.Concat(m.Parameters, m.Variables) {
		v.Offset = m.Size
		m.Size += v.Type.Size
	}
	for _, t := range m.Timers {
		t.Offset = m.Size
		m.Size++
	}
}

// Variable is a variable or parameter, or an argument of a procedure or condition.
type Variable struct {
	Origin
	Name    string
	Type    *Type
	Offset  int   // in the local state; for an argument, among the arguments laid end to end
	Initial Value // variables only
	// From is the parameter whose value the variable starts with, if any. Initial then means nothing.
	From *Variable
	// An observer reads a subject's parameter through a parameter of its own, named "subject.parameter".
	Subject *Subject
	Mirrors *Variable
}

// Of returns this variable's part of a local state.
func (v *Variable) Of(local Value) Value { return local[v.Offset : v.Offset+v.Type.Size] }

// Start returns the value that a variable begins with, in a local state that has its parameters.
func (v *Variable) Start(local Value) Value {
	switch {
	case v.From == nil:
		return v.Initial
	case v.Wraps():
		return append(Value{1}, v.From.Of(local)...)
	}
	return v.From.Of(local)
}

// Wraps reports whether the variable is optional, and starts from a parameter that is not.
func (v *Variable) Wraps() bool { return v.From != nil && v.Type.Size > v.From.Type.Size }

// InitialText writes a variable's Initial cell.
func (v *Variable) InitialText() string {
	if v.From != nil {
		return v.From.Name
	}
	return v.Type.Format(v.Initial)
}

// Timer is a timer and its permitted durations.
type Timer struct {
	Origin
	Name     string
	Index    int
	Offset   int
	Min, Max time.Duration
}

// State is a named state.
type State struct {
	Origin
	Name  string
	Index int
	Rest  bool // true for all of an observer's states
}

// Port is where signals enter and leave a machine.
type Port struct {
	Origin
	Name     string
	Index    int
	Receives []*Signal
	Sends    []*Signal
}

// Subject is an observer's name for an instance that it watches.
type Subject struct {
	Origin
	Name    string
	Index   int
	Machine *Machine
}

// Input is a signal at a port, or a timer's expiry. An observer's inputs have a Subject, whose port or timer it is.
type Input struct {
	Index   int
	Port    *Port
	Signal  *Signal
	Timer   *Timer
	Subject *Subject
	Sent    bool // the subject sends the signal rather than receives it
	// TimerEvent is what happens to Timer. Only an observer's input can be other than Expires.
	TimerEvent TimerEvent
}

// TimerEvent is what happens to a timer.
type TimerEvent uint8

// The events of a timer.
const (
	Expires TimerEvent = iota
	Starts
	Stops
)

func (e TimerEvent) String() string { return [...]string{"expires", "starts", "stops"}[e] }

func (in *Input) String() string {
	name := ""
	verb := " receives "
	if in.Timer != nil {
		name = in.Timer.Name
		verb = " " + in.TimerEvent.String() + " "
	} else {
		name = in.Port.Name + "." + in.Signal.Name
	}
	if in.Subject == nil {
		return name
	}
	if in.Sent {
		verb = " sends "
	}
	return in.Subject.Name + verb + name
}

// SignalInput returns the input for a signal arriving at one of m's ports, or nil.
func (m *Machine) SignalInput(port *Port, signal *Signal) *Input {
	for _, in := range m.Inputs {
		if in.Port == port && in.Signal == signal {
			return in
		}
	}
	return nil
}

// TimerInput returns the input for the expiry of one of m's timers.
func (m *Machine) TimerInput(timer *Timer) *Input {
	return m.Inputs[len(m.Inputs)-len(m.Timers)+timer.Index]
}

// Condition is a named expression: a row of a Condition table or of a Function table.
type Condition struct {
	Origin
	Name      string
	Type      *Type // of the result
	Arguments []*Variable
	Body      *Expr
}

// Procedure is a named list of actions.
type Procedure struct {
	Origin
	Name      string
	Arguments []*Variable
	Body      []*Action
}
