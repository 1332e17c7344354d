// Package chart writes verdicts and message sequence charts for a terminal.
package chart

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/text"
	"github.com/sigtab/sigtab/internal/run/result"
)

const (
	// If the labels of the arrows would leave less than minTextWidth beside the chart, it is drawn without them.
	minTextWidth = 44
	// leastTextWidth is kept even if the lines then pass the page's width.
	leastTextWidth = 20
	margin         = 8
)

// chart draws a lifeline for each instance that takes part, and says beside them what each step does.
type chart struct {
	Page
	lanes     *Lanes
	textWidth int
	timeWidth int // of the column of times, which only a timed run has
}

// Trace draws a run. An arrow stands where its signal is sent, and a dot where an instance takes a step.
// Instances that take no part are left out.
func (p Page) Trace(whole *result.Trace) {
	t := participants(whole)
	c := newChart(p, t)
	for _, inst := range t.Start {
		if len(inst.Values) > 0 {
			c.paragraph(inst.Name + " has " + bindings(inst.Values))
		}
	}
	if len(t.Steps) > 0 {
		for _, heading := range c.lanes.headings() {
			c.line("", heading, "")
		}
	}
	for i, st := range t.Steps {
		if t.Loop != nil && *t.Loop == i {
			c.line("", c.lanes.Rule(), "from here on, the steps repeat for ever")
		}
		c.step(i+1, st)
	}
	if t.Loop != nil && *t.Loop == len(t.Steps) {
		c.line("", c.lanes.Rule(), "the run stands still here for ever")
	}
	if t.Until != nil {
		c.line(c.timed("", t.Until), c.lanes.Lifelines(), "time passes, and nothing has to happen before this")
	}
	c.paragraph(ending(t))
	if t.Untimely != "" {
		c.paragraph(t.Untimely)
	}
}

// participants returns a run without the instances that take no part. In a run of no steps, all are of interest.
func participants(t *result.Trace) *result.Trace {
	if len(t.Steps) == 0 {
		return t
	}
	bystander := func(inst result.Instance) bool {
		return !slices.ContainsFunc(t.Steps, func(st result.TraceStep) bool { return involves(st, inst.Name) })
	}
	cut := *t
	cut.Start = slices.DeleteFunc(slices.Clone(t.Start), bystander)
	cut.End = slices.DeleteFunc(slices.Clone(t.End), bystander)
	return &cut
}

func newChart(p Page, t *result.Trace) *chart {
	var names []string
	for _, inst := range t.Start {
		if len(t.Steps) > 0 {
			names = append(names, inst.Name)
		}
	}
	var arrows []Arrow
	for _, st := range t.Steps {
		for _, signal := range st.Sends {
			arrows = append(arrows, arrowOf(signal))
		}
	}
	lanes := NewLanes(names, arrows)
	times := timeWidth(t)
	room := p.width - margin - times - 1
	if room-lanes.Width() < minTextWidth {
		lanes = narrowLanes(names)
	}
	return &chart{Page: p, lanes: lanes, timeWidth: times, textWidth: max(room-lanes.Width(), leastTextWidth)}
}

// timeWidth is that of the longest time in a trace, with the room before it.
func timeWidth(t *result.Trace) int {
	width := 0
	for _, st := range append(slices.Clip(t.Steps), result.TraceStep{Time: t.Until}) {
		if st.Time != nil {
			width = max(width, len(st.Time.String())+2)
		}
	}
	return width
}

// timed puts the time, if there is one, after a step's number.
func (c *chart) timed(number string, at *result.Moment) string {
	if at == nil {
		return number
	}
	return fmt.Sprintf("%s%*s", number, c.timeWidth, at)
}

func arrowOf(signal result.Signal) Arrow {
	return Arrow{From: signal.From, To: signal.To, Label: signal.Name}
}

func involves(st result.TraceStep, name string) bool {
	return st.Instance == name || st.Signal != nil && st.Signal.From == name ||
		slices.ContainsFunc(st.Sends, func(s result.Signal) bool { return s.To == name })
}

func (c *chart) step(number int, st result.TraceStep) {
	mark := StepMark
	if st.Kind.IsLinkFault() || st.Fault != "" {
		mark = FaultMark
	}
	c.line(c.timed(fmt.Sprint(number), st.Time), c.lanes.Mark(st.Instance, mark), Event(st))
	for _, signal := range st.Sends {
		c.line("", c.lanes.Arrow(arrowOf(signal)), "  sends "+signal.FromPort+"."+signal.String())
	}
	if changes := effects(st); changes != "" {
		c.line("", c.lanes.Lifelines(), "  "+changes)
	}
	if st.Fault != "" {
		c.line("", c.lanes.Lifelines(), fmt.Sprintf("  %s: %s", st.Fault, st.Detail))
	}
}

// line writes a line of the chart, and goes on beside bare lifelines if the note is long.
func (c *chart) line(number, drawing, note string) {
	for _, part := range wrap(note, c.textWidth) {
		fmt.Fprintln(c.w, strings.TrimRight(fmt.Sprintf("%*s  %s %s", margin-2+c.timeWidth, number, drawing, part), " "))
		number = ""
		drawing = c.lanes.Lifelines()
	}
}

func (c *chart) paragraph(prose string) { c.Paragraph(margin, prose) }

// wrap breaks prose at spaces, and indents the later lines. Control characters, which a terminal would obey, become spaces.
func wrap(prose string, width int) []string {
	line := prose[:len(prose)-len(strings.TrimLeft(prose, " "))]
	var lines []string
	for i, word := range strings.FieldsFunc(prose, func(r rune) bool { return r == ' ' || unicode.IsControl(r) }) {
		switch {
		case i == 0:
			line += word
		case text.Width(line)+1+text.Width(word) > width:
			lines = append(lines, line)
			line = "    " + word
		default:
			line += " " + word
		}
	}
	return append(lines, line)
}
