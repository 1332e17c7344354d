package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// evidence is a path that the packed search found, and what it is meant to show.
type evidence struct {
	check    *result.Check
	stem     stem
	builtin  model.Builtin
	property *model.Property
	broken   *model.Expr // a part of the claim that cannot be evaluated at the end
	lasso    *lasso
}

// replay walks the evidence with the plain stepper, which shares no code with the packed search above the
// machines themselves. Only if the path is real and shows what it should does the check get its trace.
func (s *search) replay(plain *sim.Sim, e evidence) error {
	run, err := s.walk(plain, e)
	if err != nil {
		return err
	}
	if e.check.Reason, err = confirm(plain, run, e); err != nil {
		return err
	}
	e.check.Trace = result.Describe(plain, run)
	if e.lasso != nil {
		e.check.Trace.Loop = new(len(e.stem) - 1 + e.lasso.loop)
	}
	return nil
}

func (s *search) walk(plain *sim.Sim, e evidence) (*sim.Run, error) {
	if slices.Contains(e.stem, nowhere) {
		return nil, errors.New("a state has no parent")
	}
	run := &sim.Run{Start: s.space.unpack(s.store.state(e.stem[0]))}
	advance := func(index uint32, fits func(sim.Duty) bool) error {
		key := s.space.unpack(s.store.state(index)).Key()
		for _, st := range plain.Steps(run.End()) {
			if st.Next != nil && fits(st.Duty) && st.Next.Key() == key {
				run.Steps = append(run.Steps, st)
				return nil
			}
		}
		return fmt.Errorf("step %d is not possible", len(run.Steps)+1)
	}
	for _, index := range e.stem[1:] {
		if err := advance(index, func(sim.Duty) bool { return true }); err != nil {
			return nil, err
		}
	}
	if e.lasso == nil {
		return run, nil
	}
	for _, edge := range e.lasso.edges {
		wanted := sim.Duty(s.graph.duties.Items[edge])
		if err := advance(s.graph.targets.Items[edge], func(duty sim.Duty) bool { return duty == wanted }); err != nil {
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
			if st.Fault == e.builtin {
				run.Steps = append(run.Steps, st)
				return st.Detail, nil
			}
		}
		return "", errNotShown
	case e.broken != nil:
		if _, failure := plain.Holds(e.broken, end); failure != nil {
			return fmt.Sprint("the claim cannot be evaluated at the end: ", failure), nil
		}
		return "", errNotShown
	case e.lasso != nil:
		return confirmLasso(plain, run, e)
	}
	holds, err := plain.Holds(e.property.P, end)
	if kind := e.property.Kind; err != nil || holds != (kind == model.Never || kind == model.Reachable) {
		return "", errNotShown
	}
	return explain(plain, e.property, end), nil
}

func confirmLasso(plain *sim.Sim, run *sim.Run, e evidence) (string, error) {
	trigger := len(e.stem) - 1
	loop := trigger + e.lasso.loop
	if holds, _ := plain.Holds(e.property.P, run.Before(trigger)); !holds || run.Before(loop).Key() != run.End().Key() {
		return "", errNotShown
	}
	for i := trigger; i <= len(run.Steps); i++ {
		if holds, _ := plain.Holds(e.property.Q, run.Before(i)); holds {
			return "", errNotShown
		}
	}
	neglected := plain.Steps(run.End())
	for i, taken := range run.Steps[loop:] {
		possible := plain.Steps(run.Before(loop + i))
		neglected = slices.DeleteFunc(neglected, func(owed sim.Step) bool {
			return owed.Duty == taken.Duty || !slices.ContainsFunc(possible, func(st sim.Step) bool { return st.Duty == owed.Duty })
		})
	}
	if slices.ContainsFunc(neglected, func(st sim.Step) bool { return st.Duty != sim.NoDuty }) {
		return "", errors.New("the loop is not fair")
	}
	return explainLasso(e.property, trigger, loop, len(run.Steps)), nil
}
