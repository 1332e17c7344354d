package table

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sigtab/sigtab/internal/lang/diag"
)

const (
	maxLines = 4 * MaxRows
	// maxMargin bounds the signs of quotes and lists before a line's text: deep nesting takes quadratic time.
	maxMargin = 100
)

type reader struct {
	file   string
	source string
	lines  outline
	doc    *Document
	diags  diag.List
}

// ReadMarkdown splits decoded text into blocks. Whatever looks like part of a table and cannot be read as one
// is an error. The blocks' sources add up to the text.
func ReadMarkdown(file, source string) (*Document, diag.List) {
	r := &reader{file: file, source: source, doc: &Document{Name: filepath.Base(file)}}
	if strings.Count(source, "\n") > maxLines {
		r.diags.Add(diag.Pos{File: file}, fmt.Sprintf("the file has more than %d lines", maxLines))
		return r.doc, r.diags
	}
	r.lines = newOutline(source)
	if i := slices.IndexFunc(r.lines, deeplyNested); i >= 0 {
		r.refuse(i, fmt.Sprintf("quotes and lists are nested more than %d deep", maxMargin))
		return r.doc, r.diags
	}
	r.lines.assignRoles(source)
	r.blocks()
	return r.doc, r.diags
}

func deeplyNested(l line) bool {
	text := strings.TrimLeft(l.text, " \t>-+*0123456789.)")
	margin := l.text[:len(l.text)-len(text)]
	return strings.Count(margin, ">") > maxMargin || len(strings.Fields(margin)) > maxMargin
}

func (r *reader) pos(i int) diag.Pos { return diag.Pos{File: r.file, Line: i + 1, Column: 1} }

func (r *reader) refuse(i int, message string) {
	r.diags.Add(r.pos(i), message)
	r.doc.Unread = append(r.doc.Unread, r.lines[i].text)
}

// add appends a block that spans the lines from first up to end.
func (r *reader) add(b Block, first, end int) {
	if first == end {
		return
	}
	last := r.lines[end-1]
	b.Pos, b.Source = r.pos(first), r.source[r.lines[first].start:last.start+len(last.text)]
	r.doc.Blocks = append(r.doc.Blocks, b)
}

func (r *reader) blocks() {
	prose := 0
	width := 0 // of the table just passed, while only blank lines follow it
	for i := 0; i < len(r.lines); {
		l := r.lines[i]
		var b Block
		var end int
		switch {
		case l.role == heading:
			b = Block{Level: l.level, Title: NewCell(l.title, r.pos(i)).Line()}
			end, width = min(i+l.span, len(r.lines)), 0
		case l.role == plain && r.startsTable(i):
			b.Table, end = r.table(i)
			width = len(b.Table.Header.Cells)
		case blank(l.text):
			i++
			continue
		default:
			i, width = r.prose(i, width), 0
			continue
		}
		r.add(Block{}, prose, i)
		r.add(b, i, end)
		i, prose = end, end
	}
	r.add(Block{}, prose, len(r.lines))
}

func blank(text string) bool { return strings.TrimSpace(text) == "" }

func (r *reader) startsTable(i int) bool {
	if i+1 >= len(r.lines) || r.lines[i+1].role != r.lines[i].role || blank(r.lines[i].text) {
		return false
	}
	delimiter := r.lines[i+1].text
	return strings.ContainsAny(delimiter, "|:") && isDelimiter(delimiter)
}

func isDelimiter(text string) bool {
	dash := func(c rune) bool { return unicode.Is(unicode.Dash, c) }
	other := func(c rune) bool { return !dash(c) && c != '|' && c != ':' && !unicode.IsSpace(c) }
	return !strings.ContainsFunc(text, other) && strings.ContainsFunc(text, dash)
}

// prose passes over a line that starts no table, or over the remains of a table, and returns the next line's index.
func (r *reader) prose(i, widthAbove int) int {
	l := r.lines[i]
	var problem string
	switch {
	case l.role == commentary:
	case l.role == unclosed && r.startsTable(i):
		problem = "this table is in a code fence that is never closed"
	case l.role == comment && r.startsTable(i):
		problem = "this table is in an HTML comment; to keep it as commentary, put it in a block quote"
	case l.role == comment && r.rowFollowsComment(i, widthAbove):
		problem = "this row follows an HTML comment on its line, so it belongs to no table; put remarks in the column Note"
	case l.role == comment && isHiddenHeading(afterComment(l.text)):
		problem = "this is not read as a heading, because it follows an HTML comment on its line"
	case l.role == plain && r.looksLikeRow(i, widthAbove):
		problem = "this row belongs to no table: a table is a header, a line such as | - | - |, and rows, with no other line between"
	case l.role == plain && isForeignTable(l.text):
		problem = "this table is not a pipe table; put | between its cells and a line such as | - | - | under its header, or make it a block quote"
	case l.role == plain && isHiddenHeading(l.text):
		problem = "this is not read as a heading: it needs a blank line above, no indent, and a plain space after the #"
	}
	if problem == "" {
		r.warnOfStrayRow(i, widthAbove > 0 && !blank(r.lines[i-1].text))
		return i + 1
	}
	r.refuse(i, problem)
	for i++; i < len(r.lines) && r.lines[i].role == l.role && strings.Contains(r.lines[i].text, "|"); i++ {
		r.doc.Unread = append(r.doc.Unread, r.lines[i].text)
	}
	return i
}

// isHiddenHeading finds a section's heading that Markdown takes for text, which would add its tables to the section above.
func isHiddenHeading(text string) bool {
	title, marked := strings.CutPrefix(strings.TrimSpace(text), "#")
	section, _ := Block{Title: strings.TrimLeft(title, "#")}.Opens()
	return marked && section != 0
}

