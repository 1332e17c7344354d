package golang

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// typeNames holds what Go calls a named type and its parts.
type typeNames struct {
	symbol
	values      []string // of an enumeration
	fields      map[*model.Field]string
	constructor string // "" if the zero value has the defaults
}

func (p *goPackage) nameParts(t *model.Type) {
	names := p.types[t]
	for _, value := range t.Values {
		names.values = append(names.values, p.scope.claim(names.name+camel(value)))
	}
	names.fields = map[*model.Field]string{}
	members := newScope("Valid", "SignalName")
	for _, field := range t.Fields {
		names.fields[field] = members.claim(exported(field.Name))
	}
	if slices.ContainsFunc(t.Fields, needsDefault) {
		names.constructor = p.scope.claim("New" + names.name)
	}
}

func needsDefault(f *model.Field) bool {
	return f.Default != nil && !isZero(f.Type, f.Default) && !holdsToken(f.Type, f.Default)
}

// isZero reports whether Go's zero value stands for v.
func isZero(t *model.Type, v model.Value) bool {
	return !slices.ContainsFunc(v, func(n int64) bool { return n != 0 }) && !holdsToken(t, v)
}

// integer is one of Go's integer types.
type integer struct {
	name   string
	lo, hi int64
}

var integers = []integer{
	{"uint8", 0, math.MaxUint8}, {"int8", math.MinInt8, math.MaxInt8},
	{"uint16", 0, math.MaxUint16}, {"int16", math.MinInt16, math.MaxInt16},
	{"uint32", 0, math.MaxUint32}, {"int32", math.MinInt32, math.MaxInt32},
	{"int64", math.MinInt64, math.MaxInt64},
}

// widest holds the result of all arithmetic.
var widest = integers[len(integers)-1]

// durations stands for every range of durations.
var durations = integer{"time.Duration", math.MinInt64, math.MaxInt64}

// integerOf returns the type that holds a range.
func integerOf(t *model.Type) integer {
	if t.Duration {
		return durations
	}
	return integerFor(t.Lo, t.Hi)
}

func (f *file) integerName(i integer) string {
	if i == durations {
		return f.qualified("time", "Duration")
	}
	return i.name
}

// bound writes one end of a range.
func (f *file) bound(t *model.Type, n int64) string { return f.literal(t, model.Value{n}).text }

func (i integer) holds(lo, hi int64) bool { return i.lo <= lo && hi <= i.hi }

// integerFor returns the smallest type that holds lo..hi.
func integerFor(lo, hi int64) integer {
	return integers[slices.IndexFunc(integers, func(i integer) bool { return i.holds(lo, hi) })]
}

func (f *file) typeName(t *model.Type) string {
	if names := f.pkg.types[t]; names != nil {
		return f.refer(names.symbol)
	}
	switch t.Kind {
	case model.Optional:
		return f.fsm("Optional") + "[" + f.typeName(t.Elem) + "]"
	case model.Array:
		return "[" + itoa(t.Len()) + "]" + f.typeName(t.Elem)
	case model.Int:
		return f.integerName(integerOf(t))
	}
	return "bool"
}

func (p *goPackage) isSignal(t *model.Type) bool {
	return t.Spec != nil && slices.ContainsFunc(t.Spec.Signals, func(s *model.Signal) bool { return s.Type == t })
}

func (f *file) declareType(t *model.Type) {
	names := f.pkg.types[t]
	switch t.Kind {
	case model.Int:
		what := "is a number from"
		if t.Duration {
			what = "is a duration from"
		}
		f.comment(names.name, what, t.Format(model.Value{t.Lo}), "to", t.Format(model.Value{t.Hi})+".", remarks(t.Origin))
		f.line("type ", names.name, " = ", f.integerName(integerOf(t)), "\n")
	case model.Opaque:
		f.comment(names.name, "holds any octets, which machines only copy and compare.", remarks(t.Origin))
		f.line("type ", names.name, " string\n")
	case model.Enum:
		f.comment(names.name, "is an enumeration.", remarks(t.Origin))
		f.declareEnum(names.name, integerFor(0, t.Hi+1).name, 0, names.values, t.Values, nil)
		f.line("// Valid reports whether v is one of the declared values.")
		f.line("func (v ", names.name, ") Valid() bool { return v <= ", names.values[t.Hi], " }\n")
	default:
		var members []member
		for _, field := range t.Fields {
			members = append(members, member{name: names.fields[field], tag: field.Name, typ: field.Type})
		}
		if f.pkg.isSignal(t) {
			f.comment(names.name, "is a signal.", remarks(t.Origin))
			f.declareSignal(names.name, t.Name, members)
		} else {
			f.comment(names.name, "is a record.", remarks(t.Origin))
			f.declareStruct(names.name, members)
		}
	}
}

