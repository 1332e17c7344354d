package resolve

import (
	"fmt"
	"iter"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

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
		if withoutOptional(m.typ).Field(x.Name.Text) != nil {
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
		// The type's own error covers this.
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
