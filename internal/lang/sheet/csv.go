package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

const separators = ",;\t|"

func readCSVFiles(files source.Files, paths []string) (grids []*grid, diags diag.List) {
	if len(paths) > maxSheets {
		diags.Add(diag.Pos{File: paths[maxSheets]}, errTooManySheets.Error())
		return nil, diags
	}
	budget := maxCells
	for _, path := range paths {
		g := &grid{name: stem(path), pos: diag.Pos{File: path}}
		text, err := files.ReadText(path)
		if err == nil {
			err = g.parseCSV(text, &budget)
		}
		pos := g.pos
		if parseError, ok := errors.AsType[*csv.ParseError](err); ok {
			pos.Line, err = parseError.StartLine, errors.New(`a quotation mark is out of place: a cell that has one must stand within "...", with the mark doubled`)
		}
		if err != nil {
			diags.Add(pos, err.Error())
		}
		if budget < 0 {
			break
		}
		grids = append(grids, g)
	}
	return grids, diags
}

// dropWorkbookName undoes the names, such as "call-Contents", that LibreOffice gives when it saves every sheet.
func dropWorkbookName(grids []*grid) {
	for _, g := range grids {
		if workbook, ok := strings.CutSuffix(g.name, "-"+contentsName); ok {
			for _, g := range grids {
				g.name = strings.TrimPrefix(g.name, workbook+"-")
			}
			return
		}
	}
}

func (g *grid) parseCSV(text string, budget *int) error {
	first, rest, _ := strings.Cut(text, "\n")
	separator := guessSeparator(text)
	number, line := 0, 0 // of the last row, and of its last line
	if declared, ok := strings.CutPrefix(strings.ToLower(first), "sep="); ok && len(declared) == 1 && strings.Contains(separators, declared) {
		separator, text, line = rune(declared[0]), "\n"+rest, 1
	}
	r := newCSVReader(text, separator)
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		start, _ := r.FieldPos(0)
		number, line = number+start-line, start
		for i, cell := range cells {
			line += strings.Count(cell, "\n")
			if plain, marked := strings.CutPrefix(cell, "'"); marked && needsApostrophe(plain) {
				cells[i] = plain
			}
		}
		if err := g.add(number, cells, budget); err != nil {
			return err
		}
	}
}

func newCSVReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = separator, -1, separator != '\t'
	return r
}

// guessSeparator prefers the separator that makes the best header of one of the first rows, and then the most cells.
func guessSeparator(text string) rune {
	const sampleBytes, sampleRows = 1 << 16, 20
	best, bestScore := ',', 0
	for _, separator := range separators {
		r := newCSVReader(text[:min(len(text), sampleBytes)], separator)
		r.LazyQuotes = true
		for range sampleRows {
			cells, _ := r.Read()
			row := (&grid{}).row(gridRow{cells: cells[:min(len(cells), table.MaxColumns)]})
			if isContentsHeader(row) || table.IsHeader(row) {
				return separator
			}
			_, matches := table.Nearest(row)
			if score := matches*table.MaxColumns + len(row.Cells); score > bestScore {
				best, bestScore = separator, score
			}
		}
	}
	return best
}

// needsApostrophe reports whether a spreadsheet program might take the text for a formula, or the reader here
// might change it by trimming its start or dropping an apostrophe.
func needsApostrophe(text string) bool {
	text = strings.TrimLeft(text, "'")
	return strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("=-+@＝－＋＠", r) }) == 0
}

// CSV returns the files of a folder that holds the documents, by name.
func CSV(docs []*table.Document) (map[string][]byte, error) {
	pages, err := layOut(docs, fileName)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, p := range pages {
		var b bytes.Buffer
		w := csv.NewWriter(&b)
		for _, cells := range p.rows {
			for i, cell := range cells {
				if needsApostrophe(cell) {
					cells[i] = "'" + cell
				}
			}
			_ = w.Write(cells) // a buffer takes everything
		}
		w.Flush()
		data := b.Bytes()
		if bytes.ContainsFunc(data, func(r rune) bool { return r > unicode.MaxASCII }) {
			data = append([]byte("\ufeff"), data...) // without it, Excel assumes a Windows code page
		}
		files[p.name+".csv"] = data
	}
	return files, nil
}

func fileName(title string) string { return strings.ReplaceAll(title, " ", "-") }

// Exported returns the paths of a folder's contents sheet and of the files that it lists.
func Exported(files source.Files, folder string) []string {
	contents := filepath.Join(folder, contentsName+".csv")
	grids, diags := readCSVFiles(files, []string{contents})
	entries, ok := readContents(grids[0], &diags)
	if !ok {
		return nil
	}
	listed := map[string]bool{key(contentsName): true}
	for _, e := range entries {
		listed[key(e.sheet)] = true
	}
	paths, _ := files.List(folder, ".csv")
	return slices.DeleteFunc(paths, func(path string) bool { return !listed[key(stem(path))] })
}
