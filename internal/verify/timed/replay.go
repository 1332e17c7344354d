package timed

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// lead is a run as a search proposes it, without times. A step is its position among those that sim lists.
type lead struct {
	start  int32 // among the initial states
	steps  []int32
	faulty *int32 // one more step, which fails a built-in check
	// A counterexample to "leads to" has P after trigger steps. If it is endless, loop follows for ever, or if that
	// is empty, nothing does.
	trigger int
	endless bool
	loop    []int32
}

func leadTo(n *node) lead {
	var l lead
	afterTrigger := 0
	for ; n.parent != nil; n = n.parent {
		if n.step == adopted {
			afterTrigger = len(l.steps)
		} else {
			l.steps = append(l.steps, n.step)
		}
	}
	slices.Reverse(l.steps)
	l.start = n.step
	l.trigger = len(l.steps) - afterTrigger
	return l
}

var errNotShown = errors.New("the run does not show it")

// replay gives a lead its times, and has the plain stepper take it with them.
// Only if that shows what it should does the check get its trace.
func (s *search) replay(l lead, e engine.Evidence) error {
	var run *sim.Run
	var err error
	switch {
	case l.endless:
		run, err = s.timeEndless(l)
		if err == nil {
			e.Check.Reason, err = confirmEndless(s.plain, run, e.Property, l.trigger, len(l.steps))
		}
	case e.Broken == nil && e.Property != nil && e.Property.Kind == model.LeadsTo:
		run, err = s.timeLate(l, *e.Property.Within)
		if err == nil {
			e.Check.Reason, err = confirmLate(s.plain, run, e.Property, l.trigger)
		}
	default:
		run, err = s.timeFinite(l)
		if err == nil {
			e.Check.Reason, err = engine.Confirm(s.plain, run, e)
		}
	}
	if err != nil {
		return err
	}
	e.Check.Trace = result.Describe(s.plain, run)
	if l.endless {
		e.Check.Trace.Loop = new(len(l.steps))
	}
	return nil
}

// walk takes steps from an initial state without a clock.
func (s *search) walk(start int32, steps []int32) (*sim.Run, []stage, error) {
	run := &sim.Run{Start: s.starts[start]}
	for _, position := range steps {
		possible := s.plain.Steps(run.End())
		if int(position) >= len(possible) {
			return nil, nil, fmt.Errorf("step %d is not possible", len(run.Steps)+1)
		}
		run.Steps = append(run.Steps, possible[position])
	}
	return run, stagesOf(s.plain, run, func(*sim.Step) bool { return true }), nil
}

// perform takes the steps of a run again, with a clock. The run waits at its end for as long as it is asked to.
func (s *search) perform(untimed *sim.Run, stages []stage, asked interval) (*sim.Run, error) {
	times, err := schedule(stages, asked)
	if err != nil {
		return nil, err
	}
	start := *untimed.Start
	start.Clock = &sim.Clock{}
	run := &sim.Run{Start: &start}
	for i, st := range untimed.Steps {
		taken, err := s.plain.TakeAt(run.End(), st, times[i])
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
		run.Steps = append(run.Steps, taken)
	}
	if until := times[len(times)-1]; until > run.EndTime() {
		run.Until = until
		_, err = s.plain.Wait(run.End(), until)
	}
	return run, err
}

// timeFinite leaves out the faulty step, which engine.Confirm looks for, but chooses times that allow it.
func (s *search) timeFinite(l lead) (*sim.Run, error) {
	steps := l.steps
	if l.faulty != nil {
		steps = append(slices.Clip(steps), *l.faulty)
	}
	untimed, stages, err := s.walk(l.start, steps)
	if err != nil {
		return nil, err
	}
	run, err := s.perform(untimed, stages, interval{})
	if err != nil {
		return nil, err
	}
	run.Steps = run.Steps[:len(l.steps)]
	return run, nil
}

func (s *search) timeLate(l lead, allowed time.Duration) (*sim.Run, error) {
	untimed, stages, err := s.walk(l.start, l.steps)
	if err != nil {
		return nil, err
	}
	return s.perform(untimed, stages, interval{l.trigger, len(l.steps), int64(allowed) + tick(stages, int64(allowed))})
}

