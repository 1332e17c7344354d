package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// actionsIn resolves the cell as actions.
func (s *scope) actionsIn() []*model.Action {
	written, _ := parse(s.cell, (*syntax.Parser).Actions)
	return s.actions(written)
}

func (s *scope) actions(written []*syntax.Action) []*model.Action {
	var actions []*model.Action
	for _, w := range written {
		a := &model.Action{Pos: s.At(w.At), Text: strings.Join(strings.Fields(s.Text[w.At:w.End]), " ")}
		s.action(a, w)
		s.chargeCell(1)
		actions = append(actions, a)
	}
	return actions
}

func (s *scope) action(a *model.Action, w *syntax.Action) {
	m := s.machine
	if m.Role == model.Observer && slices.Contains([]syntax.Verb{syntax.Send, syntax.Start, syntax.Stop}, w.Verb) {
		s.fail(w.At, "an observer only watches: it cannot send, start or stop")
		return
	}
	switch w.Verb {
	case syntax.Assign:
		a.Kind = model.Assign
		a.Target = s.validated(s.target(w.Target))
		if a.Target != nil {
			a.Expr = s.validated(s.valueOrAny(w.Expr, a.Target.Type, s.Text[w.At:w.TargetEnd]))
		}
	case syntax.Send:
		a.Kind = model.Send
		a.Port = m.ports.find(s.cell, w.Name)
		a.Signal = s.signalAt(a.Port, true, w.Expr.Name)
		if a.Signal != nil {
			a.Expr = s.validated(s.record(a.Signal.Type, w.Expr))
		}
	case syntax.Start:
		a.Kind = model.Start
		a.Timer = m.timers.find(s.cell, w.Name)
		a.Expr = s.startDuration(a.Timer, w.Expr)
	case syntax.Stop:
		a.Kind = model.Stop
		a.Timer = m.timers.find(s.cell, w.Name)
	case syntax.Call:
		a.Kind = model.Call
		s.call(a, w.Expr)
	case syntax.Branch:
		a.Kind = model.If
		a.Expr = s.validated(s.truth(w.Expr))
		a.Then = s.actions(w.Then)
		a.Else = s.actions(w.Else)
	}
}

func (s *scope) call(a *model.Action, x *syntax.Expr) {
	entry := s.machine.procedures.find(s.cell, x.Name)
	if entry == nil {
		return
	}
	entry.force(s.cell, x.Name)
	a.Procedure = entry.procedure
	if a.Procedure == nil {
		return
	}
	a.Args, _ = s.argumentsFor(a.Procedure.Arguments, x)
	for _, arg := range a.Args {
		s.validated(arg)
	}
	s.chargeCell(s.r.routineSizes[a.Procedure.Pos])
}

// target resolves what is assigned to: a variable, or part of one.
func (s *scope) target(x *syntax.Expr) *model.Expr {
	if x.Form == syntax.Select {
		return s.field(s.target(x.Args[0]), x.Name)
	}
	if x.Form == syntax.Index {
		return s.index(s.target(x.Args[0]), x)
	}
	name := x.Name.Text
	v := s.machine.variables.entries[name]
	switch {
	case v != nil && !slices.Contains(s.machine.Parameters, v):
		return s.placed(x, s.variable(v, nil))
	case v != nil:
		s.fail(x.At, name+" is a parameter, which cannot change")
	case slices.ContainsFunc(s.meanings(x.Name), isStrong):
		s.fail(x.At, name+" is not a variable, so it cannot change")
	default:
		s.unknown("unknown variable "+name, x.Name, s.machine.variables.names())
	}
	return nil
}

// signalAt returns the signal of that name if the port sends it, or receives it.
func (c cell) signalAt(port *model.Port, sent bool, name syntax.Name) *model.Signal {
	if port == nil {
		return nil
	}
	listed := port.Receives
	column := "Receives"
	if sent {
		listed = port.Sends
		column = "Sends"
	}
	if i := slices.IndexFunc(listed, func(s *model.Signal) bool { return s.Name == name.Text }); i >= 0 {
		return listed[i]
	}
	declared := c.r.all.signals.find(c, name)
	if declared != nil && !c.r.incompletePorts[port] {
		c.fail(name.At, fmt.Sprintf("port %s does not list %s under %s", port.Name, name.Text, column))
	}
	return nil
}
