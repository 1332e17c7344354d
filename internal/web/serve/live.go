package serve

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/diagram"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/web/report"
)

// liveDiagram is the state diagram of the instance that acted last, with its state and its last row marked.
type liveDiagram struct {
	Instance *model.Instance
	State    *model.State
	Picture  template.HTML // empty if the machine is too large to draw
	Marks    template.CSS
}

// newLiveDiagram shows the first product, or else the first machine, until one has acted.
func newLiveDiagram(system *model.System, run *sim.Run) *liveDiagram {
	if len(system.Instances) == 0 {
		return nil
	}
	product := slices.IndexFunc(system.Instances, func(inst *model.Instance) bool { return inst.Machine.Role == model.Product })
	live := &liveDiagram{Instance: system.Instances[max(product, 0)]}
	var fired *model.Row
	for _, st := range run.Steps {
		if !st.Kind.IsLinkFault() {
			live.Instance = st.Instance
			fired = st.Row
		}
	}
	m := live.Instance.Machine
	state := m.States[run.End().Locals[live.Instance.Index][0]]
	live.State = state
	link := func(row *model.Row) string {
		if row == fired {
			return "/?fired#" + report.Anchor(row.Pos) // the style sheet knows the row by its link
		}
		return "/#" + report.Anchor(row.Pos)
	}
	if picture, ok := diagram.States(m, link); ok {
		live.Picture = page.Figure(picture)
	}
	live.Marks = template.CSS(fmt.Sprintf("#diagram .node.s%d .shape { fill: #ffd84d; stroke-width: 2px; }", state.Index))
	return live
}

// rowGroup lists the rows of an instance that the simulator can run until.
type rowGroup struct {
	Instance string
	Rows     []rowChoice
}

type rowChoice struct{ Key, Text string }

// Goals lists the rows that take a step.
func (v *simulation) Goals() (groups []rowGroup) {
	const longest = 90
	for _, inst := range v.System.Instances {
		if inst.Machine.Role == model.Observer {
			continue
		}
		group := rowGroup{Instance: inst.Name}
		for _, row := range inst.Machine.Rows {
			cells := slices.DeleteFunc([]string{row.Text.State, row.Text.Input, row.Text.Guard}, func(cell string) bool { return cell == "" })
			if !row.Save {
				group.Rows = append(group.Rows, rowChoice{rowKey(inst, row), fmt.Sprintf("%d: %.*s", row.Pos.Line, longest, strings.Join(cells, " | "))})
			}
		}
		groups = append(groups, group)
	}
	return groups
}
