// Package offers records what a search gives to product machines, whichever engine it uses.
//
// It listens between the engine and the interpreter. An engine may ask about a step that it never takes, as when it
// looks behind a signal for one with priority, or finds that there is no time for the step. So a question counts
// only if the row that answers it fired, which every engine reports exactly. What is left can err one way only:
// something that was never taken may pass for offered, but nothing that was taken is called unoffered.
package offers

import (
	"context"
	"sync"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// Search is prove.System with the interpreter, and fills in the result's Offered.
func Search(ctx context.Context, sys *model.System, options prove.Options) (*result.System, error) {
	var mu sync.Mutex
	var recorders []*recorder
	supplier := func(m *model.Machine) step.Stepper {
		if m.Role != model.Product {
			return interp.New(m)
		}
		r := &recorder{Stepper: interp.New(m), states: len(m.States), answers: map[answer]*questions{}}
		mu.Lock()
		defer mu.Unlock()
		recorders = append(recorders, r)
		return r
	}
	checked, err := prove.System(ctx, sys, supplier, options)
	if err != nil || !checked.Complete {
		return checked, err
	}
	checked.Offered = map[*model.Input]result.Offered{}
	for _, r := range recorders {
		r.addTo(checked)
	}
	return checked, nil
}

// recorder serves one goroutine, as any Stepper does, so it needs no lock.
type recorder struct {
	step.Stepper
	states  int
	answers map[answer]*questions
	key     []byte
}

// answer is an input and the row that took it, which is nil if that was a fault.
type answer struct {
	input *model.Input
	row   *model.Row
}

type questions struct {
	states  []bool
	signals map[string]model.Value
}

func (r *recorder) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	r.Stepper.Step(local, trigger, out)
	if trigger.Input == nil || trigger.Input.Signal == nil {
		return
	}
	a := answer{input: trigger.Input}
	if out.Result.Fault() == "" {
		a.row = out.Row
	}
	asked := r.answers[a]
	if asked == nil {
		asked = &questions{states: make([]bool, r.states), signals: map[string]model.Value{}}
		r.answers[a] = asked
	}
	asked.states[local[0]] = true
	r.key = sim.AppendValue(r.key[:0], trigger.Args)
	if _, known := asked.signals[string(r.key)]; !known {
		asked.signals[string(r.key)] = append(model.Value{}, trigger.Args...)
	}
}

func (r *recorder) addTo(checked *result.System) {
	for a, asked := range r.answers {
		if a.row != nil && !checked.Fired[a.row] {
			continue
		}
		if checked.Offered[a.input] == nil {
			checked.Offered[a.input] = result.Offered{}
		}
		offered := checked.Offered[a.input]
		for state, seen := range asked.states {
			if seen {
				offered.Add(model.Facet{}, int64(state))
			}
		}
		for _, slot := range a.input.Signal.Slots() {
			for _, fields := range asked.signals {
				if slot.Within < 0 || fields[slot.Within] != 0 {
					offered.Add(slot.Facet, fields[slot.Offset])
				}
			}
		}
	}
}
