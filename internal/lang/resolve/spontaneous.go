package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// nameRow gives a none row the name that follows "none" in its Input cell.
func (m *machine) nameRow(t *model.Row, c cell, name syntax.Name) {
	if m.timers.entries[name.Text] != nil {
		c.fail(name.At, name.Text+" is a timer: none must stand alone, or with a name for its row")
		return
	}
	member, _ := c.member(name)
	t.Name = strings.NewReplacer("[", "_", "-", "minus", "]", "").Replace(member.Text)
}

// checkRowNames refuses none rows whose signals Go could tell apart only by their order.
func (r *resolver) checkRowNames(m *machine) {
	seen := map[string]*model.Row{}
	for _, row := range m.Rows {
		if !row.Spontaneous {
			continue
		}
		key := strings.ToLower(strings.ReplaceAll(row.SignalName(), "_", ""))
		if earlier := seen[key]; earlier != nil {
			r.diags.Add(row.Pos, fmt.Sprintf("this none row is called %s, and the one at %s is called %s; they must differ in more than case and underscores",
				row.SignalName(), earlier.Pos.Row(), earlier.SignalName()))
		}
		seen[key] = row
	}
}

// warnSpontaneous points out what a product's none rows ask of the program that runs it.
func (r *resolver) warnSpontaneous(m *model.Machine) {
	if m.Role != model.Product {
		return
	}
	for _, row := range m.Rows {
		if !row.Spontaneous {
			continue
		}
		if row.Name == "" {
			r.diags.Warn(row.Pos, fmt.Sprintf("this none row of the product %s has no name, so its signal %s changes meaning when a row is inserted above it; write none NAME, or none %[2]s to keep this one",
				m.Name, row.SignalName()))
		}
		if i := slices.IndexFunc(row.States, func(s *model.State) bool { return !s.Rest }); i >= 0 {
			r.diags.Warn(row.Pos, fmt.Sprintf("the product %s has a none row in %s, which is not a Rest state: the checker assumes that it runs, but no host runs it, so your program must drive it",
				m.Name, row.States[i].Name))
		}
	}
}
