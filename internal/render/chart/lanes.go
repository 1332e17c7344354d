package chart

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/text"
)

const (
	// arrowRoom is what an arrow needs besides its label: ├─ label ─▶│
	arrowRoom = 6
	// nameRoom parts the names in the heading.
	nameRoom = 2
	// narrowGap holds an arrow without a label: ├─▶│
	narrowGap = 3
)

// The marks on a lifeline.
const (
	StepMark  = "●"
	FaultMark = "✕"
)

// Arrow is a signal from one lane to another. To is empty if the signal leaves the system.
type Arrow struct {
	From, To, Label string
}

// Lanes draws the lines of a message sequence chart, with a lifeline for each name.
// Every line that it returns is Width columns wide, so that text can stand beside it.
type Lanes struct {
	names   []string
	columns []int // of the lifelines
	width   int
	narrow  bool
}

// narrowLanes leaves no room for labels or names, so that the text beside the chart has to give them.
func narrowLanes(names []string) *Lanes {
	l := &Lanes{names: names, width: narrowGap * len(names), narrow: true}
	for i := range names {
		l.columns = append(l.columns, narrowGap*i)
	}
	return l
}

// headings is Heading, or for narrow lanes a line for each name. Those may be wider than the lanes.
func (l *Lanes) headings() []string {
	if !l.narrow {
		return []string{l.Heading()}
	}
	var lines []string
	for i, name := range l.names {
		lines = append(lines, l.lifelines()[:l.columns[i]].String()+name)
	}
	return lines
}

// NewLanes leaves room for the names and for all the arrows that will be drawn.
func NewLanes(names []string, arrows []Arrow) *Lanes {
	// gaps[i] is the room to the right of lifeline i. A label stands in the gap beside its sender.
	gaps := make([]int, len(names))
	for i, name := range names {
		gaps[i] = text.Width(name) + nameRoom
	}
	for _, a := range arrows {
		gap := slices.Index(names, a.From)
		if to := slices.Index(names, a.To); to >= 0 && to < gap {
			gap--
		}
		gaps[gap] = max(gaps[gap], text.Width(a.Label)+arrowRoom)
	}
	l := &Lanes{names: names}
	for _, gap := range gaps {
		l.columns = append(l.columns, l.width)
		l.width += gap
	}
	return l
}

// Width is the number of columns in each line.
func (l *Lanes) Width() int { return l.width }

// Heading puts each name above its lifeline.
func (l *Lanes) Heading() string {
	line := filled(" ", l.width)
	for i, name := range l.names {
		line.write(l.columns[i], name)
	}
	return line.String()
}

// Lifelines draws a line on which nothing happens.
func (l *Lanes) Lifelines() string { return l.lifelines().String() }

// Rule draws a line across the chart.
func (l *Lanes) Rule() string { return filled("═", l.width).String() }

// Mark draws StepMark or FaultMark on a lifeline.
func (l *Lanes) Mark(name, mark string) string {
	line := l.lifelines()
	line[l.column(name)] = mark
	return line.String()
}

// Arrow draws a signal. One that leaves the system, or returns to its sender, ends beside the sender.
func (l *Lanes) Arrow(a Arrow) string {
	from := l.column(a.From)
	to := from + text.Width(a.Label) + arrowRoom
	if l.narrow {
		to = from + narrowGap
	}
	head := "▶"
	if a.To == "" {
		head = "▷"
	} else if a.To != a.From {
		to = l.column(a.To)
	}
	line := l.lifelines()
	for i := min(from, to) + 1; i < max(from, to); i++ {
		line[i] = "─"
	}
	label := "─ " + a.Label + " "
	tail := " " + a.Label + " ─┤"
	if l.narrow {
		label = ""
		tail = "┤"
	}
	if from < to {
		line.write(from, "├"+label)
		line[to-1] = head
	} else {
		line.write(from+1-text.Width(tail), tail)
		line[to+1] = "◀"
	}
	return line.String()
}

func (l *Lanes) column(name string) int { return l.columns[slices.Index(l.names, name)] }

func (l *Lanes) lifelines() cells {
	line := filled(" ", l.width)
	for _, column := range l.columns {
		line[column] = "│"
	}
	return line
}

// cells is a line with an element for each column. Text that takes several columns is held by the first of them,
// and the others are empty.
type cells []string

func filled(glyph string, width int) cells { return slices.Repeat(cells{glyph}, width) }

func (c cells) write(column int, s string) {
	clear(c[column:][:text.Width(s)])
	c[column] = s + c[column] // text without width covers nothing
}

func (c cells) String() string { return strings.Join(c, "") }
