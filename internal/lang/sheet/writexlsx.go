package sheet

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/internal/lang/text"
)

const (
	textFormat = 49 // Excel's number for "@": what is typed stays text, be it 6.10 or -1
	// Column widths, in characters.
	narrowest, widest, widestProse = 10, 70, 125
	// spareRows is how far below a table its drop-downs go on.
	spareRows = 200
)

// writer remembers the first error, since few of excelize's many calls can fail.
type writer struct {
	file                        *excelize.File
	err                         error
	body, header, heading, link int // styles
	states                      map[section][]*page
}

// Workbook returns the documents as an xlsx file.
func Workbook(docs []*table.Document) ([]byte, error) {
	pages, err := layOut(docs, func(title string) string { return title })
	if err != nil {
		return nil, err
	}
	w := &writer{file: excelize.NewFile(), states: map[section][]*page{}}
	w.body = w.style(excelize.Font{}, "")
	w.header = w.style(excelize.Font{Bold: true}, "DDE5F0")
	w.heading = w.style(excelize.Font{Bold: true}, "")
	w.link = w.style(excelize.Font{Color: "1155CC", Underline: "single"}, "")
	w.check(w.file.SetSheetName(w.file.GetSheetName(0), contentsName))
	w.check(w.file.SetDocProps(&excelize.DocProperties{Creator: "sigtab"}))
	for _, p := range pages {
		if p.kind == table.States {
			w.states[p.in] = append(w.states[p.in], p)
		}
	}
	for _, p := range pages {
		w.page(p)
	}
	w.markContents(pages[0])
	data, err := w.file.WriteToBuffer()
	if err = cmp.Or(w.err, err, w.file.Close()); err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

func (w *writer) check(err error) { w.err = cmp.Or(w.err, err) }

func (w *writer) style(font excelize.Font, fill string) int {
	font.Family, font.Size = "Calibri", 11
	s := &excelize.Style{Font: &font, NumFmt: textFormat, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}}
	if fill != "" {
		s.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fill}}
	}
	id, err := w.file.NewStyle(s)
	w.check(err)
	return id
}

func (w *writer) page(p *page) {
	_, err := w.file.NewSheet(p.name)
	w.check(err)
	last := len(p.rows[0]) - 1
	w.check(w.file.SetColStyle(p.name, "A:"+columnName(last), w.body))
	for column := range p.rows[0] {
		w.check(w.file.SetColWidth(p.name, columnName(column), columnName(column), p.width(column)))
		w.dropDown(p, column)
	}
	for i, row := range p.rows {
		for column, text := range row {
			if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
				w.check(fmt.Errorf("a workbook's cell holds %d characters at most, so this must be split: %.40q", excelize.TotalCellChars, text))
			}
			if text != "" {
				w.check(w.file.SetCellStr(p.name, address(i+1, column), escape(text)))
			}
		}
	}
	w.check(w.file.SetCellStyle(p.name, "A1", address(1, last), w.header))
	w.check(w.file.SetPanes(p.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	w.check(w.file.SetPageLayout(p.name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToHeight: new(0)}))
	w.check(w.file.SetSheetProps(p.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
}

// escape writes the characters that XML cannot hold as a workbook does.
func escape(text string) string {
	var b strings.Builder
	for i, r := range text {
		looksEscaped := r == '_' && escapedCharacter.MatchString(text[i:min(i+len("_x0000_"), len(text))])
		if looksEscaped || r < ' ' && r != '\t' && r != '\n' || r == 0xFFFE || r == 0xFFFF {
			fmt.Fprintf(&b, "_x%04X_", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (p *page) width(column int) float64 {
	const margin = 3
	width, most := narrowest, widest
	if p.kind == nil {
		most = widestProse
	}
	for _, row := range p.rows {
		for line := range strings.Lines(row[column]) {
			width = max(width, text.Width(line)+margin)
		}
	}
	return float64(min(width, most))
}

var keywords = map[string][]string{"rest": {"yes", "no"}, "full": {"fail", "wait"}, "expect": {"pass", "fail"}}

// dropDown offers a column's usual values. It forbids nothing: a State cell may also hold a list or *.
func (w *writer) dropDown(p *page, column int) {
	v := excelize.NewDataValidation(true)
	v.Sqref = address(2, column) + ":" + address(len(p.rows)+spareRows, column)
	header, declared := p.header(column), w.states[p.in]
	switch {
	case keywords[header] != nil:
		w.check(v.SetDropList(keywords[header]))
	case p.kind != table.Transitions || header != "state" && header != "next" || declared == nil:
		return
	case len(declared) == 1 || v.SetDropList(stateNames(declared)) != nil:
		// A range follows the user's edits, but can cover one table only.
		first := declared[0]
		name := columnName(first.stateColumn())
		v.SetSqrefDropList(fmt.Sprintf("'%s'!$%s$2:$%[2]s$%d", first.name, name, len(first.rows)+spareStates))
	}
	w.check(w.file.AddDataValidation(p.name, v))
}

const spareStates = 10

func (p *page) stateColumn() int {
	column := 0
	for p.header(column) != "state" {
		column++
	}
	return column
}

func (p *page) header(column int) string {
	return strings.ToLower(table.NewCell(toMarkdown(p.rows[0][column]), diag.Pos{}).Text)
}

func stateNames(pages []*page) []string {
	var names []string
	for _, p := range pages {
		column := p.stateColumn()
		for _, row := range p.rows[1:] {
			names = append(names, row[column])
		}
	}
	return names
}

// markContents makes headings bold, and links each sheet's name to the sheet.
func (w *writer) markContents(p *page) {
	for i, row := range p.rows[1:] {
		mark := func(column, style int) string {
			cell := address(i+2, column)
			w.check(w.file.SetCellStyle(p.name, cell, cell, style))
			return cell
		}
		switch {
		case row[fileColumn] != "":
			mark(fileColumn, w.heading)
		case row[sheetColumn] != "":
			w.check(w.file.SetCellHyperLink(p.name, mark(sheetColumn, w.link), "'"+row[sheetColumn]+"'!A1", "Location"))
		case strings.HasPrefix(row[textColumn], "#"):
			mark(textColumn, w.heading)
		}
	}
}
