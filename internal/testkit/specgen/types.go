package specgen

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/model"
)

type typ struct {
	kind        model.Kind
	text        string
	lo, hi      int
	values      []string
	fields      []field
	elem, index *typ
}

type field struct {
	name      string
	typ       *typ
	defaulted bool
}

var boolType = &typ{kind: model.Bool, text: "bool", hi: 1}

func rangeType(lo, hi int) *typ {
	return &typ{kind: model.Int, text: fmt.Sprintf("%d..%d", lo, hi), lo: lo, hi: hi}
}

// count is the number of the type's values.
func (t *typ) count() int {
	count := 1
	switch t.kind {
	case model.Record:
		for _, f := range t.fields {
			count *= f.typ.count()
		}
	case model.Array:
		for range t.index.count() {
			count *= t.elem.count()
		}
	case model.Optional:
		count += t.elem.count()
	default:
		count += t.hi - t.lo
	}
	return count
}

// needsToken reports whether no constant of the type can be written without an opaque token.
func (t *typ) needsToken() bool {
	return t.kind == model.Opaque || t.kind == model.Array && t.elem.needsToken() ||
		slices.ContainsFunc(t.fields, func(f field) bool { return f.typ.needsToken() })
}

// holdsToken reports whether some value of the type has an opaque part.
func (t *typ) holdsToken() bool {
	return t.kind == model.Opaque || t.elem != nil && t.elem.holdsToken() ||
		slices.ContainsFunc(t.fields, func(f field) bool { return f.typ.holdsToken() })
}

// someType picks a type with at most so many values.
func (g *generator) someType(most int) *typ {
	return pick(g, slices.DeleteFunc(slices.Clone(g.types), func(t *typ) bool { return t.count() > most }))
}

// declare writes the types, signals and constants.
func (g *generator) declare() {
	lo := pick(g, []int{0, 0, 1, -1, -2, 126, 254, -129, 65534})
	enum := &typ{kind: model.Enum, text: g.name("Enum"), values: g.names("e", g.between(2, 3))}
	enum.hi = len(enum.values) - 1
	named := rangeType(lo, lo+g.between(1, 3))
	declared := []string{cells(enum.text, list(enum.values))}
	if g.chance(50) {
		name := g.name("Count")
		declared, named.text = append(declared, cells(name, named.text)), name
	}
	g.types = []*typ{boolType, enum, named, rangeType(0, g.between(0, 2))}
	if g.rich && g.chance(50) {
		g.opaque = &typ{kind: model.Opaque, text: g.name("Digits"), hi: 1}
		declared, g.types = append(declared, cells(g.opaque.text, "opaque")), append(g.types, g.opaque)
	}
	g.table("Type | Values", declared)
	for i := 0; g.rich && i < 4; i++ {
		g.types = append(g.types, g.composite(enum))
	}

	var rows []string
	for range g.between(2, 4) {
		signal, text := g.record("SIG", g.below(3))
		if len(g.signals) > 0 && g.chance(25) { // shares its fields, so that either can be sent on as the other
			signal.fields, text = g.signals[0].fields, g.fieldList(g.signals[0].fields)
		}
		g.signals, rows = append(g.signals, signal), append(rows, cells(signal.text, text))
	}
	g.table("Signal | Fields", rows)
	if signal := g.signals[0]; g.rich && len(signal.fields) > 0 {
		g.types = append(g.types, signal, &typ{kind: model.Optional, text: signal.text + "?", elem: signal})
	}

	if t := g.someType(99); !t.needsToken() && g.chance(40) {
		constant := place{text: g.name("K"), typ: t}
		g.table("Constant | Type | Value", []string{cells(constant.text, t.text, g.literal(t, false))})
		g.constants = append(g.constants, constant)
	}
	if g.chance(25) {
		g.second = g.name("Tick")
		g.table("Constant | Type | Value", []string{cells(g.second, "duration", "2 * 500ms")})
	}
}

func (g *generator) composite(enum *typ) *typ {
	elem := g.someType(4)
	switch choice := g.below(3); {
	case choice == 0 && elem.kind != model.Optional:
		return &typ{kind: model.Optional, text: elem.text + "?", elem: elem}
	case choice == 1:
		index := pick(g, []*typ{{kind: model.Int, text: "2", hi: 1}, rangeType(1, 2), enum})
		return &typ{kind: model.Array, text: elem.text + "[" + index.text + "]", elem: elem, index: index}
	}
	record, text := g.record("Rec", g.between(1, 2))
	g.table("Record | Fields", []string{cells(record.text, text)})
	return record
}

func (g *generator) record(prefix string, fields int) (t *typ, text string) {
	t = &typ{kind: model.Record, text: g.name(prefix)}
	for _, name := range g.names("f", fields) {
		f := field{name: name, typ: g.someType(12 / fields / fields)}
		f.defaulted = f.typ.kind == model.Optional || !f.typ.needsToken() && g.chance(40)
		t.fields = append(t.fields, f)
	}
	return t, g.fieldList(t.fields)
}

func (g *generator) fieldList(fields []field) string {
	return list(each(fields, func(f field) string {
		if f.defaulted && (f.typ.kind != model.Optional || g.chance(20)) {
			return f.name + ": " + f.typ.text + " = " + g.literal(f.typ, false)
		}
		return f.name + ": " + f.typ.text
	}))
}

// literal writes a constant. Without tokens, the type must not need one.
func (g *generator) literal(t *typ, tokens bool) string {
	switch t.kind {
	case model.Bool:
		return strconv.FormatBool(g.chance(50))
	case model.Int:
		return strconv.Itoa(g.between(t.lo, t.hi))
	case model.Enum:
		if g.chance(20) {
			return t.text + "." + pick(g, t.values)
		}
		return pick(g, t.values)
	case model.Opaque:
		return "#" + strconv.Itoa(g.between(1, 2))
	case model.Optional:
		if !tokens && t.elem.needsToken() || g.chance(40) {
			return "absent"
		}
		return g.literal(t.elem, tokens)
	}
	return g.construct(t, func(part *typ) string { return g.literal(part, tokens) })
}

// construct writes an array or a record from its parts.
func (g *generator) construct(t *typ, part func(*typ) string) string {
	if t.kind == model.Record {
		return t.text + "(" + g.fieldValues(t, part) + ")"
	}
	if g.chance(30) {
		return "[all " + part(t.elem) + "]"
	}
	return "[" + list(each(slices.Repeat([]*typ{t.elem}, t.index.count()), part)) + "]"
}

func (g *generator) fieldValues(t *typ, part func(*typ) string) string {
	var given []string
	for _, f := range t.fields {
		if !f.defaulted || g.chance(60) {
			given = append(given, f.name+" = "+part(f.typ))
		}
	}
	return list(given)
}
