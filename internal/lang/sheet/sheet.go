// Package sheet reads and writes specs as workbooks and CSV files, and reads them from Word files.
//
// Each table has a sheet, with its header in the first row. One more sheet, the contents, holds the headings and
// prose line by line, and names a sheet wherever the Markdown has a table. Sheets made by hand need no contents.
package sheet

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Limits on a workbook or a folder of CSV files as a whole.
const (
	maxSheets   = 5000
	maxCells    = 4_000_000 // each row counted up to its last value
	maxUnpacked = 128 << 20
)

var (
	errTooManySheets = fmt.Errorf("there are more than %d sheets", maxSheets)
	errTooManyCells  = fmt.Errorf("the sheets have more than %d cells", maxCells)
)

// CSVExtensions are those of the files that make up a folder of sheets.
var CSVExtensions = []string{".csv", ".tsv"}

// grid is a sheet's text.
type grid struct {
	name string
	pos  diag.Pos
	rows []gridRow // those that are not empty, in order
}

type gridRow struct {
	number int // from 1
	cells  []string
}

// add appends a row unless it is empty, and takes its cells from a budget.
func (g *grid) add(number int, cells []string, budget *int) error {
	for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	switch *budget -= len(cells); {
	case *budget < 0:
		return errTooManyCells
	case len(cells) > table.MaxColumns:
		return errTooWide(number)
	case len(g.rows) > table.MaxRows:
		return fmt.Errorf("a sheet may have %d rows at most", table.MaxRows)
	case len(cells) > 0:
		g.rows = append(g.rows, gridRow{number, cells})
	}
	return nil
}

func errTooWide(row int) error {
	return fmt.Errorf("row %d has a value beyond the first %d columns", row, table.MaxColumns)
}

// at returns the position of a row, and of a column in it counted from 0.
func (g *grid) at(row, column int) diag.Pos {
	pos := g.pos
	pos.Line, pos.Column = row, column+1
	return pos
}

// address gives a name such as C7.
func address(row, column int) string {
	return columnName(column) + fmt.Sprint(row)
}

func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // no table is too wide
	return name
}

// Read is a source.SheetReader.
func Read(files source.Files, path string) (docs []*table.Document, diags diag.List, ok bool) {
	var grids []*grid
	csvFiles, notFolder := files.List(path, CSVExtensions...)
	switch {
	case notFolder == nil && len(csvFiles) == 0:
		return nil, nil, false
	case notFolder == nil:
		grids, diags = readCSVFiles(files, csvFiles)
		dropWorkbookName(grids)
	case source.HasExtension(path, CSVExtensions...):
		grids, diags = readCSVFiles(files, []string{path})
	case source.HasExtension(path, ".xlsx", ".xlsm"):
		grids, diags = readWorkbook(files, path)
	case source.HasExtension(path, source.WordExtensions...):
		docs, diags = readWord(files, path)
		return docs, diags, true
	case source.HasExtension(path, ".xls", ".xlsb", ".ods", ".numbers"):
		diags.Add(diag.Pos{File: path}, "this kind of workbook cannot be read; save it as .xlsx")
	default:
		return nil, nil, false
	}
	if diags.HasErrors() {
		return nil, diags, true
	}
	docs, diags = assemble(stem(path)+".md", grids)
	return docs, diags, true
}

func stem(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// toSheet turns a cell's Markdown into what a sheet holds, and toMarkdown does the reverse.
func toSheet(raw string) string {
	text := strings.ReplaceAll(raw, `\|`, "|")
	if broken := strings.ReplaceAll(text, "<br>", "\n"); strings.TrimSpace(broken) == broken {
		return broken
	}
	return text
}

var markdownEscapes = strings.NewReplacer("|", `\|`, "\r\n", "<br>", "\r", "<br>", "\n", "<br>")

func toMarkdown(text string) string { return markdownEscapes.Replace(strings.TrimSpace(text)) }
