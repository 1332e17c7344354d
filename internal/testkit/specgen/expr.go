package specgen

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// place is something with a name that can be read: a variable, parameter, argument, constant or input, or part of one.
type place struct {
	text string
	typ  *typ
}

// routine is a condition, a function or a procedure.
type routine struct {
	name      string
	arguments []place
	result    *typ // of a function
}

// scope is what an expression may use.
type scope struct {
	places     []place
	facts      []string // ready-made conditions, such as active(T)
	conditions []routine
	functions  []routine
	tokens     bool
}

func (s scope) with(places ...place) scope {
	s.places = slices.Concat(s.places, places)
	return s
}

// parts lists the places and their fields and elements. In a risky spec it also reaches through optionals.
func (g *generator) parts(places []place, s scope) []place {
	var all []place
	for _, p := range places {
		all = append(all, p)
		t := p.typ
		if t.kind == model.Optional && g.risky && g.chance(30) {
			t = t.elem
		}
		for _, f := range t.fields {
			all = append(all, g.parts([]place{{p.text + "." + f.name, f.typ}}, s)...)
		}
		if t.kind == model.Array {
			all = append(all, g.parts([]place{{p.text + "[" + g.index(t.index, s) + "]", t.elem}}, s)...)
		}
	}
	return all
}

func (g *generator) index(t *typ, s scope) string {
	for _, p := range s.places {
		if g.fits(p.typ, t) && g.chance(70) {
			return p.text
		}
	}
	return g.literal(t, false)
}

// fits reports whether a value of one type may be put in another. In a risky spec that can fail when it is run.
func (g *generator) fits(from, to *typ) bool {
	switch {
	case from.kind == model.Int && to.kind == model.Int:
		return from.lo >= to.lo && from.hi <= to.hi || g.risky && from.lo <= to.hi && from.hi >= to.lo
	case from.kind == model.Optional && g.risky && from.elem == to:
		return true
	}
	return from == to
}

func (g *generator) find(s scope, wanted func(*typ) bool) (place, bool) {
	found := slices.DeleteFunc(g.parts(s.places, s), func(p place) bool { return !wanted(p.typ) })
	if len(found) == 0 {
		return place{}, false
	}
	return pick(g, found), true
}

// value writes an expression for a destination of type t.
func (g *generator) value(t *typ, s scope, depth int) string {
	if depth > 0 && g.chance(8) {
		return fmt.Sprintf("(if %s then %s else %s)", g.condition(s, depth-1), g.value(t, s, depth-1), g.value(t, s, depth-1))
	}
	for _, f := range s.functions {
		if depth >= 0 && g.fits(f.result, t) && g.chance(50) {
			return g.apply(f, func(u *typ) string { return g.value(u, s, -1) })
		}
	}
	p, found := g.find(s, func(u *typ) bool { return g.fits(u, t) })
	if found && (g.chance(40) || t.kind == model.Opaque && !s.tokens) {
		return p.text
	}
	part := func(u *typ) string { return g.value(u, s, depth-1) }
	switch {
	case t.kind == model.Bool && depth > 0 && g.chance(50):
		return g.condition(s, depth-1)
	case t.kind == model.Int && found && g.risky && p.typ == t && t.hi > t.lo && g.chance(50):
		return p.text + pick(g, []string{" + 1", " - 1"})
	case t.kind == model.Int && found && g.chance(40):
		return fmt.Sprintf("(%s + 1 - %d) mod %d + %[2]d", p.text, t.lo, t.count())
	case t.kind == model.Int && depth > 0 && g.chance(40):
		return fmt.Sprintf("%s mod %d + %d", g.number(s, depth), t.count(), t.lo)
	case t.kind == model.Optional && g.chance(70):
		return part(t.elem)
	case t.kind == model.Record && found && p.typ == t && g.chance(50):
		return t.text + "(" + g.changed(p, t, part) + ")"
	case t.kind == model.Record || t.kind == model.Array:
		return g.construct(t, part)
	}
	return g.literal(t, s.tokens)
}

// changed writes a copy of the record p, as a t with one field changed.
func (g *generator) changed(p place, t *typ, part func(*typ) string) string {
	f := pick(g, t.fields)
	return p.text + " with " + f.name + " = " + part(f.typ)
}

