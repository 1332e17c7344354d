package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// path is a run as a search proposes it: plain states, with nothing said yet of the steps between them.
type path struct {
	stem []*sim.State // from an initial state to the state of the evidence
	// Only a counterexample to "leads to" has a loop: how many steps of the whole run come before those that repeat.
	// Its lasso goes on from the end of the stem.
	loop  *int
	lasso []transition
}

// transition is a step of a lasso. Fairness depends on which duties it settles, not only on where it leads.
type transition struct {
	service service
	to      *sim.State
}

// replay walks a path with the plain stepper, which shares no code with the packed search above the
// machines themselves. Only if the path is real and shows what it should does the check get its trace.
func replay(plain *sim.Sim, p path, e evidence) error {
	run, err := walk(plain, p)
	if err != nil {
		return err
	}
	if p.loop != nil {
		e.check.Reason, err = confirmLasso(plain, run, e.property, len(p.stem)-1, *p.loop)
	} else {
		e.check.Reason, err = confirm(plain, run, e)
	}
	if err != nil {
		return err
	}
	e.check.Trace = result.Describe(plain, run)
	if p.loop != nil {
		e.check.Trace.Loop = p.loop
	}
	return nil
}

// walk finds a step from each state of the path to the next.
func walk(plain *sim.Sim, p path) (*sim.Run, error) {
	run := &sim.Run{Start: p.stem[0]}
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
	for _, state := range p.stem[1:] {
		if err := advance(state, func(sim.Step) bool { return true }); err != nil {
			return nil, err
		}
	}
	for _, t := range p.lasso {
		serves := func(st sim.Step) bool {
			return st.Duty == t.service.duty && slices.Equal(st.Restarts, t.service.restarts)
		}
		if err := advance(t.to, serves); err != nil {
			return nil, err
		}
	}
	return run, nil
}

var errNotShown = errors.New("the run does not show it")

// confirm checks the end of the run, adds the faulty step if there is to be one, and says in words what went wrong.
func confirm(plain *sim.Sim, run *sim.Run, e evidence) (reason string, err error) {
	end := run.End()
	switch {
	case e.builtin == model.Deadlock:
		if !plain.Deadlocked(end, plain.Steps(end)) {
			return "", errNotShown
		}
		return "nothing can happen any more, but " + unfinished(plain, end), nil
	case e.builtin != "":
		for _, st := range plain.Steps(end) {
			if fault, ok := st.Fails(e.builtin); ok {
				run.Steps = append(run.Steps, st)
				return fault.Detail, nil
			}
		}
		return "", errNotShown
	case e.broken != nil:
		if _, failure := plain.Holds(e.broken, end); failure != nil {
			return explainUnevaluable(e.property, failure), nil
		}
		return "", errNotShown
	}
	shouldHold := e.property.Kind == model.Never || e.property.Kind == model.Reachable
	holds, err := plain.Holds(e.property.P, end)
	if err != nil || holds != shouldHold {
		return "", errNotShown
	}
	return explain(plain, e.property, end), nil
}

// confirmLasso checks that P holds after trigger steps, that Q never does from then on,
// and that the steps from loop on are a fair cycle.
func confirmLasso(plain *sim.Sim, run *sim.Run, p *model.Property, trigger, loop int) (string, error) {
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
	return explainLasso(p, trigger, loop, len(run.Steps)), nil
}
