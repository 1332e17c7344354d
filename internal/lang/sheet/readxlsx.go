package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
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
	parts   map[string]*zip.File // by name in lower case
	strings []string
	budget  int // of cells
	diags   diag.List
}

func readWorkbook(files source.Files, file string) ([]*grid, diag.List) {
	w := &workbook{parts: map[string]*zip.File{}, budget: maxCells}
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

func (w *workbook) open(data []byte) error {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return errors.New("this workbook has a password or is in the old .xls format; save it as plain .xlsx")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errors.New("this is not an .xlsx workbook, or it is cut short")
	}
	left := uint64(maxUnpacked)
	for _, f := range archive.File {
		// The zip package fails a part that is longer than it says.
		if f.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to more than %d MiB", maxUnpacked>>20)
		}
		left -= f.UncompressedSize64
		w.parts[strings.ToLower(f.Name)] = f
	}
	return nil
}

// each decodes a part's elements of some names. A part is read once only, which bounds the work.
func (w *workbook) each(part string, visit visitors) error {
	f := w.parts[strings.ToLower(part)]
	if f == nil {
		return fmt.Errorf("the workbook is damaged: it lacks %.100q", part)
	}
	delete(w.parts, strings.ToLower(part))
	r, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }() // only read from
	d := xml.NewDecoder(r)
	for depth := 0; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		switch t := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if f := visit[t.Name.Local]; f != nil {
				err = f(d, &t)
			} else if depth++; depth > table.MaxColumns {
				err = damaged(errors.New("its XML is nested too deep"))
			}
		}
		if err != nil {
			return err
		}
	}
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }

type (
	xmlRelation struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	}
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

type visitors = map[string]func(*xml.Decoder, *xml.StartElement) error

func decoded[T xmlRelation | xmlSheet | xmlText | xmlRow | xmlMerge](use func(T) error) func(*xml.Decoder, *xml.StartElement) error {
	return func(d *xml.Decoder, start *xml.StartElement) error {
		var element T
		if err := d.DecodeElement(&element, start); err != nil {
			return damaged(err)
		}
		return use(element)
	}
}

// relations returns the parts that a part refers to, each with its full name and the last word of its type.
func (w *workbook) relations(part string) ([]xmlRelation, error) {
	folder, name := path.Split(part)
	var list []xmlRelation
	err := w.each(folder+"_rels/"+name+".rels", visitors{"Relationship": decoded(func(r xmlRelation) error {
		if !path.IsAbs(r.Target) {
			r.Target = path.Join(folder, r.Target)
		}
		list = append(list, xmlRelation{r.ID, path.Base(r.Type), strings.TrimPrefix(r.Target, "/")})
		return nil
	})})
	return list, err
}

func (w *workbook) sheets(file string) ([]*grid, error) {
	top, err := w.relations("")
	main := slices.IndexFunc(top, func(r xmlRelation) bool { return r.Type == "officeDocument" })
	if err != nil || main < 0 {
		return nil, errors.New("this is a zip file, but not an .xlsx workbook")
	}
	relations, err := w.relations(top[main].Target)
	byID := map[string]xmlRelation{}
	for _, r := range relations {
		if byID[r.ID] = r; r.Type == "sharedStrings" && err == nil {
			err = w.each(r.Target, visitors{"si": decoded(func(t xmlText) error {
				w.strings = append(w.strings, t.String())
				return nil
			})})
		}
	}
	if err != nil {
		return nil, err
	}
	var grids []*grid
	err = w.each(top[main].Target, visitors{"sheet": decoded(func(s xmlSheet) error {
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
		"row": decoded(func(row xmlRow) error {
			previous := number
			if number = cmp.Or(row.Number, number+1); number <= previous || number > excelize.TotalRows {
				return damaged(errors.New("its rows are out of order"))
			}
			cells, err := w.texts(g, number, row.Cells)
			if err != nil {
				return err
			}
			return g.add(number, cells, &w.budget)
		}),
		"mergeCell": decoded(func(m xmlMerge) error { return w.merge(g, m.Range) }),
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
			return nil, damaged(err)
		case c.Formula != nil && (c.Type == "e" || text == "" && (c.Type != "str" || c.Value == nil)):
			w.diags.Add(g.at(row, column-1), fmt.Sprintf("cell %s is a formula without a value; if it is meant as text, type ' before it", address(row, column-1)))
		case strings.TrimSpace(text) == "":
		case column > table.MaxColumns:
			return nil, errTooWide(row)
		case column <= len(texts):
			return nil, damaged(errors.New("its cells are out of order"))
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
		return damaged(err)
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
