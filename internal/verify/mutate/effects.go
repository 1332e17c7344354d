package mutate

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// The edits in this file change what a row does, and leave the choice of row alone.

// swapSignal sends another of the port's signals: one that a sibling row sends there, or else the next in the list.
// Fields of the same name and type are kept.
func (g *generator) swapSignal(send *model.Action, siblings []*model.Row) {
	sends := send.Port.Sends
	other := sends[(slices.Index(sends, send.Signal)+1)%len(sends)]
	for _, row := range slices.Backward(siblings) {
		model.WalkActions(row.Actions, func(a *model.Action) {
			if a.Kind == model.Send && a.Port == send.Port && a.Signal != send.Signal {
				other = a.Signal
			}
		})
	}
	if other == send.Signal {
		return
	}
	record := operation(model.OpRecord, other.Type)
	for _, f := range other.Type.Fields {
		value := leftOut(f)
		if own := send.Signal.Type.Field(f.Name); own != nil && own.Type.Same(f.Type) {
			value = fieldOf(send.Expr, own)
		}
		record.Args = append(record.Args, value)
	}
	changed := *send
	changed.Signal = other
	changed.Expr = record
	g.add(fmt.Sprintf("send %s.%s instead of %s", send.Port.Name, other.Name, send.Signal.Name), edit{action: swap[model.Action]{send, &changed}})
}

// leftOut is a field's default, or else the first value of its type.
func leftOut(f *model.Field) *model.Expr {
	if f.Default != nil {
		return constant(f.Type, f.Default...)
	}
	return constant(f.Type, f.Type.AppendNth(nil, 0)...)
}

func fieldOf(record *model.Expr, f *model.Field) *model.Expr {
	return &model.Expr{Op: model.OpField, Type: f.Type, Field: f, Args: []*model.Expr{record}}
}

// dropCopiedFields leaves out, in turn, each field that e takes from another record without the text naming it.
func (g *generator) dropCopiedFields(text, name string, e *model.Expr) {
	if e.Op == model.OpWrap {
		e = e.Args[0]
	}
	if e.Type.Kind != model.Record || e.Op == model.OpConst || e.Op == model.OpChoice {
		return
	}
	fields := e.Args
	if e.Op != model.OpRecord {
		fields = nil
		for _, f := range e.Type.Fields {
			fields = append(fields, fieldOf(e, f))
		}
	}
	for i, f := range e.Type.Fields {
		if fields[i].Op == model.OpConst || f.Type.Count() == 1 || e.Op == model.OpRecord && namesField(text, f) {
			continue
		}
		record := operation(model.OpRecord, e.Type, slices.Clone(fields)...)
		record.Args[i] = leftOut(f)
		g.replace(fmt.Sprintf("leave %s out of the copy to %s", f.Name, name), e, record)
	}
}

// restartTimers makes a row that stays in its state restart each timer that it would leave running.
// That is how a timer comes to be put off for ever.
func (g *generator) restartTimers(row *model.Row) {
	if row.Save || row.Next != nil && !slices.Contains(row.States, row.Next) {
		return
	}
	for _, timer := range g.machine.Timers {
		mayRun := slices.ContainsFunc(row.States, func(s *model.State) bool { return g.running[s.Index][timer.Index] })
		if !mayRun || expiresOnly(row, timer) || mayStart(row.Actions, timer) || alwaysStops(row.Actions, timer) {
			continue
		}
		restart := &model.Action{
			Kind: model.If,
			Expr: &model.Expr{Op: model.OpActive, Type: model.BoolType, Timer: timer},
			Then: []*model.Action{{Kind: model.Start, Timer: timer}},
		}
		changed := *row
		changed.Ignore = false
		changed.Actions = append(slices.Clone(row.Actions), restart)
		g.add("restart "+timer.Name, edit{row: swap[model.Row]{row, &changed}})
	}
}

// runningTimers says, by state and timer, whether the timer may be running there. It takes every guard to be possible.
func runningTimers(m *model.Machine) [][]bool {
	running := make([][]bool, len(m.States))
	for i := range running {
		running[i] = make([]bool, len(m.Timers))
	}
	for _, timer := range m.Timers {
		for grown := true; grown; {
			grown = false
			for _, row := range m.Rows {
				starts := mayStart(row.Actions, timer)
				keeps := !expiresOnly(row, timer) && !alwaysStops(row.Actions, timer)
				for _, from := range row.States {
					to := from
					if row.Next != nil {
						to = row.Next
					}
					if !running[to.Index][timer.Index] && (starts || keeps && running[from.Index][timer.Index]) {
						running[to.Index][timer.Index] = true
						grown = true
					}
				}
			}
		}
	}
	return running
}

func expiresOnly(row *model.Row, timer *model.Timer) bool {
	return len(row.Inputs) == 1 && row.Inputs[0].Timer == timer
}

func mayStart(actions []*model.Action, timer *model.Timer) bool {
	found := false
	model.WalkActions(actions, func(a *model.Action) {
		found = found || a.Kind == model.Start && a.Timer == timer || a.Kind == model.Call && mayStart(a.Procedure.Body, timer)
	})
	return found
}

func alwaysStops(actions []*model.Action, timer *model.Timer) bool {
	return slices.ContainsFunc(actions, func(a *model.Action) bool {
		return a.Kind == model.Stop && a.Timer == timer || a.Kind == model.Call && alwaysStops(a.Procedure.Body, timer)
	})
}
