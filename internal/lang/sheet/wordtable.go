package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// addTable lays a Word table out as a sheet, and adds that to the document. Its rows are numbered as Word shows them.
func (w *wordFile) addTable(rows []wordRow, budget *int) error {
	g := &grid{pos: diag.Pos{File: w.path, Sheet: fmt.Sprint("table ", w.tables)}}
	for i := range rows {
		w.inspect(g, i+1, rows[i])
	}
	if err := fillMerged(rows, budget); err != nil {
		return err
	}
	if w.isQuoted(rows) {
		w.addCommentary(g, rows)
		return nil
	}
	var widest *wordRow
	for i, row := range rows {
		if !row.deleted && (widest == nil || len(row.cells) > len(widest.cells)) {
			widest = &rows[i]
		}
	}
	isMatrix := false
	for i, row := range rows {
		switch texts := row.texts(); {
		case row.deleted || len(texts) == 0:
		case len(g.rows) == 0 && len(row.cells) < len(widest.cells) && isCaptionRow(texts):
			w.addText(strings.Join(texts, " / "), 0, false, g.at(i+1, 0))
		default:
			w.refuseUnreadable(g, i+1, row)
			// The cells were paid for when they were read.
			free := table.MaxColumns
			if err := g.add(i+1, w.placed(g, i+1, row, *widest, isMatrix), &free); err != nil {
				return err
			}
			if len(g.rows) == 1 {
				kind, _ := table.Identify(g.row(g.rows[0]))
				isMatrix = kind == table.Matrix
			}
		}
	}
	for _, p := range g.parts(&w.diags) {
		for _, title := range p.titles {
			w.addText(title.Text, 0, false, title.Pos)
		}
		if p.table != nil {
			p.table.Rows = slices.DeleteFunc(p.table.Rows, table.Row.Blank)
			w.draft.apart(g.pos)
			w.draft.part(part{table: p.table}, p.table.Header.Pos)
		}
	}
	return nil
}

func (w *wordFile) inspect(g *grid, number int, row wordRow) {
	if row.tracked {
		w.noteTracking(g.at(number, 0))
	}
	for i, c := range row.cells {
		if c.tracked {
			w.noteTracking(g.at(number, i))
		}
	}
}

func (w *wordFile) refuseUnreadable(g *grid, number int, row wordRow) {
	for i, c := range row.cells {
		if c.unreadable != "" {
			w.diags.Add(g.at(number, i), "this cell holds "+c.unreadable+", which cannot be read; "+quoteAdvice)
		}
	}
}

const quoteAdvice = "to keep a table as commentary, give its first cell the style Quote"

// texts returns what the row's cells hold, leaving out the empty ones.
func (row wordRow) texts() (texts []string) {
	for _, c := range row.cells {
		if text := strings.TrimSpace(string(c.text)); text != "" {
			texts = append(texts, text)
		} else if c.unreadable != "" {
			texts = append(texts, "(", ")") // neither an empty row nor a caption
		}
	}
	return texts
}

// fillMerged repeats the text of a cell that is merged downwards in each row that it spans.
func fillMerged(rows []wordRow, budget *int) error {
	for i := 1; i < len(rows); i++ {
		for j, c := range rows[i].cells {
			above := slices.IndexFunc(rows[i-1].cells, func(a wordCell) bool { return a.start == c.start })
			if !c.continues || above < 0 {
				continue
			}
			rows[i].cells[j].text = rows[i-1].cells[above].text
			*budget -= len(rows[i].cells[j].text) / bytesPerCell
			if *budget < 0 {
				return errTooManyCells
			}
		}
	}
	return nil
}

func (w *wordFile) isQuoted(rows []wordRow) bool {
	if len(rows) == 0 || len(rows[0].cells) == 0 {
		return false
	}
	_, quoted := w.styleOf(rows[0].cells[0].wordText)
	return quoted
}

// addCommentary writes a table into a block quote.
func (w *wordFile) addCommentary(g *grid, rows []wordRow) {
	w.draft.apart(g.pos)
	width := 0
	for _, row := range rows {
		width = max(width, len(row.cells))
	}
	for i, row := range slices.DeleteFunc(rows, func(row wordRow) bool { return row.deleted }) {
		cells := make([]string, width)
		for j, c := range row.cells {
			cells[j] = toMarkdown(strings.ReplaceAll(string(c.text), "<", "&lt;"))
		}
		w.draft.add(g.at(i+1, 0), "> | "+strings.Join(cells, " | ")+" |")
		if i == 0 {
			w.draft.add(g.at(1, 0), "> |"+strings.Repeat(" --- |", width))
		}
	}
}

// isCaptionRow knows the rows that are merged above a header: a title, or the words State and Event above a matrix.
func isCaptionRow(texts []string) bool {
	return len(texts) == 1 || !slices.ContainsFunc(texts, func(text string) bool {
		_, isAxis := table.AxesOf(text)
		return !isAxis
	})
}

// placed puts a row's texts under the columns of the widest row. A cell that is merged across several counts in each
// if the table is a matrix. Elsewhere nothing says to which column its text belongs.
func (w *wordFile) placed(g *grid, number int, row, widest wordRow, isMatrix bool) []string {
	texts := make([]string, len(widest.cells))
	for i, c := range row.cells {
		text := string(c.text)
		if len(row.cells) == len(widest.cells) {
			texts[i] = text // the borders may be uneven, but nothing is merged
			continue
		}
		var columns []int
		for column, under := range widest.cells {
			if under.start >= c.start && under.start < c.start+c.span {
				columns = append(columns, column)
			}
		}
		switch {
		case strings.TrimSpace(text) == "":
		case len(columns) == 1 || len(columns) > 1 && columns[0] > 0 && isMatrix:
			for _, column := range columns {
				texts[column] = text
			}
		default:
			w.diags.Add(g.at(number, i), fmt.Sprintf("the cell %.40q is merged across columns, so it is not clear what it is; split it, or, %s", text, quoteAdvice))
		}
	}
	return texts
}
