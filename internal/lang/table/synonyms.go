package table

import (
	"slices"
	"strings"
)

// Published tables have other words for some columns. The keys are in lower case.
var (
	noteSynonyms = map[string]string{
		"notes": "Note", "remark": "Note", "remarks": "Note", "comment": "Note", "comments": "Note", "description": "Note",
	}
	// These hold only in a table that has both a state and an input, since Event and Condition head tables of their own.
	transitionSynonyms = map[string]string{
		"state": "State", "current state": "State", "present state": "State",
		"input": "Input", "event": "Input", "trigger": "Input",
		"condition": "Guard",
		"action":    "Actions", "action(s)": "Actions",
		"next state": "Next", "new state": "Next",
	}
)

func headerKey(c Cell) string {
	const longest = 40 // a longer cell is no header, and need not be looked at
	if len(c.Text) > longest {
		return ""
	}
	return strings.ToLower(c.Line())
}

// Canonical returns a header with each synonym replaced by the language's own word.
func Canonical(header Row) Row {
	meanings := make([]string, len(header.Cells))
	for i, c := range header.Cells {
		meanings[i] = transitionSynonyms[headerKey(c)]
	}
	ofTransitions := slices.Contains(meanings, "State") && slices.Contains(meanings, "Input")
	header.Cells = slices.Clone(header.Cells)
	for i, c := range header.Cells {
		if note := noteSynonyms[headerKey(c)]; note != "" {
			header.Cells[i].Text = note
		} else if ofTransitions && meanings[i] != "" {
			header.Cells[i].Text = meanings[i]
		}
	}
	return header
}
