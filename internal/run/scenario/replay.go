package scenario

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// maxReadings bounds how many ways to read a saved run are followed at once.
// There are several only where an edit has added a parameter, or steps differ in nothing but variables.
const maxReadings = 256

// Divergence says where the tables no longer do what was saved.
type Divergence struct {
	Step   int // counted from 1; 0 if no start has the saved parameters
	Reason string
}

func (d *Divergence) Error() string {
	if d.Step == 0 {
		return d.Reason
	}
	return fmt.Sprintf("step %d: %s", d.Step, d.Reason)
}

// reading is one way to have followed the saved steps so far.
type reading struct {
	earlier *reading
	step    sim.Step // its Next is the state reached
}

func (r *reading) run() *sim.Run {
	run := &sim.Run{}
	for ; r.earlier != nil; r = r.earlier {
		run.Steps = append(run.Steps, r.step)
	}
	run.Start = r.step.Next
	slices.Reverse(run.Steps)
	return run
}

// Replay finds the run that the scenario describes. If the error is a *Divergence at some step,
// it also returns the run up to that step.
func (s *Scenario) Replay(ctx context.Context, simulator *sim.Sim) (*sim.Run, error) {
	simulator = simulator.Until(func() bool { return ctx.Err() != nil })
	readings, err := s.starts(ctx, simulator)
	if err != nil {
		return nil, err
	}
	for i, saved := range s.Steps {
		next := follow(simulator, readings, saved)
		reason := ""
		if len(next) == 0 {
			reason = explain(simulator, readings[0].step.Next, saved)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(next) == 0 {
			return readings[0].run(), &Divergence{i + 1, reason}
		}
		readings = next
	}
	run := readings[0].run()
	return run, s.finish(simulator, run)
}

// starts ignores saved parameters that the machines no longer have.
func (s *Scenario) starts(ctx context.Context, simulator *sim.Sim) ([]*reading, error) {
	var readings []*reading
	for start := range simulator.Initial() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		differs := func(inst *model.Instance) bool {
			return slices.ContainsFunc(inst.Machine.Parameters, func(p *model.Variable) bool {
				value, saved := s.Parameters[inst.Name+"."+p.Name]
				return saved && value != p.Type.Format(p.Of(start.Locals[inst.Index]))
			})
		}
		if !slices.ContainsFunc(simulator.System.Instances, differs) {
			if readings = append(readings, &reading{step: sim.Step{Next: start}}); len(readings) == maxReadings {
				break
			}
		}
	}
	if len(readings) == 0 {
		return nil, &Divergence{Reason: fmt.Sprintf("%s cannot start with %s", s.System, s.Parameters)}
	}
	return readings, nil
}

