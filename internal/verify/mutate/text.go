package mutate

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Write gives the report as text. What needs attention comes last.
func (r *Report) Write(w io.Writer) {
	for _, status := range []Status{Killed, Indistinct, Survived, Unknown} {
		for _, spec := range r.Specs {
			for _, mutant := range spec.Results {
				if mutant.Status == status {
					mutant.write(w)
				}
			}
		}
	}
	for _, spec := range r.Specs {
		fmt.Fprintln(w)
		spec.write(w)
	}
	fmt.Fprintf(w, "\n%s: %s\n", strings.ToUpper(string(r.Outcome)), r.summary())
}

// write keeps the ID on one line, from where it can be copied.
func (r Result) write(w io.Writer) {
	fmt.Fprintf(w, "%-10s %s: %s\n", r.Status, r.Pos().Row(), r.ID)
	var killers []string
	for i, killer := range r.KilledBy {
		if i+1 == len(r.KilledBy) || r.KilledBy[i+1].System != killer.System {
			killer.Name += " in " + killer.System
		}
		killers = append(killers, killer.Name)
	}
	if killers != nil {
		chart.Paragraph(w, 11, "by "+strings.Join(killers, ", "))
	} else if r.Reason != "" {
		chart.Paragraph(w, 11, "reason: "+r.Reason)
	}
}

func (s SpecReport) write(w io.Writer) {
	mark := ""
	if s.Outcome == result.Fail {
		mark = " (FAIL)"
	}
	chart.Paragraph(w, 0, s.Name+": "+s.summary()+mark)
	if s.noClaims {
		chart.Paragraph(w, 2, "it has no claims, so nothing says what its machines should do")
	}
	var idle []string
	for _, claim := range s.IdleClaims {
		idle = append(idle, claim.Name)
	}
	if slices.Sort(idle); idle != nil {
		chart.Paragraph(w, 2, "claims that killed nothing: "+strings.Join(slices.Compact(idle), ", "))
	}
	for _, id := range s.StaleReasons {
		chart.Paragraph(w, 2, s.reasonsFile+" explains a mutant that is killed or gone: "+id)
	}
}

// share rounds down, which keeps 89.96 from reading as 90.0.
func (t Tally) share(count int) string {
	return fmt.Sprintf("%.1f%%", float64(1000*count/max(t.Mutants, 1))/10)
}

func (t Tally) summary() string {
	text := fmt.Sprintf("killed %d of %s (%s): %d by claims (%s), %d by built-in checks",
		t.Killed, chart.Count(t.Mutants, "mutant"), t.share(t.Killed), t.KilledByClaims, t.share(t.KilledByClaims), t.KilledByBuiltins)
	if t.BuiltinFirst > 0 {
		text += fmt.Sprintf(" (a longer search might credit %d of those to claims)", t.BuiltinFirst)
	}
	if t.Survived > 0 {
		text += fmt.Sprintf("; %d survived, of which %d indistinct and %d unexplained", t.Survived, t.Indistinct, t.Unexplained)
	}
	if t.Unknown > 0 {
		text += fmt.Sprintf("; %d unknown", t.Unknown)
	}
	return text
}
