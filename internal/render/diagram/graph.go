// Package diagram draws machines: as state diagrams in SVG, DOT and Mermaid, and as SDL process diagrams.
package diagram

import (
	"cmp"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Machines returns the machines that a spec declares, then the imported ones that its systems use.
func Machines(spec *model.Spec) []*model.Machine {
	machines := slices.Clone(spec.Machines)
	for _, system := range spec.Systems {
		for _, instance := range system.Instances {
			if !instance.Implicit && !slices.Contains(machines, instance.Machine) {
				machines = append(machines, instance.Machine)
			}
		}
	}
	return machines
}

// cause is a row together with one of its inputs.
type cause struct {
	input string
	row   *model.Row
}

func (c cause) String() string {
	if c.row.Text.Guard == "" {
		return c.input
	}
	return c.input + " [" + c.row.Text.Guard + "]"
}

// transition is every way to get from one state to another in a single step.
type transition struct {
	from, to int
	causes   []cause
}

// transitions leaves out the rows that do nothing, and a row's states where another row takes precedence.
func transitions(m *model.Machine) []transition {
	var all []transition
	dispatch := model.NewDispatch(m)
	for from := range m.States {
		causes := map[int][]cause{}
		add := func(input string, row *model.Row) {
			to := from
			if row.Next != nil {
				to = row.Next.Index
			}
			if c := (cause{input, row}); (to != from || len(row.Actions) > 0) && !slices.Contains(causes[to], c) {
				causes[to] = append(causes[to], c)
			}
		}
		for _, in := range m.Inputs {
			for _, row := range dispatch.Candidates(from, in) {
				if row.AnySignal {
					add("*", row)
				} else {
					add(in.String(), row)
				}
			}
		}
		for _, row := range dispatch.Spontaneous(from) {
			add(row.NoneText(), row)
		}
		for to, list := range causes {
			slices.SortStableFunc(list, func(a, b cause) int { return a.row.Index - b.row.Index })
			all = append(all, transition{from, to, list})
		}
	}
	slices.SortFunc(all, func(a, b transition) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	return all
}