const (
	// spareRounds of a loop are taken beyond those that are shown, so that the times shown do not lead into a corner.
	spareRounds = 2
	mostRounds  = 1 << 10
)

// timeEndless goes round the loop until time has passed. Once is nearly always enough.
func (s *search) timeEndless(l lead) (*sim.Run, error) {
	if len(l.loop) == 0 {
		return s.timeFinite(l)
	}
	for rounds := 1; rounds <= mostRounds; rounds *= 2 {
		shown := len(l.steps) + rounds*len(l.loop)
		untimed, stages, err := s.walk(l.start, slices.Concat(l.steps, slices.Repeat(l.loop, rounds+spareRounds)))
		if err != nil {
			return nil, err
		}
		run, err := s.perform(untimed, stages, interval{len(l.steps), shown - 1, tick(stages, 0)})
		if errors.Is(err, errNoTimes) {
			continue
		}
		if err != nil {
			return nil, err
		}
		run.Steps = run.Steps[:shown]
		return run, nil
	}
	return nil, errNoTimes
}

// pendingSince checks that P holds after trigger steps, and that Q never does from then on.
// It returns the fewest steps of which that is so.
func pendingSince(plain *sim.Sim, run *sim.Run, p *model.Property, trigger int) (int, error) {
	since := len(run.Steps) + 1
	for i := len(run.Steps); i >= 0; i-- {
		if met, _ := plain.Holds(p.Q, run.Before(i)); met {
			break
		}
		if triggered, _ := plain.Holds(p.P, run.Before(i)); triggered {
			since = i
		}
	}
	if since > trigger {
		return 0, errNotShown
	}
	return since, nil
}

func holdsSince(run *sim.Run, p *model.Property, since int) string {
	if since == 0 {
		return fmt.Sprintf("`%s` holds at the start", p.P)
	}
	return fmt.Sprintf("`%s` holds after step %d, at %s", p.P, since, model.FormatSeconds(run.Time(since)))
}

func confirmLate(plain *sim.Sim, run *sim.Run, p *model.Property, trigger int) (string, error) {
	since, err := pendingSince(plain, run, p, trigger)
	if err != nil {
		return "", err
	}
	passed := run.EndTime() - run.Time(since)
	if passed <= *p.Within {
		return "", errNotShown
	}
	return fmt.Sprintf("%s, but %s later `%s` has still not followed", holdsSince(run, p, since), model.FormatDuration(passed), p.Q), nil
}

// confirmEndless checks that the steps from loop on are a cycle that takes time, or that time can pass for ever at the
// end. For a claim without "within", that must be fair to none rows.
func confirmEndless(plain *sim.Sim, run *sim.Run, p *model.Property, trigger, loop int) (string, error) {
	since, err := pendingSince(plain, run, p, trigger)
	if err != nil {
		return "", err
	}
	end := run.End()
	how := "at the end nothing has to happen"
	goesOn := plain.Deadline(end, plain.Steps(end)) == sim.Latest
	if loop < len(run.Steps) {
		how = fmt.Sprintf("steps %d to %d can repeat for ever", loop+1, len(run.Steps))
		goesOn = run.EndTime() > run.Time(loop) && run.Before(loop).Key() == end.Key()
	}
	if loop == len(run.Steps)-1 {
		how = fmt.Sprintf("step %d can repeat for ever", len(run.Steps))
	}
	if !goesOn {
		return "", errors.New("time does not go on")
	}
	if p.Within == nil && !fairToNoneRows(plain, run, loop) {
		return "", errors.New("the loop is not fair")
	}
	return fmt.Sprintf("%s, but `%s` never follows: %s", holdsSince(run, p, since), p.Q, how), nil
}

func fairToNoneRows(plain *sim.Sim, run *sim.Run, loop int) bool {
	starved := plain.Steps(run.End())
	for i, taken := range run.Steps[loop:] {
		possible := plain.Steps(run.Before(loop + i))
		starved = slices.DeleteFunc(starved, func(owed sim.Step) bool {
			return taken.Duty == owed.Duty || !slices.ContainsFunc(possible, func(st sim.Step) bool { return st.Duty == owed.Duty })
		})
	}
	return !slices.ContainsFunc(starved, func(st sim.Step) bool { return st.Kind == sim.Spontaneous && st.Duty != sim.NoDuty })
}
