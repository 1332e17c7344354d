package model

import (
	"strconv"
	"strings"
)

// Faults writes the link's faults as a table would.
func (l *Link) Faults() string {
	var faults []string
	if l.Lossy {
		faults = append(faults, withBudget("loss", l.Losses))
	}
	if l.Reorders {
		faults = append(faults, "reorder")
	}
	if l.Duplicates {
		faults = append(faults, withBudget("duplicate", l.Copies))
	}
	return strings.Join(faults, ", ")
}

func withBudget(fault string, budget int) string {
	if budget == 0 {
		return fault
	}
	return fault + " " + strconv.Itoa(budget)
}
