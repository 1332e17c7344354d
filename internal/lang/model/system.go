package model

import (
	"strings"
	"time"
)

// System is a set of linked instances and the claims made about them.
type System struct {
	Origin
	Name string
	// Instances lists the machines in table order, then the observers, then one observer for each ordering claim.
	Instances   []*Instance
	Links       []*Link
	QuietTimers bool
	// Timed says that timers and links keep to their durations.
	Timed bool
	// Engine is the search that the table asks for, if any.
	Engine Engine
	// Tokens is how many values each opaque type has. The choices among the instances' Arguments allow for it.
	Tokens int
	// Properties lists the system's own claims, then its observers'.
	Properties []*Property
	// ExpectedFailures holds the built-in checks that are expected to fail.
	ExpectedFailures map[Builtin]Origin
}

// Instance is a machine or an observer within a system.
type Instance struct {
	Origin
	Name      string
	Index     int
	Machine   *Machine
	Arguments []Argument  // one for each of the machine's Parameters
	Subjects  []*Instance // one for each of an observer's Subjects
	Implicit  bool        // made for an ordering claim; its machine is in no Spec
}

// Argument gives a parameter its values: either a Choice, perhaps of one value,
// or whatever Parameter of the earlier Instance has.
type Argument struct {
	Choice    *Choice
	Instance  *Instance
	Parameter *Variable
}

// End is a port of an instance.
type End struct {
	Instance *Instance
	Port     *Port
}

func (e End) String() string { return e.Instance.Name + "." + e.Port.Name }

// Link joins two ports.
type Link struct {
	Origin
	Index    int
	A, B     End
	Capacity int
	Wait     bool // a full queue holds the sender back instead of failing
	Lossy    bool
	Losses   int // how many signals a lossy link may drop in all; 0 for no limit

	Reorders   bool // any queued signal may be taken next
	Duplicates bool
	Copies     int // how many signals a link that duplicates may copy in all; 0 for no limit
	// Delay is how long a signal takes to cross. Only a timed system heeds it.
	Delay Span
}

// Queue is one direction of a link.
type Queue struct {
	Index    int
	Link     *Link
	From, To End
}

// Queues returns each link's queue from A to B, followed by its queue from B to A.
func (s *System) Queues() []Queue {
	queues := make([]Queue, 0, 2*len(s.Links))
	for i, l := range s.Links {
		queues = append(queues, Queue{2 * i, l, l.A, l.B}, Queue{2*i + 1, l, l.B, l.A})
	}
	return queues
}

// ClaimKind tells the claims apart.
type ClaimKind uint8

// The claims. An ordering claim becomes a Never about an implicit observer.
const (
	Always ClaimKind = iota
	Never
	Reachable
	AlwaysReachable
	LeadsTo
)

// Property is a named claim.
type Property struct {
	Origin
	Name       string
	Prefix     string // the "instance." that begins Name, if the claim is of an observer that the system has more than once
	Text       string // the claim as written
	Meaning    string // the claim in a plain sentence, if its author gave one
	Kind       ClaimKind
	P, Q       *Expr // Q only for LeadsTo
	ExpectFail bool
	// Within is set for a LeadsTo whose Q must follow in that time.
	Within *time.Duration
}

// BareName returns the name as its table has it, without Prefix.
func (p *Property) BareName() string { return strings.TrimPrefix(p.Name, p.Prefix) }

// Builtin names a check that every system gets.
type Builtin string

// The built-in checks.
const (
	Deadlock   Builtin = "deadlock"
	Unexpected Builtin = "unexpected"
	Ambiguous  Builtin = "ambiguous"
	Overflow   Builtin = "overflow"
	Range      Builtin = "range"
)

// Builtins lists the built-in checks in the order of reporting.
var Builtins = []Builtin{Deadlock, Unexpected, Ambiguous, Overflow, Range}