// declareEnum declares a type whose constants count from first. Each may have a note.
func (f *file) declareEnum(name, underlying string, first int, constants, spellings, notes []string) {
	f.line("type ", name, " ", underlying, "\n")
	start := name + " = iota"
	if first != 0 {
		start += " + " + itoa(first)
	}
	f.declareConstants("The values of "+name+".", start, constants, notes)
	f.line("// String is the value's name in the tables.")
	f.line("func (v ", name, ") String() string {\nswitch v {")
	for i, constant := range constants {
		f.line("case ", constant, ":\nreturn ", strconv.Quote(spellings[i]))
	}
	f.line("default:\nreturn ", strconv.Quote(name+"("), " + ", f.qualified("strconv", "Itoa"), `(int(v)) + ")"`, "\n}\n}\n")
}

func (f *file) declareConstants(doc, start string, constants, notes []string) {
	if len(constants) == 0 {
		return
	}
	f.comment(doc)
	f.line("const (")
	for i, constant := range constants {
		if notes != nil && notes[i] != "" {
			f.comment(constant+":", notes[i])
		}
		f.line(constant, " ", start)
		start = ""
	}
	f.line(")\n")
}

// member is a field of a generated struct.
type member struct {
	name, tag, note string
	typ             *model.Type
	only            []model.Value // the values allowed, if not all of the type's
}

func (f *file) declareSignal(name, spelling string, members []member) {
	f.declareStruct(name, members)
	f.line("// SignalName implements fsm.Signal.")
	f.line("func (*", name, ") SignalName() string { return ", strconv.Quote(spelling), " }\n")
}

func (f *file) declareStruct(name string, members []member) {
	var checks []string
	if len(members) == 0 {
		f.line("type ", name, " struct{}\n")
	} else {
		f.line("type ", name, " struct {")
		for _, m := range members {
			f.comment(m.note)
			f.line(m.name, " ", f.typeName(m.typ), " `sigtab:", strconv.Quote(m.tag), "`", rangeRemark(m.typ))
			if check := f.memberCheck(m); check != "" {
				checks = append(checks, check)
			}
		}
		f.line("}\n")
	}
	f.line("// Valid reports whether r is not nil and every field is within its type.")
	if len(checks) == 0 {
		f.line("func (r *", name, ") Valid() bool { return r != nil }\n")
		return
	}
	f.line("func (r *", name, ") Valid() bool {\nif r == nil {\nreturn false\n}\n", strings.Join(checks, "\n"), "\nreturn true\n}\n")
}

// rangeRemark shows the bounds that Go's type does not.
func rangeRemark(t *model.Type) string {
	for part := t; part != nil; part = part.Elem {
		if part.Kind == model.Array || part.Kind == model.Int && part.Name == "" {
			return " // " + t.String()
		}
	}
	return ""
}

func (f *file) memberCheck(m member) string {
	if m.only == nil {
		return f.check("r."+m.name, m.typ)
	}
	var differs []string
	for _, v := range m.only {
		differs = append(differs, "r."+m.name+" != "+f.literal(m.typ, v).within(precPrimary))
	}
	return refuseIf(strings.Join(differs, " && "))
}

func refuseIf(condition string) string { return "if " + condition + " {\nreturn false\n}" }

// check returns the statement that returns false if the variable x is outside t, or "" if it never is.
func (f *file) check(x string, t *model.Type) string {
	if t.Kind != model.Optional && t.Kind != model.Array {
		if condition := f.outside(x, t); condition != "" {
			return refuseIf(condition)
		}
		return ""
	}
	inner := f.check("v", t.Elem)
	switch {
	case inner == "":
		return ""
	case t.Kind == model.Array:
		return "for _, v := range " + x + " {\n" + inner + "\n}"
	case t.Elem.Kind == model.Array:
		return "if v, ok := " + x + ".Get(); ok {\n" + inner + "\n}"
	}
	condition := f.outside("v", t.Elem)
	if strings.Contains(condition, "||") {
		condition = "(" + condition + ")"
	}
	return refuseIf("v, ok := " + x + ".Get(); ok && " + condition)
}

