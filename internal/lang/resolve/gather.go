package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// row is a row of a table whose kind is known.
type row struct {
	model.Origin
	header, cells table.Row
	indexes       []index // if it is one of the rows that a row with a range stands for
}

// cell returns the row's cell under a header, which is empty if the table lacks that column.
func (r *resolver) cell(w row, header string) cell {
	if i := w.header.Column(header); i >= 0 {
		return cell{w.cells.Cells[i], header, r, w.indexes}
	}
	return cell{table.Cell{Pos: w.Pos}, header, r, w.indexes}
}

// tables holds the rows of all tables of each kind.
type tables map[*table.Kind][]row

// section is a machine, observer or system as written.
type section struct {
	kind       table.Section
	name       string
	level      int
	origin     model.Origin
	tables     tables
	matrices   []*matrix
	incomplete bool // one of its tables could not be read
}

// gather sorts rows into those that may stand anywhere and those of each section.
func (r *resolver) gather(docs []*table.Document) (tables, []*section) {
	top := tables{}
	var sections []*section
	for _, doc := range docs {
		for _, text := range doc.Unread {
			r.suppressUnknown(text)
		}
		var open []*section // the sections that enclose this block, outermost first
		var heading string
		for _, b := range doc.Blocks {
			switch {
			case b.Level > 0:
				if r.spec.Title == "" {
					r.spec.Title = b.Title
				}
				open = slices.DeleteFunc(open, func(s *section) bool { return s.level >= b.Level })
				if kind, name := b.Opens(); kind != 0 {
					origin := model.Origin{Spec: r.spec, Source: doc.Name, Pos: b.Pos}
					s := &section{kind: kind, name: name, level: b.Level, origin: origin, tables: tables{}, incomplete: doc.Unread != nil}
					open = append(open, s)
					sections = append(sections, s)
				}
				heading = b.Title
			case b.Table != nil && len(open) == 0:
				r.addTable(b.Table, top, &section{origin: model.Origin{Source: doc.Name}}, heading)
			case b.Table != nil:
				r.addTable(b.Table, top, open[len(open)-1], heading)
			}
		}
	}
	return top, slices.DeleteFunc(sections, r.isProse)
}

// isProse tells a heading such as "System overview" by its lack of tables.
func (r *resolver) isProse(s *section) bool {
	if len(s.tables) > 0 || len(s.matrices) > 0 || s.incomplete {
		return false
	}
	if !unicode.IsLower([]rune(s.name)[0]) {
		r.diags.Warn(s.origin.Pos, fmt.Sprintf("%s %s has no tables, so its heading is read as prose", s.kind, s.name))
	}
	return true
}

var sectionWord = regexp.MustCompile(`(?i)\b(machine|observer|system)\b`)

// headingHint explains why a heading such as "3.1 Machine Net" opens no section.
func headingHint(heading string) string {
	if kind, _ := (table.Block{Title: heading}).Opens(); kind != 0 || !sectionWord.MatchString(heading) {
		return ""
	}
	return fmt.Sprintf("; that is two words and nothing else, unlike %.60q", heading)
}

// addTable adds a table's rows to the spec's or the section's. The heading is the nearest one above it.
func (r *resolver) addTable(t *table.Table, top tables, s *section, heading string) {
	kind, problems := table.Identify(t.Header)
	for _, p := range problems {
		r.diags.Add(p.Cell.Pos, p.Message)
	}
	misplaced := kind != nil && kind.Sections != 0 && kind.Sections&s.kind == 0
	if misplaced {
		r.diags.Add(t.Header.Pos, fmt.Sprintf("a table of %s must stand under a heading %s%s", kind, kind.Sections.Headings(), headingHint(heading)))
		kind = nil
	}
	if kind == nil {
		s.incomplete = true
		for _, w := range t.Rows {
			r.suppressUnknown(w.Text())
		}
		return
	}
	if kind == table.Matrix {
		s.matrices = append(s.matrices, newMatrix(t, s.origin.Source))
		return
	}
	header := table.Canonical(t.Header)
	into := top
	if kind.Sections != 0 {
		into = s.tables
	}
	rows := slices.Grow(into[kind], len(t.Rows))
	var above table.Row
	for _, cells := range t.Rows {
		if cells.Blank() {
			continue
		}
		if kind == table.Transitions {
			cells = r.repeatState(header.Column("State"), above, cells)
		}
		rows = append(rows, r.row(kind, s.origin.Source, header, cells))
		above = cells
	}
	into[kind] = rows
}

