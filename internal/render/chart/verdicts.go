package chart

import (
	"fmt"
	"io"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
)

const verdictIndent = 11

// System writes a system's verdicts, with a chart for each unexpected failure
// and for each other check that has a run and is chosen by show, which may be nil.
func System(w io.Writer, sys *result.System, show func(*result.Check) bool) {
	title := sys.Name
	if sys.Spec != "" {
		title = sys.Spec + "/" + title
	}
	if sys.Complete {
		Paragraph(w, 0, fmt.Sprintf("%s: %s, %.2f s", title, Count(sys.States, "state"), sys.Seconds))
	} else {
		Paragraph(w, 0, fmt.Sprintf("%s: at least %s, %.2f s", title, Count(sys.States, "state"), sys.Seconds))
	}

	var passed, unknown []string
	var rest []*result.Check
	for i := range sys.Checks {
		switch check := &sys.Checks[i]; {
		case check.Verdict == result.Unknown && check.Reason == "":
			unknown = append(unknown, check.Name)
		case check.Verdict == result.Pass && check.Expect == "" && (check.Trace == nil || show == nil || !show(check)):
			passed = append(passed, check.Name)
		default:
			rest = append(rest, check)
		}
	}
	labelled(w, "pass", strings.Join(passed, ", "))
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
		labelled(w, "bound", "signals that did not fit were lost, so the verdicts hold only for a capacity of "+strings.Join(overflowed, ", "))
	}
	if bounds != nil {
		labelled(w, "bound", "a sender had to wait, so the verdicts hold only up to a capacity of "+strings.Join(bounds, ", "))
	}
	if sys.Tokens != nil {
		labelled(w, "bound", sys.Tokens.Explanation())
	}
	labelled(w, "unknown", strings.Join(unknown, ", "))
	if sys.Stopped != "" {
		labelled(w, "stopped", sys.Stopped.Explanation())
	}
	for _, check := range rest {
		Check(w, check, check.Outcome() == result.Fail || show != nil && show(check))
	}
}

// Check writes one verdict and its reason, and perhaps its chart.
func Check(w io.Writer, check *result.Check, withChart bool) {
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
	labelled(w, label, text+Source(check.Place, check.Clause))
	if reason != "" {
		Paragraph(w, verdictIndent, reason)
	}
	if withChart && check.Trace != nil {
		fmt.Fprintln(w)
		Trace(w, check.Trace)
		fmt.Fprintln(w)
	}
}

func labelled(w io.Writer, label, text string) {
	if text == "" {
		return
	}
	for _, part := range wrap(text, lineWidth-verdictIndent) {
		fmt.Fprintf(w, "  %-*s%s\n", verdictIndent-2, label, strings.TrimSpace(part))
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
	var states uint64
	var checks, unknown int
	var failed []string
	for _, sys := range r.Systems {
		states += sys.States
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
