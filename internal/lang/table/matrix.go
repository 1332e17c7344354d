package table

import (
	"slices"
	"strings"
	"unicode"
)

// Axes is what the corner cell of a state-by-event matrix names: states, events or both.
type Axes struct{ States, Events bool }

// AxesOf reads a corner such as "Event", "States" or "State \ Event". It reports false for any other text.
func AxesOf(corner string) (Axes, bool) {
	var axes Axes
	for _, word := range strings.FieldsFunc(strings.ToLower(corner), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		switch word {
		case "state", "states":
			axes.States = true
		case "event", "events", "input", "inputs":
			axes.Events = true
		case "current", "present":
		default:
			return Axes{}, false
		}
	}
	return axes, axes.States || axes.Events
}

// isMatrix reports whether a header that is no other kind's is a matrix's: a corner, and then states or events.
// Where half of the columns read as headers of the language, it is taken for a slip in another kind of table.
func isMatrix(header Row) bool {
	_, named := AxesOf(header.Cells[0].Text)
	if !named && header.Cells[0].Text != "" {
		return false
	}
	labels, headers := 0, 0
	for i, c := range respelt(Canonical(header)).Cells {
		switch {
		case i == 0 || header.Cells[i].Text == "" || strings.EqualFold(c.Text, "Clause") || strings.EqualFold(c.Text, "Note"):
		case transitionSynonyms[headerKey(header.Cells[i])] != "" || isHeaderOfMachine(c.Text):
			headers++
		case !named && c.Text != "" && strings.EqualFold(c.Text, header.Cells[i].Text):
			headers++ // any kind of table may begin with an unused column
		default:
			labels++
		}
	}
	return labels > headers
}

func isHeaderOfMachine(text string) bool {
	known := slices.Concat(States.Optional, Transitions.Required, Transitions.Optional)
	return slices.ContainsFunc(known, func(h string) bool { return strings.EqualFold(h, text) })
}
