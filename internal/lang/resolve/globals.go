package resolve

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// globals holds the names that are declared outside machines. An importer gets all but the systems', which only
// the setting "like" looks for in other specs.
type globals struct {
	types, signals namespace[typeEntry]
	constants      namespace[constantEntry]
	machines       namespace[machine]
	systems        namespace[section]
}

func newGlobals() *globals {
	g := &globals{}
	g.types.what = "type"
	g.signals.what = "signal"
	g.constants.what = "constant"
	g.machines.what = "machine"
	g.systems.what = "system"
	return g
}

// typeEntry declares a type or a signal. Its typ is nil until it is forced, and stays so if it has a mistake.
type typeEntry struct {
	lazy
	typ      *model.Type
	signal   *model.Signal
	isRecord bool
}

// constantEntry declares a constant, which is nil until it is forced, and stays so if it has a mistake.
type constantEntry struct {
	lazy
	constant *model.Constant
}

// record returns the record or signal of that name, or nil.
func (g *globals) record(name string) *typeEntry {
	if entry := g.types.entries[name]; entry != nil && entry.isRecord {
		return entry
	}
	return g.signals.entries[name]
}

// addValues brings an enumeration's values into scope.
func (r *resolver) addValues(t *model.Type) {
	r.valuesOf[t] = map[string]*model.Expr{}
	for i, name := range t.Values {
		value := constant(t, int64(i))
		r.valuesOf[t][name] = value
		if len(r.values[name]) < 2 {
			r.values[name] = append(r.values[name], value)
		}
	}
}

// declareGlobals declares every name first, and only then resolves the definitions, which may use one another.
// A declaration's finish resolves it if no use has done so. It is nil if the name could not be declared.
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
		r.suppressUnknown(c.Text)
		return
	case values.Range != nil:
		entry.typ = rangeType(c, values.Range)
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

func (r *resolver) declareRecord(w row) (finish func()) {
	entry := &typeEntry{isRecord: true}
	c := r.cell(w, "Record")
	if r.all.signals.reportTaken(c, syntax.Name{Text: c.Text}) {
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
	// Records and signals are both built by NAME(...), so they cannot share a name. Other types can.
	if other := r.all.types.entries[c.Text]; other != nil && other.isRecord {
		r.all.types.reportTaken(c, syntax.Name{Text: c.Text})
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
		value := r.fixedIn(r.cell(w, "Value"), t)
		if value != nil {
			entry.constant = &model.Constant{Origin: w.Origin, Name: name, Type: t, Value: value}
		}
	}
	return func() {
		entry.force(c, syntax.Name{Text: name})
		r.spec.Constants = append(r.spec.Constants, entry.constant)
	}
}
