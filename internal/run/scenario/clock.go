package scenario

import (
	"fmt"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Time is a time from the start of a timed run, such as "1.5s". It is empty in a run without a clock.
type Time string

func timeOf(passed time.Duration) Time { return Time(model.FormatSeconds(passed)) }

// passed takes the units of the tables. It is not ok if the time is empty or cannot be read.
func (t Time) passed() (passed time.Duration, ok bool) {
	passed, err := time.ParseDuration(strings.NewReplacer("min", "m", " ", "").Replace(string(t)))
	return passed, err == nil && passed >= 0
}

func (t Time) problem() string {
	if _, ok := t.passed(); t != "" && !ok {
		return fmt.Sprintf("has the time %.40q; a time is written like 1.5s", t)
	}
	return ""
}

// waitFor returns the state as it is at a saved time. Without a clock or without a time, that is the state itself.
func waitFor(simulator *sim.Sim, state *sim.State, at Time) (*sim.State, error) {
	passed, ok := at.passed()
	if !ok || state == nil || state.Clock == nil {
		return state, nil
	}
	return simulator.Wait(state, passed)
}

// sameTime holds if either step has no time, so that a run carries over when its system gains or loses a clock.
func sameTime(a, b Step) bool {
	first, firstOK := a.At.passed()
	second, secondOK := b.At.passed()
	return !firstOK || !secondOK || first == second
}

// finish lets a run wait for as long as the saved one did after its last step.
func (s *Scenario) finish(simulator *sim.Sim, run *sim.Run) error {
	until, ok := s.Until.passed()
	end := run.Before(len(run.Steps))
	if !ok || end == nil || end.Clock == nil || until <= end.Clock.Now {
		return nil
	}
	if _, err := simulator.Wait(end, until); err != nil {
		return &Divergence{len(run.Steps) + 1, err.Error()}
	}
	run.Until = until
	return nil
}

// lateness finds where a run first leaves a "leads to ... within" unmet for too long.
func lateness(simulator *sim.Sim, run *sim.Run, p *model.Property) (breach Breach, found bool) {
	const notPending = -1
	since := notPending
	for i := 0; i <= len(run.Steps) && run.Before(i) != nil; i++ {
		triggered, _ := simulator.Holds(p.P, run.Before(i))
		met, _ := simulator.Holds(p.Q, run.Before(i))
		switch {
		case met:
			since = notPending
		case triggered && since == notPending:
			since = i
		}
		left := run.EndTime()
		if i < len(run.Steps) {
			left = run.Steps[i].At
		}
		if since != notPending && left-run.Time(since) > *p.Within {
			return Breach{p.Name, i, p.Text, p.ExpectFail}, true
		}
	}
	return breach, false
}
