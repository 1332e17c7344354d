package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// application resolves "name(...)": a built-in function, a condition or a record.
func (s *scope) application(x *syntax.Expr, want *model.Type) *model.Expr {
	name := x.Name.Text
	condition := s.conditions().entries[name]
	record := s.r.all.record(name)
	// A declaration hides the built-in function of its name, unless only the built-in one fits here.
	declared := record != nil || condition.takesArguments()
	if want == model.BoolType {
		declared = condition.takesArguments() && condition.result == want
	}
	if builtin := s.builtin(x); builtin != nil && (!declared || s.namesTimerOrPort(x)) {
		return builtin(x.Args[0])
	}
	switch {
	case record != nil && condition.takesArguments():
		s.fail(x.At, name+" is ambiguous: it could be a condition or a record")
	case record != nil:
		record.force(s.cell, x.Name)
		if record.typ != nil {
			s.r.used[lineOf(record.typ.Pos)] = true
		}
		return s.record(record.typ, x)
	case condition.takesArguments() || condition != nil && !isExtreme(name):
		_, self := s.owner()
		return s.condition(s.conditions(), self, x)
	case isExtreme(name):
		return s.extreme(x)
	default:
		builtins := slices.Values([]string{"active", "present", "empty", "min", "max"})
		s.unknown("unknown condition, function or record "+name, x.Name, concat(builtins, s.conditions().names(), s.r.all.types.names(), s.r.all.signals.names()))
	}
	return nil
}

// condition applies a condition. In a claim it is inlined, for the instance whose condition it is, if any.
func (s *scope) condition(conditions *namespace[routine], of *model.Instance, x *syntax.Expr) *model.Expr {
	entry := conditions.get(s.r, x.Name.Text)
	entry.force(s.cell, x.Name)
	c := entry.condition
	if c == nil {
		return nil
	}
	args, ok := s.argumentsFor(c.Arguments, x)
	if !ok {
		return nil
	}
	e := &model.Expr{Op: model.OpCondition, Type: c.Type, Condition: c, Args: args}
	if s.claims == nil {
		return e
	}
	if !s.chargeCell(s.expandedSize(e, 0)) {
		return nil
	}
	return inline(e, of, nil)
}

func (s *scope) argumentsFor(declared []*model.Variable, x *syntax.Expr) ([]*model.Expr, bool) {
	if len(x.Args) != len(declared) {
		var names []string
		for _, v := range declared {
			names = append(names, v.Name)
		}
		s.fail(x.Name.At, fmt.Sprintf("expected %s(%s), with %d in the brackets, not %d", x.Name.Text, strings.Join(names, ", "), len(declared), len(x.Args)))
		return nil, false
	}
	var args []*model.Expr
	for i, v := range declared {
		args = append(args, s.valueOrAny(x.Args[i], v.Type, v.Name))
	}
	return args, !slices.Contains(args, nil)
}

// canFail reports whether evaluating an expression might fail the range check.
func canFail(e *model.Expr) bool {
	switch e.Op {
	case model.OpMod, model.OpIndex, model.OpUnwrap, model.OpNarrow:
		return true
	}
	return slices.ContainsFunc(e.Args, canFail) || e.Op == model.OpCondition && canFail(e.Condition.Body)
}

// afterEvaluating returns an expression with the value of body that first evaluates arg, and so fails if that does.
// A row evaluates every argument, whether or not the body reads it, and a claim must do the same.
func afterEvaluating(arg, body *model.Expr) *model.Expr {
	evaluated := operation(model.OpEqual, model.BoolType, arg, arg)
	evaluated.Implied = true
	if body.Type.Kind == model.Bool {
		return operation(model.OpAnd, body.Type, evaluated, body)
	}
	return operation(model.OpIf, body.Type, evaluated, body, constant(body.Type, body.Type.AppendNth(nil, 0)...))
}

// inline copies an expression with each condition replaced by its body, and each argument by its value.
// The variables and timers in the bodies become those of the instance of.
func inline(e *model.Expr, of *model.Instance, arguments map[*model.Variable]*model.Expr) *model.Expr {
	if given := arguments[e.Variable]; given != nil {
		return given
	}
	written := *e
	written.Args = make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		written.Args[i] = inline(arg, of, arguments)
	}
	if e.Op == model.OpCondition {
		inner := map[*model.Variable]*model.Expr{}
		for i, v := range e.Condition.Arguments {
			inner[v] = written.Args[i]
		}
		body := inline(e.Condition.Body, of, inner)
		for i, arg := range slices.Backward(e.Args) {
			if canFail(arg) {
				body = afterEvaluating(written.Args[i], body)
			}
		}
		return body
	}
	if e.Instance == nil && (e.Op == model.OpVariable || e.Op == model.OpActive) {
		written.Instance = of
	}
	return &written
}
