package result

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/gen/diag"
	"github.com/sigtab/sigtab/internal/gen/model"
)

// NewReport sums up the results for all systems of the specs, which must be in the specs' order.
// It warns of claims that hold for no reason, and of rows that never fired.
func NewReport(specs []*model.Spec, systems []*System) *Report {
	r := &Report{Outcome: Pass, Systems: append([]*System{}, systems...), Warnings: []Warning{}}
	for _, spec := range specs {
		own := systems[:len(spec.Systems)]
		systems = systems[len(own):]
		for _, sys := range own {
			r.Outcome = Worst(r.Outcome, sys.Outcome())
			for _, check := range sys.Checks {
				if check.Vacuous {
					r.Warn(check.Pos(), fmt.Sprintf("%s holds for no reason: in system %s its left side is never true", check.Name, sys.Name))
				}
			}
		}
		for _, idle := range IdleRows(spec, own) {
			r.Warn(idle.Row.Pos, fmt.Sprintf("this row of %s never fires (%s | %s)", idle.Machine.Name, idle.Row.Text.State, idle.Row.Text.Input))
		}
	}
	return r
}

// Warn adds a warning.
func (r *Report) Warn(pos diag.Pos, message string) {
	r.Warnings = append(r.Warnings, Warning{PlaceOf(pos), pos.Column, message})
}

// Diagnostic returns the warning in the form in which the tables' reader gives its own.
func (w Warning) Diagnostic() diag.Diagnostic {
	pos := w.Pos()
	pos.Column = w.Column
	return diag.Diagnostic{Pos: pos, Warning: true, Message: w.Message}
}

// IdleRow is a row that no step used.
type IdleRow struct {
	Machine *model.Machine
	Row     *model.Row
}

// IdleRows returns the rows of the spec's own machines that fired in none of its systems, whose results are given.
// It passes over observers, whose rows for misbehaviour should not fire, and machines with no complete search.
func IdleRows(spec *model.Spec, systems []*System) []IdleRow {
	fired, used, unsure := map[*model.Row]bool{}, map[*model.Machine]bool{}, map[*model.Machine]bool{}
	for i, sys := range spec.Systems {
		for _, inst := range sys.Instances {
			used[inst.Machine] = true
			unsure[inst.Machine] = unsure[inst.Machine] || !systems[i].Complete
		}
		for row := range systems[i].Fired {
			fired[row] = true
		}
	}
	var idle []IdleRow
	for _, m := range spec.Machines {
		for _, row := range m.Rows {
			if m.Role != model.Observer && used[m] && !unsure[m] && !fired[row] {
				idle = append(idle, IdleRow{m, row})
			}
		}
	}
	return idle
}
