package result

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// Part is one system's share of a report. It is all that a shard needs to pass on.
type Part struct {
	System *System `json:"system"`
	// Idle has a warning for each row that did not fire here. It stands unless the row is among some part's Busy.
	Idle []Warning  `json:"idle,omitempty"`
	Busy []RowPlace `json:"busy,omitempty"`
	// Likewise, one of the Doubts stands unless its probe is among some part's Met.
	Doubts []Doubt   `json:"doubts,omitempty"`
	Met    []ProbeID `json:"met,omitempty"`
	// Coverage has an entry for each of the spec's own product machines that the system has.
	Coverage []Coverage `json:"coverage,omitempty"`
	// Warnings stand whatever the other parts show.
	Warnings []Warning `json:"warnings,omitempty"`
}

// RowPlace tells a row from the others of its line, since each cell of a matrix is a row.
type RowPlace struct {
	Place
	Column int `json:"column,omitempty"`
}

// NewPart looks at the rows of the spec's own machines. It passes over observers, whose rows for misbehaviour
// should not fire. After an incomplete search, any row may yet fire.
func NewPart(spec *model.Spec, sys *model.System, checked *System) Part {
	markBounded(sys, checked)
	part := Part{System: checked}
	part.addProbes(spec)
	for _, step := range checked.Oversized {
		part.Warnings = append(part.Warnings, step.warning(sys))
	}
	for _, m := range spec.Machines {
		if m.Role == model.Observer || !slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool { return inst.Machine == m }) {
			continue
		}
		if m.Role == model.Product {
			part.Coverage = append(part.Coverage, newCoverage(spec, m, checked))
		}
		for _, row := range m.Rows {
			if checked.Fired[row] || !checked.Complete {
				part.Busy = append(part.Busy, RowPlace{PlaceOf(row.Pos), row.Pos.Column})
			} else {
				part.Idle = append(part.Idle, NewWarning(row.Pos, fmt.Sprintf("this row of %s never fires (%s)", m.Name, firstCells(row))))
			}
		}
	}
	return part
}

// firstCells gives enough of a row to tell it from its neighbours.
func firstCells(row *model.Row) string {
	text := row.Text.State + " | " + row.Text.Input
	if row.Guard != nil || row.Else {
		text += " | " + row.Text.Guard
	}
	return text
}

// NewReport sums up the results for all systems of the specs, which must be in the specs' order.
func NewReport(specs []*model.Spec, systems []*System) *Report {
	var parts []Part
	for _, spec := range specs {
		for _, sys := range spec.Systems {
			parts = append(parts, NewPart(spec, sys, systems[len(parts)]))
		}
	}
	return Join(parts)
}

// Join makes a report of its parts. It warns of claims that hold for no reason, and of rows that never fired.
func Join(parts []Part) *Report {
	r := &Report{Outcome: Pass, Systems: []*System{}, Warnings: []Warning{}, Bounded: Bounded{By: map[Restriction]int{}}}
	settled := map[RowPlace]bool{}
	for _, part := range parts {
		sys := part.System
		r.Systems, r.Outcome = append(r.Systems, sys), Worst(r.Outcome, sys.Outcome())
		r.Bounded.add(sys)
		r.Warnings = append(r.Warnings, part.Warnings...)
		for _, place := range part.Busy {
			settled[place] = true
		}
	}
	r.Unoffered = neverOffered(parts)
	r.Warnings = append(r.Warnings, standingDoubts(parts)...)
	for _, part := range parts {
		for _, idle := range part.Idle {
			place := RowPlace{idle.Place, idle.Column}
			if !settled[place] {
				settled[place] = true
				r.Warnings = append(r.Warnings, idle)
			}
		}
	}
	return r
}

// NewWarning returns a warning at a position.
func NewWarning(pos diag.Pos, message string) Warning {
	return Warning{PlaceOf(pos), pos.Column, message}
}

// Warn adds a warning.
func (r *Report) Warn(pos diag.Pos, message string) {
	r.Warnings = append(r.Warnings, NewWarning(pos, message))
}

// Diagnostic returns the warning in the form in which the tables' reader gives its own.
func (w Warning) Diagnostic() diag.Diagnostic {
	pos := w.Pos()
	pos.Column = w.Column
	return diag.Diagnostic{Pos: pos, Warning: true, Message: w.Message}
}
