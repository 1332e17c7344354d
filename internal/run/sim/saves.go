package sim

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Save is a signal that a row keeps waiting. That is no step, since nothing changes.
type Save struct {
	Queue    model.Queue
	Position int
	Row      *model.Row
}

// Saves lists the signals at the front of each queue that their rows save in a state.
// If the link reorders, every signal is at the front.
func (s *Sim) Saves(state *State) (saves []Save) {
	for _, q := range s.Wiring.Queues {
		inst := q.To.Instance
		for position, m := range state.Queues[q.Index] {
			var out step.Outcome
			trigger := step.Trigger{Input: inst.Machine.SignalInput(q.To.Port, m.Signal), Args: m.Fields}
			s.steppers[inst.Index].Step(state.Locals[inst.Index], trigger, &out)
			if out.Result == step.Saved {
				saves = append(saves, Save{q, position, out.Row})
			} else if !q.Link.Reorders {
				break
			}
		}
	}
	return saves
}
