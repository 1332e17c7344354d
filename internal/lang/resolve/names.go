package resolve

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// scope is what the names in one cell can mean. With none of its parts set, only fixed values can be written.
type scope struct {
	cell
	machine   *machine
	arguments []*model.Variable
	input     *model.Signal // the signal that the row or event is about
	inputLost bool          // the Input cell has a mistake
	choosing  *model.Row    // a none row, whose actions may say "any"
	claims    *claimScope
	// about is the subject whose parameters go by their bare names, in the "where" of an ordering claim.
	about   *model.Subject
	mustFit bool // a number that cannot fit is an error rather than a failure of the range check
	weight  int  // of all that the cell has built
}

func (r *resolver) scope(c cell) *scope { return &scope{cell: c} }

// meaning is one thing that a name could stand for.
type meaning struct {
	what string
	typ  *model.Type // nil if its declaration has a mistake
	make func() *model.Expr
	// weak marks a meaning that counts only if its type is expected, or if there is no other.
	weak bool
}

func meaningOf(what string, e model.Expr) meaning {
	return meaning{what: what, typ: e.Type, make: func() *model.Expr { return &e }}
}

func (s *scope) meanings(name syntax.Name) []meaning {
	found := s.localMeanings(name)
	if s.input != nil && s.input.Name == name.Text {
		found = append(found, meaningOf("the signal", model.Expr{Op: model.OpInput, Type: s.input.Type}))
	}
	if entry := s.r.all.constants.get(s.r, name.Text); entry != nil {
		entry.force(s.cell, name)
		m := meaning{}
		if k := entry.constant; k != nil {
			m = meaningOf("a constant", model.Expr{Op: model.OpConst, Type: k.Type, Value: k.Value, Constant: k})
		}
		found = append(found, m)
	}
	for _, value := range s.r.values[name.Text] {
		found = append(found, valueMeaning(value))
	}
	return found
}

func valueMeaning(value *model.Expr) meaning {
	m := meaningOf(value.Type.Name+"."+value.String(), *value)
	m.weak = true
	return m
}

func (s *scope) localMeanings(name syntax.Name) []meaning {
	var found []meaning
	for _, v := range s.arguments {
		if v.Name == name.Text {
			found = append(found, meaningOf("an argument", model.Expr{Op: model.OpArgument, Type: v.Type, Variable: v}))
		}
	}
	if m, self := s.owner(); m != nil {
		if v := m.variables.entries[name.Text]; v != nil {
			found = append(found, meaning{what: "a variable", typ: v.Type, make: func() *model.Expr { return s.variable(v, self) }})
		}
	}
	if condition := s.conditions().entries[name.Text]; condition != nil {
		found = append(found, meaning{what: "a condition or function", typ: condition.result, make: func() *model.Expr {
			_, self := s.owner()
			return s.condition(s.conditions(), self, &syntax.Expr{Name: name})
		}})
	}
	if s.about != nil {
		if p := parameterOf(s.about.Machine, name.Text); p != nil {
			found = append(found, meaning{what: "a parameter", typ: p.Type, make: func() *model.Expr { return s.mirror(s.about, p) }})
		}
	}
	return found
}

// owner returns the machine whose variables go by their bare names, and in a claim its instance.
func (s *scope) owner() (*machine, *model.Instance) {
	if s.claims != nil && s.claims.self != nil {
		return s.r.machineOf(s.claims.self), s.claims.self
	}
	return s.machine, nil
}

func (s *scope) conditions() *space[routine] {
	if m, _ := s.owner(); m != nil {
		return &m.conditions
	}
	if s.claims != nil {
		return &s.claims.conditions
	}
	return &space[routine]{}
}

func (s *scope) variable(v *model.Variable, of *model.Instance) *model.Expr {
	if v.Type == nil {
		return nil
	}
	s.r.used[lineOf(v.Pos)] = true
	return &model.Expr{Op: model.OpVariable, Type: v.Type, Variable: v, Instance: of}
}

