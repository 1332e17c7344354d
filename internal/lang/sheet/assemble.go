package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// assembler puts sheets together into the documents that they stand for.
type assembler struct {
	diags    diag.List
	docs     []*table.Document
	unlisted map[string]*grid // by key
	// sections holds each machine, observer and system, with the tables that unlisted sheets add to it.
	sections map[section]*[]table.Block
}

type section struct {
	kind table.Section
	name string
}

// key is the same for names that a workbook or a file system may take for one.
func key(name string) string { return strings.ToLower(norm.NFC.String(strings.TrimSpace(name))) }

func assemble(name string, grids []*grid) ([]*table.Document, diag.List) {
	a := &assembler{unlisted: map[string]*grid{}, sections: map[section]*[]table.Block{}}
	var entries []entry
	var contents *grid
	for _, g := range grids {
		found, isContents := readContents(g, &a.diags)
		switch {
		case isContents && contents != nil:
			a.diags.Add(g.pos, "there are two sheets of contents: this one and "+contents.name)
		case isContents:
			entries, contents = found, g
		case a.unlisted[key(g.name)] != nil:
			a.diags.Add(g.pos, "two sheets have the name "+g.name)
		default:
			a.unlisted[key(g.name)] = g
		}
	}
	a.listed(name, entries)
	slices.SortFunc(a.docs, func(d, e *table.Document) int { return strings.Compare(d.Name, e.Name) })
	for _, g := range grids {
		if a.unlisted[key(g.name)] == g {
			a.place(g)
		}
	}
	for _, doc := range a.docs {
		a.finish(doc)
	}
	if a.diags.HasErrors() {
		return nil, a.diags
	}
	return a.docs, a.diags
}

// listed makes the documents that the contents describe: at least one.
func (a *assembler) listed(name string, entries []entry) {
	d := &draft{name: name}
	named := map[string]bool{}
	for _, e := range entries {
		if e.file != "" {
			if !isFileName(e.file) || named[key(e.file)] {
				a.diags.Add(e.pos, fmt.Sprintf("%.60q cannot be in the column File: each name there must be a new one such as call.md, without a folder", e.file))
			}
			if len(named) > 0 || !d.blank() {
				named[key(d.name)] = true
				a.read(d)
			}
			d, named[key(e.file)] = &draft{name: e.file}, true
		}
		if e.text != "" || e.file == "" && e.sheet == "" {
			d.prose(e.text, e.pos)
		}
		if e.sheet != "" {
			a.insert(d, e)
		}
	}
	a.read(d)
}

func (a *assembler) insert(d *draft, e entry) {
	g := a.unlisted[key(e.sheet)]
	if g == nil {
		names := func(yield func(string) bool) {
			for g := range maps.Values(a.unlisted) {
				if !yield(g.name) {
					return
				}
			}
		}
		hint := ""
		if len(a.diags) < spell.MaxHints {
			hint = spell.Hint(e.sheet, names)
		}
		a.diags.Add(e.pos, fmt.Sprintf("the sheet %.60q is missing, or is listed twice%s", e.sheet, hint))
		return
	}
	delete(a.unlisted, key(e.sheet))
	parts := g.parts(&a.diags)
	if len(parts) == 0 || len(parts) == 1 && parts[0].table == nil && !a.diags.HasErrors() {
		a.diags.Add(g.pos, "the contents list this sheet, but it has no header that makes a table")
	}
	for _, p := range parts {
		if p.table != nil {
			applyLayout(p.table, e.layout)
		}
		d.part(p, e.pos)
	}
}

// read adds a draft's document, and notes its sections.
func (a *assembler) read(d *draft) {
	doc := d.document(&a.diags)
	a.docs = append(a.docs, doc)
	for _, b := range doc.Blocks {
		if s := opens(b.Title); s.kind != 0 {
			a.sections[s] = new([]table.Block)
		}
	}
}

func opens(title string) section {
	kind, name := table.Block{Title: title}.Opens()
	if kind == 0 {
		return section{}
	}
	return section{kind, name}
}

// place adds a sheet that the contents do not list. Its titles, or else its name, say which section it is in.
func (a *assembler) place(g *grid) {
	last := a.docs[len(a.docs)-1]
	words := syntax.Words(strings.TrimLeftFunc(norm.NFC.String(g.name), func(r rune) bool { return !unicode.IsLetter(r) }))
	in := opens(strings.Join(words[:min(len(words), 2)], " "))
	parts := g.parts(&a.diags)
	if len(parts) == 1 && parts[0].table == nil && !a.diags.HasErrors() {
		a.diags.Warn(g.pos, "this sheet has no header that makes a table, so it is read as prose")
	}
	for _, p := range parts {
		var blocks []table.Block
		for _, title := range p.titles {
			if s := opens(heading(title)); s.kind != 0 && p.table != nil {
				in = s
			} else {
				blocks = append(blocks, table.Block{Pos: title.Pos, Source: paragraph(title) + "\n"})
			}
		}
		if p.table != nil {
			blocks = append(blocks, table.Block{Pos: p.table.Header.Pos, Table: p.table})
		}
		if in.kind == 0 || p.table == nil && a.sections[in] == nil {
			a.checkSectionless(p.table)
			appendApart(&last.Blocks, blocks...)
			continue
		}
		if a.sections[in] == nil {
			a.sections[in] = new([]table.Block)
			title := in.kind.String() + " " + in.name
			appendApart(&last.Blocks, table.Block{Pos: g.pos, Level: sectionLevel, Title: title, Source: "## " + title + "\n"})
		}
		*a.sections[in] = append(*a.sections[in], blocks...)
	}
}

const sectionLevel = 2

// checkSectionless keeps a table from falling into whichever section happens to be the last.
func (a *assembler) checkSectionless(t *table.Table) {
	if t == nil {
		return
	}
	if kind, _ := table.Identify(t.Header); kind != nil && kind.Sections != 0 {
		a.diags.Add(t.Header.Pos, fmt.Sprintf("a table of %s needs a title %s above its header, or its sheet must be listed in the contents", kind, kind.Sections.Headings()))
	}
}

// finish puts the tables of unlisted sheets at the ends of their sections.
func (a *assembler) finish(doc *table.Document) {
	var blocks, waiting []table.Block
	level := 0
	for _, b := range doc.Blocks {
		s := opens(b.Title)
		if waiting != nil && b.Level > 0 && (b.Level <= level || s.kind != 0) {
			appendApart(&blocks, waiting...)
			appendApart(&blocks, b)
			waiting = nil
		} else {
			blocks = append(blocks, b)
		}
		if added := a.sections[s]; added != nil {
			waiting, level, *added = *added, b.Level, nil
		}
	}
	appendApart(&blocks, waiting...)
	doc.Blocks = blocks
}

// appendApart appends blocks, each after a blank line.
func appendApart(to *[]table.Block, blocks ...table.Block) {
	for _, b := range blocks {
		if n := len(*to); n > 0 && (*to)[n-1].Source != "\n" && !strings.HasSuffix((*to)[n-1].Source, "\n\n") {
			*to = append(*to, table.Block{Source: "\n"})
		}
		*to = append(*to, b)
	}
}
