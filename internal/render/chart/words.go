package chart

import (
	"fmt"
	"math/big"
	"path/filepath"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Event says who took a step, on what, and by which row.
func Event(st result.TraceStep) string {
	var text string
	switch st.Kind {
	case sim.Lose:
		return fmt.Sprintf("%s is lost between %s and %s", st.Signal, st.Signal.From, st.Instance)
	case sim.Duplicate:
		return fmt.Sprintf("%s is duplicated between %s and %s", st.Signal, st.Signal.From, st.Instance)
	case sim.Receive:
		text = fmt.Sprintf("%s takes %s.%s", st.Instance, st.Signal.ToPort, st.Signal.Name)
	case sim.Expire:
		text = fmt.Sprintf("%s expires at %s", st.Timer, st.Instance)
	case sim.Spontaneous:
		text = st.Instance + " acts"
	}
	if st.To == "" || st.To == st.From {
		text += " in " + st.From
	} else {
		text += ": " + st.From + " → " + st.To
	}
	// A chart has little room, and the files of one spec have different names.
	if st.File != "" {
		st.File = filepath.Base(st.File)
	}
	return text + Source(st.Place, st.Clause)
}

// Source refers to a row and its clause.
func Source(place result.Place, clause string) string {
	switch {
	case place.File == "":
		return ""
	case clause == "":
		return " [" + place.Pos().Row() + "]"
	}
	return " [" + place.Pos().Row() + ", §" + clause + "]"
}

// effects lists a step's changes to timers, variables and observers.
func effects(st result.TraceStep) string {
	var parts []string
	for _, t := range st.Timers {
		if t.Started {
			parts = append(parts, "starts "+t.String())
		} else {
			parts = append(parts, "stops "+t.Timer)
		}
	}
	for _, c := range st.Changes {
		name := c.Name
		if c.Instance != st.Instance {
			name = strings.TrimSuffix(c.Instance+"."+c.Name, ".")
		}
		parts = append(parts, fmt.Sprintf("%s: %s → %s", name, c.From, c.To))
	}
	return strings.Join(parts, "; ")
}

func bindings(values []result.Binding) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = v.Name + " = " + v.Value
	}
	return strings.Join(parts, ", ")
}

// ending says where the machines are when the run ends.
func ending(t *result.Trace) string {
	var parts []string
	for _, inst := range t.End {
		if inst.Observer {
			continue
		}
		part := inst.Name + " in " + inst.State
		if len(inst.Timers) > 0 {
			part += " with " + strings.Join(inst.Timers, " and ") + " running"
		}
		parts = append(parts, part)
	}
	for _, signal := range t.Queued {
		parts = append(parts, signal.Name+" on its way to "+signal.To)
	}
	return "End: " + strings.Join(parts, "; ") + "."
}

// Count writes a number with its noun, as in "1 state" and "1,005 states".
func Count[N int | uint64 | *big.Int](n N, noun string) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if digits == "1" {
		return digits + " " + noun
	}
	return digits + " " + noun + "s"
}