// knownNames lists the names of values, for suggestions.
func (s *scope) knownNames() iter.Seq[string] {
	names := []string{"true", "false", "absent"}
	for _, v := range s.arguments {
		names = append(names, v.Name)
	}
	if s.input != nil {
		names = append(names, s.input.Name)
	}
	lists := []iter.Seq[string]{slices.Values(names), s.r.all.constants.names(), maps.Keys(s.r.values), s.conditions().names()}
	if m, _ := s.owner(); m != nil {
		lists = append(lists, m.variables.names(), m.subjects.names())
	}
	if s.claims != nil {
		lists = append(lists, s.claims.instances.names())
	}
	return concat(lists...)
}

// ident resolves a name by the type that is expected, if any.
func (s *scope) ident(name syntax.Name, want *model.Type) *model.Expr {
	found := s.meanings(name)
	if slices.ContainsFunc(found, func(m meaning) bool { return m.typ == nil }) {
		return nil
	}
	if want != nil {
		if value := s.r.valuesOf[bare(want)][name.Text]; value != nil && !slices.Contains(s.r.values[name.Text], value) {
			found = append(found, valueMeaning(value))
		}
	}
	if isAbsent(name, found) && want != nil && want.Kind == model.Optional {
		found = append(found, meaningOf("the lack of a value", *absent(want)))
	}
	if len(found) == 0 {
		s.unknownValue(name, want)
		return nil
	}
	fitting := slices.DeleteFunc(slices.Clone(found), func(m meaning) bool { return want == nil || !compatible(m.typ, want) })
	if len(fitting) == 0 {
		fitting = slices.DeleteFunc(slices.Clone(found), func(m meaning) bool { return m.weak })
	}
	if len(fitting) == 0 {
		fitting = found
	}
	if len(fitting) > 1 && (want == nil || compatible(fitting[0].typ, want)) {
		s.fail(name.At, fmt.Sprintf("%s is ambiguous: it could be %s or %s", name.Text, fitting[0].what, fitting[1].what))
		return nil
	}
	return fitting[0].make()
}

// isAbsent lets a declared "Absent" keep its name, while the keyword remains "absent".
func isAbsent(name syntax.Name, declared []meaning) bool {
	return name.Text == "absent" || len(declared) == 0 && strings.EqualFold(name.Text, "absent")
}

func (s *scope) unknownValue(name syntax.Name, want *model.Type) {
	switch {
	case isAbsent(name, nil) && want == nil:
		s.fail(name.At, "the type of this absent is not evident")
	case isAbsent(name, nil):
		s.fail(name.At, fmt.Sprintf("expected %s, which is not optional and cannot be absent", want))
	case s.r.all.signals.entries[name.Text] != nil && s.inputLost:
	case s.r.all.signals.entries[name.Text] != nil && s.machine != nil:
		s.fail(name.At, fmt.Sprintf("%s has a value only in a row whose inputs are all %[1]s", name.Text))
	case s.input != nil && s.input.Type != nil && s.input.Type.Field(name.Text) != nil:
		s.fail(name.At, fmt.Sprintf("unknown name %s; did you mean %s.%[1]s?", name.Text, s.input.Name))
	case s.claims != nil && s.claims.instances.entries[name.Text] != nil:
		s.fail(name.At, fmt.Sprintf("%s is an instance; write %[1]s.variable or %[1]s in State", name.Text))
	default:
		s.unknown("unknown name "+name.Text, name, s.knownNames())
	}
}

// evidence says how surely an expression tells its own type: 0 if it needs to be told, 2 if it is beyond doubt.
func (s *scope) evidence(x *syntax.Expr) int {
	switch x.Form {
	case syntax.Token, syntax.List, syntax.Fill:
		return 0
	case syntax.If:
		return max(s.evidence(x.Args[1]), s.evidence(x.Args[2]))
	case syntax.Ident:
		found := s.meanings(x.Name)
		switch {
		case !slices.ContainsFunc(found, func(m meaning) bool { return !m.weak }):
			return 0
		case len(found) > 1 || isAbsent(x.Name, found):
			return 1
		}
	default:
	}
	return 2
}

