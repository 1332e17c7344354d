package engine

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Outcome is what a search has learnt of a system, and all that verdicts are made from.
type Outcome struct {
	System   *model.System
	Found    []Location // by finding: a nearest state that shows it
	Complete bool       // every reachable state was seen
	// Decide settles the liveness claim with that position among the properties.
	// It is called only if the search is complete and every step has a successor.
	Decide func(property int) Liveness
}

// Liveness is the answer to a liveness claim.
type Liveness struct {
	Decided bool
	Vacuous bool
	// Failure, if it exists, is the state from which the goal is out of reach, or can be put off for ever.
	Failure Location
}

// Evidence is a state that the search found, and what the way to it is meant to show.
type Evidence struct {
	Check    *result.Check
	At       Location
	Builtin  model.Builtin
	Property *model.Property
	Broken   *model.Expr // a part of the claim that cannot be evaluated there
}

// Verdicts returns the checks, and the evidence for those that will have a trace.
func (o Outcome) Verdicts() ([]result.Check, []Evidence) {
	sys := o.System
	checks := make([]result.Check, len(model.Builtins)+len(sys.Properties))
	var shown []Evidence
	faulty := o.Found[DeadEndFinding()].Exists()
	for i, builtin := range model.Builtins {
		e := Evidence{Check: &checks[i], Builtin: builtin}
		origin, expected := sys.ExpectedFailures[builtin]
		*e.Check = newCheck(string(builtin), origin, expected)
		if at := o.Found[BuiltinFinding(builtin)]; at.Exists() {
			e.failAt(at)
			if builtin != model.Deadlock {
				*e.Check.Steps++ // the faulty step itself
			}
			shown = append(shown, e)
		} else if o.Complete {
			e.Check.Verdict = result.Pass
		}
	}
	for i, p := range sys.Properties {
		e := Evidence{Check: &checks[len(model.Builtins)+i], At: Location{Index: Nowhere}, Property: p}
		*e.Check = newCheck(p.Name, p.Origin, p.ExpectFail)
		e.Check.Claim = p.Text
		e.Check.Meaning = p.Meaning
		o.judgeProperty(&e, i, faulty)
		if e.At.Exists() {
			shown = append(shown, e)
		}
	}
	return checks, shown
}

func newCheck(name string, origin model.Origin, expectFail bool) result.Check {
	check := result.Check{Name: name, Verdict: result.Unknown, Place: result.PlaceOf(origin.Pos), Clause: origin.Clause}
	if expectFail {
		check.Expect = result.Fail
	}
	return check
}

// failAt fails the check, with a shortest way to a state as its counterexample.
func (e *Evidence) failAt(at Location) {
	e.At = at
	e.Check.Verdict = result.Fail
	e.Check.Steps = new(at.Level)
}

func (o Outcome) judgeProperty(e *Evidence, i int, faulty bool) {
	kind := e.Property.Kind
	invariant := kind == model.Always || kind == model.Never
	decisive := o.Found[ValueFinding(PredicateP(i))]
	errorInP := o.Found[ErrorFinding(PredicateP(i))]
	errorInQ := o.Found[ErrorFinding(PredicateQ(i))]
	// An invariant's counterexample is the nearer of a violation and a failure to evaluate.
	// But a violation that is expected must not hide the latter.
	violatedSooner := invariant && !e.Property.ExpectFail && decisive.Exists() && decisive.Level < errorInP.Level

	switch {
	case errorInP.Exists() && !violatedSooner:
		e.failAt(errorInP)
		e.Broken = e.Property.P
		e.Check.Unevaluable = true
	case errorInQ.Exists():
		e.failAt(errorInQ)
		e.Broken = e.Property.Q
		e.Check.Unevaluable = true
	case invariant:
		if decisive.Exists() {
			e.failAt(decisive)
		} else if o.Complete {
			e.Check.Verdict = result.Pass
		}
	case kind == model.Reachable:
		if decisive.Exists() {
			e.Check.Verdict = result.Pass
			e.At = decisive
		} else if o.Complete {
			e.Check.Verdict = result.Fail
			e.Check.Reason = "it holds in no reachable state"
		}
	case faulty:
		e.Check.Reason = "a faulty step hides part of the behaviour"
	case o.Complete:
		judgeLiveness(e, o.Decide(i))
	}
}

func judgeLiveness(e *Evidence, answer Liveness) {
	switch {
	case !answer.Decided:
	case !answer.Failure.Exists():
		e.Check.Verdict = result.Pass
		e.Check.Vacuous = answer.Vacuous
	case e.Property.Kind == model.AlwaysReachable:
		e.failAt(answer.Failure)
	default: // a lasso is endless, so it has no number of steps
		e.Check.Verdict = result.Fail
		e.At = answer.Failure
	}
}

// Failing reports whether something has failed so far that was not expected to, and that the options care for.
func (o Outcome) Failing(options Options) bool {
	checks, _ := o.Verdicts()
	if options.PastBuiltins {
		checks = checks[len(model.Builtins):]
	}
	return slices.ContainsFunc(checks, func(c result.Check) bool { return c.Outcome() == result.Fail })
}

// NewResult returns a result that says which system it is for, and nothing yet of a search.
func NewResult(sys *model.System) *result.System {
	out := &result.System{Name: sys.Name, Place: result.PlaceOf(sys.Pos), Tokens: result.TokensOf(sys), Fired: map[*model.Row]bool{}}
	if sys.Spec != nil {
		out.Spec = sys.Spec.Name
	}
	return out
}
