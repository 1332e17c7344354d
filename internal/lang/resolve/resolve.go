// Package resolve turns documents into a typed model, and reports every mistake that it finds on the way.
//
// A declaration with a mistake keeps its name but has no type, and whatever uses it is passed over in silence,
// so that one mistake gives one message.
package resolve

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Unit is a resolved spec, with what its importers need to know of it.
type Unit struct {
	Spec   *model.Spec
	own    *globals
	closed []*Unit // all that it imports, and itself
}

// Importer returns the spec that an Import cell names. Neither a unit nor an error means that there is
// nothing to add, and ErrReported that the imported spec has errors of its own.
type Importer func(name string) (*Unit, error)

type resolver struct {
	spec  *model.Spec
	diags diag.List

	all, own *globals
	imported []*Unit
	values   map[string][]*model.Expr // the first two enumerations' values of that name, which is enough to be ambiguous
	valuesOf map[*model.Type]map[string]*model.Expr
	depth    int               // of declarations being resolved for one another
	weights  map[diag.Pos]int  // of conditions and procedures, written out
	used     map[diag.Pos]bool // by the position of a declaration
	work     int               // the size of all that has been built

	excused      map[string]bool // words of rows that could not be read
	importsLost  bool
	damagedPorts map[*model.Port]bool
}

// Resolve fills in spec from its documents. The unit is nil if there are errors.
func Resolve(spec *model.Spec, docs []*table.Document, importer Importer) (*Unit, diag.List) {
	r := &resolver{
		spec: spec, all: newGlobals(), own: newGlobals(),
		values: map[string][]*model.Expr{}, weights: map[diag.Pos]int{}, used: map[diag.Pos]bool{}, excused: map[string]bool{},
		valuesOf: map[*model.Type]map[string]*model.Expr{}, damagedPorts: map[*model.Port]bool{},
	}
	top, sections := r.gather(docs)
	unit := &Unit{Spec: spec, own: r.own}
	unit.closed = append(r.imports(top[table.Imports], importer), unit)
	r.declareGlobals(top)
	r.declareSections(sections)
	for _, s := range sections {
		if s.kind == table.InMachine {
			r.machine(s)
		}
	}
	for _, s := range sections {
		if s.kind == table.InObserver {
			r.machine(s)
		}
	}
	for _, s := range sections {
		if s.kind == table.InSystem {
			r.system(s)
		}
	}
	if r.diags.HasErrors() || r.importsLost || slices.ContainsFunc(docs, func(d *table.Document) bool { return d.Unread != nil }) {
		return nil, r.diags
	}
	r.warn()
	return unit, r.diags
}

// cell is a cell, with the means to report on it.
type cell struct {
	table.Cell
	header string
	r      *resolver
}

func (c cell) blank() bool { return syntax.IsBlank(c.Text) }

func (c cell) describe(message string) string {
	place := c.header + " cell"
	if c.Address != "" {
		place += " " + c.Address
	}
	if c.Text == "" {
		return fmt.Sprintf("%s (%s)", message, place)
	}
	const longest = 80
	text := []rune(c.Line())
	if len(text) > longest {
		text = append(text[:longest-3], []rune("...")...)
	}
	return fmt.Sprintf("%s (%s %q)", message, place, string(text))
}

func (c cell) fail(at int, message string) { c.r.diags.Add(c.At(at), c.describe(message)) }
func (c cell) warn(at int, message string) { c.r.diags.Warn(c.At(at), c.describe(message)) }

// unknown reports a name that nothing declares, unless an earlier error may be to blame.
func (c cell) unknown(message string, name syntax.Name, known iter.Seq[string]) {
	if c.r.importsLost || c.r.excused[name.Text] {
		return
	}
	if len(c.r.diags) < spell.MaxHints {
		message += spell.Hint(name.Text, known)
	}
	c.fail(name.At, message)
}

func (r *resolver) excuse(text string) {
	for _, word := range syntax.Words(text) {
		r.excused[word] = true
	}
}

func parse[T syntax.Tree](c cell, rule func(*syntax.Parser) T) (T, bool) {
	var none T
	switch {
	case c.Text == "":
		c.fail(0, "this cell must not be empty")
		return none, false
	case len(c.Text) > table.MaxCellSize:
		c.fail(0, fmt.Sprintf("a cell may hold %d characters at most", table.MaxCellSize))
		return none, false
	}
	tree, err := syntax.Parse(c.Text, func(name string) bool { return c.r.all.record(name) != nil }, rule)
	if err != nil {
		c.fail(err.At, err.Message)
	}
	return tree, err == nil
}

// declares parses a cell that declares names. If it cannot, they are not reported as unknown elsewhere.
func declares[T syntax.Tree](c cell, rule func(*syntax.Parser) T) (T, bool) {
	tree, ok := parse(c, rule)
	if !ok {
		c.r.excuse(c.Text)
	}
	return tree, ok
}

// space is a set of declarations whose names must differ.
type space[T model.Variable | model.State | model.Timer | model.Port | model.Subject | model.Instance |
	routine | typeEntry | constantEntry | machine | section] struct {
	what    string
	entries map[string]*T
	places  map[string]diag.Pos
}

func (s *space[T]) put(name string, pos diag.Pos, entry *T) {
	if s.entries == nil {
		s.entries, s.places = map[string]*T{}, map[string]diag.Pos{}
	}
	s.entries[name], s.places[name] = entry, pos
}

// taken reports an error if the name is in use.
func (s *space[T]) taken(c cell, name syntax.Name) bool {
	pos, taken := s.places[name.Text]
	if taken {
		c.fail(name.At, fmt.Sprintf("%s is already declared at %s", name.Text, pos.Row()))
	}
	return taken
}

// declare adds the name that a cell holds.
func (s *space[T]) declare(c cell, entry *T) (string, bool) {
	name, ok := declares(c, (*syntax.Parser).Name)
	return name.Text, ok && s.add(c, name, entry)
}

func (s *space[T]) add(c cell, name syntax.Name, entry *T) bool {
	if s.taken(c, name) {
		return false
	}
	s.put(name.Text, c.At(name.At), entry)
	return true
}

// get returns the entry of that name, or nil, and counts it as used.
func (s *space[T]) get(r *resolver, name string) *T {
	entry := s.entries[name]
	if entry != nil {
		r.used[lineOf(s.places[name])] = true
	}
	return entry
}

// find is get, with an error if there is no such entry.
func (s *space[T]) find(c cell, name syntax.Name) *T {
	entry := s.get(c.r, name.Text)
	if entry == nil {
		c.unknown("unknown "+s.what+" "+name.Text, name, s.names())
	}
	return entry
}

// named finds the entry whose name is all that a cell holds.
func (s *space[T]) named(c cell) *T {
	name, ok := parse(c, (*syntax.Parser).Name)
	if !ok {
		return nil
	}
	return s.find(c, name)
}

func (s *space[T]) names() iter.Seq[string] { return maps.Keys(s.entries) }

func lineOf(pos diag.Pos) diag.Pos {
	pos.Column = 0
	return pos
}

func concat(lists ...iter.Seq[string]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, list := range lists {
			for name := range list {
				if !yield(name) {
					return
				}
			}
		}
	}
}