func (g *generator) number(s scope, depth int) string {
	if depth > 0 && g.chance(60) {
		left := g.number(s, depth-1)
		switch operator := pick(g, []string{"+", "-", "*", "mod", "negate"}); operator {
		case "negate":
			return "(-" + left + ")"
		case "mod":
			if p, ok := g.find(s, func(t *typ) bool { return t.kind == model.Int && t.hi > 0 && (t.lo > 0 || g.risky) }); ok {
				return "(" + left + " mod " + p.text + ")"
			}
			return "(" + left + " mod 3)"
		default:
			return "(" + left + " " + operator + " " + g.number(s, 0) + ")"
		}
	}
	if p, ok := g.find(s, func(t *typ) bool { return t.kind == model.Int }); ok && g.chance(80) {
		return p.text
	}
	return "(" + strconv.Itoa(g.between(-2, 3)) + ")"
}

// condition writes a bool expression, in brackets if it has operators.
func (g *generator) condition(s scope, depth int) string {
	switch {
	case depth > 0 && g.chance(40):
		return fmt.Sprintf("(%s %s %s)", g.condition(s, depth-1), pick(g, []string{"and", "and", "or", "implies"}), g.condition(s, depth-1))
	case g.chance(12):
		return "(not " + g.condition(s, depth-1) + ")"
	case depth > 0 && g.chance(8):
		return g.quantified(s, depth)
	case len(s.conditions) > 0 && depth >= 0 && g.chance(20):
		return g.apply(pick(g, s.conditions), func(t *typ) string { return g.value(t, s, -1) })
	case len(s.facts) > 0 && g.below(len(s.facts)+2*len(s.places)) < len(s.facts):
		return pick(g, s.facts)
	case len(s.places) == 0:
		return g.literal(boolType, false)
	}
	return g.test(pick(g, g.parts(s.places, s)), s, depth)
}

func (g *generator) test(p place, s scope, depth int) string {
	t := p.typ
	switch {
	case t.kind == model.Bool && g.chance(80):
		return p.text
	case t.kind == model.Optional && g.chance(30):
		return "present(" + p.text + ")"
	case t.kind == model.Optional && g.chance(40):
		return "(present(" + p.text + ") and " + g.test(pick(g, g.parts([]place{{p.text, t.elem}}, s)), s, depth-1) + ")"
	case t.kind == model.Int && g.chance(50):
		right := g.literal(t, false)
		if g.chance(30) {
			right = g.number(s, depth)
		}
		return "(" + p.text + " " + pick(g, []string{"<", "<=", ">", ">="}) + " " + right + ")"
	case g.chance(20):
		return "(" + p.text + " in (" + g.value(t, s, -1) + ", " + g.value(t, s, -1) + "))"
	case (s.tokens || !t.needsToken()) && g.chance(60):
		return "(" + p.text + pick(g, []string{" = ", " /= "}) + g.literal(t, s.tokens) + ")"
	}
	return "(" + p.text + pick(g, []string{" = ", " /= "}) + "(" + g.value(t, s, depth-1) + "))"
}

func (g *generator) apply(r routine, argument func(*typ) string) string {
	if len(r.arguments) == 0 {
		return r.name
	}
	return r.name + "(" + list(each(r.arguments, func(a place) string { return argument(a.typ) })) + ")"
}

// routine makes up a name and arguments, and returns their two cells.
func (g *generator) routine(prefix string) (routine, string) {
	r := routine{name: g.name(prefix)}
	for _, name := range g.names("arg", g.below(3)) {
		r.arguments = append(r.arguments, place{name, g.someType(6)})
	}
	return r, cells(r.name, list(each(r.arguments, func(a place) string { return a.text + ": " + a.typ.text })))
}

// writeConditions declares some functions and conditions, and adds them to the scope.
func (g *generator) writeConditions(s *scope) {
	var rows []string
	for len(rows) < 2 && len(s.places) > 0 && g.chance(35) {
		r, head := g.routine("fun")
		r.result = pick(g, s.places).typ
		rows = append(rows, cells(head, r.result.text, g.value(r.result, s.with(r.arguments...), 2)))
		s.functions = append(s.functions, r)
	}
	g.table("Function | Arguments | Type | Value", rows)

	rows = nil
	for len(rows) < 2 && g.chance(35) {
		r, head := g.routine("cond")
		rows = append(rows, cells(head, g.condition(s.with(r.arguments...), 1)))
		s.conditions = append(s.conditions, r)
	}
	g.table("Condition | Arguments | Guard", rows)
}
