package suite

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

const (
	// maxSteps is the length at which a test takes on no further row, so that its chart stays readable.
	maxSteps = 60
	// lookAround is how many states are tried in looking for a further row.
	lookAround = 150
	// maxClosingSteps bounds the steps that let the last signals arrive.
	maxClosingSteps = 20
)

// extend lengthens the run by whichever wanted row is nearest, while there is one close by.
// It reports whether the test fires any, and they are then no longer wanted.
func (t *Test) extend(wanted rowSet) bool {
	before, steps := len(wanted), t.Run.Steps
	t.Run.Steps = nil
	t.take(wanted, steps...)
	for len(wanted) == before || len(t.Run.Steps) < maxSteps {
		steps := t.nearest(wanted)
		if steps == nil {
			break
		}
		t.take(wanted, steps...)
	}
	for range maxClosingSteps {
		steps := t.Sim.Steps(t.Run.End())
		i := slices.IndexFunc(steps, func(st sim.Step) bool { return st.Kind == sim.Receive && len(st.Faults()) == 0 })
		if i < 0 {
			break
		}
		t.take(wanted, steps[i])
	}
	return len(wanted) < before
}

func (t *Test) take(wanted rowSet, steps ...sim.Step) {
	for _, st := range steps {
		t.Run.Steps = append(t.Run.Steps, st)
		for _, row := range t.rowsOf(st) {
			t.Rows[row] = true
			delete(wanted, row)
		}
	}
}

// rowsOf lists the row that a step runs, and those that save a signal after it.
func (t *Test) rowsOf(st sim.Step) []*model.Row {
	rows := []*model.Row{st.Row}
	for _, save := range t.Sim.Saves(st.Next) {
		rows = append(rows, save.Row)
	}
	return rows
}

// nearest returns the shortest way on from the run's end that fires a wanted row, or nil.
func (t *Test) nearest(wanted rowSet) []sim.Step {
	type visit struct {
		state *sim.State
		way   []sim.Step
	}
	visits, seen := []visit{{state: t.Run.End()}}, map[string]bool{t.Run.End().Key(): true}
	for ; len(visits) > 0; visits = visits[1:] {
		for _, st := range t.Sim.Steps(visits[0].state) {
			if len(st.Faults()) > 0 {
				continue
			}
			if slices.ContainsFunc(t.rowsOf(st), func(row *model.Row) bool { return wanted[row] }) {
				return append(visits[0].way, st)
			}
			if len(seen) >= lookAround {
				continue
			}
			if key := st.Next.Key(); !seen[key] {
				seen[key], visits = true, append(visits, visit{st.Next, slices.Concat(visits[0].way, []sim.Step{st})})
			}
		}
	}
	return nil
}
