package sheet

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// contentsName is the name of the contents sheet as it is written. It is recognised by its header.
const contentsName = "Contents"

// The columns of the contents. Layout is left out where no table needs it.
var contentsHeader = []string{"File", "Text", "Sheet", "Layout"}

const (
	fileColumn = iota
	textColumn
	sheetColumn
	layoutColumn
)

// entry is a row of the contents.
type entry struct {
	pos                       diag.Pos
	file, text, sheet, layout string
}

func isContentsHeader(row table.Row) bool {
	return !slices.ContainsFunc(contentsHeader[:layoutColumn], func(h string) bool { return row.Column(h) < 0 })
}

// readContents returns a sheet's entries, with one for each empty row between them, if it is the contents.
func readContents(g *grid, diags *diag.List) ([]entry, bool) {
	for i, r := range g.rows {
		row := g.row(r)
		if isContentsHeader(row) {
			return g.entries(row, g.rows[i+1:], diags), true
		}
		if !row.Blank() {
			if _, ok := asTitle(row); !ok {
				break
			}
		}
	}
	return nil, false
}

func (g *grid) entries(header table.Row, rows []gridRow, diags *diag.List) []entry {
	meaning := slices.Repeat([]int{-1}, table.MaxColumns)
	for known, name := range contentsHeader {
		if i := header.Column(name); i >= 0 {
			meaning[i] = known
		}
	}
	var entries []entry
	next := header.Pos.Line + 1
	for _, r := range rows {
		for ; next < r.number; next++ {
			entries = append(entries, entry{pos: g.at(next, 0)})
		}
		next++
		var cells [layoutColumn + 1]string
		for i, text := range r.cells {
			if meaning[i] >= 0 {
				cells[meaning[i]] = text
			} else if strings.TrimSpace(text) != "" {
				diags.Add(g.at(r.number, i), fmt.Sprintf("cell %s is in none of the columns %s", address(r.number, i), strings.Join(contentsHeader, ", ")))
			}
		}
		entries = append(entries, entry{
			g.at(r.number, 0), strings.TrimSpace(cells[fileColumn]), cells[textColumn], strings.TrimSpace(cells[sheetColumn]), cells[layoutColumn],
		})
	}
	return entries
}

// isFileName reports whether a name is that of a Markdown file directly within a spec's folder.
func isFileName(name string) bool {
	return filepath.IsLocal(name) && !strings.ContainsAny(name, "/\\\x00") && !source.IsHidden(name) && source.HasExtension(name, source.MarkdownExtensions...)
}

// layoutOf describes a table's indent and alignment, as in "  |:-|-|", if it has either.
func layoutOf(t *table.Table) string {
	if t.Indent == "" && !slices.ContainsFunc(t.Align, func(a table.Alignment) bool { return a.Left || a.Right }) {
		return ""
	}
	layout := t.Indent + "|"
	for i := range t.Header.Cells {
		layout += t.Delimiter(i, len(":-:")) + "|"
	}
	return layout
}

// applyLayout is the reverse of layoutOf. The alignment is dropped if columns have been added or removed.
func applyLayout(t *table.Table, layout string) {
	delimiters := strings.TrimLeft(layout, " \t")
	if delimiters == "" {
		return
	}
	t.Indent = layout[:len(layout)-len(delimiters)]
	if columns := strings.Split(strings.Trim(delimiters, "| "), "|"); len(columns) == len(t.Header.Cells) {
		for _, d := range columns {
			t.Align = append(t.Align, table.AlignmentOf(d))
		}
	}
}