// isForeignTable finds a table in HTML, or a header pasted from a spreadsheet or drawn with other lines than |.
func isForeignTable(text string) bool {
	text = strings.TrimSpace(text)
	if tag := "<table"; len(text) > len(tag) && strings.EqualFold(text[:len(tag)], tag) {
		return true
	}
	pieces := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(foreignBars, r) })
	if len(pieces) < 2 || len(pieces) > MaxColumns {
		return false
	}
	var row Row
	for _, piece := range pieces {
		row.Cells = append(row.Cells, NewCell(piece, diag.Pos{}))
	}
	_, matches := Nearest(row)
	return matches > 1
}

func (r *reader) looksLikeRow(i, widthAbove int) bool {
	text := r.lines[i].text
	if !strings.Contains(text, "|") {
		return false
	}
	if trimmed := strings.TrimSpace(text); strings.HasPrefix(trimmed, "|") || strings.HasSuffix(trimmed, "|") {
		return true
	}
	row := r.split(i)
	_, matches := Nearest(row)
	return len(row.Cells) > 1 && (len(row.Cells) == widthAbove || matches == len(row.Cells))
}

// table reads the table whose header is on a line, and returns the index of the line after it.
func (r *reader) table(first int) (*Table, int) {
	text := r.lines[first].text
	t := &Table{Header: r.split(first), Indent: text[:len(text)-len(strings.TrimLeft(text, " \t"))]}
	width := len(t.Header.Cells)
	if width > MaxColumns {
		r.refuse(first, fmt.Sprintf("a table may have %d columns at most", MaxColumns))
		t.Header.Cells, width = t.Header.Cells[:MaxColumns], MaxColumns
	} else if isDelimiter(text) {
		r.refuse(first, "this table has no header above its line of dashes")
	} else if delimiters := r.split(first + 1).Cells; len(delimiters) != width {
		r.refuse(first+1, fmt.Sprintf("the header has %d cells, but the line under it has %d", width, len(delimiters)))
	} else {
		for _, d := range delimiters {
			t.Align = append(t.Align, AlignmentOf(d.Text))
		}
	}
	i := first + 2
	for ; i < len(r.lines) && !r.endsTable(i); i++ {
		row := r.split(i)
		switch {
		case len(t.Rows) == MaxRows:
			r.refuse(i, fmt.Sprintf("a table may have %d rows at most", MaxRows))
			return t, len(r.lines)
		case width > 1 && !strings.Contains(r.lines[i].text, "|"):
			r.refuse(i, "text directly under a table would be one of its rows; put a blank line before it")
		case r.startsAnotherTable(t, i, row):
			r.refuse(i, "this header would be a row of the table above; put a blank line before it")
			return t, r.passOver(i + 1)
		case len(row.Cells) < width && r.spillsOver(t.Header, i, row):
			r.refuse(i, splitByOr)
		case len(row.Cells) > width && strings.Contains(r.lines[i].text, " || "):
			// Even if the extra cells are empty, half of an expression may have slipped into Clause or Note.
			r.refuse(i, splitByOr)
		case len(row.Cells) > width && !(Row{Cells: row.Cells[width:]}).Blank():
			r.refuse(i, fmt.Sprintf(`this row has %d cells, but the header has %d; write a | within a cell as \|`, len(row.Cells), width))
		default:
			if r.spillsOver(t.Header, i, row) {
				r.diags.Warn(row.Pos, splitByOr)
			}
			for len(row.Cells) < width {
				row.Cells = append(row.Cells, Cell{Pos: row.Pos})
			}
			row.Cells = row.Cells[:width]
			t.Rows = append(t.Rows, row)
		}
	}
	return t, i
}

// passOver notes the rest of a table as unread, and returns the index of the line after it.
func (r *reader) passOver(i int) int {
	for ; i < len(r.lines) && !r.endsTable(i); i++ {
		r.doc.Unread = append(r.doc.Unread, r.lines[i].text)
	}
	return i
}

func (r *reader) endsTable(i int) bool {
	l := r.lines[i]
	text := strings.TrimSpace(l.text)
	rule := strings.Trim(text, "-*_ ") == ""
	html := strings.HasPrefix(text, "<") && !strings.Contains(text, "|")
	return l.role != plain || (rule || html || isFence(text)) && !r.startsTable(i)
}

// split cuts a line at each | that has no backslash before it. It returns at least one cell.
func (r *reader) split(i int) Row {
	text := strings.TrimRightFunc(r.lines[i].text, unicode.IsSpace)
	row := Row{Pos: r.pos(i)}
	pos := row.Pos
	for start, end := 0, 0; end <= len(text); end++ {
		if end < len(text) && (text[end] != '|' || end > 0 && text[end-1] == '\\' || len(row.Cells) > MaxColumns) {
			continue
		}
		piece := text[start:end]
		raw := strings.TrimLeftFunc(piece, unicode.IsSpace)
		outside := start == 0 || end == len(text)
		if raw != "" || !outside {
			at := pos
			at.Column += utf8.RuneCountInString(piece[:len(piece)-len(raw)])
			if raw == "" {
				at.Column = pos.Column + min(len(piece), 1)
			}
			row.Cells = append(row.Cells, NewCell(strings.TrimRightFunc(raw, unicode.IsSpace), at))
		}
		pos.Column += utf8.RuneCountInString(piece) + 1
		start = end + 1
	}
	if row.Cells == nil {
		row.Cells = []Cell{{Pos: row.Pos}}
	}
	return row
}
