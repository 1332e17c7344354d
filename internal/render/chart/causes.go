package chart

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// cause is what failures have in common if one mistake is likely to explain them.
type cause struct {
	check       string
	verdict     result.Verdict
	unevaluable bool
	place       result.Place // of the claim, or of the row that commits the fault
	detail      string
}

func causeOf(f finding) cause {
	check := f.check
	c := cause{check: check.Name, verdict: check.Verdict, unevaluable: check.Unevaluable, place: check.Place}
	builtin := model.Builtin(check.Name)
	if !slices.Contains(model.Builtins, builtin) || check.Verdict != result.Fail {
		return c
	}
	if builtin == model.Deadlock {
		c.detail = f.system.Spec
		return c
	}
	if check.Trace != nil && len(check.Trace.Steps) > 0 && builtin != model.Ambiguous {
		c.place = check.Trace.Steps[len(check.Trace.Steps)-1].Place
	}
	if c.place.File == "" {
		c.detail = check.Reason // it names the machine, the input and the state
	}
	return c
}

// shorter orders findings by the length of their runs, and then by their instances. One without a run comes last.
func shorter(a, b finding) int {
	size := func(f finding) []int {
		if f.check.Trace == nil {
			return []int{math.MaxInt}
		}
		return []int{len(f.check.Trace.Steps), len(f.check.Trace.Start)}
	}
	return slices.Compare(size(a), size(b))
}

// Failures writes each cause of failure once, with the systems in which it shows, and draws the shortest run.
func (p Page) Failures(systems []*result.System) {
	p.failures(systems, func(*result.Check) bool { return false })
}

// failures reports whether some cause has a run that it did not draw.
func (p Page) failures(systems []*result.System, show func(*result.Check) bool) (undrawn bool) {
	failed := findings(systems, result.Fail)
	slices.SortStableFunc(failed, shorter)
	shown := func(f finding) bool { return show(f.check) }
	chosen := slices.ContainsFunc(failed, shown)
	drawn := false
	for i, group := range groupBy(failed, causeOf) {
		first := group[0]
		p.Check(first.check, false)
		if len(systems) > 1 {
			p.Paragraph(verdictIndent, where(group))
		}
		drawn = first.check.Trace != nil && (shown(first) || i == 0 && !chosen)
		if drawn {
			p.shortness(first.check)
			p.figure(withoutOnlookers(first.check))
		}
		undrawn = undrawn || !drawn && first.check.Trace != nil
	}
	if len(failed) > 0 && !drawn {
		p.blank()
	}
	return undrawn
}

// withoutOnlookers returns a failure's run without the changes in observers that its reason does not name.
func withoutOnlookers(check *result.Check) *result.Trace {
	named := strings.FieldsFunc(check.Reason, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.L, unicode.M, unicode.N) })
	t := *check.Trace
	t.Steps = slices.Clone(t.Steps)
	for i := range t.Steps {
		st := &t.Steps[i]
		st.Changes = slices.DeleteFunc(slices.Clone(st.Changes), func(c result.Change) bool {
			return c.Instance != st.Instance && !slices.Contains(named, c.Instance)
		})
	}
	return &t
}

// where names the system whose run is the shortest, and then the others.
func where(group []finding) string {
	first := group[0].system
	var others []string
	for _, f := range group[1:] {
		name := title(f.system)
		if f.system.Spec == first.Spec {
			name = f.system.Name
		}
		others = append(others, name)
	}
	text := "in " + title(first)
	if trace := group[0].check.Trace; trace != nil {
		text += ", after " + Count(len(trace.Steps), "step")
	}
	if others != nil {
		text += "; also in " + strings.Join(others, ", ")
	}
	return text
}
