package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
	"github.com/sigtab/sigtab/internal/run/sim"
)

const (
	maxCells    = 100_000 // a machine with more states times inputs gets neither matrix nor process diagram
	matrixWidth = 20      // how many states fit across a page
	namedWidth  = 900     // pixels; if the states' names need more, the cells give their numbers
)

// matrix has a column for each of some states, and a line for each input.
type matrix struct {
	Numbered bool
	States   []string
	Lines    []matrixLine
}

type matrixLine struct {
	Input string
	First bool // of its port
	Cells []cell
}

type cell struct {
	Class, Tip string
	Marks      []mark
}

type mark struct {
	Text string
	Row  *model.Row
}

func (m *machineView) matrices() []matrix {
	var all []matrix
	dispatch := model.NewDispatch(m.Machine)
	reached := m.reachedHoles()
	widest := 0
	for _, s := range m.States {
		widest = max(widest, svg.Width(s.Name)+8)
	}
	parts := (len(m.States) + matrixWidth - 1) / matrixWidth
	for states := range slices.Chunk(m.States, (len(m.States)+parts-1)/parts) {
		x := matrix{Numbered: len(m.States)*widest > namedWidth}
		spontaneous, acts := matrixLine{Input: "none", First: true}, false
		for _, s := range states {
			name := s.Name
			if x.Numbered {
				name = fmt.Sprint(s.Index+1, " ", name)
			}
			rows := dispatch.Spontaneous(s.Index)
			x.States, acts = append(x.States, name), acts || len(rows) > 0
			c := x.cell(s, "none", rows)
			if len(rows) > 0 {
				c.Class = "acts"
			}
			spontaneous.Cells = append(spontaneous.Cells, c)
		}
		for i, in := range m.Inputs {
			line := matrixLine{Input: in.String(), First: i == 0 || in.Port != m.Inputs[i-1].Port}
			for _, s := range states {
				rows := dispatch.Candidates(s.Index, in)
				c := x.cell(s, line.Input, rows)
				c.Class = cellClass(rows)
				if reached[[2]int{s.Index, in.Index}] {
					c.Class, c.Marks = "reached", append(c.Marks, mark{Text: "!"})
				}
				line.Cells = append(line.Cells, c)
			}
			x.Lines = append(x.Lines, line)
		}
		if acts {
			x.Lines = append(x.Lines, spontaneous)
		}
		all = append(all, x)
	}
	return all
}

func cellClass(rows []*model.Row) string {
	switch {
	case len(rows) == 0:
		return "hole"
	case !slices.ContainsFunc(rows, func(row *model.Row) bool { return row.Guard == nil }):
		return "guarded"
	case slices.ContainsFunc(rows, func(row *model.Row) bool { return row.Next != nil || len(row.Actions) > 0 }):
		return "acts"
	}
	return "passive"
}

func (x *matrix) cell(state *model.State, input string, rows []*model.Row) cell {
	c := cell{Tip: input + " in " + state.Name}
	for _, row := range rows {
		text := "•"
		switch {
		case row.Save:
			text = "s"
		case row.Next != nil && row.Next != state && x.Numbered:
			text = fmt.Sprint(row.Next.Index + 1)
		case row.Next != nil && row.Next != state:
			text = row.Next.Name
		case len(row.Actions) == 0:
			text = "–"
		}
		if !slices.ContainsFunc(c.Marks, func(m mark) bool { return m.Text == text }) {
			c.Marks = append(c.Marks, mark{text, row})
		}
		c.Tip += "\n" + strings.Join(strings.Fields(short(row.Pos)+" "+row.Text.Guard+" → "+row.Text.Next), " ")
	}
	stays := func(m mark) int { return strings.Index(" •s–", m.Text) }
	slices.SortStableFunc(c.Marks, func(a, b mark) int { return stays(a) - stays(b) })
	return c
}

// reachedHoles gives the state and input at which each system's counterexample to "unexpected" ends.
func (m *machineView) reachedHoles() map[[2]int]bool {
	reached := map[[2]int]bool{}
	for _, s := range m.UsedBy {
		if trace := s.Result.Check(string(model.Unexpected)).Trace; trace != nil {
			if last := lastStep(trace.Run); last.Instance.Machine.Pos == m.Pos {
				reached[[2]int{int(trace.Run.End().Locals[last.Instance.Index][0]), last.Input.Index}] = true
			}
		}
	}
	return reached
}

func lastStep(run *sim.Run) sim.Step { return run.Steps[len(run.Steps)-1] }
