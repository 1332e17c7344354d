package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// claimScope is what claims can name.
type claimScope struct {
	instances  namespace[model.Instance]
	conditions namespace[routine]
	self       *model.Instance   // in an observer's own claims
	orderings  []*model.Instance // the observers made for ordering claims
}

func newClaimScope() *claimScope {
	claims := &claimScope{}
	claims.instances.what = "instance"
	return claims
}

var claimKinds = map[syntax.ClaimForm]model.ClaimKind{
	syntax.Always: model.Always, syntax.Never: model.Never, syntax.Reachable: model.Reachable,
	syntax.AlwaysReachable: model.AlwaysReachable, syntax.LeadsTo: model.LeadsTo, syntax.Ordering: model.Never,
	syntax.ReachableEvent: model.Reachable,
}

// properties resolves claims. Built-in checks that are expected to fail go into expected, unless that is nil.
func (r *resolver) properties(rows []row, claims *claimScope, expected map[model.Builtin]model.Origin) []*model.Property {
	var properties []*model.Property
	seen := map[string]row{}
	for _, w := range r.unroll(table.Properties, rows) {
		name := r.cell(w, "Property")
		c := r.cell(w, "Claim")
		expect := r.cell(w, "Expect").choose("pass", "fail")
		p := &model.Property{Origin: w.Origin, Name: name.spelling(), Text: c.withIndex(c.Line()), ExpectFail: expect == "fail"}
		if meaning := r.cell(w, "Meaning"); !meaning.blank() {
			p.Meaning = meaning.Line()
		}
		builtin := model.Builtin(p.Name)
		if c.blank() {
			builtin = model.Builtin(strings.ToLower(p.Name))
		}
		earlier, taken := seen[p.Name]
		seen[p.Name] = w
		switch {
		case name.blank():
			name.fail(0, "the claim needs a name")
		case taken:
			name.fail(0, fmt.Sprintf("%s is already declared at %s", p.Name, earlier.Pos.Row()))
		case !slices.Contains(model.Builtins, builtin):
			s := &scope{cell: c, claims: claims}
			s.claim(p)
			properties = append(properties, p)
		case !c.blank() || expected == nil:
			name.fail(0, p.Name+" is a built-in check: only a system can list it, with an empty Claim, to expect it to fail")
		case p.ExpectFail:
			expected[builtin] = w.Origin
		}
	}
	return properties
}

func (s *scope) claim(p *model.Property) {
	written, ok := parse(s.cell, (*syntax.Parser).Claim)
	if !ok {
		return
	}
	p.Kind = claimKinds[written.Form]
	if written.Within != nil {
		bound, _ := s.fixedDuration(written.Within)
		p.Within = &bound
	}
	if written.Form == syntax.Ordering {
		p.P = s.ordering(p, written)
		return
	}
	if written.Form == syntax.ReachableEvent {
		p.P = s.happened(p, written.Events)
		return
	}
	p.P = s.validated(s.truth(written.P))
	if written.Q != nil {
		p.Q = s.validated(s.truth(written.Q))
	}
}

// instanceMember resolves an instance's variable, parameter or condition.
func (s *scope) instanceMember(instance *model.Instance, name syntax.Name) *model.Expr {
	m := s.r.machineOf(instance)
	switch {
	case m == nil:
	case m.variables.entries[name.Text] != nil:
		return s.variable(m.variables.entries[name.Text], instance)
	case m.conditions.entries[name.Text] != nil:
		return s.condition(&m.conditions, instance, &syntax.Expr{Name: name})
	case m.states.entries[name.Text] != nil:
		s.fail(name.At, fmt.Sprintf("%s is a state; did you mean %s in %[1]s?", name.Text, instance.Name))
	default:
		s.unknown(fmt.Sprintf("%s has no variable %s", m.Name, name.Text), name, m.variables.names())
	}
	return nil
}

// partOfInstance resolves the first half of "instance.name".
func (s *scope) partOfInstance(x *syntax.Expr, form string) (*machine, *model.Instance) {
	x = s.withInstance(&s.claims.instances, x)
	if x == nil {
		return nil, nil
	}
	if x.Form != syntax.Select || x.Args[0].Form != syntax.Ident {
		s.fail(x.At, "expected "+form)
		return nil, nil
	}
	instance := s.claims.instances.find(s.cell, x.Args[0].Name)
	return s.r.machineOf(instance), instance
}

// asksForState settles "name in (...)" where an instance and a value have that name.
func (s *scope) asksForState(instance *model.Instance, x *syntax.Expr) bool {
	if !slices.ContainsFunc(s.meanings(x.Args[0].Name), isStrong) {
		return true
	}
	m := s.r.machineOf(instance)
	first := x.Args[1]
	if m == nil || first.Form != syntax.Ident || m.states.entries[first.Name.Text] == nil {
		return false
	}
	if s.meanings(first.Name) != nil {
		s.fail(x.At, instance.Name+" is ambiguous: it could be an instance or a value")
	}
	return true
}

func (s *scope) inState(instance *model.Instance, list []*syntax.Expr) *model.Expr {
	m := s.r.machineOf(instance)
	if m == nil {
		return nil
	}
	e := &model.Expr{Op: model.OpInState, Type: model.BoolType, Instance: instance}
	for _, x := range list {
		if x.Form != syntax.Ident {
			s.fail(x.At, "expected a state's name")
			return nil
		}
		e.States = append(e.States, m.states.find(s.cell, x.Name))
	}
	if slices.Contains(e.States, nil) {
		return nil
	}
	return e
}
