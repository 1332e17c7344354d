package chart

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
)

const verdictIndent = 11

// System writes a system's verdicts, with a chart for each unexpected failure
// and for each other check that has a run and is chosen by show, which may be nil.
func (p Page) System(sys *result.System, show func(*result.Check) bool) {
	p.verdicts(sys, show, func(*result.Check) bool { return true })
}

// verdicts is System for the checks that are wanted.
func (p Page) verdicts(sys *result.System, show, wanted func(*result.Check) bool) {
	p.Paragraph(0, heading(sys))
	var passed, unknown []string
	var rest []*result.Check
	for i := range sys.Checks {
		switch check := &sys.Checks[i]; {
		case !wanted(check):
		case check.Verdict == result.Unknown && check.Reason == "":
			unknown = append(unknown, check.Name)
		case check.Verdict == result.Pass && check.Expect == "" && (check.Trace == nil || show == nil || !show(check)):
			passed = append(passed, check.Name)
		default:
			rest = append(rest, check)
		}
	}
	p.labelled("pass", strings.Join(passed, ", "))
	var bounds, overflowed []string
	for _, b := range sys.Bounds {
		capacity := fmt.Sprintf("%d from %s to %s", b.Capacity, b.From, b.To)
		if b.Overflowed {
			overflowed = append(overflowed, capacity)
		} else {
			bounds = append(bounds, capacity)
		}
	}
	if overflowed != nil {
		p.labelled("bound", "signals that did not fit were lost, so the verdicts hold only for a capacity of "+strings.Join(overflowed, ", "))
	}
	if bounds != nil {
		cause := "a sender had to wait"
		if slices.ContainsFunc(sys.Bounds, func(b result.Bound) bool { return b.Duplicates }) {
			cause = "a queue had no room for a signal or its duplicate"
		}
		p.labelled("bound", cause+", so the verdicts hold only up to a capacity of "+strings.Join(bounds, ", "))
	}
	if sys.Tokens != nil {
		p.labelled("bound", sys.Tokens.Explanation())
	}
	p.labelled("unknown", strings.Join(unknown, ", "))
	if sys.Stopped != "" {
		p.labelled("stopped", sys.Stopped.Explanation())
	}
	for _, check := range rest {
		p.Check(check, check.Outcome() == result.Fail || show != nil && show(check))
	}
}

// Check writes one verdict, its sentence and its reason, and perhaps its chart.
func (p Page) Check(check *result.Check, withChart bool) {
	label, text := string(check.Verdict), check.Name
	if check.Claim != "" {
		text += ": " + check.Claim
	}
	reason := check.Reason
	switch {
	case check.Outcome() == result.Fail && check.Verdict == result.Pass:
		label, reason = "FAIL", "it was expected to fail, but it holds"
	case check.Outcome() == result.Fail:
		label = "FAIL"
	case check.Verdict == result.Fail:
		label = "expected"
		reason = "it fails, as the table expects: " + reason
	}
	p.labelled(label, text+Source(check.Place, check.Clause))
	if check.Meaning != "" {
		p.Paragraph(verdictIndent, "“"+check.Meaning+"”")
	}
	if reason != "" {
		p.Paragraph(verdictIndent, reason)
	}
	if withChart && check.Trace != nil {
		p.shortness(check)
		p.figure(check.Trace)
	}
}

func (p Page) shortness(check *result.Check) {
	if check.MaybeNotShortest {
		p.Paragraph(verdictIndent, "this run may not be a shortest one: the system is too large to search for that")
	}
}

func (p Page) labelled(label, text string) {
	if text == "" {
		return
	}
	for _, part := range wrap(text, p.width-verdictIndent) {
		fmt.Fprintf(p.w, "  %-*s%s\n", verdictIndent-2, label, strings.TrimSpace(part))
		label = ""
	}
}

// Bounded says how many verdicts are bounded, and by what. There must be some.
func Bounded(b result.Bounded) string {
	restrictions := []struct {
		by    result.Restriction
		words string
	}{{result.ByCapacity, "queue capacities"}, {result.ByTokens, "opaque tokens"}, {result.ByQuietTimers, "quiet timers"}}
	var causes, counts []string
	for _, r := range restrictions {
		if n := b.By[r.by]; n > 0 {
			digits, _, _ := strings.Cut(Count(n, "verdict"), " ")
			causes = append(causes, r.words)
			counts = append(counts, digits+" by "+r.words)
		}
	}
	if len(causes) == 1 {
		return Count(b.Verdicts, "verdict") + " bounded by " + causes[0]
	}
	return Count(b.Verdicts, "verdict") + " bounded: " + strings.Join(counts, ", ")
}

// Summary is a report's last line. It follows the report's outcome, wherever in the run that was decided.
func Summary(r *result.Report) string {
	states := new(big.Int)
	var checks, unknown int
	var failed []string
	for _, sys := range r.Systems {
		states.Add(states, sys.ExactStates())
		checks += len(sys.Checks)
		for _, check := range sys.Checks {
			switch check.Outcome() {
			case result.Fail:
				failed = append(failed, check.Name+" in "+sys.Name)
			case result.Unknown:
				unknown++
			}
		}
	}
	scope := fmt.Sprintf("%s in %s, %s", Count(checks, "check"), Count(len(r.Systems), "system"), Count(states, "state"))
	if r.Bounded.Verdicts > 0 {
		scope += "; " + Bounded(r.Bounded)
	}
	if len(r.Warnings) > 0 {
		scope += "; " + Count(len(r.Warnings), "warning")
	}
	const named = 5
	switch {
	case r.Outcome == result.Pass:
		return "PASS: " + scope
	case r.Outcome == result.Unknown:
		return fmt.Sprintf("UNKNOWN: nothing failed, but the search is incomplete and %s undecided (%s)", Count(unknown, "check"), scope)
	case len(failed) == 0:
		return fmt.Sprintf("FAIL: --strict allows no warnings (%s)", scope)
	case len(failed) > named:
		failed = append(failed[:named], fmt.Sprintf("and %d more", len(failed)-named))
	}
	return fmt.Sprintf("FAIL: %s (%s)", strings.Join(failed, ", "), scope)
}
