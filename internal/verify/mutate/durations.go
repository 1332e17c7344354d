package mutate

import (
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// The edits in this file change how long timers run, which only a timed system can notice.

// retiming makes each start of a timer run for a wrong time.
type retiming struct {
	timer *model.Timer
	// wrong is given the timer's range, or the one duration that the start names.
	wrong func(model.Span) time.Duration
}

func rangeOf(t *model.Timer) model.Span { return model.Span{Least: t.Min, Most: t.Max} }

func isTimed(spec *model.Spec, m *model.Machine) bool {
	return slices.ContainsFunc(spec.Systems, func(sys *model.System) bool {
		return sys.Timed && slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool { return inst.Machine == m })
	})
}

// wrongDurations gives each timer the next smaller unit and the next larger, and swaps it with the one below it.
// Of a wrong range it takes the end that is further from the right one.
func (g *generator) wrongDurations() {
	timers := g.machine.Timers
	for i, t := range timers {
		g.origin = t.Origin
		g.where = "timer " + t.Name
		down, up := unitSteps(t.Min)
		shorter := func(s model.Span) time.Duration { return max(s.Least/down, 1) }
		longer := func(s model.Span) time.Duration { return min(s.Most, model.LongestTimed/up) * up }
		g.add(fmt.Sprintf("take the wrong unit: %d times too short", int64(down)), edit{retimings: []retiming{{t, shorter}}})
		g.add(fmt.Sprintf("take the wrong unit: %d times too long", int64(up)), edit{retimings: []retiming{{t, longer}}})
		if i+1 == len(timers) {
			break
		}
		other := timers[i+1]
		if t.Max < other.Min || other.Max < t.Min {
			g.add("swap its duration with that of "+other.Name, edit{retimings: []retiming{borrow(t, other), borrow(other, t)}})
		}
	}
}

// unitSteps returns how much smaller the unit below that of a duration is, and how much larger the one above.
func unitSteps(d time.Duration) (down, up time.Duration) {
	switch {
	case d < time.Second:
		return 1000, 1000
	case d <= time.Minute || d%time.Minute != 0:
		return 1000, 60
	}
	return 60, 60
}

func borrow(t, from *model.Timer) retiming {
	duration := from.Min
	if from.Max > t.Max {
		duration = from.Max
	}
	return retiming{t, func(model.Span) time.Duration { return duration }}
}

// retime puts the wrong durations into what a step did.
func retime(retimings []retiming, out *step.Outcome) {
	for i, change := range out.Timers {
		for _, r := range retimings {
			if !change.Start || change.Timer != r.timer {
				continue
			}
			right := rangeOf(r.timer)
			if change.Duration != 0 {
				right = model.Span{Least: change.Duration, Most: change.Duration}
			}
			out.Timers[i].Duration = r.wrong(right)
		}
	}
}
