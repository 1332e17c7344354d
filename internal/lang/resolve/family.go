package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// A row with a range in its subscript is written out as one row for each value, before anything else reads it.
// The members of a family are then ordinary declarations with names like "x[2]", so the model knows no families.

// Limits on families.
const (
	maxMembers  = 1000   // values in one range
	maxUnrolled = 10_000 // rows that the ranges of one kind of table, in one section, come to
)

// index is one value of a range.
type index struct {
	name  string // may be empty
	value *model.Expr
	of    diag.Pos // the subscript with the range
}

func (i index) String() string { return i.value.Type.Format(i.value.Value) }

// quietly parses a cell whose mistakes are reported elsewhere, and returns the zero tree if it has any or no subscript.
func quietly[T syntax.Tree](c cell, rule func(*syntax.Parser) T) T {
	var tree T
	if strings.Contains(c.Text, "[") && len(c.Text) <= table.MaxCellSize {
		tree, _ = syntax.Parse(c.Text, func(name string) bool { return c.r.all.record(name) != nil }, rule)
	}
	return tree
}

// rangedCell returns the cell in which a row of some kind may have a range, and the subscript there if it has one.
func (r *resolver) rangedCell(kind *table.Kind, w row) (cell, *syntax.Subscript) {
	c := r.cell(w, kind.Required[0])
	switch kind {
	case table.Instances, table.Timers:
		return c, quietly(c, (*syntax.Parser).Member).Subscript
	case table.Links:
		return c, quietly(c, (*syntax.Parser).End).First.Subscript
	case table.Properties:
		// A claim's name is any text, so only a named index makes a family.
		if sub := quietly(c, (*syntax.Parser).Member).Subscript; sub != nil && sub.Index.Text != "" {
			return c, sub
		}
	case table.Transitions:
		c = r.cell(w, "Input")
		in := quietly(c, (*syntax.Parser).Inputs)
		if len(in.Paths) == 1 {
			return c, in.Paths[0].Second.Subscript
		}
		return c, in.RowName.Subscript
	}
	return c, nil
}

// unroll writes out the rows that have a range.
func (r *resolver) unroll(kind *table.Kind, rows []row) []row {
	var all []row
	unrolled := 0
	for _, w := range rows {
		c, sub := r.rangedCell(kind, w)
		if sub == nil || w.indexes != nil || !c.isRange(sub) {
			all = append(all, w)
			continue
		}
		values, ok := r.scope(c).indexesOf(sub)
		unrolled += len(values)
		if unrolled > maxUnrolled {
			c.fail(sub.At, fmt.Sprintf("with their ranges written out, these tables have more than %d rows", maxUnrolled))
			return all
		}
		if !ok || !c.chargeSpec(len(values)*len(w.cells.Text())) {
			r.suppressUnknown(c.Text)
			continue
		}
		for _, value := range values {
			w.indexes = []index{value}
			all = append(all, w)
		}
	}
	return all
}

// unrollSystem writes out the ranges in a system's own tables.
func (r *resolver) unrollSystem(own tables) tables {
	unrolled := tables{}
	for kind, rows := range own {
		unrolled[kind] = r.unroll(kind, rows)
	}
	return unrolled
}

func (c cell) isRange(sub *syntax.Subscript) bool {
	return sub.Index.Text != "" || sub.To != nil ||
		sub.From.Form == syntax.Ident && c.r.all.types.entries[sub.From.Name.Text] != nil && c.r.scope(c).meanings(sub.From.Name) == nil
}

// indexesOf returns the values of a range, in order. There may be none, as in 1..N - 1.
func (s *scope) indexesOf(sub *syntax.Subscript) ([]index, bool) {
	if sub.Index.Text != "" && slices.ContainsFunc(s.meanings(sub.Index), isStrong) {
		s.fail(sub.Index.At, sub.Index.Text+" already has a meaning here; give the index another name")
		return nil, false
	}
	t := s.rangeOf(sub)
	if t == nil {
		return nil, false
	}
	if t.Hi-t.Lo >= maxMembers {
		s.fail(sub.At, fmt.Sprintf("a range may have %d values at most here", maxMembers))
		return nil, false
	}
	var values []index
	for n := t.Lo; n <= t.Hi; n++ {
		value := constant(t, n)
		if t.Kind == model.Int {
			value.Type = model.NewRange(n, n)
		}
		values = append(values, index{sub.Index.Text, value, s.At(sub.At)})
	}
	return values, true
}

