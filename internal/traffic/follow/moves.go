package follow

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// local is a local state, with the steps from it that have been worked out.
type local struct {
	value          model.Value
	receives       map[Symbol]*move // nil for a signal that cannot be taken
	hidden, unseen []*move          // nil until needed, and never nil afterwards
}

// move is a step as the tap sees it.
type move struct {
	cause            cause
	saved            bool
	next             int32
	sends            queue
	started, expired Timers
}

type cause uint8

const (
	reception cause = iota // of a signal that the tap saw
	spontaneous
	expiry
	hiddenInput // a signal at another port, or from before the tap was opened
)

// run returns nil for a step that is not possible or is faulty.
func (a *Automaton) run(id int32, why cause, trigger step.Trigger) *move {
	var out step.Outcome
	a.stepper.Step(a.locals[id].value, trigger, &out)
	if out.Result == step.Saved && why == reception {
		return &move{saved: true}
	}
	if out.Result != step.Done {
		return nil
	}
	m := &move{cause: why, next: a.localID(out.Next)}
	for _, send := range out.Sends {
		if !slices.Contains(a.Ports, send.Port) {
			continue
		}
		if symbol := a.Symbol(send.Port, send.Signal, send.Fields, true); symbol != Ignored {
			m.sends = a.push(m.sends, symbol)
		}
	}
	for _, change := range out.Timers {
		if change.Start {
			m.started |= 1 << change.Timer.Index
		}
	}
	if why == expiry {
		m.expired = 1 << trigger.Input.Timer.Index
	}
	return m
}

func (a *Automaton) receiveMove(id int32, s Symbol) *move {
	m, known := a.locals[id].receives[s]
	if !known {
		message := a.messages[s]
		m = a.run(id, reception, step.Trigger{Input: a.Machine.SignalInput(message.Port, message.Signal), Args: message.Fields})
		a.locals[id].receives[s] = m
	}
	return m
}

// hiddenMoves are the steps whose cause the tap cannot see.
func (a *Automaton) hiddenMoves(id int32) []*move {
	l := a.locals[id]
	if l.hidden != nil {
		return l.hidden
	}
	l.hidden = a.inputMoves(id, false)
	for trigger := range step.Hidden(a.Machine, a.dispatch, l.value) {
		why := expiry
		if trigger.Row != nil {
			why = spontaneous
		}
		l.hidden = addMove(l.hidden, a.run(id, why, trigger))
	}
	return l.hidden
}

// unseenMoves take a signal that passed the tap before it was opened.
func (a *Automaton) unseenMoves(id int32) []*move {
	l := a.locals[id]
	if l.unseen == nil {
		l.unseen = a.inputMoves(id, true)
	}
	return l.unseen
}

// inputMoves offers every signal, in all the forms that count, at the tapped ports or at the others.
func (a *Automaton) inputMoves(id int32, tapped bool) []*move {
	moves := []*move{} // not nil, which would mean not yet worked out
	for _, in := range a.Machine.Inputs {
		if in.Signal == nil || slices.Contains(a.Ports, in.Port) != tapped || slices.Contains(a.Unused, in.Port) {
			continue
		}
		if a.inputs[in] == nil {
			a.inputs[in] = a.InputMask(in.Port, in.Signal).values(in.Signal.Type)
		}
		for _, fields := range a.inputs[in] {
			m := a.run(id, hiddenInput, step.Trigger{Input: in, Args: fields})
			hasEffect := m != nil && (m.next != id || m.sends != "")
			if hasEffect {
				moves = addMove(moves, m)
			}
		}
	}
	return moves
}

func addMove(moves []*move, m *move) []*move {
	if m == nil || slices.ContainsFunc(moves, func(other *move) bool { return *other == *m }) {
		return moves
	}
	return append(moves, m)
}