// repeatState fills an empty State cell from the row above: that is what merged cells become outside a workbook.
func (r *resolver) repeatState(column int, above, w table.Row) table.Row {
	c := w.Cells[column]
	if c.Text != "" || above.Cells == nil || above.Cells[column].Text == "" {
		return w
	}
	w.Cells = slices.Clone(w.Cells)
	w.Cells[column] = above.Cells[column]
	cell{Cell: c, header: "State", r: r}.warn(0, fmt.Sprintf("the state is missing, so this is read as merged with %.60q above", w.Cells[column].Line()))
	return w
}

// row makes a row of cells, and records its Clause and Note in the spec.
func (r *resolver) row(kind *table.Kind, source string, header, cells table.Row) row {
	w := row{Origin: model.Origin{Spec: r.spec, Source: source, Pos: cells.Pos}, header: header, cells: cells}
	for i, c := range cells.Cells {
		if c.Text != "" && header.Cells[i].Text == "" {
			cell{Cell: c, header: "the", r: r}.fail(0, "this column has no header")
		}
	}
	w.Note = r.cell(w, "Note").Line()
	if c := r.cell(w, "Clause"); kind != table.Clauses && !c.blank() {
		w.Clause = strings.Join(strings.FieldsFunc(c.Text, func(r rune) bool { return r == '\n' }), ", ")
	}
	if w.Clause != "" || w.Note != "" {
		r.spec.Origins = append(r.spec.Origins, w.Origin)
	}
	return w
}

// declareSections names every machine and system before any is resolved, so their order does not matter.
func (r *resolver) declareSections(sections []*section) {
	for _, s := range sections {
		name, err := syntax.Parse(s.name, nil, (*syntax.Parser).Name)
		pos, taken := r.all.machines.places[s.name]
		if s.kind == table.InSystem {
			pos, taken = r.own.systems.places[s.name]
		}
		switch {
		case err != nil:
			r.diags.Add(s.origin.Pos, fmt.Sprintf("%q cannot name a %s: %s", s.name, strings.ToLower(s.kind.String()), err.Message))
			r.suppressUnknown(s.name)
		case taken:
			r.diags.Add(s.origin.Pos, fmt.Sprintf("%s is already declared at %s", name.Text, pos.Row()))
		case s.kind == table.InSystem:
			r.own.systems.put(s.name, s.origin.Pos, s)
		default:
			m := newMachine(s)
			r.all.machines.put(s.name, s.origin.Pos, m)
			r.own.machines.put(s.name, s.origin.Pos, m)
			r.spec.Machines = append(r.spec.Machines, m.Machine)
		}
	}
}

// settings returns the Value cell for each of the settings that is given.
func (r *resolver) settings(rows []row, known ...string) map[string]cell {
	values := map[string]cell{}
	for _, w := range rows {
		c := r.cell(w, "Setting")
		name := strings.ToLower(c.Text)
		if earlier, taken := values[name]; taken {
			c.fail(0, "this is already set at "+earlier.Pos.Row())
		} else if !slices.Contains(known, name) {
			c.fail(0, "expected "+strings.Join(known, " or ")+spell.Hint(name, slices.Values(known)))
		} else {
			values[name] = r.cell(w, "Value")
		}
	}
	return values
}
