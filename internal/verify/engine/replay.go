package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Path is a run as a search proposes it: plain states, with nothing said yet of the steps between them.
type Path struct {
	Stem []*sim.State // from an initial state to the state of the evidence
	// Only a counterexample to "leads to" has a loop: how many steps of the whole run come before those that repeat.
	// Its lasso goes on from the end of the stem.
	Loop  *int
	Lasso []Transition
}

// Transition is a step of a lasso. Fairness depends on which duties it settles, not only on where it leads.
type Transition struct {
	Duty     sim.Duty
	Restarts []sim.Duty
	To       *sim.State
}

// Replay walks a path with the plain stepper, which shares no code with any engine above the
// machines themselves. Only if the path is real and shows what it should does the check get its trace.
func Replay(plain *sim.Sim, p Path, e Evidence) error {
	run, err := Walk(plain, p)
	if err != nil {
		return err
	}
	if p.Loop != nil {
		e.Check.Reason, err = ConfirmLasso(plain, run, e.Property, len(p.Stem)-1, *p.Loop)
	} else {
		e.Check.Reason, err = Confirm(plain, run, e)
	}
	if err != nil {
		return err
	}
	e.Check.Trace = result.Describe(plain, run)
	if p.Loop != nil {
		e.Check.Trace.Loop = p.Loop
	}
	return nil
}

// Walk finds a step from each state of the path to the next.
func Walk(plain *sim.Sim, p Path) (*sim.Run, error) {
	run := &sim.Run{Start: p.Stem[0]}
	advance := func(to *sim.State, fits func(sim.Step) bool) error {
		key := to.Key()
		steps := slices.DeleteFunc(plain.Steps(run.End()), func(st sim.Step) bool {
			return st.Next == nil || !fits(st) || st.Next.Key() != key
		})
		if len(steps) == 0 {
			return fmt.Errorf("step %d is not possible", len(run.Steps)+1)
		}
		// A fault that the run can do without would only mislead.
		faultless := slices.IndexFunc(steps, func(st sim.Step) bool { return len(st.Faults()) == 0 })
		run.Steps = append(run.Steps, steps[max(faultless, 0)])
		return nil
	}
	for _, state := range p.Stem[1:] {
		if err := advance(state, func(sim.Step) bool { return true }); err != nil {
			return nil, err
		}
	}
	for _, t := range p.Lasso {
		serves := func(st sim.Step) bool {
			return st.Duty == t.Duty && slices.Equal(st.Restarts, t.Restarts)
		}
		if err := advance(t.To, serves); err != nil {
			return nil, err
		}
	}
	return run, nil
}

var errNotShown = errors.New("the run does not show it")

// Confirm checks the end of the run, adds the faulty step if there is to be one, and says in words what went wrong.
func Confirm(plain *sim.Sim, run *sim.Run, e Evidence) (reason string, err error) {
	end := run.End()
	switch {
	case e.Builtin == model.Deadlock:
		if !plain.Deadlocked(end, plain.Steps(end)) {
			return "", errNotShown
		}
		return "nothing can happen any more, but " + unfinished(plain, end), nil
	case e.Builtin != "":
		for _, st := range plain.Steps(end) {
			if fault, ok := st.Fails(e.Builtin); ok {
				run.Steps = append(run.Steps, st)
				return fault.Detail, nil
			}
		}
		return "", errNotShown
	case e.Broken != nil:
		if _, failure := plain.Holds(e.Broken, end); failure != nil {
			return explainUnevaluable(e.Property, failure), nil
		}
		return "", errNotShown
	}
	shouldHold := e.Property.Kind == model.Never || e.Property.Kind == model.Reachable
	holds, err := plain.Holds(e.Property.P, end)
	if err != nil || holds != shouldHold {
		return "", errNotShown
	}
	return explain(plain, e.Property, end), nil
}

// ConfirmLasso checks that P holds after trigger steps, that Q never does from then on,
// and that the steps from loop on are a fair cycle.
func ConfirmLasso(plain *sim.Sim, run *sim.Run, p *model.Property, trigger, loop int) (string, error) {
	triggered, _ := plain.Holds(p.P, run.Before(trigger))
	if !triggered || run.Before(loop).Key() != run.End().Key() {
		return "", errNotShown
	}
	for i := trigger; i <= len(run.Steps); i++ {
		if holds, _ := plain.Holds(p.Q, run.Before(i)); holds {
			return "", errNotShown
		}
	}
	// What is left are the steps whose duty is owed all round the loop, and never settled.
	starved := plain.Steps(run.End())
	for i, taken := range run.Steps[loop:] {
		possible := plain.Steps(run.Before(loop + i))
		starved = slices.DeleteFunc(starved, func(owed sim.Step) bool {
			return taken.Settles(owed.Duty) || !slices.ContainsFunc(possible, func(st sim.Step) bool { return st.Duty == owed.Duty })
		})
	}
	if slices.ContainsFunc(starved, func(st sim.Step) bool { return st.Duty != sim.NoDuty }) {
		return "", errors.New("the loop is not fair")
	}
	return explainLasso(p, trigger, loop, len(run.Steps)) + whyNot(plain, p.Q, run.End()), nil
}
