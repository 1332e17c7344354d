package checks

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// maxStarts bounds the combinations of parameters that walks start from.
const maxStarts = 1 << 14

// maxCompared ends a walk once it has compared so many steps. Where an environment offers thousands of values in
// each state, a long walk would take longer than the exhaustive search.
const maxCompared = 2000

// Walk takes random runs through a system, with the generated code beside the interpreter. It fails the test if the two
// differ, or if a run breaks a built-in check or an "always" or "never" claim that is not expected to fail.
// The run is then shrunk and drawn. The flags of pgregory.net/rapid set the seed and the effort.
func (s *Spec) Walk(t *testing.T, system string) {
	t.Helper()
	sys, supplier, err := s.system(system)
	if err != nil {
		t.Fatal(err)
	}
	tables, generated := sim.New(sys, interp.New), sim.New(sys, supplier)
	starts := firstStates(tables.Initial())
	if !slices.EqualFunc(starts, firstStates(generated.Initial()), sameState) {
		t.Fatal("the generated code and the tables start in different states")
	}
	rapid.Check(t, func(t *rapid.T) {
		w := &walk{tables: tables, generated: generated}
		w.run.Start = starts[rapid.IntRange(0, len(starts)-1).Draw(t, "start")]
		w.arrive(t)
		t.Repeat(map[string]func(*rapid.T){"step": w.step})
	})
}

func firstStates(all iter.Seq[*sim.State]) (states []*sim.State) {
	for state := range all {
		if states = append(states, state); len(states) == maxStarts {
			break
		}
	}
	return states
}

type walk struct {
	tables, generated *sim.Sim
	run               sim.Run
	onward            []sim.Step // the steps that lead on from the end of the run
	compared          int
}

func (w *walk) step(t *rapid.T) {
	// A run that has ended still draws, since rapid takes an action that draws nothing for one that cannot be done.
	choice := rapid.IntRange(0, max(len(w.onward)-1, 0)).Draw(t, "step")
	if len(w.onward) > 0 && (w.compared < maxCompared || len(w.run.Steps) == 0) {
		w.run.Steps = append(w.run.Steps, w.onward[choice])
		w.arrive(t)
	}
}

// arrive checks the state at the end of the run, and every step from it.
func (w *walk) arrive(t *rapid.T) {
	state, sys := w.run.End(), w.tables.System
	steps := w.tables.Steps(state)
	w.compare(t, steps, w.generated.Steps(state))
	w.compared += len(steps)

	if _, expected := sys.ExpectedFailures[model.Deadlock]; !expected && w.tables.Deadlocked(state, steps) {
		w.fail(t, "the check deadlock fails")
	}
	for _, p := range sys.Properties {
		if p.Kind != model.Always && p.Kind != model.Never {
			continue
		}
		if holds, err := w.tables.Holds(p.P, state); err != nil || !p.ExpectFail && holds != (p.Kind == model.Always) {
			w.fail(t, fmt.Sprintf("the claim %s fails: %s", p.Name, p.Text))
		}
	}
	for _, st := range steps {
		for _, fault := range st.Faults() {
			if _, expected := sys.ExpectedFailures[fault.Check]; !expected {
				w.run.Steps = append(w.run.Steps, st)
				w.fail(t, fmt.Sprintf("the check %s fails: %s", fault.Check, fault.Detail))
			}
		}
	}
	w.onward = slices.DeleteFunc(steps, func(st sim.Step) bool { return st.Next == nil })
}

func (w *walk) compare(t *rapid.T, want, got []sim.Step) {
	for i := range max(len(want), len(got)) {
		if i < min(len(want), len(got)) && sameStep(want[i], got[i]) {
			continue
		}
		t.Fatalf("the generated code departs from the tables\nby the tables:\n%s\nby the generated code:\n%s",
			w.drawWith(want[i:]), w.drawWith(got[i:]))
	}
}

// drawWith draws the run with the first of the steps added.
func (w *walk) drawWith(steps []sim.Step) string {
	if len(steps) == 0 {
		return w.draw(&w.run) + "and no such step follows\n"
	}
	return w.draw(&sim.Run{Start: w.run.Start, Steps: slices.Concat(w.run.Steps, steps[:1])})
}

func (w *walk) draw(run *sim.Run) string {
	var b strings.Builder
	chart.Trace(&b, result.Describe(w.tables, run))
	return b.String()
}

func (w *walk) fail(t *rapid.T, why string) { t.Fatalf("\n%s\n%s", w.draw(&w.run), why) }

func sameStep(a, b sim.Step) bool {
	return a.Kind == b.Kind && a.Instance == b.Instance && a.Input == b.Input && a.Queue == b.Queue && a.Position == b.Position &&
		a.Row == b.Row && a.Fault == b.Fault && slices.Equal(a.Choices, b.Choices) && slices.Equal(a.Timers, b.Timers) &&
		slices.EqualFunc(a.Sends, b.Sends, sameSend) && sameState(a.Next, b.Next)
}

func sameSend(a, b step.Send) bool {
	return a.Port == b.Port && a.Signal == b.Signal && slices.Equal(a.Fields, b.Fields)
}

// sameState looks only at the machines: the queues follow from what was sent.
func sameState(a, b *sim.State) bool {
	return a == b || a != nil && b != nil && slices.EqualFunc(a.Locals, b.Locals, slices.Equal)
}
