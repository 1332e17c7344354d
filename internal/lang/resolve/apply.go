package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// maxCombinations bounds the values that the uses of "any" in a row or system range over together.
const maxCombinations = 1 << 20

// application resolves "name(...)": a built-in function, a condition or a record.
func (s *scope) application(x *syntax.Expr, want *model.Type) *model.Expr {
	name := x.Name.Text
	condition, record := s.conditions().entries[name], s.r.all.record(name)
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
	case condition != nil:
		_, self := s.owner()
		return s.condition(s.conditions(), self, x)
	default:
		builtins := slices.Values([]string{"active", "present", "empty"})
		s.unknown("unknown condition, function or record "+name, x.Name, concat(builtins, s.conditions().names(), s.r.all.types.names(), s.r.all.signals.names()))
	}
	return nil
}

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
	return apply(model.OpPresent, model.BoolType, e)
}

func (s *scope) active(x *syntax.Expr) *model.Expr {
	m, instance := s.machine, (*model.Instance)(nil)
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

// record builds a record or signal from named fields, the record that it copies, and defaults, in that order.
func (s *scope) record(t *model.Type, x *syntax.Expr) *model.Expr {
	if t == nil {
		return nil
	}
	var base *model.Expr
	if len(x.Args) > 0 {
		if base = s.copied(x.Args[0], t); base == nil {
			return nil
		}
		if base.Type == t && x.Fields == nil {
			return base
		}
	}
	given, ok := s.namedFields(t, x.Fields)
	args := make([]*model.Expr, len(t.Fields))
	var missing []string
	for i, f := range t.Fields {
		e, named := given[f]
		switch {
		case named:
		case base != nil && base.Type.Field(f.Name) != nil:
			e = s.copiedField(base, f, x.Args[0].At)
		case f.Default != nil:
			e = s.placed(x, constant(f.Type, f.Default...))
		default:
			missing = append(missing, f.Name)
		}
		args[i] = e
	}
	if ok && missing != nil {
		s.fail(x.At, fmt.Sprintf("%s needs a value for %s", t, strings.Join(missing, ", ")))
	}
	if !ok || !s.spend(len(args)) {
		return nil
	}
	return s.placed(x, apply(model.OpRecord, t, args...))
}

func (s *scope) copied(x *syntax.Expr, t *model.Type) *model.Expr {
	base := s.expr(x, t)
	if base == nil {
		return nil
	}
	if base = unwrapped(base); base.Type.Kind != model.Record {
		s.mismatch(x.At, "a record to copy, or field = value", base)
		return nil
	}
	return base
}

func (s *scope) copiedField(base *model.Expr, f *model.Field, at int) *model.Expr {
	e := s.field(base, syntax.Name{At: at, Text: f.Name})
	if !compatible(e.Type, f.Type) {
		s.fail(at, fmt.Sprintf("the field %s cannot be copied: it is %s here, but must be %s", f.Name, e.Type, f.Type))
		return nil
	}
	return s.convert(e, f.Type, at)
}

func (s *scope) namedFields(t *model.Type, bindings []syntax.Binding) (map[*model.Field]*model.Expr, bool) {
	given := map[*model.Field]*model.Expr{}
	ok := true
	for _, b := range bindings {
		f := t.Field(b.Name.Text)
		_, repeated := given[f]
		switch {
		case f == nil:
			s.noField(t, b.Name)
			ok = false
		case repeated:
			s.fail(b.Name.At, b.Name.Text+" is given twice")
			ok = false
		default:
			given[f] = s.whole(b.Value, f.Type, f.Name)
		}
	}
	return given, ok
}

// whole resolves a value that may also be "any".
func (s *scope) whole(x *syntax.Expr, to *model.Type, name string) *model.Expr {
	if x.Form != syntax.Any || s.choosing == nil || to == nil {
		return s.value(x, to)
	}
	choice := s.choice(x, to, name)
	if choice == nil {
		return nil
	}
	s.choosing.Choices = append(s.choosing.Choices, choice)
	return s.placed(x, &model.Expr{Op: model.OpChoice, Type: to, Choice: choice})
}

// choice resolves "any", "any in (...)" or one fixed value.
func (s *scope) choice(x *syntax.Expr, t *model.Type, name string) *model.Choice {
	choice := &model.Choice{Name: name, Type: t}
	listed := []*syntax.Expr{x}
	if x.Form == syntax.Any {
		listed = x.Args
	}
	seen := map[string]bool{}
	for _, item := range listed {
		value := s.fixed(item, t)
		if value == nil {
			return nil
		}
		text := t.Format(value)
		if seen[text] {
			s.fail(item.At, text+" is listed twice")
		}
		seen[text] = true
		choice.Values = append(choice.Values, value)
	}
	return choice
}

// routine is a condition or a procedure.
type routine struct {
	lazy
	declaresArguments bool
	result            *model.Type
	condition         *model.Condition
	procedure         *model.Procedure
}

func (r *routine) takesArguments() bool { return r != nil && r.declaresArguments }

// condition applies a condition. In a claim it is written out, for the instance whose condition it is, if any.
func (s *scope) condition(conditions *space[routine], of *model.Instance, x *syntax.Expr) *model.Expr {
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
	if !s.charge(s.weigh(e, 0)) {
		return nil
	}
	return writeOut(e, of, nil)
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
		args = append(args, s.whole(x.Args[i], v.Type, v.Name))
	}
	return args, !slices.Contains(args, nil)
}

// writeOut copies an expression with each condition replaced by its body.
func writeOut(e *model.Expr, of *model.Instance, arguments map[*model.Variable]*model.Expr) *model.Expr {
	if given := arguments[e.Variable]; given != nil {
		return given
	}
	written := *e
	written.Args = make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		written.Args[i] = writeOut(arg, of, arguments)
	}
	if e.Op == model.OpCondition {
		inner := map[*model.Variable]*model.Expr{}
		for i, v := range e.Condition.Arguments {
			inner[v] = written.Args[i]
		}
		return writeOut(e.Condition.Body, of, inner)
	}
	if e.Instance == nil && (e.Op == model.OpVariable || e.Op == model.OpActive) {
		written.Instance = of
	}
	return &written
}
