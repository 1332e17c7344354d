package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
)

const (
	labelLines = 4
	guardWidth = 150 // of an input with its guard; a longer guard is left to the tip
	noteWidth  = 330
)

// phrase is a piece of a label, at its place within it.
type phrase struct {
	text string
	svg.Group
	at svg.Point
}

// below adds a phrase on a line of its own.
func below(text []phrase, p phrase) []phrase {
	_, p.at.Y = size(text)
	return append(text, p)
}

func size(text []phrase) (width, height int) {
	for _, p := range text {
		width, height = max(width, p.at.X+svg.Width(p.text)), p.at.Y+svg.LineHeight
	}
	return width, height
}

func (d *stateDiagram) write(text []phrase, at svg.Point) {
	for _, p := range text {
		d.canvas.In(p.Group, func() { d.canvas.Text("", svg.Point{X: at.X + p.at.X, Y: at.Y + p.at.Y}, p.text) })
	}
}

// input names the input that some causes share.
func input(same []cause, link Linker) phrase {
	return phrase{text: same[0].input, Group: svg.Group{Link: link(same[0].row), Tip: describe(same)}}
}

// label has a line for each of an arrow's inputs, up to a limit.
func label(causes []cause, link Linker) []phrase {
	var text []phrase
	inputs := byInput(causes)
	for i, same := range inputs {
		if i == labelLines-1 && len(inputs) > labelLines {
			more := svg.Group{Class: "faint", Tip: describe(slices.Concat(inputs[i:]...))}
			return below(text, phrase{text: fmt.Sprintf("and %d more", len(inputs)-i), Group: more})
		}
		p := input(same, link)
		if len(same) == 1 && !same[0].row.Else && svg.Width(same[0].String()) <= guardWidth {
			p.text = same[0].String()
		} else if same[0].row.Text.Guard != "" {
			p.text += " […]"
		}
		text = below(text, p)
	}
	return text
}

// note lists the ways into a state that have no arrow.
func (d *stateDiagram) note(groups []sharedCauses) []phrase {
	const indent = 10
	var text []phrase
	for _, g := range groups {
		for _, heading := range svg.Wrap(stateList(d.machine, g.from), noteWidth) {
			text = below(text, phrase{text: heading, Group: svg.Group{Class: "faint italic"}})
		}
		inputs := byInput(g.causes)
		for i, same := range inputs {
			p, last := input(same, d.link), text[len(text)-1]
			if i < len(inputs)-1 {
				p.text += ","
			}
			p.at = svg.Point{X: last.at.X + svg.Width(last.text+" "), Y: last.at.Y}
			if i == 0 || p.at.X+svg.Width(p.text) > noteWidth {
				p.at = svg.Point{X: indent, Y: last.at.Y + svg.LineHeight}
			}
			text = append(text, p)
		}
	}
	return text
}

func byInput(causes []cause) [][]cause {
	var groups [][]cause
	for _, c := range causes {
		if i := slices.IndexFunc(groups, func(g []cause) bool { return g[0].input == c.input }); i >= 0 {
			groups[i] = append(groups[i], c)
		} else {
			groups = append(groups, []cause{c})
		}
	}
	return groups
}

func describe(causes []cause) string {
	var lines []string
	for _, c := range causes {
		lines = append(lines, strings.TrimSuffix(c.String()+" / "+c.row.Text.Actions, " / "))
	}
	return strings.Join(lines, "\n")
}

func stateNames(m *model.Machine, states []int) (in, out []string) {
	for s, state := range m.States {
		if slices.Contains(states, s) {
			in = append(in, state.Name)
		} else {
			out = append(out, state.Name)
		}
	}
	return in, out
}

func stateList(m *model.Machine, states []int) string {
	in, out := stateNames(m, states)
	if len(out) < len(in) {
		return "from all but " + strings.Join(out, ", ")
	}
	return "from " + strings.Join(in, ", ")
}
