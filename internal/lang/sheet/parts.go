package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// part is a table of a sheet, with the titles above it. A sheet's last part may have titles only.
type part struct {
	titles []table.Cell
	table  *table.Table
}

func (g *grid) row(r gridRow) table.Row {
	row := table.Row{Pos: g.at(r.number, 0), Cells: make([]table.Cell, len(r.cells))}
	for i, text := range r.cells {
		row.Cells[i] = g.cell(r.number, i, text)
	}
	return row
}

func (g *grid) cell(row, column int, text string) table.Cell {
	c := table.NewCell(toMarkdown(text), g.at(row, column))
	c.Address = address(row, column)
	return c
}

func filled(row table.Row) []table.Cell {
	return slices.DeleteFunc(slices.Clone(row.Cells), func(c table.Cell) bool { return c.Text == "" })
}

// asTitle returns the text of a row that has one value, or a label such as "Author:" and one value.
func asTitle(row table.Row) (table.Cell, bool) {
	cells := filled(row)
	if len(cells) == 2 && strings.HasSuffix(cells[0].Text, ":") {
		return table.NewCell(cells[0].Raw+" "+cells[1].Raw, cells[0].Pos), true
	}
	return cells[0], len(cells) == 1
}

// parts cuts a sheet into tables. A row that is not clearly a title or a header stays in the table above it,
// where a mistake is reported rather than passed over.
func (g *grid) parts(diags *diag.List) []part {
	var rows []table.Row
	for _, r := range g.rows {
		if row := g.row(r); !row.Blank() {
			rows = append(rows, row)
		}
	}
	var parts []part
	for len(rows) > 0 {
		var p part
		for len(rows) > 0 && !table.IsHeader(rows[0]) {
			title, ok := asTitle(rows[0])
			if !ok {
				break
			}
			if table.ResemblesRow(title.Line()) || table.ResemblesClaim(title.Line()) {
				diags.Warn(title.Pos, "this looks like a row, but it has no header above it, so it is read as a title")
			}
			p.titles = append(p.titles, title)
			rows = rows[1:]
		}
		if len(rows) > 0 {
			end := tableEnd(rows)
			if end < len(rows) && table.IsHeader(rows[end]) && strays(rows[:end]) {
				diags.Add(rows[0].Pos, "this row stands above the header, where a title may fill one cell only")
			} else {
				p.table = g.table(rows[:end])
			}
			rows = rows[end:]
		}
		parts = append(parts, p)
	}
	return parts
}

// strays reports whether rows that end at a header are no table, not even one with a misspelt header.
func strays(rows []table.Row) bool {
	if kind, _ := table.Identify(rows[0]); kind == table.Matrix && len(rows) > 1 {
		return false
	}
	kind, _ := table.Nearest(rows[0])
	return kind == nil || len(rows) == 1 && !table.IsHeader(rows[0])
}

// tableEnd returns how many rows belong to the table that starts with the first.
func tableEnd(rows []table.Row) int {
	kind, _ := table.Identify(rows[0])
	for i := 1; i < len(rows); i++ {
		if !table.IsHeader(rows[i]) && (kind != table.Clauses || !resemblesHeader(rows[i])) {
			continue
		}
		first := i
		for first > 1 && isCaption(rows[first-1], rows[0]) {
			first--
		}
		for ; first <= i; first++ {
			if rows[first].Pos.Line > rows[first-1].Pos.Line+1 {
				return first
			}
		}
		if kind == nil || kind == table.Clauses {
			return i
		}
	}
	return len(rows)
}

// resemblesHeader finds a misspelt header under a table of clauses, whose cells could hold any text.
func resemblesHeader(row table.Row) bool {
	_, matches := table.Nearest(row)
	return matches > 0 && !strings.ContainsFunc(row.Text(), unicode.IsDigit)
}

// isCaption reports whether a row holds one phrase, where a row under the header would have a name.
func isCaption(row, header table.Row) bool {
	title, ok := asTitle(row)
	column := title.Pos.Column - 1
	underClaim := column < len(header.Cells) && strings.EqualFold(header.Cells[column].Text, "Claim")
	return ok && strings.Contains(title.Line(), " ") && !underClaim
}

// table makes a table of a header and its rows. It drops unused columns, and keeps a gap as one blank row.
func (g *grid) table(rows []table.Row) *table.Table {
	var used [table.MaxColumns]bool
	for _, row := range rows {
		for i, c := range row.Cells {
			used[i] = used[i] || c.Raw != ""
		}
	}
	narrowed := func(line int, cells []table.Cell) table.Row {
		row := table.Row{Pos: g.at(line, 0)}
		for i := range used {
			if used[i] && i < len(cells) {
				row.Cells = append(row.Cells, cells[i])
			} else if used[i] {
				row.Cells = append(row.Cells, g.cell(line, i, ""))
			}
		}
		return row
	}
	t := &table.Table{Header: narrowed(rows[0].Pos.Line, rows[0].Cells)}
	for i, row := range rows[1:] {
		if above := rows[i].Pos.Line; row.Pos.Line > above+1 {
			t.Rows = append(t.Rows, narrowed(above+1, nil))
		}
		t.Rows = append(t.Rows, narrowed(row.Pos.Line, row.Cells))
	}
	for _, header := range []string{"Capacity", "Initial", "Value", "Number"} {
		for _, row := range t.Rows {
			if i := t.Header.Column(header); i >= 0 {
				row.Cells[i] = g.wholeNumber(row.Cells[i])
			}
		}
	}
	return t
}

// formattedNumber leaves out three decimals, which could be thousands, and exponents that may have rounded the number.
var formattedNumber = regexp.MustCompile(`^(-?\d+)([.,]0{1,2}|([.,]0+)?[eE]\+0+)$`)

// wholeNumber undoes a number format, such as the 6.00 or 6E+00 that a CSV file may have for 6.
func (g *grid) wholeNumber(c table.Cell) table.Cell {
	if match := formattedNumber.FindStringSubmatch(c.Text); match != nil {
		return g.cell(c.Pos.Line, c.Pos.Column-1, match[1])
	}
	return c
}