// follow extends each reading by every step that does what was saved.
// Those that also set the same variables come first, so that unchanged tables give back the very same run.
func follow(simulator *sim.Sim, readings []*reading, saved Step) []*reading {
	var exact, similar []*reading
	for _, r := range readings {
		state, err := waitFor(simulator, r.step.Next, saved.At)
		if err != nil {
			continue
		}
		for _, st := range stepsFrom(simulator, state) {
			now := RecordStep(simulator.System, r.step.Next, st)
			_, sameFault := st.Fails(saved.Fault)
			onlyFaultSaved := saved.State == ""
			switch {
			case !sameCause(saved, now) || !sameTime(saved, now):
			case sameEffect(saved, now) && maps.Equal(saved.Sets, now.Sets), sameFault && onlyFaultSaved:
				exact = append(exact, &reading{r, st})
			case sameEffect(saved, now) || saved.Fault != "":
				similar = append(similar, &reading{r, st})
			}
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(append(exact, similar...), func(r *reading) bool {
		key := ""
		if r.step.Next != nil {
			key = fmt.Sprint(r.step.Next.Key(), r.step.Next.Clock)
		}
		surplus := seen[key] || len(seen) == maxReadings
		if !surplus {
			seen[key] = true
		}
		return surplus
	})
}

// stepsFrom allows for there being no state after a fault.
func stepsFrom(simulator *sim.Sim, state *sim.State) []sim.Step {
	if state == nil {
		return nil
	}
	return simulator.Steps(state)
}

func sameCause(a, b Step) bool {
	return a.Instance == b.Instance && a.Skip == b.Skip && a.Cause() == b.Cause()
}

func sameEffect(a, b Step) bool {
	return a.Fault == b.Fault && a.State == b.State &&
		slices.Equal(slices.Sorted(slices.Values(a.Running)), b.Running) &&
		slices.EqualFunc(a.Sends, b.Sends, func(p, q Signal) bool { return p.String() == q.String() })
}

func explain(simulator *sim.Sim, state *sim.State, saved Step) string {
	state, err := waitFor(simulator, state, saved.At)
	if err != nil {
		return "the tables no longer do this\n  saved: " + saved.String() + "\n  now:   " + err.Error()
	}
	var instead, others []string
	for _, st := range stepsFrom(simulator, state) {
		if st.Instance.Name != saved.Instance {
			continue
		}
		now := RecordStep(simulator.System, state, st)
		text := now.String()
		if st.Row != nil {
			text += " (" + st.Row.Pos.Row() + ")"
		}
		if sameCause(saved, now) {
			instead = append(instead, text)
		} else {
			others = append(others, text)
		}
	}
	if len(instead) == 0 {
		instead = others
	}
	const shown = 5
	switch {
	case len(instead) == 0:
		instead = []string{saved.Instance + " can take no step"}
	case len(instead) > shown:
		instead = append(instead[:shown], fmt.Sprintf("%d more", len(instead)-shown))
	}
	return "the tables no longer do this\n  saved: " + saved.String() + "\n  now:   " + strings.Join(instead, "\n  or:    ")
}

// Breach is a check that fails in some state of a run.
type Breach struct {
	Check    string
	Step     int // how many steps it took
	Reason   string
	Expected bool // the tables keep this failure on record
}

func (b Breach) String() string {
	text := fmt.Sprintf("%s fails after step %d", b.Check, b.Step)
	if b.Step == 0 {
		text = b.Check + " fails at the start"
	}
	if b.Expected {
		text += ", as expected"
	}
	return text + ": " + b.Reason
}

// Breaches judges what a single run can show to be wrong: the built-in checks, always, never and ordering claims,
// and those with "within".
func Breaches(simulator *sim.Sim, run *sim.Run) []Breach {
	var breaches []Breach
	for _, p := range simulator.System.Properties {
		if breach, found := claimBreach(simulator, run, p); found {
			breaches = append(breaches, breach)
		}
	}
	builtin := func(check model.Builtin, step int, reason string) {
		if !slices.ContainsFunc(breaches, func(b Breach) bool { return b.Check == string(check) }) {
			_, expected := simulator.System.ExpectedFailures[check]
			breaches = append(breaches, Breach{string(check), step, reason, expected})
		}
	}
	for i, st := range run.Steps {
		for _, fault := range st.Faults() {
			builtin(fault.Check, i+1, fault.Detail)
		}
	}
	end := run.Before(len(run.Steps))
	if end != nil && simulator.Deadlocked(end, simulator.Steps(end)) {
		builtin(model.Deadlock, len(run.Steps), "nothing can happen, yet the system is not at rest")
	}
	return breaches
}

// claimBreach finds where an always or never claim first fails. A failure that is expected does not end the
// search, since the claim may yet turn out not to be evaluable, which is never expected.
func claimBreach(simulator *sim.Sim, run *sim.Run, p *model.Property) (breach Breach, found bool) {
	if p.Within != nil {
		return lateness(simulator, run, p)
	}
	if p.Kind != model.Always && p.Kind != model.Never {
		return breach, false
	}
	for i := 0; i <= len(run.Steps) && run.Before(i) != nil; i++ {
		holds, err := simulator.Holds(p.P, run.Before(i))
		if err != nil {
			return Breach{Check: p.Name, Step: i, Reason: p.Text + ": " + err.Error()}, true
		}
		if !found && holds == (p.Kind == model.Never) {
			breach = Breach{p.Name, i, p.Text, p.ExpectFail}
			found = true
		}
		if found && !p.ExpectFail {
			break
		}
	}
	return breach, found
}
