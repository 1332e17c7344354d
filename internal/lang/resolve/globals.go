package resolve

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// ErrReported is an Importer's error for a spec whose own errors have been reported.
var ErrReported = errors.New("the imported spec has errors")

// Limits on types.
const (
	maxElements = 64
	maxTypeSize = 4096 // numbers in one value
)

type globals struct {
	types, signals space[typeEntry]
	constants      space[constantEntry]
	machines       space[machine]
	systems        space[section]
}

func newGlobals() *globals {
	g := &globals{}
	g.types.what, g.signals.what, g.constants.what, g.machines.what, g.systems.what = "type", "signal", "constant", "machine", "system"
	return g
}

// lazy resolves a declaration when it is first needed, so that the order of declarations does not matter.
type lazy struct {
	resolve func()
	busy    bool
}

func (l *lazy) force(c cell, name syntax.Name) {
	switch {
	case l.resolve == nil:
	case l.busy:
		c.fail(name.At, name.Text+" is defined in terms of itself")
	case c.r.depth > syntax.MaxDepth:
		c.fail(name.At, fmt.Sprintf("declarations depend on one another more than %d deep", syntax.MaxDepth))
	default:
		l.busy = true
		c.r.depth++
		l.resolve()
		c.r.depth--
		l.resolve = nil
	}
}

type typeEntry struct {
	lazy
	typ      *model.Type
	signal   *model.Signal
	isRecord bool
}

type constantEntry struct {
	lazy
	constant *model.Constant
}

func (g *globals) record(name string) *typeEntry {
	if entry := g.types.entries[name]; entry != nil && entry.isRecord {
		return entry
	}
	return g.signals.entries[name]
}

// imports brings in the names of other specs, and returns those specs, each after its own imports.
func (r *resolver) imports(rows []row, importer Importer) []*Unit {
	var closed []*Unit
	for _, w := range rows {
		c := r.cell(w, "Import")
		unit, err := importer(c.Text)
		if err != nil && !errors.Is(err, ErrReported) {
			c.fail(0, err.Error())
		}
		r.importsLost = r.importsLost || err != nil
		if unit == nil || slices.Contains(r.spec.Imports, unit.Spec) {
			continue
		}
		r.spec.Imports = append(r.spec.Imports, unit.Spec)
		for _, u := range unit.closed {
			if !slices.Contains(closed, u) {
				closed = append(closed, u)
				r.merge(c, u)
			}
		}
	}
	r.imported = closed
	return closed
}

func (r *resolver) merge(c cell, u *Unit) {
	r.all.types.merge(c, &u.own.types)
	r.all.signals.merge(c, &u.own.signals)
	r.all.constants.merge(c, &u.own.constants)
	r.all.machines.merge(c, &u.own.machines)
	for _, t := range u.Spec.Types {
		r.addValues(t)
	}
}

func (s *space[T]) merge(c cell, from *space[T]) {
	for _, name := range slices.Sorted(from.names()) {
		if pos, taken := s.places[name]; taken {
			c.fail(0, fmt.Sprintf("%s is declared both at %s and at %s", name, pos.Row(), from.places[name].Row()))
		} else {
			s.put(name, from.places[name], from.entries[name])
		}
	}
}

func (r *resolver) addValues(t *model.Type) {
	r.valuesOf[t] = map[string]*model.Expr{}
	for i, name := range t.Values {
		if r.valuesOf[t][name] = constant(t, int64(i)); len(r.values[name]) < 2 {
			r.values[name] = append(r.values[name], r.valuesOf[t][name])
		}
	}
}

func (r *resolver) declareGlobals(top tables) {
	var finish []func()
	for _, w := range top[table.Types] {
		r.declareType(w)
	}
	for _, w := range top[table.Records] {
		finish = append(finish, r.declareRecord(w))
	}
	for _, w := range top[table.Signals] {
		finish = append(finish, r.declareSignal(w))
	}
	for _, w := range top[table.Constants] {
		finish = append(finish, r.declareConstant(w))
	}
	for _, f := range finish {
		if f != nil {
			f()
		}
	}
	r.clauses(top[table.Clauses])
}

