// Package sim steps a system one plain state at a time. It is the reference for what tables mean:
// the simulator runs on it, and it replays every trace that the fast explorer finds.
//
// A state that has been handed out never changes, and the steps from it depend on nothing else and come in a fixed
// order. The package remembers nothing between steps, so that it can check the explorer, which remembers a lot.
package sim

import (
	"iter"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Sim steps one system, for one goroutine.
type Sim struct {
	System *model.System
	Wiring *Wiring
	Duties Duties

	steppers []step.Stepper
	halted   func() bool
	heldBack func(Step) // may be nil
}

// New returns a Sim whose machines are run by the supplier.
func New(sys *model.System, supplier step.Supplier) *Sim {
	s := &Sim{System: sys, Wiring: NewWiring(sys), Duties: NewDuties(sys), halted: func() bool { return false }}
	for _, inst := range sys.Instances {
		s.steppers = append(s.steppers, supplier(inst.Machine))
	}
	return s
}

// Until returns a Sim whose Steps gives up once halted reports true, since one state may have millions of steps.
// The list is then incomplete, so the caller must ask halted, which must stay true, before it trusts any answer.
func (s *Sim) Until(halted func() bool) *Sim {
	limited := *s
	limited.halted = halted
	return &limited
}

// Initial yields a state for each combination of parameters, always in the same order.
func (s *Sim) Initial() iter.Seq[*State] {
	return func(yield func(*State) bool) {
		start := &State{Locals: make([]model.Value, len(s.System.Instances)), Queues: make([][]Message, len(s.Wiring.Queues))}
		for _, link := range s.System.Links {
			start.Losses = append(start.Losses, link.Losses)
			start.Copies = append(start.Copies, link.Copies)
		}
		s.assign(start, 0, 0, nil, yield)
	}
}

// assign gives every value to argument a of instance i, whose earlier arguments are in given, and to all later ones.
func (s *Sim) assign(start *State, i, a int, given model.Value, yield func(*State) bool) bool {
	if i == len(s.System.Instances) {
		state := start.clone()
		if s.System.Timed {
			state.Clock = &Clock{}
		}
		return yield(state)
	}
	arguments := s.System.Instances[i].Arguments
	if a == len(arguments) {
		start.Locals[i] = slices.Clone(s.steppers[i].Initial(given))
		return s.assign(start, i+1, 0, nil, yield)
	}
	arg := arguments[a]
	if arg.Choice == nil {
		return s.assign(start, i, a+1, append(given, arg.Parameter.Of(start.Locals[arg.Instance.Index])...), yield)
	}
	for n := range arg.Choice.Count() {
		if !s.assign(start, i, a+1, arg.Choice.AppendNth(given, n), yield) {
			return false
		}
	}
	return true
}

// Holds evaluates a claim's P or Q in a state.
func (s *Sim) Holds(e *model.Expr, state *State) (bool, error) {
	return interp.Holds(e, s.World(state))
}

// World is the state as claims see it.
func (s *Sim) World(state *State) interp.World { return world{s.Wiring, state} }

type world struct {
	wiring *Wiring
	state  *State
}

func (w world) Local(inst *model.Instance) model.Value { return w.state.Locals[inst.Index] }

func (w world) Empty(end model.End) bool {
	queue, linked := w.wiring.To[end]
	return !linked || len(w.state.Queues[queue]) == 0
}

// Deadlocked reports whether a state, whose steps are given, fails the deadlock check.
func (s *Sim) Deadlocked(state *State, steps []Step) bool {
	progress := func(st Step) bool {
		changesNothing := st.Kind == Spontaneous && st.Refused() && st.Next != nil
		return !st.Kind.IsLinkFault() && !changesNothing
	}
	if slices.ContainsFunc(steps, progress) {
		return false
	}
	return slices.ContainsFunc(state.Queues, func(q []Message) bool { return len(q) > 0 }) ||
		slices.ContainsFunc(s.System.Instances, func(inst *model.Instance) bool {
			return !inst.Machine.States[state.Locals[inst.Index][0]].Rest
		})
}
