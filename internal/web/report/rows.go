package report

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/internal/run/result"
)

// rowView is a transition, with what the search and its procedures add to its cells.
type rowView struct {
	*model.Row
	// Anchored is false for the cells of a matrix, whose line has the anchor.
	Anchored bool
	Sends    []string
	// Never is set if complete searches showed that the row does not fire.
	Fired, Never bool
}

// sendings remembers what each procedure can send, since procedures may call each other many times over.
type sendings map[*model.Procedure][]string

// of lists every signal that the actions can send, in any branch and however deep in procedures.
func (s sendings) of(actions []*model.Action) (sends []string) {
	add := func(send string) {
		if !slices.Contains(sends, send) {
			sends = append(sends, send)
		}
	}
	model.WalkActions(actions, func(a *model.Action) {
		switch a.Kind {
		case model.Send:
			add(a.Port.Name + "." + a.Signal.Name)
		case model.Call:
			for _, send := range s.ofProcedure(a.Procedure) {
				add(send)
			}
		}
	})
	return sends
}

func (s sendings) ofProcedure(p *model.Procedure) []string {
	if _, known := s[p]; !known {
		s[p] = s.of(p.Body)
	}
	return s[p]
}

// annotate joins the machine's tables, as they are written, to its rows and procedures.
func (m *machineView) annotate() {
	sends := sendings{}
	rows := map[result.Place][]*rowView{}
	for i, row := range m.Rows {
		place := result.PlaceOf(row.Pos)
		rows[place] = append(rows[place], &rowView{Row: row, Sends: sends.of(row.Actions), Fired: m.Fired[i], Never: !m.Fired[i] && m.Exhaustive})
	}
	procedures := map[result.Place]*model.Procedure{}
	for _, p := range m.Procedures {
		procedures[result.PlaceOf(p.Pos)] = p
	}
	for i := range m.Text.Passages {
		p := &m.Text.Passages[i]
		if p.Table == nil {
			continue
		}
		for j, written := range p.Table.Rows {
			place := result.PlaceOf(written.Pos)
			for n, row := range rows[place] {
				row.Anchored = n == 0 && p.Table.Kind == table.Transitions
				p.Rows = append(p.Rows, row)
			}
			if procedure := procedures[place]; procedure != nil {
				p.Table.Rows[j].Sends = sends.ofProcedure(procedure)
			}
		}
		if p.Table.Kind == table.Transitions {
			p.Table = nil
		}
	}
}