func (r *resolver) declareTypeName(c cell, entry *typeEntry) (string, bool) {
	if c.Text == model.BoolType.Name {
		c.fail(0, "bool is built in")
		return "", false
	}
	name, ok := r.all.types.declare(c, entry)
	if ok {
		r.own.types.put(name, c.Pos, entry)
	}
	return name, ok
}

func (r *resolver) declareType(w row) {
	entry := &typeEntry{}
	c := r.cell(w, "Values")
	name, named := r.declareTypeName(r.cell(w, "Type"), entry)
	values, ok := declares(c, (*syntax.Parser).Values)
	switch {
	case !named || !ok:
		r.excuse(c.Text)
		return
	case values.Range != nil:
		entry.typ = model.NewRange(values.Range.Lo, values.Range.Hi)
		entry.typ.Name = name
	case strings.EqualFold(c.Text, "opaque"):
		entry.typ = model.NewOpaque(name)
	default:
		entry.typ = model.NewEnum(name, distinct(c, values.Names))
		r.addValues(entry.typ)
	}
	entry.typ.Origin = w.Origin
	r.spec.Types = append(r.spec.Types, entry.typ)
}

// distinct returns the names' texts, and reports those that are repeated.
func distinct(c cell, names []syntax.Name) []string {
	var texts []string
	for _, name := range withoutRepeats(c, names) {
		texts = append(texts, name.Text)
	}
	return texts
}

func withoutRepeats(c cell, names []syntax.Name) []syntax.Name {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name syntax.Name) bool {
		repeated := seen[name.Text]
		if repeated {
			c.fail(name.At, name.Text+" is listed twice")
		}
		seen[name.Text] = true
		return repeated
	})
}

func (r *resolver) declareRecord(w row) (finish func()) {
	entry := &typeEntry{isRecord: true}
	c := r.cell(w, "Record")
	if r.all.signals.taken(c, syntax.Name{Text: c.Text}) {
		return nil
	}
	name, ok := r.declareTypeName(c, entry)
	if !ok {
		return nil
	}
	entry.resolve = func() { entry.typ = r.recordType(name, w) }
	return func() {
		entry.force(c, syntax.Name{Text: name})
		r.spec.Types = append(r.spec.Types, entry.typ)
	}
}

func (r *resolver) declareSignal(w row) (finish func()) {
	entry := &typeEntry{isRecord: true, signal: &model.Signal{Origin: w.Origin}}
	c := r.cell(w, "Signal")
	if other := r.all.types.entries[c.Text]; other != nil && other.isRecord && r.all.types.taken(c, syntax.Name{Text: c.Text}) {
		return nil
	}
	name, ok := r.all.signals.declare(c, entry)
	if !ok {
		return nil
	}
	r.own.signals.put(name, c.Pos, entry)
	r.spec.Signals = append(r.spec.Signals, entry.signal)
	entry.resolve = func() {
		entry.typ = r.recordType(name, w)
		entry.signal.Type = entry.typ
	}
	entry.signal.Name = name
	return func() { entry.force(c, syntax.Name{Text: name}) }
}

func (r *resolver) recordType(name string, w row) *model.Type {
	c := r.cell(w, "Fields")
	declared, ok := r.fields(c)
	var fields []*model.Field
	for _, d := range declared {
		f := &model.Field{Name: d.Name.Text, Type: r.typeOf(c, d.Type)}
		switch {
		case f.Type == nil:
			ok = false
		case d.Default != nil:
			f.Default = r.scope(c).fixed(d.Default, f.Type)
			ok = ok && f.Default != nil
		case f.Type.Kind == model.Optional:
			f.Default = make(model.Value, f.Type.Size)
		}
		fields = append(fields, f)
	}
	if !ok {
		return nil
	}
	t := model.NewRecord(name, fields)
	t.Origin = w.Origin
	return r.limited(c, 0, t)
}