func (s *scope) rangeOf(sub *syntax.Subscript) *model.Type {
	if sub.To == nil && sub.From.Form == syntax.Ident {
		t := s.r.namedType(s.cell, sub.From.Name)
		if t == nil || isIndexType(t) {
			return t
		}
	}
	if sub.To != nil {
		from := s.fixedIndex(sub.From)
		to := s.fixedIndex(sub.To)
		if from == nil || to == nil {
			return nil
		}
		if from.Type.Kind == model.Int && to.Type.Kind == model.Int {
			if to.Value[0] < from.Value[0]-1 {
				s.fail(sub.From.At, "the range is empty: its lower bound comes first")
				return nil
			}
			return model.NewRange(from.Value[0], to.Value[0])
		}
	}
	s.fail(sub.From.At, "expected a range such as 1..4, or the name of a range or an enumeration")
	return nil
}

func isIndexType(t *model.Type) bool {
	return t.Kind == model.Enum || t.Kind == model.Int && !t.Duration
}

// fixedIndex returns the constant that an index comes to, or nil.
func (c cell) fixedIndex(x *syntax.Expr) *model.Expr {
	s := &scope{cell: c, mustFit: true, inIndex: true}
	e := s.validated(s.expr(x, nil))
	if e == nil {
		return nil
	}
	value, ok := evaluate(e)
	if !ok || !isIndexType(e.Type) {
		c.fail(x.At, "expected a fixed number, or a value of an enumeration")
		return nil
	}
	return constant(e.Type, value...)
}

// member returns a name with its subscript worked out, as in "x[2]". A name without one stays as it is.
func (c cell) member(name syntax.Name) (syntax.Name, bool) {
	sub := name.Subscript
	if sub == nil {
		return name, true
	}
	var which index
	if c.isRange(sub) {
		if len(c.indexes) == 0 || c.indexes[0].of != c.At(sub.At) {
			c.fail(sub.At, "expected one member here, not a range")
			return name, false
		}
		which = c.indexes[0]
	} else {
		which.value = c.fixedIndex(sub.From)
		if which.value == nil {
			return name, false
		}
	}
	return syntax.Name{At: name.At, Text: name.Text + "[" + which.String() + "]"}, true
}

// subscripted reads "x[i]" or "owner.x[i]" as the name x with a subscript. Any other expression stays as it is.
func subscripted(x *syntax.Expr) *syntax.Expr {
	if x.Form != syntax.Index || x.Args[0].Form != syntax.Ident && x.Args[0].Form != syntax.Select {
		return x
	}
	named := *x.Args[0]
	named.Name.Subscript = &syntax.Subscript{At: x.Args[1].At, From: x.Args[1]}
	return &named
}

// asInstance turns "x[i]" into the plain name of that instance if x is a family, and leaves anything else as it is.
// It returns nil if there is no such member.
func (c cell) asInstance(instances *namespace[model.Instance], x *syntax.Expr) *syntax.Expr {
	named := subscripted(x)
	if named == x || named.Form != syntax.Ident {
		return x
	}
	if instances.families[named.Name.Text] == 0 && (!c.r.suppressed[named.Name.Text] || len(c.r.diags) == 0) {
		return x
	}
	instance := instances.find(c, named.Name)
	if instance == nil {
		return nil
	}
	named.Name = syntax.Name{At: x.At, Text: instance.Name}
	return named
}

// withInstance applies asInstance to what x selects from, or tests. It returns nil after a mistake.
func (c cell) withInstance(instances *namespace[model.Instance], x *syntax.Expr) *syntax.Expr {
	if x.Form != syntax.Select && x.Form != syntax.In {
		return x
	}
	first := c.asInstance(instances, x.Args[0])
	if first == nil {
		return nil
	}
	changed := *x
	changed.Args = slices.Concat([]*syntax.Expr{first}, x.Args[1:])
	return &changed
}

// withIndex says, after the text of a cell, which value its row's index has.
func (c cell) withIndex(text string) string {
	if len(c.indexes) == 0 {
		return text
	}
	i := c.indexes[0]
	if i.name == "" {
		return text + " (" + i.String() + ")"
	}
	return text + " (" + i.name + " = " + i.String() + ")"
}

// spelling returns what a cell names, with any subscript worked out. Text that is not such a name stays as it is.
func (c cell) spelling() string {
	name := quietly(c, (*syntax.Parser).Member)
	if name.Subscript == nil || c.header == "Property" && c.indexes == nil {
		return c.Line()
	}
	name, _ = c.member(name)
	return name.Text
}

// endSpelling is spelling for "instance.port".
func (c cell) endSpelling() string {
	end := quietly(c, (*syntax.Parser).End)
	if end.First.Subscript == nil {
		return strings.Join(syntax.Words(c.Text), ".")
	}
	instance, _ := c.member(end.First)
	return instance.Text + "." + end.Second.Text
}
