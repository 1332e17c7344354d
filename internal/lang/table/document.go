// Package table holds a spec's text as headings, prose and tables, whatever format it came from,
// and reads and writes it as Markdown.
package table

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
)

// Limits on what is read, in any format.
const (
	MaxFileSize = 32 << 20
	MaxRows     = 500_000
	MaxColumns  = 64
	MaxCellSize = 32_000
)

// Document is one Markdown file, or the sheets that stand for one.
type Document struct {
	Name   string // the Markdown file's base name
	Blocks []Block
	// Unread holds text that was reported as an error. Names that occur in it may have been declared there.
	Unread []string
}

// Block is a table, a heading, or else prose.
type Block struct {
	Pos   diag.Pos
	Table *Table
	Level int    // of a heading, from 1
	Title string // of a heading
	// Source is the block's Markdown, blank lines and final line break included. Tables from sheets have none.
	Source string
}

// Table is a header and rows of the same width.
type Table struct {
	Header Row
	Rows   []Row
	Align  []Alignment // for each column, or nil
	Indent string
}

// Alignment is where a column's delimiter has its colons.
type Alignment struct{ Left, Right bool }

// AlignmentOf reads a delimiter such as ":--".
func AlignmentOf(delimiter string) Alignment {
	return Alignment{strings.HasPrefix(delimiter, ":"), strings.HasSuffix(delimiter, ":")}
}

// Row is a line of a table.
type Row struct {
	Pos   diag.Pos
	Cells []Cell
}

// Blank reports whether every cell is empty.
func (r Row) Blank() bool {
	return !slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Text != "" })
}

// Text joins the cells' texts.
func (r Row) Text() string {
	texts := make([]string, len(r.Cells))
	for i, c := range r.Cells {
		texts[i] = c.Text
	}
	return strings.Join(texts, " | ")
}

// HasTables reports whether the document holds a table, readable or not.
func (d *Document) HasTables() bool {
	return len(d.Unread) > 0 || slices.ContainsFunc(d.Blocks, func(b Block) bool { return b.Table != nil })
}

// Section says what a heading opens.
type Section uint8

// The sections, as bits so that a kind of table can name several.
const (
	InMachine Section = 1 << iota
	InObserver
	InSystem
)

var sectionKeywords = map[string]Section{"machine": InMachine, "observer": InObserver, "system": InSystem}

func (s Section) String() string {
	return map[Section]string{InMachine: "Machine", InObserver: "Observer", InSystem: "System"}[s]
}

// Headings names the headings that open any of the sections.
func (s Section) Headings() string {
	var headings []string
	for _, one := range []Section{InMachine, InObserver, InSystem} {
		if s&one != 0 {
			headings = append(headings, `"`+one.String()+` NAME"`)
		}
	}
	return strings.Join(headings, " or ")
}

// Nesting follows which sections are open as a document's blocks go by.
type Nesting []Block

// Pass takes the next block, and returns the heading of the innermost section that holds it, or the zero Block.
func (n *Nesting) Pass(b Block) Block {
	if b.Level > 0 {
		*n = slices.DeleteFunc(*n, func(open Block) bool { return open.Level >= b.Level })
	}
	if kind, _ := b.Opens(); kind != 0 {
		*n = append(*n, b)
	}
	if len(*n) == 0 {
		return Block{}
	}
	return (*n)[len(*n)-1]
}

// Opens returns the section and name in a heading such as "Machine Caller", or zero for any other block.
func (b Block) Opens() (Section, string) {
	words := strings.Fields(b.Title)
	if len(words) != 2 {
		return 0, ""
	}
	return sectionKeywords[strings.ToLower(words[0])], words[1]
}

// Imports returns the texts of the document's Import cells.
func (d *Document) Imports() []string {
	var names []string
	d.ChangeImports(func(name string) string {
		names = append(names, name)
		return name
	})
	return names
}

// ChangeImports replaces the text of each Import cell.
func (d *Document) ChangeImports(change func(name string) string) {
	for i, b := range d.Blocks {
		if b.Table == nil || b.Table.Header.Column("Import") < 0 {
			continue
		}
		for _, row := range b.Table.Rows {
			c := &row.Cells[b.Table.Header.Column("Import")]
			if name := change(c.Text); name != c.Text {
				*c, d.Blocks[i].Source = NewCell(name, c.Pos), ""
			}
		}
	}
}