// fields parses a Fields or Arguments cell.
func (r *resolver) fields(c cell) ([]syntax.Field, bool) {
	if c.blank() {
		return nil, true
	}
	fields, ok := parse(c, (*syntax.Parser).Fields)
	names := make([]syntax.Name, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return fields, len(withoutRepeats(c, names)) == len(fields) && ok
}

// limited refuses a type that is too large, counting parts without a value too, such as records without fields.
func (r *resolver) limited(c cell, at int, t *model.Type) *model.Type {
	if r.parts(t) > maxTypeSize {
		c.fail(at, fmt.Sprintf("a value of this type would have more than %d parts", maxTypeSize))
		return nil
	}
	return t
}

func (r *resolver) parts(t *model.Type) int {
	n := 1
	switch t.Kind {
	case model.Record:
		for _, f := range t.Fields {
			if n += r.parts(f.Type); n > maxTypeSize {
				break
			}
		}
	case model.Optional:
		n += r.parts(t.Elem)
	case model.Array:
		n += t.Len() * r.parts(t.Elem)
	default:
	}
	return n
}

func (r *resolver) typeIn(c cell) *model.Type {
	written, ok := parse(c, (*syntax.Parser).Type)
	if !ok {
		return nil
	}
	return r.typeOf(c, written)
}

func (r *resolver) typeOf(c cell, written *syntax.Type) *model.Type {
	switch {
	case written.Name != "":
		return r.namedType(c, syntax.Name{At: written.At, Text: written.Name})
	case written.Elem == nil:
		return model.NewRange(written.Lo, written.Hi)
	}
	elem := r.typeOf(c, written.Elem)
	switch {
	case elem == nil:
		return nil
	case written.Index == nil && elem.Kind == model.Optional:
		c.fail(written.At, elem.String()+" is optional already")
		return nil
	case written.Index == nil:
		return r.limited(c, written.At, model.NewOptional(elem))
	}
	index := r.typeOf(c, written.Index)
	switch {
	case index == nil:
	case index.Kind != model.Int && index.Kind != model.Enum:
		c.fail(written.Index.At, "an array's index must be a count, a range or an enumeration")
	case index.Count() > maxElements:
		c.fail(written.Index.At, fmt.Sprintf("an array may have %d elements at most", maxElements))
	default:
		return r.limited(c, written.At, model.NewArray(elem, index))
	}
	return nil
}

func (r *resolver) namedType(c cell, name syntax.Name) *model.Type {
	entry := r.all.types.get(r, name.Text)
	if entry == nil && name.Text != model.BoolType.Name {
		entry = r.all.signals.get(r, name.Text)
	}
	switch {
	case entry != nil:
		entry.force(c, name)
		return entry.typ
	case strings.EqualFold(name.Text, model.BoolType.Name):
		return model.BoolType
	}
	c.unknown("unknown type "+name.Text, name, concat(r.all.types.names(), r.all.signals.names(), slices.Values([]string{"bool"})))
	return nil
}

func (r *resolver) declareConstant(w row) (finish func()) {
	entry := &constantEntry{}
	c := r.cell(w, "Constant")
	name, ok := r.all.constants.declare(c, entry)
	if !ok {
		return nil
	}
	r.own.constants.put(name, c.Pos, entry)
	entry.resolve = func() {
		t := r.typeIn(r.cell(w, "Type"))
		if value := r.fixedIn(r.cell(w, "Value"), t); value != nil {
			entry.constant = &model.Constant{Origin: w.Origin, Name: name, Type: t, Value: value}
		}
	}
	return func() {
		entry.force(c, syntax.Name{Text: name})
		r.spec.Constants = append(r.spec.Constants, entry.constant)
	}
}

func (r *resolver) clauses(rows []row) {
	seen := map[string]row{}
	for _, w := range rows {
		c := r.cell(w, "Clause")
		clause := &model.Clause{Origin: w.Origin, Number: c.Line(), Title: r.cell(w, "Title").Line()}
		if excluded := r.cell(w, "Excluded"); !excluded.blank() {
			clause.Excluded = excluded.Line()
		}
		if earlier, taken := seen[clause.Number]; taken {
			c.fail(0, "this clause is already listed at "+earlier.Pos.Row())
		} else if c.blank() {
			c.fail(0, "the clause's number is missing")
		}
		seen[clause.Number] = w
		r.spec.Clauses = append(r.spec.Clauses, clause)
	}
}
