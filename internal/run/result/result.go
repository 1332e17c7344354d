// Package result holds what checking found, in the form that --json prints.
// Reports, charts and merged shards are all made from it.
package result

import (
	"math/big"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Verdict is the answer to a check.
type Verdict string

// The verdicts.
const (
	Pass    Verdict = "pass"
	Fail    Verdict = "fail"
	Unknown Verdict = "unknown"
)

// Worst returns the verdict that decides between two: a failure, or else anything short of a pass.
func Worst(a, b Verdict) Verdict {
	switch {
	case a == Fail || b == Fail:
		return Fail
	case a == Pass && b == Pass:
		return Pass
	}
	return Unknown
}

// Report is the result of checking some specs.
type Report struct {
	// Outcome decides the exit status.
	Outcome  Verdict   `json:"outcome"`
	Systems  []*System `json:"systems"`
	Warnings []Warning `json:"warnings"`
	Bounded  Bounded   `json:"bounded"`
	// Unoffered lists what no system gives to a product. It fails nothing.
	Unoffered []Unoffered `json:"unoffered"`
}

// Warning is something suspect in a spec that fails no check.
type Warning struct {
	Place
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
}

// System is the result for one system.
type System struct {
	Name string `json:"name"`
	Spec string `json:"spec"`
	Place
	// States is exact if the search is Complete. Otherwise Stopped names the limit that ended it.
	States      uint64  `json:"states"`
	Transitions uint64  `json:"transitions"`
	Depth       int     `json:"depth"`
	Complete    bool    `json:"complete"`
	Stopped     Limit   `json:"stopped,omitempty"`
	Seconds     float64 `json:"seconds"`
	// Engine is set if the search was symbolic. Such a search may be Complete and yet know only that the depth
	// is at least Depth.
	Engine       model.Engine `json:"engine,omitempty"`
	DepthAtLeast bool         `json:"depthAtLeast,omitempty"`
	// Zones is how many sets of clock values a timed search expanded: the measure of its work.
	Zones uint64 `json:"zones,omitempty"`
	// Bounds lists the queues that filled: the verdicts hold up to those capacities.
	Bounds []Bound `json:"bounds,omitempty"`
	// Tokens is set if the verdicts hold only up to a number of opaque values.
	Tokens *TokenBound `json:"tokens,omitempty"`
	Checks []Check     `json:"checks"`

	// Fired holds the rows that some step ran or saved a signal by. It is not printed.
	Fired     map[*model.Row]bool `json:"-"`
	Oversized []Oversized         `json:"-"`
	// Offered is nil unless the search was complete, and what it gave to product machines was recorded.
	Offered map[*model.Input]Offered `json:"-"`

	manyStates, manyTransitions *big.Int // nil if they fit in States and Transitions
}

// Limit is a reason to end a search early.
type Limit string

// The limits.
const (
	MaxStates   Limit = "max-states"
	MaxMemory   Limit = "max-memory"
	Timeout     Limit = "timeout"
	Interrupted Limit = "interrupted"
	// FirstFailure ends a search whose caller wants to know only whether anything fails.
	FirstFailure Limit = "first-failure"
)

// Explanation says in words why the search ended.
func (l Limit) Explanation() string {
	switch l {
	case Interrupted:
		return "the search was interrupted"
	case FirstFailure:
		return "the search ended at a failure"
	}
	return "the search reached the limit --" + string(l)
}

// Bound is a wait queue that held a step back, a queue that had no room for a duplicate, or one that lost a signal
// by an overflow that is expected.
type Bound struct {
	From       string `json:"from"`
	To         string `json:"to"`
	Capacity   int    `json:"capacity"`
	Overflowed bool   `json:"overflowed,omitempty"`
	// Duplicates says that the link does, so that it may be a copy which found no room.
	Duplicates bool `json:"duplicates,omitempty"`
}

// Check is the result of a built-in check or a claim.
type Check struct {
	Name string `json:"name"`
	// Verdict says whether the claim holds, whatever was expected.
	Verdict Verdict `json:"verdict"`
	// Steps is the length of a shortest counterexample, where that is finite.
	Steps *int `json:"steps,omitempty"`
	// MaybeNotShortest is set if a shortest run was too costly to find. Steps is then the length of the one in Trace.
	MaybeNotShortest bool `json:"maybeNotShortest,omitempty"`
	// Expect is Fail for a defect that is kept on record, and otherwise empty.
	Expect Verdict `json:"expect,omitempty"`
	Claim  string  `json:"claim,omitempty"`
	// Meaning is the claim in a plain sentence, if its table gives one.
	Meaning string `json:"meaning,omitempty"`
	Place
	Clause string `json:"clause,omitempty"`
	// Reason says in words why the check failed or is unknown.
	Reason string `json:"reason,omitempty"`
	// Unevaluable marks a claim that fails because it cannot be evaluated. That is never the failure that is expected.
	Unevaluable bool `json:"unevaluable,omitempty"`
	// Vacuous marks a passing "leads to" whose left side never holds.
	Vacuous bool `json:"vacuous,omitempty"`
	// Trivial says why a pass means little in this system. It is the first of the Probes that is not met.
	Trivial string  `json:"trivial,omitempty"`
	Probes  []Probe `json:"-"`
	// Bounded lists what the verdict is bounded by. NewPart sets it.
	Bounded []Restriction `json:"bounded,omitempty"`
	// Trace is the counterexample or, for a passing "reachable", the witness.
	Trace *Trace `json:"trace,omitempty"`
}

// Outcome is the verdict as it counts towards the exit status: an expected failure passes, and its absence fails.
func (c *Check) Outcome() Verdict {
	switch {
	case c.Expect != Fail || c.Verdict == Unknown || c.Unevaluable:
		return c.Verdict
	case c.Verdict == Fail:
		return Pass
	}
	return Fail
}

// Outcome is the worst outcome of the system's checks. A search that was cut short is never a pass.
func (s *System) Outcome() Verdict {
	outcome := Pass
	if !s.Complete {
		outcome = Unknown
	}
	for i := range s.Checks {
		outcome = Worst(outcome, s.Checks[i].Outcome())
	}
	return outcome
}

// Check returns the check of that name, or nil.
func (s *System) Check(name string) *Check {
	if i := slices.IndexFunc(s.Checks, func(c Check) bool { return c.Name == name }); i >= 0 {
		return &s.Checks[i]
	}
	return nil
}
