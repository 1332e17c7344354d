package resolve

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// builtin returns the way to resolve the argument of a built-in function, or nil if x cannot be a call of one.
func (s *scope) builtin(x *syntax.Expr) func(*syntax.Expr) *model.Expr {
	var function func(*syntax.Expr) *model.Expr
	switch strings.ToLower(x.Name.Text) {
	case "active":
		function = s.active
	case "present":
		function = s.present
	case "empty":
		function = s.empty
	}
	if len(x.Args) != 1 || x.Fields != nil {
		return nil
	}
	return function
}

// namesTimerOrPort reports whether the argument is no value at all, which only active and empty can take.
func (s *scope) namesTimerOrPort(x *syntax.Expr) bool {
	arg := x.Args[0]
	if arg.Form == syntax.Ident {
		return s.machine != nil && s.machine.timers.entries[arg.Name.Text] != nil && s.meanings(arg.Name) == nil
	}
	if s.claims == nil || arg.Form != syntax.Select || arg.Args[0].Form != syntax.Ident {
		return false
	}
	m := s.r.machineOf(s.claims.instances.entries[arg.Args[0].Name.Text])
	return m != nil && m.variables.entries[arg.Name.Text] == nil && m.conditions.entries[arg.Name.Text] == nil
}

func (s *scope) present(x *syntax.Expr) *model.Expr {
	e := s.expr(x, nil)
	if e != nil && e.Type.Kind != model.Optional {
		s.mismatch(x.At, "an optional value", e)
		return nil
	}
	return operation(model.OpPresent, model.BoolType, e)
}

func (s *scope) active(x *syntax.Expr) *model.Expr {
	x = subscripted(x)
	m := s.machine
	var instance *model.Instance
	switch {
	case s.claims != nil:
		m, instance = s.partOfInstance(x, "active(instance.TIMER)")
	case m == nil || m.Role == model.Observer:
		s.fail(x.At, "only a machine's rows and claims can ask about timers")
		return nil
	case x.Form != syntax.Ident:
		s.fail(x.At, "expected a timer's name")
		return nil
	}
	if m == nil {
		return nil
	}
	timer := m.timers.find(s.cell, x.Name)
	if timer == nil {
		return nil
	}
	return &model.Expr{Op: model.OpActive, Type: model.BoolType, Timer: timer, Instance: instance}
}

func (s *scope) empty(x *syntax.Expr) *model.Expr {
	if s.claims == nil {
		s.fail(x.At, "only claims can ask whether a queue is empty")
		return nil
	}
	m, instance := s.partOfInstance(x, "empty(instance.port)")
	if m == nil {
		return nil
	}
	port := m.ports.find(s.cell, x.Name)
	if port == nil {
		return nil
	}
	return &model.Expr{Op: model.OpEmpty, Type: model.BoolType, Port: port, Instance: instance}
}
