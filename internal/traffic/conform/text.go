package conform

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

// WriteText writes the report for a terminal. The last line gives the outcome.
func (r *Report) WriteText(w io.Writer) {
	line := func(format, text string) { fmt.Fprintf(w, format+"\n", printable(text)) }
	for _, v := range r.Violations {
		line("violation  %s", r.place(v.Where))
		line("  seen     %s", v.Seen+" from "+v.Node)
		line("  state    %s", v.Machine+" "+v.stateText())
		line("  allowed  %s", v.allowedText())
		if v.Clause != "" {
			line("  clause   %s", v.Clause)
		}
		for _, row := range v.Rows {
			line("  row      %s", row.String())
		}
		fmt.Fprintln(w)
		for _, text := range v.chart() {
			line("  %s", text)
		}
		fmt.Fprintln(w)
	}
	for _, warning := range r.Warnings {
		line("warning    %s", r.place(warning.Where))
		line("           %s", warning.text())
	}
	if note := r.overflow(); note != "" {
		line("%s", note)
	}
	line("%s", r.File+": "+r.totals())
	for _, s := range r.Skipped {
		line("  %s", fmt.Sprintf("%-8s %s", s.label(), r.skippedText(s)))
	}
	line("%s", strings.ToUpper(string(r.Outcome))+": "+r.summary())
}

// printable keeps what a file says from being obeyed by a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (r *Report) place(w Where) string {
	if w.Time.IsZero() {
		return fmt.Sprintf("%s %d, %s", r.unit, w.Frame, w.Circuit)
	}
	return fmt.Sprintf("%s %d, %s, %s", r.unit, w.Frame, w.Time.UTC().Format("2006-01-02 15:04:05.000 MST"), w.Circuit)
}

func (v Violation) stateText() string {
	if len(v.States) == 0 {
		return "in any state"
	}
	return "in " + strings.Join(v.States, " or ")
}

func (v Violation) allowedText() string { return cmp.Or(strings.Join(v.Allowed, ", "), "nothing") }

func (r Row) String() string {
	text := r.Pos().Row() + ": in " + r.State
	if !strings.EqualFold(r.Input, "none") {
		text += ", on " + r.Input
	}
	if r.Guard != "" {
		text += ", if " + r.Guard
	}
	return text
}

func (w Warning) text() string {
	if w.Timer == "" {
		return w.Message
	}
	return strings.TrimSuffix(fmt.Sprintf("at %s, %s (%s)", w.Node, w.Message, w.Clause), " ()")
}

func (r *Report) overflow() string {
	if more := r.ViolationCount - len(r.Violations) + r.WarningCount - len(r.Warnings); more > 0 {
		return chart.Count(more, "further finding") + " not shown; see --max-findings"
	}
	return ""
}

func (r *Report) totals() string {
	var counts []string
	for _, name := range slices.SortedFunc(maps.Keys(r.Counts), func(a, b string) int {
		return cmp.Or(r.Counts[b]-r.Counts[a], cmp.Compare(a, b))
	}) {
		counts = append(counts, fmt.Sprintf("%s %d", name, r.Counts[name]))
	}
	return strings.TrimSuffix(fmt.Sprintf("%s (%s)", chart.Count(r.Messages, "message"), strings.Join(counts, ", ")), " ()")
}

func (s Skipped) label() string {
	if s.Blind {
		return "unknown"
	}
	return "skipped"
}

func (r *Report) skippedText(s Skipped) string {
	return strings.TrimSuffix(fmt.Sprintf("%s: %d, from %s %d (%s)", s.Reason, s.Count, r.unit, s.FirstFrame, s.Example), " ()")
}

func (r *Report) summary() string {
	if r.Judged == 0 && r.ViolationCount == 0 {
		return "there is no call control here that could be judged"
	}
	noun := "call"
	if r.unit == "line" {
		noun = "instance"
	}
	text := fmt.Sprintf("%s and %s in %s judged, %s started", chart.Count(r.ViolationCount, "violation"),
		chart.Count(r.WarningCount, "warning"), chart.Count(r.Judged, "message"), chart.Count(r.Calls, noun))
	if r.InterworkedCalls > 0 {
		text += ", " + chart.Count(r.InterworkedCalls, "call") + " followed across an ISN"
	}
	if r.Outcome == result.Unknown {
		text += "; but a part could not be judged"
	}
	return text
}

// lanes lists the nodes of a call in the order in which they appear.
func (v Violation) lanes() (names []string) {
	for _, e := range v.Call {
		names = appendNew(appendNew(names, e.From), e.To)
	}
	return names
}

// margin gives an event's frame, and the time since the first.
func (v Violation) margin(e Event) string {
	if e.Time.IsZero() || v.Call[0].Time.IsZero() {
		return fmt.Sprint(e.Frame)
	}
	return fmt.Sprintf("%d %+9.3f s", e.Frame, e.Time.Sub(v.Call[0].Time).Round(time.Millisecond).Seconds())
}

// offending is the position in Call of the violation.
func (v Violation) offending() int {
	for i, e := range slices.Backward(v.Call) {
		if e.Frame == v.Frame && e.From == v.Node {
			return i
		}
	}
	return len(v.Call) - 1
}

// chart draws the call, an arrow to a line.
func (v Violation) chart() []string {
	var arrows []chart.Arrow
	marginWidth := 0
	for _, e := range v.Call {
		marginWidth = max(marginWidth, len(v.margin(e)))
		if e.From != e.To {
			arrows = append(arrows, e.arrow())
		}
	}
	lanes := chart.NewLanes(v.lanes(), arrows)
	line := func(margin, drawing, note string) string {
		drawing = strings.TrimRight(drawing, " ") // notes stand right beside the last lifeline
		return strings.TrimRight(fmt.Sprintf("%*s  %s %s", marginWidth, margin, drawing, note), " ")
	}
	lines := []string{line("", lanes.Heading(), "")}
	for i, e := range v.Call {
		var drawing, note string
		if e.From == e.To {
			drawing = lanes.Mark(e.From, chart.StepMark)
			note = e.Name
		} else {
			drawing = lanes.Arrow(e.arrow())
			note = e.Fields
		}
		if i == v.offending() {
			note = chart.FaultMark + " " + note
		}
		lines = append(lines, line(v.margin(e), drawing, note))
	}
	return lines
}

func (e Event) arrow() chart.Arrow { return chart.Arrow{From: e.From, To: e.To, Label: e.Name} }
