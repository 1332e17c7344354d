package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// meaning is one thing that a name could stand for.
type meaning struct {
	what string
	typ  *model.Type // nil if its declaration has a mistake
	// make builds the expression. It is called only for the meaning that is chosen, since it may report errors
	// and count a declaration as used.
	make func() *model.Expr
	// weak marks a meaning that counts only if its type is expected, or if there is no other.
	weak bool
}

// isStrong is true of every meaning but an enumeration's value.
func isStrong(m meaning) bool { return !m.weak }

func meaningOf(what string, e model.Expr) meaning {
	return meaning{what: what, typ: e.Type, make: func() *model.Expr { return &e }}
}

// meanings returns all that a name could stand for. No name hides another: ident chooses among them by type.
func (s *scope) meanings(name syntax.Name) []meaning {
	found := s.localMeanings(name)
	if s.input != nil && s.input.Name == name.Text {
		found = append(found, meaningOf("the signal", model.Expr{Op: model.OpInput, Type: s.input.Type}))
	}
	entry := s.r.all.constants.get(s.r, name.Text)
	if entry != nil {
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
	for _, i := range s.indexes {
		if i.name == name.Text {
			found = append(found, meaningOf("an index", *i.value))
		}
	}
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
	if s.whereSubject != nil {
		if p := parameterOf(s.whereSubject.Machine, name.Text); p != nil {
			found = append(found, meaning{what: "a parameter", typ: p.Type, make: func() *model.Expr { return s.mirror(s.whereSubject, p) }})
		}
	}
	return found
}

// ident resolves a name that may be overloaded. It prefers the meanings that fit the expected type, then the
// strong ones. If a type is expected and none fits, it returns the first, for the caller to report the mismatch.
func (s *scope) ident(name syntax.Name, want *model.Type) *model.Expr {
	found := s.meanings(name)
	if slices.ContainsFunc(found, func(m meaning) bool { return m.typ == nil }) {
		return nil
	}
	if want != nil {
		// r.values keeps only two enumerations for a name, and the expected one may be a third.
		if value := s.r.valuesOf[withoutOptional(want)][name.Text]; value != nil && !slices.Contains(s.r.values[name.Text], value) {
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
	case s.r.all.signals.entries[name.Text] != nil && s.inputFailed:
		// The Input cell's error covers this.
	case s.r.all.signals.entries[name.Text] != nil && s.machine != nil:
		s.fail(name.At, fmt.Sprintf("%s has a value only in a row whose inputs are all %[1]s", name.Text))
	case s.input != nil && s.input.Type != nil && s.input.Type.Field(name.Text) != nil:
		s.fail(name.At, fmt.Sprintf("unknown name %s; did you mean %s.%[1]s?", name.Text, s.input.Name))
	case s.claims != nil && s.claims.instances.entries[name.Text] != nil:
		s.fail(name.At, fmt.Sprintf("%s is an instance; write %[1]s.variable or %[1]s in State", name.Text))
	case s.claims != nil && s.claims.instances.families[name.Text] > 0:
		s.claims.instances.find(s.cell, name)
	case s.inIndex:
		s.unknown("the index of a family must be fixed, and "+name.Text+" is no constant or index", name, s.knownNames())
	default:
		s.unknown("unknown name "+name.Text, name, s.knownNames())
	}
}

// inference says how well an expression's type can be inferred without an expected type. More is better.
type inference int

const (
	needsContext inference = iota // a token, an array or an enumeration's value
	overloaded                    // a name with several meanings
	selfTyped
)

func (s *scope) inferenceOf(x *syntax.Expr) inference {
	switch x.Form {
	case syntax.Token, syntax.List, syntax.Fill:
		return needsContext
	case syntax.If:
		return max(s.inferenceOf(x.Args[1]), s.inferenceOf(x.Args[2]))
	case syntax.Ident:
		found := s.meanings(x.Name)
		switch {
		case !slices.ContainsFunc(found, isStrong):
			return needsContext
		case len(found) > 1 || isAbsent(x.Name, found):
			return overloaded
		}
	default:
	}
	return selfTyped
}
