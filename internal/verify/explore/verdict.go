package explore

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// outcome is what a search has learnt of a system, and all that verdicts are made from.
type outcome struct {
	system   *model.System
	found    []location // by finding: a nearest state that shows it
	complete bool       // every reachable state was seen
	// decide settles the liveness claim with that position among the properties.
	// It is called only if the search is complete and every step has a successor.
	decide func(property int) liveness
}

// liveness is the answer to a liveness claim.
type liveness struct {
	decided bool
	vacuous bool
	// failure, if it exists, is the state from which the goal is out of reach, or can be put off for ever.
	failure location
}

// evidence is a state that the search found, and what the way to it is meant to show.
type evidence struct {
	check    *result.Check
	at       location
	builtin  model.Builtin
	property *model.Property
	broken   *model.Expr // a part of the claim that cannot be evaluated there
}

// verdicts returns the checks, and the evidence for those that will have a trace.
func (o outcome) verdicts() ([]result.Check, []evidence) {
	sys := o.system
	checks := make([]result.Check, len(model.Builtins)+len(sys.Properties))
	var shown []evidence
	faulty := o.found[deadEndFinding()].exists()
	for i, builtin := range model.Builtins {
		e := evidence{check: &checks[i], builtin: builtin}
		origin, expected := sys.ExpectedFailures[builtin]
		*e.check = newCheck(string(builtin), origin, expected)
		if at := o.found[builtinFinding(builtin)]; at.exists() {
			e.failAt(at)
			if builtin != model.Deadlock {
				*e.check.Steps++ // the faulty step itself
			}
			shown = append(shown, e)
		} else if o.complete {
			e.check.Verdict = result.Pass
		}
	}
	for i, p := range sys.Properties {
		e := evidence{check: &checks[len(model.Builtins)+i], at: location{index: nowhere}, property: p}
		*e.check = newCheck(p.Name, p.Origin, p.ExpectFail)
		e.check.Claim = p.Text
		e.check.Meaning = p.Meaning
		o.judgeProperty(&e, i, faulty)
		if e.at.exists() {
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
func (e *evidence) failAt(at location) {
	e.at = at
	e.check.Verdict = result.Fail
	e.check.Steps = new(at.level)
}

func (o outcome) judgeProperty(e *evidence, i int, faulty bool) {
	kind := e.property.Kind
	invariant := kind == model.Always || kind == model.Never
	decisive := o.found[valueFinding(predicateP(i))]
	errorInP := o.found[errorFinding(predicateP(i))]
	errorInQ := o.found[errorFinding(predicateQ(i))]
	// An invariant's counterexample is the nearer of a violation and a failure to evaluate.
	// But a violation that is expected must not hide the latter.
	violatedSooner := invariant && !e.property.ExpectFail && decisive.exists() && decisive.level < errorInP.level

	switch {
	case errorInP.exists() && !violatedSooner:
		e.failAt(errorInP)
		e.broken = e.property.P
		e.check.Unevaluable = true
	case errorInQ.exists():
		e.failAt(errorInQ)
		e.broken = e.property.Q
		e.check.Unevaluable = true
	case invariant:
		if decisive.exists() {
			e.failAt(decisive)
		} else if o.complete {
			e.check.Verdict = result.Pass
		}
	case kind == model.Reachable:
		if decisive.exists() {
			e.check.Verdict = result.Pass
			e.at = decisive
		} else if o.complete {
			e.check.Verdict = result.Fail
			e.check.Reason = "it holds in no reachable state"
		}
	case faulty:
		e.check.Reason = "a faulty step hides part of the behaviour"
	case o.complete:
		judgeLiveness(e, o.decide(i))
	}
}

func judgeLiveness(e *evidence, answer liveness) {
	switch {
	case !answer.decided:
	case !answer.failure.exists():
		e.check.Verdict = result.Pass
		e.check.Vacuous = answer.vacuous
	case e.property.Kind == model.AlwaysReachable:
		e.failAt(answer.failure)
	default: // a lasso is endless, so it has no number of steps
		e.check.Verdict = result.Fail
		e.at = answer.failure
	}
}
