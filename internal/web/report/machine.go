package report

import (
	"html/template"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/diagram"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/result"
)

type machineView struct {
	*model.Machine
	ID       string
	Text     *written
	Diagram  template.HTML
	Matrices []matrix
	Sheets   []sheetView

	// UsedBy lists the systems that have the machine. Exhaustive says that there are some, all searched to the end.
	UsedBy     []*systemView
	Exhaustive bool
	Fired      []bool // by row
	FiredCount int
}

type sheetView struct {
	Title  string
	Strips []template.HTML
}

func newMachineView(specID string, m *model.Machine, systems []*systemView) *machineView {
	view := &machineView{Machine: m, ID: specID + "-" + m.Name, Fired: make([]bool, len(m.Rows))}
	for _, s := range systems {
		// Each spec has its own copy of an imported machine.
		i := slices.IndexFunc(s.Instances, func(inst *model.Instance) bool { return !inst.Implicit && inst.Machine.Pos == m.Pos })
		if i < 0 {
			continue
		}
		view.Exhaustive = s.Result.Complete && (view.Exhaustive || view.UsedBy == nil)
		view.UsedBy = append(view.UsedBy, s)
		for r, row := range s.Instances[i].Machine.Rows {
			if s.Result.Fired[row] && !view.Fired[r] {
				view.Fired[r] = true
				view.FiredCount++
			}
		}
	}

	if m.Role != model.Observer || len(m.States) > 1 {
		if picture, ok := diagram.States(m, rowLink); ok {
			view.Diagram = page.Figure(picture)
		}
	}
	if m.Role == model.Observer || len(m.States)*len(m.Inputs) > maxCells {
		return view
	}
	view.Matrices = view.matrices()
	for _, sheet := range diagram.Process(m, rowLink) {
		s := sheetView{Title: sheet.Title}
		for _, strip := range sheet.Strips {
			s.Strips = append(s.Strips, page.Figure(strip))
		}
		view.Sheets = append(view.Sheets, s)
	}
	return view
}

// Kind is the machine's role in words.
func (m *machineView) Kind() string {
	return [...]string{model.Product: "machine", model.Environment: "environment", model.Observer: "observer"}[m.Role]
}

// HolesProven reports whether the search showed that no input ever finds itself without a row.
func (m *machineView) HolesProven() bool {
	return m.Exhaustive && !slices.ContainsFunc(m.UsedBy, func(s *systemView) bool {
		return s.Result.Check(string(model.Unexpected)).Verdict != result.Pass
	})
}
