package sheet

import (
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// draft is a document being put together from the contents. It has a stand-in for each table, and is then read as
// Markdown, so that its headings, quotes and fences mean exactly what they will once it is imported.
type draft struct {
	name       string
	lines      []string
	places     []diag.Pos   // of each line
	parts      map[int]part // by the line of the stand-in, from 1
	afterTable bool
}

func (d *draft) blank() bool { return strings.TrimSpace(strings.Join(d.lines, "")) == "" }

func (d *draft) add(pos diag.Pos, lines ...string) {
	for _, line := range lines {
		d.lines, d.places = append(d.lines, line), append(d.places, pos)
	}
}

// apart adds a blank line unless there is one.
func (d *draft) apart(pos diag.Pos) {
	if n := len(d.lines); n > 0 && strings.TrimSpace(d.lines[n-1]) != "" {
		d.add(pos, "")
	}
	d.afterTable = false
}

func (d *draft) prose(text string, pos diag.Pos) {
	if d.afterTable && strings.TrimSpace(text) != "" && !strings.HasPrefix(text, "# ") && !strings.HasPrefix(text, "## ") {
		d.apart(pos)
	}
	d.afterTable = false
	d.add(pos, strings.Split(table.PlainLineEnds(text), "\n")...)
}

func (d *draft) part(p part, pos diag.Pos) {
	for _, title := range p.titles {
		if opens(heading(title)).kind == 0 || p.table == nil {
			d.apart(pos)
			d.add(title.Pos, paragraph(title), "")
		}
	}
	if p.table == nil {
		return
	}
	if d.afterTable {
		d.apart(pos)
	}
	if d.parts == nil {
		d.parts = map[int]part{}
	}
	d.parts[len(d.lines)+1], d.afterTable = p, true
	d.add(pos, p.table.Indent+"| Table |", p.table.Indent+"| ----- |")
}

// heading is a title without the marks of a Markdown heading.
func heading(title table.Cell) string { return strings.TrimLeft(title.Line(), "# ") }

// paragraph is a title as Markdown that is nothing but text.
func paragraph(title table.Cell) string {
	text := strings.ReplaceAll(title.Raw, "<table", "&lt;table")
	if strings.ContainsAny(text[:1], "#>-+*=_`~<[") {
		return `\` + text
	}
	return text
}

func (d *draft) document(diags *diag.List) *table.Document {
	text := ""
	if len(d.lines) > 0 {
		text = strings.Join(d.lines, "\n") + "\n"
	}
	doc, problems := table.ReadMarkdown(d.name, text)
	for _, p := range problems {
		p.Pos = d.places[max(p.Pos.Line, 1)-1]
		*diags = append(*diags, p)
	}
	var open table.Nesting
	for i := range doc.Blocks {
		b := &doc.Blocks[i]
		p, listed := d.parts[b.Pos.Line]
		if b.Table != nil && listed {
			delete(d.parts, b.Pos.Line)
		}
		b.Pos = d.places[b.Pos.Line-1]
		in := open.Pass(*b)
		switch {
		case b.Table == nil:
		case !listed || len(b.Table.Rows) > 0:
			diags.Add(b.Pos, "a table cannot be written in the column Text; give it a sheet, and name that in the column Sheet")
		default:
			b.Table, b.Source = p.table, ""
			checkTitles(p, opens(in.Title), diags)
		}
	}
	for line := range d.parts {
		diags.Add(d.places[line-1], "this sheet is listed within a code fence or a comment, where it would not count")
	}
	return doc
}

func checkTitles(p part, in section, diags *diag.List) {
	for _, title := range p.titles {
		if s := opens(heading(title)); s.kind != 0 && s != in {
			diags.Add(title.Pos, fmt.Sprintf("the title says %s, but the contents list this sheet under another heading", heading(title)))
		}
	}
}
