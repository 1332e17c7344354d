package table

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/text"
)

// widestAligned is the width past which a cell no longer widens its column, so that one long cell
// does not push every other row off the screen.
const widestAligned = 100

// Markdown returns the document's text: each block as it was written, or aligned if it is a table from a sheet.
func (d *Document) Markdown() string {
	var b strings.Builder
	for _, block := range d.Blocks {
		if block.Source == "" && block.Table != nil {
			block.Table.write(&b)
		}
		b.WriteString(block.Source)
	}
	return b.String()
}

// Aligned returns the document's text with every table aligned, and all else as it was.
func (d *Document) Aligned() string {
	var b strings.Builder
	for _, block := range d.Blocks {
		if block.Table == nil {
			b.WriteString(block.Source)
		} else {
			block.Table.write(&b)
		}
	}
	return b.String()
}

func (t *Table) write(b *strings.Builder) {
	widths := make([]int, len(t.Header.Cells))
	measure := func(row Row) {
		for i, c := range row.Cells {
			if w := text.Width(c.Raw); w <= widestAligned {
				widths[i] = max(widths[i], w)
			}
			widths[i] = max(widths[i], len(":-:"))
		}
	}
	measure(t.Header)
	for _, row := range t.Rows {
		measure(row)
	}
	line := func(cellAt func(column int) string) {
		b.WriteString(t.Indent)
		for i, w := range widths {
			cell := cellAt(i)
			b.WriteString("| " + cell + strings.Repeat(" ", max(w-text.Width(cell), 0)+1))
		}
		b.WriteString("|\n")
	}
	line(func(i int) string { return t.Header.Cells[i].Raw })
	line(func(i int) string { return t.Delimiter(i, widths[i]) })
	for _, row := range t.Rows {
		line(func(i int) string { return row.Cells[i].Raw })
	}
}

// Delimiter returns the dashes and colons under a column's header.
func (t *Table) Delimiter(column, size int) string {
	dashes := []byte(strings.Repeat("-", size))
	if t.Align != nil && t.Align[column].Left {
		dashes[0] = ':'
	}
	if t.Align != nil && t.Align[column].Right {
		dashes[size-1] = ':'
	}
	return string(dashes)
}
