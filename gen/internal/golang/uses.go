package golang

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// declarations lists what some files declare, in order.
type declarations struct {
	types     []*model.Type // those of signals included
	constants []*model.Constant
	machines  []*model.Machine
}

// uses collects named types and constants, and all that they are made of.
type uses struct {
	types     map[*model.Type]bool
	constants map[*model.Constant]bool
}

func usesOf(machines []*model.Machine) uses {
	u := uses{map[*model.Type]bool{}, map[*model.Constant]bool{}}
	for _, m := range machines {
		u.addMachine(m)
	}
	return u
}

func (u uses) addType(t *model.Type) {
	if t == nil || u.types[t] {
		return
	}
	u.types[t] = true
	u.addType(t.Elem)
	u.addType(t.Index)
	for _, f := range t.Fields {
		u.addType(f.Type)
	}
}

func (u uses) addExpr(e *model.Expr) {
	e.Walk(func(e *model.Expr) {
		u.addType(e.Type)
		if e.Constant != nil {
			u.constants[e.Constant] = true
		}
	})
}

func (u uses) addActions(actions []*model.Action) {
	model.WalkActions(actions, func(a *model.Action) {
		for _, e := range operands(a) {
			u.addExpr(e)
		}
	})
}

// operands returns the expressions of the action itself.
func operands(a *model.Action) []*model.Expr {
	return slices.DeleteFunc(append([]*model.Expr{a.Target, a.Expr}, a.Args...), func(e *model.Expr) bool { return e == nil })
}

func (u uses) addMachine(m *model.Machine) {
	variables := slices.Concat(m.Parameters, m.Variables)
	for _, c := range m.Conditions {
		variables = append(variables, c.Arguments...)
		u.addExpr(c.Body)
	}
	for _, p := range m.Procedures {
		variables = append(variables, p.Arguments...)
		u.addActions(p.Body)
	}
	for _, v := range variables {
		u.addType(v.Type)
	}
	for _, port := range m.Ports {
		for _, s := range port.Sends {
			u.addType(s.Type)
		}
	}
	for _, in := range m.Inputs {
		if in.Signal != nil {
			u.addType(in.Signal.Type)
		}
	}
	for _, row := range m.Rows {
		u.addExpr(row.Guard)
		u.addActions(row.Actions)
	}
}

// namedTypes returns the types and signals that the specs declare.
func namedTypes(specs []*model.Spec) []*model.Type {
	var types []*model.Type
	for _, spec := range specs {
		types = append(types, spec.Types...)
		for _, s := range spec.Signals {
			types = append(types, s.Type)
		}
	}
	return types
}

// usedTypes returns the declared types that are used, in the tables' order.
func (u uses) usedTypes(specs []*model.Spec) []*model.Type {
	var all []*model.Spec
	for _, spec := range specs {
		for _, s := range spec.Closure() {
			if !slices.Contains(all, s) {
				all = append(all, s)
			}
		}
	}
	return slices.DeleteFunc(namedTypes(all), func(t *model.Type) bool { return !u.types[t] })
}

// publicPart returns the specs' product machines and all else that they declare, except in files whose machines are all
// environments and observers. From those it takes only what the rest needs.
func publicPart(specs []*model.Spec) declarations {
	var d declarations
	forChecking := map[string]bool{}
	for _, spec := range specs {
		for _, m := range spec.Machines {
			if forChecking[m.Source] = true; m.Role == model.Product {
				d.machines = append(d.machines, m)
			}
		}
	}
	for _, m := range d.machines {
		forChecking[m.Source] = false
	}
	public := usesOf(d.machines)
	for _, t := range namedTypes(specs) {
		if !forChecking[t.Source] {
			public.addType(t)
		}
	}
	for _, spec := range specs {
		for _, c := range spec.Constants {
			if (public.constants[c] || !forChecking[c.Source]) && !holdsToken(c.Type, c.Value) {
				d.constants = append(d.constants, c)
				public.addType(c.Type)
			}
		}
	}
	d.types = public.usedTypes(specs)
	return d
}

// holdsToken reports whether a value has an opaque part, which means nothing outside the checker.
func holdsToken(t *model.Type, v model.Value) bool {
	switch t.Kind {
	case model.Optional:
		return v[0] != 0 && holdsToken(t.Elem, v[1:])
	case model.Record:
		return slices.ContainsFunc(t.Fields, func(f *model.Field) bool { return holdsToken(f.Type, f.Of(v)) })
	case model.Array:
		return slices.ContainsFunc(elements(t, v), func(v model.Value) bool { return holdsToken(t.Elem, v) })
	}
	return t.Kind == model.Opaque
}

func elements(t *model.Type, v model.Value) []model.Value {
	all := make([]model.Value, t.Len())
	for i := range all {
		all[i] = v[i*t.Elem.Size:][:t.Elem.Size]
	}
	return all
}
