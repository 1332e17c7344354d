package timed

import (
	"errors"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/run/sim"
)

// stage is a state of a run that has no times yet, with the step that leaves it, if there is one.
type stage struct {
	ranges  []clockRange
	urgent  []int32
	awaited int32
	from    []int32 // nil if no state follows
}

// stagesOf returns one for each step of a run, and one for the state that it ends in. Only the steps that count are
// bound by time.
func stagesOf(plain *sim.Sim, run *sim.Run, counts func(*sim.Step) bool) []stage {
	var stages []stage
	ranges := []clockRange{{}}
	for i := 0; i <= len(run.Steps) && run.Before(i) != nil; i++ {
		state := run.Before(i)
		now := stage{ranges: ranges}
		for _, st := range plain.Steps(state) {
			if clock := clockOf(plain.Awaited(state, &st)); clock != 0 && counts(&st) {
				now.urgent = append(now.urgent, clock)
			}
		}
		if i < len(run.Steps) {
			st := &run.Steps[i]
			if counts(st) {
				now.awaited = clockOf(plain.Awaited(state, st))
			}
			if st.Next != nil {
				now.from, ranges = carry(nil, nil, ranges, plain.AppendSources(nil, state, st))
			}
		}
		stages = append(stages, now)
	}
	return stages
}

// interval asks that at least some time passes between entering one stage and leaving another.
type interval struct {
	enter, leave int
	least        int64
}

// choice is one way to have come through some stages: whether time may pass in the last, and in those before.
// It may not where something is overdue.
type choice struct {
	profile profile
	waits   bool
	earlier *choice
}

// chooseWaits says for each stage whether time may pass in it, so that times exist for the whole run.
// If there are none, it returns nil and the first stage that cannot be left.
func chooseWaits(stages []stage, asked interval) (waits []bool, stuck int) {
	stopwatch := clockRange{least: asked.least, most: neverDue}
	var entered, left, late zone
	var settled arrivals
	entered.begin(2)
	choices := enter(nil, nil, &settled, &entered, &stages[0], stopwatch)
	for i, now := range stages {
		ranges := append(slices.Clip(now.ranges), stopwatch)
		watch := len(now.ranges)
		least := now.ranges[now.awaited].least
		var next []*choice
		for _, c := range choices {
			left.unfold(c.profile, ranges)
			leaving := &left
			if i == asked.leave {
				if left.oldest(watch) < asked.least {
					continue
				}
				late.follow(&left, watch, asked.least, sameClocks(len(ranges)))
				leaving = &late
			}
			if leaving.oldest(int(now.awaited)) < least {
				continue
			}
			if i == len(stages)-1 {
				return c.waitsSoFar(), 0
			}
			from := append(slices.Clip(now.from), int32(watch))
			if i < asked.enter {
				from[len(from)-1] = 0
			}
			entered.follow(leaving, int(now.awaited), least, from)
			next = enter(next, c, &settled, &entered, &stages[i+1], stopwatch)
		}
		if len(next) == 0 {
			return nil, i
		}
		choices = next
	}
	return nil, len(stages)
}

// enter adds the ways of being in a stage to the choices, and keeps only those that no other covers.
func enter(choices []*choice, earlier *choice, settled *arrivals, entered *zone, now *stage, stopwatch clockRange) []*choice {
	patient, immediate := settled.settle(entered, now.urgent, append(slices.Clip(now.ranges), stopwatch))
	for _, c := range []choice{{patient, true, earlier}, {immediate, false, earlier}} {
		if c.profile == nil || slices.ContainsFunc(choices, func(other *choice) bool { return other.profile.covers(c.profile) }) {
			continue
		}
		c.profile = slices.Clone(c.profile)
		choices = slices.DeleteFunc(choices, func(other *choice) bool { return c.profile.covers(other.profile) })
		choices = append(choices, &c)
	}
	return choices
}

func (c *choice) waitsSoFar() []bool {
	var waits []bool
	for ; c != nil; c = c.earlier {
		waits = append(waits, c.waits)
	}
	slices.Reverse(waits)
	return waits
}

func sameClocks(count int) []int32 {
	from := make([]int32, count)
	for clock := range from {
		from[clock] = int32(clock)
	}
	return from
}

var errNoTimes = errors.New("no times fit the run")

// schedule returns the earliest time at which each stage can be left.
func schedule(stages []stage, asked interval) ([]time.Duration, error) {
	waits, _ := chooseWaits(stages, asked)
	if waits == nil {
		return nil, errNoTimes
	}
	// Stage i is entered at moment i and left at moment i+1. Each rule puts one moment at least some time after another.
	type rule struct {
		later, earlier int
		gap            int64
	}
	rules := []rule{{asked.leave + 1, asked.enter, asked.least}}
	begun := []int{0} // by clock: a moment
	for i, now := range stages {
		rules = append(rules, rule{i + 1, i, 0}, rule{i + 1, begun[now.awaited], now.ranges[now.awaited].least})
		if waits[i] {
			for _, clock := range now.urgent {
				rules = append(rules, rule{begun[clock], i + 1, -now.ranges[clock].most})
			}
		} else {
			rules = append(rules, rule{i, i + 1, 0})
		}
		begun[0] = i + 1
		next := make([]int, len(now.from))
		for clock, source := range now.from {
			next[clock] = begun[source]
		}
		begun = next
	}

	moments := make([]time.Duration, len(stages)+1)
	for range len(moments) + 1 {
		settled := true
		for _, r := range rules {
			if earliest := moments[r.earlier] + time.Duration(r.gap); earliest > moments[r.later] {
				if earliest > sim.Latest {
					return nil, errors.New("the run takes more than 290 years")
				}
				moments[r.later] = earliest
				settled = false
			}
		}
		if settled {
			return moments[1:], nil
		}
		slices.Reverse(rules) // so that a chain of deadlines, which runs backwards, also needs one pass only
	}
	return nil, errNoTimes
}

// tick returns the longest duration of which every bound of the stages, and one more, is a multiple.
// If some time can pass, then a whole tick can.
func tick(stages []stage, also int64) int64 {
	divisor := also
	for _, now := range stages {
		for _, r := range now.ranges {
			divisor = gcd(gcd(divisor, r.least), r.most)
		}
	}
	if divisor == 0 {
		return int64(time.Second)
	}
	return divisor
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
