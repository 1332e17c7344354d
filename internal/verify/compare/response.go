package compare

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
)

// runner runs one version of a machine on values that may hold symbols.
type runner struct {
	*model.Machine
	stepper  step.Stepper
	dispatch *model.Dispatch
	tokens   int      // that an "any" ranges over
	timers   []string // how each timer is described when it starts
	needed   int64    // the first symbol that a step has looked at
}

func newRunner(m *model.Machine, tokens int) *runner {
	r := &runner{Machine: m, dispatch: model.NewDispatch(m), tokens: tokens}
	r.stepper = interp.NewInspected(m, func(n int64) {
		if r.needed == 0 && isOpen(n) {
			r.needed = n
		}
	})
	for _, t := range m.Timers {
		r.timers = append(r.timers, "starts "+t.Name+" ("+durations(t)+")")
	}
	return r
}

// response is what a machine does with an input. Its state and variables cannot be seen from outside.
type response struct {
	result   step.Result
	priority bool
	sends    []step.Send
	timers   []string // the changes that remain at the end of the step, in order of text

	row  *model.Row
	next model.Value // nil after a fault
}

// respond returns all that the machine may do from any of the local states, or else the symbol that it depends on.
func (r *runner) respond(locals []model.Value, in *trigger, side int, args model.Value) (list []response, symbol int64) {
	r.needed = 0
	for _, local := range locals {
		switch input := in.inputs[side]; {
		case isSymbol(local[0]):
			return nil, local[0]
		case in.name == spontaneous:
			for _, row := range r.dispatch.Spontaneous(int(local[0])) {
				offer := row.Offer(r.tokens)
				combinations := offer.Combinations()
				for n := uint64(0); n < combinations && r.needed == 0; n++ {
					list = r.step(list, local, step.Trigger{Row: row, Args: offer.AppendCombination(nil, n)})
				}
			}
		case input == nil && in.signal:
			list = append(list, response{result: step.Unexpected})
		case input != nil && (in.signal || local[input.Timer.Offset] != 0):
			list = r.step(list, local, step.Trigger{Input: input, Args: args})
		}
	}
	return list, r.needed
}

func (r *runner) step(list []response, local model.Value, t step.Trigger) []response {
	var out step.Outcome
	r.stepper.Step(local, t, &out)
	if r.needed != 0 || out.Result == step.Disabled {
		return list
	}
	a := response{result: out.Result, row: out.Row, priority: out.Row != nil && out.Row.Priority, next: slices.Clone(out.Next)}
	if out.Result == step.Saved {
		a.next = local
	}
	for _, s := range out.Sends {
		a.sends = append(a.sends, step.Send{Port: s.Port, Signal: s.Signal, Fields: slices.Clone(s.Fields)})
	}
	for _, change := range step.TimerEvents(r.Machine, local, t.Input, &out) {
		switch {
		case !change.Start:
			a.timers = append(a.timers, "stops "+change.Timer.Name)
		case change.Duration != 0:
			a.timers = append(a.timers, "starts "+change.Timer.Name+" ("+duration(change.Duration)+")")
		default:
			a.timers = append(a.timers, r.timers[change.Timer.Index])
		}
	}
	slices.Sort(a.timers)
	return append(list, a)
}

// alike reports whether two responses look the same from outside, or else returns the symbol that this depends on.
func alike(a, b *response) (same bool, symbol int64) {
	sameSignal := func(x, y step.Send) bool { return x.Port.Name == y.Port.Name && x.Signal.Name == y.Signal.Name }
	if a.result != b.result || a.priority != b.priority || !slices.Equal(a.timers, b.timers) || !slices.EqualFunc(a.sends, b.sends, sameSignal) {
		return false, 0
	}
	for i, x := range a.sends {
		same, open := equal(part{x.Signal.Type, x.Fields}, part{b.sends[i].Signal.Type, b.sends[i].Fields})
		if !same && open == 0 {
			return false, 0
		}
		symbol = max(symbol, open)
	}
	return symbol == 0, symbol
}

// class is the responses of both versions that look alike.
type class [2][]response

func (c class) example() *response {
	if c[older] != nil {
		return &c[older][0]
	}
	return &c[newer][0]
}

func (c class) oneSided() bool { return c[older] == nil || c[newer] == nil }

// classify groups responses by their looks, or returns a symbol on which that depends.
func classify(responses [2][]response) (classes []class, symbol int64) {
	for side, list := range responses {
		for _, r := range list {
			i := slices.IndexFunc(classes, func(c class) (same bool) {
				same, symbol = alike(c.example(), &r)
				return same || symbol != 0
			})
			if symbol != 0 {
				return nil, symbol
			}
			if i < 0 {
				i, classes = len(classes), append(classes, class{})
			}
			classes[i][side] = append(classes[i][side], r)
		}
	}
	return classes, 0
}
