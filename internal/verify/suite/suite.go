// Package suite finds a small set of runs that together fire every row of a spec's machines.
package suite

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// Suite is a set of tests for some machines.
type Suite struct {
	Spec *model.Spec
	// Machines are the spec's products or, if it has none, its environments.
	Machines []*model.Machine
	Tests    []*Test
	// Unfired lists the rows that no test fires. If the search was Complete, no run of any system does.
	Unfired  []*model.Row
	Complete bool
}

// Test is a run, and the rows that it fires.
type Test struct {
	Sim  *sim.Sim
	Run  *sim.Run
	Rows rowSet
}

type rowSet map[*model.Row]bool

// Build searches the spec's systems. The result does not depend on the number of workers.
func Build(ctx context.Context, spec *model.Spec, options prove.Options) (*Suite, error) {
	s := &Suite{Spec: spec, Complete: true}
	for _, role := range []model.Role{model.Product, model.Environment} {
		if len(s.Machines) == 0 {
			s.Machines = slices.DeleteFunc(slices.Clone(spec.Machines), func(m *model.Machine) bool { return m.Role != role })
		}
	}
	if len(s.Machines) == 0 || len(spec.Systems) == 0 {
		return nil, fmt.Errorf("%s needs a machine of its own and a system to make tests from", spec.Path)
	}
	wanted := rowSet{}
	for _, row := range s.Rows() {
		wanted[row] = true
	}
	// Systems that show a defect come last, so that their runs are used only for rows that need them.
	systems := slices.Clone(spec.Systems)
	slices.SortStableFunc(systems, func(a, b *model.System) int { return defects(a) - defects(b) })
	for _, sys := range systems {
		if err := s.cover(ctx, sys, wanted, options); err != nil {
			return nil, err
		}
	}
	s.dropRedundant()
	s.Unfired = slices.DeleteFunc(s.Rows(), func(row *model.Row) bool { return !wanted[row] })
	return s, nil
}

// Rows lists the rows that are to be fired.
func (s *Suite) Rows() (rows []*model.Row) {
	for _, m := range s.Machines {
		rows = append(rows, m.Rows...)
	}
	return rows
}

func defects(sys *model.System) int {
	if len(sys.ExpectedFailures) > 0 || slices.ContainsFunc(sys.Properties, func(p *model.Property) bool { return p.ExpectFail }) {
		return 1
	}
	return 0
}

// cover adds tests until the system can fire no wanted row.
func (s *Suite) cover(ctx context.Context, sys *model.System, wanted rowSet, options prove.Options) error {
	simulator := sim.New(sys, interp.New)
	for slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool {
		return slices.ContainsFunc(inst.Machine.Rows, func(row *model.Row) bool { return wanted[row] })
	}) {
		run, complete, err := approach(ctx, sys, wanted, options)
		if run == nil {
			s.Complete = s.Complete && complete
			return err
		}
		test := &Test{Sim: simulator, Run: run, Rows: rowSet{}}
		if !test.extend(wanted) {
			s.Complete = false
			return nil
		}
		s.Tests = append(s.Tests, test)
	}
	return nil
}

// approach returns a shortest run after which a wanted row can fire, or nil.
// It has the explorer find one, by passing those rows off as faults.
func approach(ctx context.Context, sys *model.System, wanted rowSet, options prove.Options) (run *sim.Run, complete bool, err error) {
	bare := *sys
	bare.Properties = nil
	bare.ExpectedFailures = nil // a test must not lead through a fault
	supplier := func(m *model.Machine) step.Stepper { return tripwire{interp.New(m), wanted} }
	limit := cmp.Or(options.MaxStates, math.MaxUint64)
	// A search goes on after a fault, so small ones are tried first.
	for options.MaxStates = min(limit, 1<<11); ; options.MaxStates = min(limit, model.Times(options.MaxStates, 8)) {
		checked, err := prove.System(ctx, &bare, supplier, options)
		if err != nil {
			return nil, false, err
		}
		if trace := checked.Check(string(model.Ambiguous)).Trace; trace != nil {
			last := len(trace.Run.Steps) - 1
			if detail := trace.Run.Steps[last].Detail; detail != tripped {
				return nil, false, fmt.Errorf("system %s fails the ambiguous check: %s", sys.Name, detail)
			}
			return &sim.Run{Start: trace.Run.Start, Steps: trace.Run.Steps[:last]}, true, nil
		}
		if checked.Stopped != result.MaxStates || options.MaxStates == limit {
			return nil, checked.Complete, nil
		}
	}
}

const tripped = "a wanted row"

// tripwire is a Stepper that fails wherever a wanted row would fire.
type tripwire struct {
	step.Stepper
	wanted rowSet
}

func (t tripwire) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	if t.Stepper.Step(local, trigger, out); (out.Result == step.Done || out.Result == step.Saved) && t.wanted[out.Row] {
		*out = step.Outcome{Result: step.Ambiguous, Detail: tripped}
	}
}

// dropRedundant removes each test whose rows are all fired by others, the earliest first.
func (s *Suite) dropRedundant() {
	fired := map[*model.Row]int{}
	for _, test := range s.Tests {
		for row := range test.Rows {
			fired[row]++
		}
	}
	rows := s.Rows()
	s.Tests = slices.DeleteFunc(s.Tests, func(test *Test) bool {
		if slices.ContainsFunc(rows, func(row *model.Row) bool { return test.Rows[row] && fired[row] == 1 }) {
			return false
		}
		for row := range test.Rows {
			fired[row]--
		}
		return true
	})
}
