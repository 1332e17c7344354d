package timed

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// mostClocks keeps a mere remark from costing more than the search: the work grows with the cube of the clocks.
const mostClocks = 100

// MarkUntimely says, in each trace of a system that was searched without time, if the timers' durations rule it out.
// Links are allowed any delay.
func MarkUntimely(ctx context.Context, sys *model.System, supplier step.Supplier, checked *result.System) {
	anytime := *sys
	anytime.QuietTimers = false
	for _, check := range checked.Checks {
		if check.Trace == nil || !slices.ContainsFunc(check.Trace.Run.Steps, func(st sim.Step) bool { return isExpiry(&st) }) {
			continue
		}
		plain := sim.New(&anytime, supplier).Until(func() bool { return ctx.Err() != nil })
		remark := untimely(plain, check.Trace.Run)
		if ctx.Err() != nil {
			return
		}
		check.Trace.Untimely = remark
	}
}

func isExpiry(st *sim.Step) bool { return st.Kind == sim.Expire }

func untimely(plain *sim.Sim, run *sim.Run) string {
	stages := stagesOf(plain, run, isExpiry)
	for _, now := range stages {
		tooLong := slices.ContainsFunc(now.ranges, func(r clockRange) bool { return r.most > int64(model.LongestTimed) })
		if tooLong || len(now.ranges) > mostClocks {
			return ""
		}
	}
	waits, stuck := chooseWaits(stages, interval{})
	if waits != nil {
		return ""
	}
	st := run.Steps[stuck]
	least := stages[stuck].ranges[stages[stuck].awaited].least
	return fmt.Sprintf("The timers' durations rule this run out: %s of %s runs for at least %s, so another timer would expire before step %d. "+
		"This search ignores durations; set `timers = timed` for one that keeps to them.",
		st.Input.Timer.Name, st.Instance.Name, model.FormatDuration(time.Duration(least)), stuck+1)
}
