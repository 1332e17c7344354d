// Package chart writes verdicts and message sequence charts for a terminal.
package chart

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

const (
	// lineWidth is what lines are kept to, unless that would leave less than minTextWidth beside the chart.
	lineWidth    = 120
	minTextWidth = 56
	// arrowRoom is what an arrow needs besides its label: ├─ label ─▶│
	arrowRoom = 6
	margin    = 8
)

// chart draws a lifeline for each instance that takes part, and says beside them what each step does.
type chart struct {
	w         io.Writer
	names     []string
	columns   []int
	width     int
	textWidth int
}

// Trace draws a run. An arrow stands where its signal is sent, and a dot where an instance takes a step.
func Trace(w io.Writer, t *result.Trace) {
	c := newChart(w, t)
	for _, inst := range t.Start {
		if len(inst.Values) > 0 {
			c.paragraph(inst.Name + " has " + bindings(inst.Values))
		}
	}
	if len(t.Steps) > 0 {
		c.heading()
	}
	for i, st := range t.Steps {
		if t.Loop != nil && *t.Loop == i {
			c.line("", c.rule(), "from here on, the steps repeat for ever")
		}
		c.step(i+1, st)
	}
	if t.Loop != nil && *t.Loop == len(t.Steps) {
		c.line("", c.rule(), "the run stands still here for ever")
	}
	c.paragraph(ending(t))
}

func newChart(w io.Writer, t *result.Trace) *chart {
	c := &chart{w: w}
	for _, inst := range t.Start {
		if slices.ContainsFunc(t.Steps, func(st result.TraceStep) bool { return involves(st, inst.Name) }) {
			c.names = append(c.names, inst.Name)
		}
	}
	// gaps[i] is the room to the right of lifeline i. A label stands in the gap beside its sender.
	gaps := make([]int, len(c.names))
	for i, name := range c.names {
		gaps[i] = length(name) + 2
	}
	for _, st := range t.Steps {
		for _, signal := range st.Sends {
			gap, to := slices.Index(c.names, signal.From), slices.Index(c.names, signal.To)
			if to >= 0 && to < gap {
				gap--
			}
			gaps[gap] = max(gaps[gap], length(signal.Name)+arrowRoom)
		}
	}
	for _, gap := range gaps {
		c.columns = append(c.columns, c.width)
		c.width += gap
	}
	c.textWidth = max(lineWidth-margin-c.width, minTextWidth)
	return c
}

func involves(st result.TraceStep, name string) bool {
	return st.Instance == name || st.Signal != nil && st.Signal.From == name ||
		slices.ContainsFunc(st.Sends, func(s result.Signal) bool { return s.To == name })
}

func (c *chart) blank() []rune { return slices.Repeat([]rune{' '}, c.width) }

func (c *chart) lifelines() []rune {
	drawing := c.blank()
	for _, column := range c.columns {
		drawing[column] = '│'
	}
	return drawing
}

func (c *chart) rule() []rune { return slices.Repeat([]rune{'═'}, c.width) }

func (c *chart) heading() {
	drawing := c.blank()
	for i, name := range c.names {
		copy(drawing[c.columns[i]:], []rune(name))
	}
	c.line("", drawing, "")
}

func (c *chart) step(number int, st result.TraceStep) {
	drawing, mark := c.lifelines(), '●'
	if st.Kind == sim.Lose || st.Fault != "" {
		mark = '✕'
	}
	drawing[c.columns[slices.Index(c.names, st.Instance)]] = mark
	c.line(fmt.Sprint(number), drawing, Event(st))
	for _, signal := range st.Sends {
		c.line("", c.arrow(signal), "  sends "+signal.FromPort+"."+signal.String())
	}
	if text := effects(st); text != "" {
		c.line("", c.lifelines(), "  "+text)
	}
	if st.Fault != "" {
		c.line("", c.lifelines(), fmt.Sprintf("  %s: %s", st.Fault, st.Detail))
	}
}

// arrow draws a signal. One that leaves the system, or returns to its sender, ends beside the sender.
func (c *chart) arrow(signal result.Signal) []rune {
	drawing, label := c.lifelines(), []rune(" "+signal.Name+" ")
	from, head := c.columns[slices.Index(c.names, signal.From)], '▶'
	to := from + len(label) + 4
	if signal.To == "" {
		head = '▷'
	} else if signal.To != signal.From {
		to = c.columns[slices.Index(c.names, signal.To)]
	}
	for i := min(from, to) + 1; i < max(from, to); i++ {
		drawing[i] = '─'
	}
	if from < to {
		drawing[from], drawing[to-1] = '├', head
		copy(drawing[from+2:], label)
	} else {
		drawing[from], drawing[to+1] = '┤', '◀'
		copy(drawing[from-1-len(label):], label)
	}
	return drawing
}

// line writes a line of the chart, and goes on beside bare lifelines if the text is long.
func (c *chart) line(number string, drawing []rune, text string) {
	for _, part := range wrap(text, c.textWidth) {
		fmt.Fprintln(c.w, strings.TrimRight(fmt.Sprintf("%*s  %s %s", margin-2, number, string(drawing), part), " "))
		number, drawing = "", c.lifelines()
	}
}

func (c *chart) paragraph(text string) { Paragraph(c.w, margin, text) }

// Paragraph writes text in lines of readable length.
func Paragraph(w io.Writer, indent int, text string) {
	for _, part := range wrap(text, lineWidth-indent) {
		fmt.Fprintf(w, "%*s%s\n", indent, "", part)
	}
}

// wrap breaks text at spaces, and indents the later lines. Control characters, which a terminal would obey, become spaces.
func wrap(text string, width int) []string {
	line := text[:len(text)-len(strings.TrimLeft(text, " "))]
	var lines []string
	for i, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || unicode.IsControl(r) }) {
		switch {
		case i == 0:
			line += word
		case length(line)+1+length(word) > width:
			lines, line = append(lines, line), "    "+word
		default:
			line += " " + word
		}
	}
	return append(lines, line)
}

func length(text string) int { return utf8.RuneCountInString(text) }
