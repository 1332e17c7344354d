// Package interp runs machines straight from their tables.
package interp

import (
	"fmt"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

type machine struct {
	evaluator
	model    *model.Machine
	dispatch *model.Dispatch
	next     model.Value
	holding  []*model.Row
	sends    []step.Send
	timers   []step.TimerChange
}

// New returns an interpreter for m. It is a step.Supplier.
func New(m *model.Machine) step.Stepper {
	return &machine{model: m, dispatch: model.NewDispatch(m)}
}

// NewInspected is New, but shows inspect each number that a step decides or computes by, rather than just copies.
func NewInspected(m *model.Machine, inspect func(int64)) step.Stepper {
	return &machine{evaluator: evaluator{inspect: inspect}, model: m, dispatch: model.NewDispatch(m)}
}

func (m *machine) Initial(parameters model.Value) model.Value {
	local := make(model.Value, m.model.Size)
	copy(local[1:], parameters)
	for _, v := range m.model.Variables {
		copy(v.Of(local), v.Start(local))
	}
	return local
}

func (m *machine) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	*out = step.Outcome{}
	m.next = append(m.next[:0], local...)
	m.evaluator = evaluator{local: m.next, input: trigger.Args, row: trigger.Row, inspect: m.inspect, scratch: m.scratch[:0]}

	row := trigger.Row
	switch {
	case row == nil:
		if timer := trigger.Input.Timer; timer != nil && trigger.Input.Subject == nil { // an observer has no timers of its own
			m.next[timer.Offset] = 0
		}
		if row = m.choose(trigger.Input, out); row == nil {
			return
		}
	case !m.guardHolds(row, out):
		if out.Result != step.OutOfRange {
			out.Result = step.Disabled
		}
		return
	}
	out.Row = row
	if row.Save {
		out.Result = step.Saved
		return
	}

	m.sends, m.timers = m.sends[:0], m.timers[:0]
	if failed := m.run(row.Actions); failed != nil {
		out.Result, out.Detail = step.OutOfRange, fmt.Sprintf("in `%s`, %s", failed.Text, m.failure)
		return
	}
	if row.Next != nil {
		m.next[0] = int64(row.Next.Index)
	}
	out.Next, out.Sends, out.Timers = m.next, m.sends, m.timers
}

// guardHolds evaluates the row's guard, and records a failure to do so in out.
func (m *machine) guardHolds(row *model.Row, out *step.Outcome) bool {
	holds := row.Guard == nil || m.holds(row.Guard)
	if m.failure != "" {
		out.Result, out.Detail = step.OutOfRange, fmt.Sprintf("in the guard at %s, %s", row.Pos.Row(), m.failure)
		return false
	}
	return holds
}

// choose returns the one row that takes the input, or records in out why there is none.
func (m *machine) choose(in *model.Input, out *step.Outcome) *model.Row {
	state := m.model.States[m.next[0]]
	candidates := m.dispatch.Candidates(state.Index, in)
	m.holding = m.holding[:0]
	for _, row := range candidates {
		if !row.Else && m.guardHolds(row, out) {
			m.holding = append(m.holding, row)
		}
		if out.Result == step.OutOfRange {
			return nil
		}
	}
	if len(m.holding) == 0 {
		for _, row := range candidates {
			if row.Else {
				m.holding = append(m.holding, row)
			}
		}
	}

	switch {
	case len(m.holding) == 1:
		return m.holding[0]
	case len(m.holding) > 1:
		out.Result = step.Ambiguous
		out.Detail = fmt.Sprintf("several rows take %s in state %s: %s", in, state.Name, places(m.holding))
	case m.model.Role == model.Observer:
		out.Result = step.Unexpected
	case len(candidates) == 0:
		out.Result = step.Unexpected
		out.Detail = fmt.Sprintf("%s has no row for %s in state %s", m.model.Name, in, state.Name)
	default:
		out.Result = step.Unexpected
		out.Detail = fmt.Sprintf("no guard holds for %s in state %s: %s", in, state.Name, places(candidates))
	}
	return nil
}

func places(rows []*model.Row) string {
	list := make([]string, len(rows))
	for i, row := range rows {
		list[i] = row.Pos.Row()
	}
	return strings.Join(list, ", ")
}

// run does the actions in order, and returns the one that failed, if any.
func (m *machine) run(actions []*model.Action) *model.Action {
	for _, a := range actions {
		var failed *model.Action
		switch a.Kind {
		case model.Assign:
			v := m.value(a.Expr)
			copy(m.value(a.Target), v)
		case model.Send:
			fields := m.alloc(a.Signal.Type.Size)
			copy(fields, m.value(a.Expr))
			m.sends = append(m.sends, step.Send{Port: a.Port, Signal: a.Signal, Fields: fields})
		case model.Start:
			start := step.TimerChange{Timer: a.Timer, Start: true}
			if a.Expr != nil {
				start.Duration = time.Duration(m.scalar(a.Expr))
			}
			m.next[a.Timer.Offset] = 1
			m.timers = append(m.timers, start)
		case model.Stop:
			m.next[a.Timer.Offset] = 0
			m.timers = append(m.timers, step.TimerChange{Timer: a.Timer})
		case model.Call:
			outer := m.arguments
			if m.arguments = m.concat(a.Args); m.failure == "" {
				failed = m.run(a.Procedure.Body)
			}
			m.arguments = outer
		case model.If:
			branch := a.Else
			if m.holds(a.Expr) {
				branch = a.Then
			}
			if m.failure == "" {
				failed = m.run(branch)
			}
		}
		if failed != nil {
			return failed
		}
		if m.failure != "" {
			return a
		}
	}
	return nil
}
