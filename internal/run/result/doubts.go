package result

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Probe is something that must be so for a check's pass to mean anything.
type Probe struct {
	Origin model.Origin // the row to warn at
	// Key tells the row's probes apart, and is the same in every system that has the row.
	Key       string
	Complaint string // what is wrong if it is not Met
	Met       bool
}

// Oversized is a row whose step sends more to a wait queue than fits even when that is empty.
type Oversized struct {
	Queue   model.Queue
	Row     *model.Row
	Signals int
}

// ProbeID names a probe across systems.
type ProbeID struct {
	Place
	Key string `json:"key"`
}

// Doubt is a probe that one system did not meet. It stands unless another system does.
type Doubt struct {
	ProbeID
	Column    int    `json:"column,omitempty"`
	Check     string `json:"check"`
	Complaint string `json:"complaint"`
}

// addProbes passes over what comes from an imported spec with systems, which has its say when that spec is checked.
func (part *Part) addProbes(spec *model.Spec) {
	for _, check := range part.System.Checks {
		for _, probe := range check.Probes {
			id := ProbeID{PlaceOf(probe.Origin.Pos), probe.Key}
			home := probe.Origin.Spec
			switch {
			case probe.Met:
				part.Met = append(part.Met, id)
			case home == spec || home == nil || len(home.Systems) == 0:
				part.Doubts = append(part.Doubts, Doubt{id, probe.Origin.Pos.Column, check.Name, probe.Complaint})
			}
		}
	}
}

// Skip withdraws the warnings that a system which is not being checked might have answered.
func (part *Part) Skip(other *model.System) {
	shared := map[Place]bool{}
	for _, p := range other.Properties {
		shared[PlaceOf(p.Pos)] = true
	}
	for _, l := range other.Links {
		shared[PlaceOf(l.Pos)] = true
	}
	part.Doubts = slices.DeleteFunc(part.Doubts, func(d Doubt) bool { return shared[d.Place] })
}

// standingDoubts warns once for each check and row, of its first probe that no system met.
func standingDoubts(parts []Part) []Warning {
	met := map[ProbeID]bool{}
	for _, part := range parts {
		for _, id := range part.Met {
			met[id] = true
		}
	}
	var standing []Doubt
	first := map[Place]string{} // the key of each row's warning
	systems := map[ProbeID][]string{}
	for _, part := range parts {
		for _, d := range part.Doubts {
			if met[d.ProbeID] {
				continue
			}
			if first[d.Place] == "" {
				first[d.Place] = d.Key
				standing = append(standing, d)
			}
			if !slices.Contains(systems[d.ProbeID], part.System.Name) {
				systems[d.ProbeID] = append(systems[d.ProbeID], part.System.Name)
			}
		}
	}
	var warnings []Warning
	for _, d := range standing {
		where := "system "
		if len(systems[d.ProbeID]) > 1 {
			where = "systems "
		}
		where += strings.Join(systems[d.ProbeID], ", ")
		message := fmt.Sprintf("%s holds for no reason: in %s %s", d.Check, where, d.Complaint)
		if d.Check == string(model.Deadlock) {
			message = fmt.Sprintf("deadlock passes, but in %s %s", where, d.Complaint)
		}
		warnings = append(warnings, Warning{d.Place, d.Column, message})
	}
	return warnings
}

func (o Oversized) warning(sys *model.System) Warning {
	q := o.Queue
	return NewWarning(q.Link.Pos, fmt.Sprintf(
		"in system %s a step of the row at %s can never happen, so what follows it is not checked: it sends %d signals from %s to %s, whose wait queue holds %d",
		sys.Name, o.Row.Pos.Row(), o.Signals, q.From, q.To, q.Link.Capacity))
}
