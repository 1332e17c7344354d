package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// page is a sheet to be written. The first of a spec's pages is the contents.
type page struct {
	name string
	rows [][]string // the header first; all of one width
	kind *table.Kind
	in   section
}

var kindTitles = map[*table.Kind]string{
	table.Transitions: "transitions", table.Properties: "claims",
}

// layOut gives each table a page. Rename turns a title such as "Caller states" into the page's name.
func layOut(docs []*table.Document, rename func(string) string) ([]*page, error) {
	contents := &page{name: contentsName, rows: [][]string{slices.Clone(contentsHeader)}}
	pages := []*page{contents}
	add := func(column int, text string) []string {
		row := make([]string, len(contentsHeader))
		row[column], contents.rows = text, append(contents.rows, row)
		return row
	}
	names := namer{}
	for _, doc := range docs {
		name := doc.Name
		if !isFileName(name) {
			name = "spec" + source.MarkdownExtensions[0]
		}
		add(fileColumn, name)
		var open table.Nesting
		for _, b := range doc.Blocks {
			in := opens(open.Pass(b).Title)
			if b.Table == nil {
				for line := range strings.Lines(b.Source) {
					add(textColumn, strings.TrimSuffix(line, "\n"))
				}
				continue
			}
			p := pageOf(b.Table, in)
			p.name = rename(names.next(p.title()))
			pages = append(pages, p)
			add(sheetColumn, p.name)[layoutColumn] = layoutOf(b.Table)
		}
	}
	if !slices.ContainsFunc(contents.rows[1:], func(row []string) bool { return row[layoutColumn] != "" }) {
		for i, row := range contents.rows {
			contents.rows[i] = row[:layoutColumn]
		}
	}
	return pages, checkSize(pages)
}

// checkSize refuses to write what could not be read again.
func checkSize(pages []*page) error {
	if len(pages) > maxSheets {
		return errTooManySheets
	}
	cells := 0
	for _, p := range pages {
		if cells += len(p.rows) * len(p.rows[0]); cells > maxCells {
			return errTooManyCells
		}
	}
	return nil
}

func pageOf(t *table.Table, in section) *page {
	p := &page{in: in}
	p.kind, _ = table.Identify(t.Header)
	for i, row := range slices.Concat([]table.Row{t.Header}, t.Rows) {
		if row.Blank() && i < len(t.Rows) && table.IsHeader(t.Rows[i]) {
			continue // after a gap, the next row would be taken for another table's
		}
		cells := make([]string, len(row.Cells))
		for i, c := range row.Cells {
			cells[i] = toSheet(c.Raw)
		}
		p.rows = append(p.rows, cells)
	}
	return p
}

func (p *page) title() (owner, what string) {
	if p.kind == nil {
		return "", "Table"
	}
	if p.kind == table.Matrix {
		return p.in.name, "matrix"
	}
	plural := p.kind.Required[0] + "s"
	if p.kind.Sections == 0 {
		return "", plural
	}
	return p.in.name, cmp.Or(kindTitles[p.kind], strings.ToLower(plural))
}

// namer gives out sheet names that differ by more than letter case, and counts the uses of each.
type namer map[string]int

func (n namer) next(owner, what string) string {
	plain := fit(owner, what)
	name := plain
	for n[key(name)] > 0 {
		n[key(plain)]++
		name = fit(owner, fmt.Sprint(what, " ", n[key(plain)]))
	}
	n[key(name)]++
	return name
}

// fit shortens the owner until the name is one that a sheet may have.
func fit(owner, what string) string {
	letters := []rune(owner)
	letters = letters[:min(len(letters), excelize.MaxSheetNameLength)]
	for len(utf16.Encode(letters))+len(" "+what) > excelize.MaxSheetNameLength {
		letters = letters[:len(letters)-1]
	}
	return strings.TrimSpace(string(letters) + " " + what)
}