// selection resolves "base.name": a field, an enumeration's value, or something of an instance or subject.
func (s *scope) selection(x *syntax.Expr) *model.Expr {
	base := x.Args[0]
	if base.Form != syntax.Ident {
		return s.field(s.expr(base, nil), x.Name)
	}
	values := s.meanings(base.Name)
	var readings []func() *model.Expr
	for _, m := range values {
		if m.typ == nil {
			return nil
		}
		if bare(m.typ).Field(x.Name.Text) != nil {
			readings = append(readings, func() *model.Expr { return s.field(m.make(), x.Name) })
		}
	}
	enum := s.r.all.types.entries[base.Name.Text]
	if enum != nil && enum.typ != nil {
		if i := slices.Index(enum.typ.Values, x.Name.Text); i >= 0 {
			readings = append(readings, func() *model.Expr { return constant(enum.typ, int64(i)) })
		}
	}
	if member := s.member(base.Name, x.Name); member != nil {
		readings = append(readings, member)
	}
	switch {
	case len(readings) == 1:
		return readings[0]()
	case len(readings) > 1:
		s.fail(x.At, fmt.Sprintf("%s.%s is ambiguous, because two things are named %[1]s", base.Name.Text, x.Name.Text))
	case enum != nil && enum.typ == nil:
	case enum != nil && enum.typ.Kind == model.Enum && len(values) == 0:
		s.unknown(fmt.Sprintf("%s has no value %s", base.Name.Text, x.Name.Text), x.Name, slices.Values(enum.typ.Values))
	default:
		return s.field(s.ident(base.Name, nil), x.Name)
	}
	return nil
}

// member returns the way to resolve "instance.name" or "subject.name", or nil if owner names neither.
func (s *scope) member(owner, name syntax.Name) func() *model.Expr {
	if s.claims != nil {
		if instance := s.claims.instances.entries[owner.Text]; instance != nil {
			return func() *model.Expr { return s.instanceMember(instance, name) }
		}
	}
	if s.machine == nil || s.machine.subjects.entries[owner.Text] == nil {
		return nil
	}
	return func() *model.Expr {
		subject := s.machine.subjects.get(s.r, owner.Text)
		if subject.Machine == nil {
			return nil
		}
		p := parameterOf(subject.Machine, name.Text)
		if p == nil {
			s.unknown(fmt.Sprintf("%s has no parameter %s, and only parameters can be read here", subject.Machine.Name, name.Text),
				name, variableNames(subject.Machine.Parameters))
			return nil
		}
		return s.mirror(subject, p)
	}
}

func parameterOf(m *model.Machine, name string) *model.Variable {
	if i := slices.IndexFunc(m.Parameters, func(p *model.Variable) bool { return p.Name == name }); i >= 0 {
		return m.Parameters[i]
	}
	return nil
}

func variableNames(variables []*model.Variable) iter.Seq[string] {
	var names []string
	for _, v := range variables {
		names = append(names, v.Name)
	}
	return slices.Values(names)
}

// mirror reads a subject's parameter through a parameter of the observer.
func (s *scope) mirror(subject *model.Subject, p *model.Variable) *model.Expr {
	name := subject.Name + "." + p.Name
	v := parameterOf(s.machine.Machine, name)
	if v == nil {
		v = &model.Variable{Origin: p.Origin, Name: name, Type: p.Type, Subject: subject, Mirrors: p}
		s.machine.Parameters = append(s.machine.Parameters, v)
	}
	return s.variable(v, nil)
}

func (s *scope) field(record *model.Expr, name syntax.Name) *model.Expr {
	if record == nil {
		return nil
	}
	record = unwrapped(record)
	f := record.Type.Field(name.Text)
	if f == nil {
		s.noField(record.Type, name)
		return nil
	}
	return &model.Expr{Op: model.OpField, Type: f.Type, Pos: record.Pos, Args: []*model.Expr{record}, Field: f}
}

func (s *scope) noField(t *model.Type, name syntax.Name) {
	var names []string
	for _, f := range t.Fields {
		names = append(names, f.Name)
	}
	s.unknown(fmt.Sprintf("%s has no field %s", t, name.Text), name, slices.Values(names))
}
