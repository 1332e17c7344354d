package chart

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
)

// fewSystems is how many systems a brief report gives one by one. Past that it gives a line for each spec.
const fewSystems = 3

// Brief writes what a reader needs first: the failures by cause, then how the rest went.
// Show chooses the checks whose runs are drawn; if it chooses no failure, the shortest is drawn.
func (p Page) Brief(systems []*result.System, show func(*result.Check) bool) {
	undrawn := p.failures(systems, show)
	p.overview(systems, func(check *result.Check) bool { return check.Outcome() == result.Pass && show(check) })
	if undrawn {
		p.Paragraph(0, "To see another failure as a chart, add --show NAME.")
	}
}

// overview writes all but the failures.
func (p Page) overview(systems []*result.System, shown func(*result.Check) bool) {
	if len(systems) <= fewSystems {
		for _, sys := range systems {
			p.verdicts(sys, shown, func(check *result.Check) bool { return check.Outcome() == result.Pass })
			p.undecided([]*result.System{sys}, true)
		}
		return
	}
	for _, sys := range systems {
		for i := range sys.Checks {
			if check := &sys.Checks[i]; check.Trace != nil && shown(check) {
				p.Paragraph(0, title(sys)+":")
				p.Check(check, true)
			}
		}
	}
	for _, ofSpec := range groupBy(systems, func(sys *result.System) string { return sys.Spec }) {
		p.Paragraph(0, tally(ofSpec))
		p.undecided(ofSpec, false)
	}
}

// groupBy keeps the order of the items, and of the groups' first items.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	positions := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, known := positions[k]; !known {
			positions[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[positions[k]] = append(groups[positions[k]], item)
	}
	return groups
}

// tally sums up the systems of one spec.
func tally(systems []*result.System) string {
	var checks, expected, failed, unknown int
	var seconds float64
	for _, sys := range systems {
		seconds += sys.Seconds
		checks += len(sys.Checks)
		for _, check := range sys.Checks {
			switch {
			case check.Outcome() == result.Fail:
				failed++
			case check.Outcome() == result.Unknown:
				unknown++
			case check.Verdict == result.Fail:
				expected++
			}
		}
	}
	counts := []string{fmt.Sprint(checks-failed-unknown-expected, " pass")}
	for _, other := range []struct {
		count int
		label string
	}{{expected, "expected to fail"}, {failed, "FAIL"}, {unknown, "unknown"}} {
		if other.count > 0 {
			counts = append(counts, fmt.Sprint(other.count, " ", other.label))
		}
	}
	return fmt.Sprintf("%s: %s in %s (%s), %.2f s", systems[0].Spec, Count(checks, "check"), Count(len(systems), "system"), strings.Join(counts, ", "), seconds)
}

// finding is a check in its system.
type finding struct {
	system *result.System
	check  *result.Check
}

func findings(systems []*result.System, outcome result.Verdict) []finding {
	var found []finding
	for _, sys := range systems {
		for i := range sys.Checks {
			if sys.Checks[i].Outcome() == outcome {
				found = append(found, finding{sys, &sys.Checks[i]})
			}
		}
	}
	return found
}

// undecided gives each reason why checks are unknown once: with the checks of a lone system, or else with the systems.
// StopNamed says that the limit which ended the search has been given already.
func (p Page) undecided(systems []*result.System, stopNamed bool) {
	reason := func(f finding) string {
		if f.check.Reason == "" && f.system.Stopped != "" {
			return f.system.Stopped.Explanation()
		}
		return f.check.Reason
	}
	for _, group := range groupBy(findings(systems, result.Unknown), reason) {
		var names []string
		for _, f := range group {
			if len(systems) == 1 {
				names = append(names, f.check.Name)
			} else {
				names = append(names, f.system.Name)
			}
		}
		list := strings.Join(slices.Compact(names), ", ")
		if len(systems) > 1 {
			list = Count(len(group), "check") + " in " + list
		}
		p.labelled("unknown", list)
		if !stopNamed || group[0].check.Reason != "" {
			p.Paragraph(verdictIndent, reason(group[0]))
		}
	}
}

// Line gives a system's outcome in one line.
func Line(sys *result.System) string {
	label := string(sys.Outcome())
	if sys.Outcome() == result.Fail {
		label = "FAIL"
	}
	var failed []string
	for _, f := range findings([]*result.System{sys}, result.Fail) {
		failed = append(failed, f.check.Name)
	}
	return strings.TrimSuffix(fmt.Sprintf("%s %s: %s", label, heading(sys), strings.Join(failed, ", ")), ": ")
}

func title(sys *result.System) string {
	return strings.TrimPrefix(sys.Spec+"/"+sys.Name, "/")
}

func heading(sys *result.System) string {
	states := Count(sys.ExactStates(), "state")
	if !sys.Complete {
		states = "at least " + states
	}
	return fmt.Sprintf("%s: %s, %.2f s", title(sys), states, sys.Seconds)
}