// outside returns the condition that a scalar or a record is outside t, or "".
func (f *file) outside(x string, t *model.Type) string {
	var conditions []string
	switch t.Kind {
	case model.Int:
		held := integerOf(t)
		if held.lo < t.Lo {
			conditions = append(conditions, x+" < "+f.bound(t, t.Lo))
		}
		if t.Hi < held.hi {
			conditions = append(conditions, x+" > "+f.bound(t, t.Hi))
		}
	case model.Enum, model.Record:
		trial := &file{pkg: f.pkg, imports: map[string]bool{}} // what it writes is dropped, and must import nothing
		if t.Kind == model.Enum || slices.ContainsFunc(t.Fields, func(field *model.Field) bool { return trial.check(x, field.Type) != "" }) {
			return "!" + x + ".Valid()"
		}
	}
	return strings.Join(conditions, " || ")
}

func (f *file) declareConstructor(t *model.Type) {
	names := f.pkg.types[t]
	if names.constructor == "" {
		return
	}
	var fields []string
	for _, field := range t.Fields {
		if needsDefault(field) {
			fields = append(fields, names.fields[field]+": "+f.literal(field.Type, field.Default).text)
		}
	}
	pointer, address := "", ""
	if f.pkg.isSignal(t) {
		pointer, address = "*", "&"
	}
	f.comment(names.constructor, "returns the tables' defaults, which the zero", names.name, "does not have.")
	f.line("func ", names.constructor, "() ", pointer, names.name, " {\nreturn ", address, names.name, "{", list(fields), "}\n}\n")
}

func (f *file) declareConstant(c *model.Constant) {
	name, value := f.pkg.constants[c].name, f.literal(c.Type, c.Value).text
	if c.Type.IsScalar() {
		f.comment(name, "is a constant of the tables.", remarks(c.Origin))
		f.line("const ", name, " ", f.typeName(c.Type), " = ", value, "\n")
	} else {
		f.comment(name, "returns a constant of the tables.", remarks(c.Origin))
		f.line("func ", name, "() ", f.typeName(c.Type), " {\nreturn ", value, "\n}\n")
	}
}

// literal writes a value. A number or a duration is a constant that needs no conversion.
func (f *file) literal(t *model.Type, v model.Value) code {
	switch t.Kind {
	case model.Bool:
		return primary(strconv.FormatBool(v[0] != 0))
	case model.Int:
		if t.Duration && v[0] != 0 {
			return code{text: f.duration(time.Duration(v[0])), prec: precProduct}
		}
		if v[0] < 0 {
			return code{text: itoa(v[0]), prec: precUnary}
		}
		return primary(itoa(v[0]))
	case model.Enum:
		names := f.pkg.types[t]
		return primary(f.refer(symbol{names.path, names.values[v[0]]}))
	case model.Opaque:
		return primary(call(f.typeName(t), strconv.Quote(t.Format(v))))
	}
	var parts []string
	switch {
	case isZero(t, v):
	case t.Kind == model.Optional:
		return f.some(t.Elem, f.literal(t.Elem, v[1:]))
	case t.Kind == model.Array:
		for _, element := range elements(t, v) {
			parts = append(parts, f.literal(t.Elem, element).text)
		}
	default:
		for _, field := range t.Fields {
			if !isZero(field.Type, field.Of(v)) {
				parts = append(parts, f.pkg.types[t].fields[field]+": "+f.literal(field.Type, field.Of(v)).text)
			}
		}
	}
	return f.composite(t, parts)
}

func (f *file) composite(t *model.Type, parts []string) code {
	return code{text: f.typeName(t) + "{" + list(parts) + "}", prec: precComposite}
}

func (f *file) some(t *model.Type, value code) code {
	return primary(call(f.instantiated(f.fsm("Some"), t), value.text))
}

// instantiated gives a generic function its type argument where Go would take an untyped number for an int.
func (f *file) instantiated(function string, t *model.Type) string {
	if t.Kind == model.Int {
		return function + "[" + f.typeName(t) + "]"
	}
	return function
}
