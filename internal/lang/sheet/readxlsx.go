package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// workbook reads the parts of an xlsx file itself. Excelize fills in every cell up to the furthest that a sheet
// or a merge names, so a small file could take any amount of memory.
type workbook struct {
	archive
	strings []string
	budget  int // of cells
	diags   diag.List
}

func readWorkbook(files source.Files, file string) ([]*grid, diag.List) {
	w := &workbook{archive: archive{noun: "workbook", old: ".xls", extension: ".xlsx"}, budget: maxCells}
	var grids []*grid
	data, err := files.Read(file)
	if err == nil {
		err = w.open(data)
	}
	if err == nil {
		grids, err = w.sheets(file)
	}
	if err != nil {
		w.diags.Add(diag.Pos{File: file}, err.Error())
	}
	return grids, w.diags
}

type (
	xmlSheet struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	}
	xmlText struct {
		Plain string   `xml:"t"`
		Runs  []string `xml:"r>t"`
	}
	xmlRow struct {
		Number int       `xml:"r,attr"`
		Cells  []xmlCell `xml:"c"`
	}
	xmlCell struct {
		Address string  `xml:"r,attr"`
		Type    string  `xml:"t,attr"`
		Value   *string `xml:"v"`
		Formula *string `xml:"f"`
		Inline  xmlText `xml:"is"`
	}
	xmlMerge struct {
		Range string `xml:"ref,attr"`
	}
)

func (w *workbook) sheets(file string) ([]*grid, error) {
	main, err := w.mainPart()
	if err != nil {
		return nil, err
	}
	relations, err := w.relations(main)
	byID := map[string]xmlRelation{}
	for _, r := range relations {
		if byID[r.ID] = r; r.Type == "sharedStrings" && err == nil {
			err = w.each(r.Target, visitors{"si": decoded(&w.archive, func(t xmlText) error {
				w.strings = append(w.strings, t.String())
				return nil
			})})
		}
	}
	if err != nil {
		return nil, err
	}
	var grids []*grid
	err = w.each(main, visitors{"sheet": decoded(&w.archive, func(s xmlSheet) error {
		if len(grids) == maxSheets {
			return errTooManySheets
		}
		g := &grid{name: s.Name, pos: diag.Pos{File: file, Sheet: s.Name}}
		grids = append(grids, g)
		if err := w.fill(g, byID[s.ID].Target); err != nil {
			return fmt.Errorf("sheet %.40q: %w", s.Name, err)
		}
		return nil
	})})
	return grids, err
}

func (w *workbook) fill(g *grid, part string) error {
	number := 0
	return w.each(part, visitors{
		"row": decoded(&w.archive, func(row xmlRow) error {
			previous := number
			if number = cmp.Or(row.Number, number+1); number <= previous || number > excelize.TotalRows {
				return w.damaged(errors.New("its rows are out of order"))
			}
			cells, err := w.texts(g, number, row.Cells)
			if err != nil {
				return err
			}
			return g.add(number, cells, &w.budget)
		}),
		"mergeCell": decoded(&w.archive, func(m xmlMerge) error { return w.merge(g, m.Range) }),
	})
}

func (w *workbook) texts(g *grid, row int, cells []xmlCell) ([]string, error) {
	var texts []string
	column := 0
	for _, c := range cells {
		column++
		text, err := w.text(c)
		if c.Address != "" && err == nil {
			column, _, err = excelize.CellNameToCoordinates(c.Address)
		}
		switch {
		case err != nil:
			return nil, w.damaged(err)
		case c.Formula != nil && (c.Type == "e" || text == "" && (c.Type != "str" || c.Value == nil)):
			w.diags.Add(g.at(row, column-1), fmt.Sprintf("cell %s is a formula without a value; if it is meant as text, type ' before it", address(row, column-1)))
		case strings.TrimSpace(text) == "":
		case column > table.MaxColumns:
			return nil, errTooWide(row)
		case column <= len(texts):
			return nil, w.damaged(errors.New("its cells are out of order"))
		default:
			// Many cells can share one long string, so its length counts too.
			w.budget -= len(text) / bytesPerCell
			texts = append(append(texts, make([]string, column-1-len(texts))...), text)
		}
	}
	return texts, nil
}

const bytesPerCell = maxUnpacked / maxCells

// text gives a cell's value rather than what its format shows, since a format can round a number or hide it.
func (w *workbook) text(c xmlCell) (string, error) {
	switch {
	case c.Type == "inlineStr":
		return c.Inline.String(), nil
	case c.Value == nil || *c.Value == "":
		return "", nil
	case c.Type == "s":
		i, err := strconv.Atoi(*c.Value)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("it has no text number %.20s", *c.Value)
		}
		return w.strings[i], nil
	case c.Type == "b":
		return strconv.FormatBool(*c.Value == "1" || *c.Value == "true"), nil
	case c.Type == "" || c.Type == "n":
		const shownDigits = 15
		n, err := strconv.ParseFloat(*c.Value, 64)
		return strconv.FormatFloat(n, 'g', shownDigits, 64), err
	}
	return xmlText{Plain: *c.Value}.String(), nil
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t xmlText) String() string {
	text := t.Plain + strings.Join(t.Runs, "")
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

// merge repeats a merged cell's text in each row that it spans, and clears what it hides.
func (w *workbook) merge(g *grid, span string) error {
	from, to, _ := strings.Cut(span, ":")
	left, top, err := excelize.CellNameToCoordinates(from)
	right, bottom, err2 := excelize.CellNameToCoordinates(cmp.Or(to, from))
	if err = cmp.Or(err, err2); err != nil {
		return w.damaged(err)
	}
	first, found := slices.BinarySearchFunc(g.rows, top, func(r gridRow, number int) int { return r.number - number })
	text := ""
	if found && left <= len(g.rows[first].cells) {
		text = g.rows[first].cells[left-1]
	}
	for i := first; i < len(g.rows) && g.rows[i].number <= bottom; i++ {
		if w.budget -= 1 + len(text)/bytesPerCell; w.budget < 0 {
			return errTooManyCells
		}
		cells := g.rows[i].cells
		for column := left - 1; column < min(right, len(cells)); column++ {
			cells[column] = ""
		}
		if text != "" {
			cells = append(cells, make([]string, max(left-len(cells), 0))...)
			cells[left-1] = text
		}
		g.rows[i].cells = cells
	}
	return nil
}
