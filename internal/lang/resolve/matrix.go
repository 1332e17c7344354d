package resolve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/table"
)

// matrix is a state-by-event table as written. Each cell with a transition in it becomes one or more ordinary rows,
// at the cell's own position, so that nothing after the resolver knows of matrices.
type matrix struct {
	source     string
	corner     table.Axes
	header     table.Row
	lines      []table.Row
	columns    []int // those that hold transitions
	statesDown bool
}

// newMatrix joins the two lines of a header that gives the states' numbers above their names.
func newMatrix(t *table.Table, source string) *matrix {
	x := &matrix{source: source, header: t.Header, lines: slices.DeleteFunc(slices.Clone(t.Rows), table.Row.Blank)}
	x.corner, _ = table.AxesOf(t.Header.Cells[0].Text)
	if len(x.lines) == 0 || slices.ContainsFunc(t.Header.Cells[1:], func(c table.Cell) bool { return !isNumber(c.Text) }) {
		return x
	}
	names := x.lines[0]
	corner, isCorner := table.AxesOf(names.Cells[0].Text)
	if !isCorner && names.Cells[0].Text != "" {
		return x
	}
	x.corner = corner
	x.lines = x.lines[1:]
	x.header = table.Row{Pos: names.Pos, Cells: slices.Clone(names.Cells)}
	for i := 1; i < len(names.Cells); i++ {
		x.header.Cells[i] = names.Cells[i].Rewritten(t.Header.Cells[i].Text + " " + names.Cells[i].Text)
	}
	return x
}

// matrices adds the rows of a machine's matrices. All labels are read first, since a cell may name its next state by a
// number that another matrix gives.
func (r *resolver) matrices(m *machine) {
	labels := r.newLabels(m)
	for _, x := range m.section.matrices {
		x.orient(labels)
		for _, label := range x.stateLabels() {
			labels.declareState(cell{Cell: label, header: "State", r: r})
		}
	}
	for _, x := range m.section.matrices {
		r.matrixRows(m, x, labels)
	}
	labels.warnOfUnusedEvents()
}

// orient finds the columns of transitions, and which way the states run: the way on which more of them are named.
func (x *matrix) orient(labels *labels) {
	canonical := table.Canonical(x.header)
	across := 0
	for i := 1; i < len(x.header.Cells); i++ {
		text := x.header.Cells[i].Text
		isRemark := i == canonical.Column("Note") || i == canonical.Column("Clause")
		if text == "" || isRemark && !labels.isDeclared(text) {
			continue
		}
		x.columns = append(x.columns, i)
		if labels.namesState(text) {
			across++
		}
	}
	down := 0
	for _, line := range x.lines {
		if labels.namesState(line.Cells[0].Text) {
			down++
		}
	}
	// Events often share names with states, so it is the share of each axis that counts.
	order := cmp.Compare(down*len(x.columns), across*len(x.lines))
	x.statesDown = order > 0 || order == 0 && x.corner.States && !x.corner.Events
}

func (x *matrix) stateLabels() (labels []table.Cell) {
	if x.statesDown {
		for _, line := range x.lines {
			labels = append(labels, line.Cells[0])
		}
		return labels
	}
	for _, i := range x.columns {
		labels = append(labels, x.header.Cells[i])
	}
	return labels
}

func (r *resolver) matrixRows(m *machine, x *matrix, labels *labels) {
	// Only Clause and Note are looked up by header, so the states and events must not pass for them.
	remarks := table.Canonical(x.header)
	remarks.Cells[0].Text = "Matrix"
	for _, i := range x.columns {
		remarks.Cells[i].Text = "Matrix"
	}
	for _, line := range x.lines {
		w := r.row(table.Matrix, x.source, remarks, line)
		for _, i := range x.columns {
			state, event := x.header.Cells[i], line.Cells[0]
			if x.statesDown {
				state, event = event, state
			}
			from, stateKnown := labels.state(cell{Cell: state, header: "State", r: r})
			inputs := labels.inputs(cell{Cell: event, header: "Event", r: r})
			c := cell{Cell: line.Cells[i], header: "matrix", r: r}
			if c.blank() || !stateKnown {
				continue
			}
			for _, written := range labels.alternatives(c) {
				for _, input := range inputs {
					t := input.joined(written, c)
					t.origin = w.Origin
					t.origin.Pos = c.Pos
					t.state = from
					r.addTransition(m, t)
				}
			}
		}
	}
}

// joined puts together what an event declares and what a cell says. The event's guard and actions come first.
func (event transitionCells) joined(written transitionCells, c cell) transitionCells {
	t := written
	t.input = event.input
	switch {
	case event.guard.blank():
	case written.guard.blank():
		t.guard = event.guard
	case event.guard.is("else") || written.guard.is("else"):
		c.fail(0, "else cannot be joined with another guard; write the condition out, here or in the Event table")
	default:
		t.guard = c.rewritten(fmt.Sprintf("(%s) and (%s)", event.guard.Text, written.guard.Text))
	}
	switch {
	case event.actions.blank() || written.actions.is("ignore") || written.actions.is("save"):
	case written.actions.blank():
		t.actions = event.actions
	default:
		t.actions = c.rewritten(strings.TrimSuffix(event.actions.Text, ";") + "; " + written.actions.Text)
	}
	return t
}

// rewritten returns the cell with a text that was derived from its own.
func (c cell) rewritten(text string) cell {
	c.Cell = c.Rewritten(text)
	return c
}
