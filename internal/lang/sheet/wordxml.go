package sheet

import (
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/table"
)

// This file reads the XML of a Word file's body into paragraphs and tables of plain text. Tracked changes are read as
// if they had been accepted. Elements that only wrap others, such as links and content controls, are looked through.

// wordText is a paragraph, or all the paragraphs of a cell.
type wordText struct {
	text  []byte
	style string // of the first paragraph
	level int    // an outline level set on the paragraph itself, from 1
	// joinsNext is set if the paragraph's end is a tracked deletion.
	joinsNext bool
	tracked   bool
	// unreadable names the first thing in it that has no text form. hidesTable is set if that holds a table.
	unreadable string
	hidesTable bool
}

func (t *wordText) cannotRead(what string) {
	if t.unreadable == "" {
		t.unreadable = what
	}
}

type wordCell struct {
	wordText
	start, span int  // in the table's grid
	continues   bool // it is merged with the cell above
	continuesTo bool // it is merged with the cell on its left, as old versions of Word write that
}

type wordRow struct {
	cells            []wordCell
	width            int // of the grid so far
	deleted, tracked bool
}

// wordParser reads elements from a decoder. Each method is called after an element's start, and reads to its end.
type wordParser struct {
	archive *archive
	decoder *xml.Decoder
	depth   int
	budget  int // of cells and paragraphs
}

// children calls visit for each element directly within the current one.
func (p *wordParser) children(visit func(xml.StartElement) error) error {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxXMLDepth {
		return p.archive.damaged(errTooDeep)
	}
	for {
		token, err := p.decoder.Token()
		if err != nil {
			return p.archive.damaged(err)
		}
		switch t := token.(type) {
		case xml.EndElement:
			return nil
		case xml.StartElement:
			if err := visit(t); err != nil {
				return err
			}
		}
	}
}

// descendants shows note every element within the current one.
func (p *wordParser) descendants(note func(xml.StartElement)) error {
	return p.children(func(e xml.StartElement) error {
		if strings.HasSuffix(e.Name.Local, "Change") {
			return p.skip() // the formatting before a tracked change
		}
		note(e)
		return p.descendants(note)
	})
}

func (p *wordParser) skip() error {
	return p.children(func(xml.StartElement) error { return p.skip() })
}

func (p *wordParser) spend() error {
	p.budget--
	if p.budget < 0 {
		return fmt.Errorf("the document has more than %d cells and paragraphs", maxCells)
	}
	return nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// count reads a small number, such as a span. Anything else is 0.
func count(text string) int {
	n, _ := strconv.ParseUint(text, 10, 16)
	return int(n)
}

// outlineLevel turns Word's levels, which run from 0 and have 9 for body text, into those of headings.
func outlineLevel(text string) int {
	const bodyText = 9
	if text == "" || count(text) >= bodyText {
		return 0
	}
	return count(text) + 1
}

// paragraph adds a paragraph's text to t.
func (p *wordParser) paragraph(t *wordText) error {
	t.joinsNext = false
	return p.inline(t)
}

func (p *wordParser) inline(t *wordText) error {
	return p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "pPr":
			return p.paragraphProperties(t)
		case "r":
			return p.run(t)
		case "del", "moveFrom":
			t.tracked = true
			return p.skip()
		case "ins", "moveTo":
			t.tracked = true
		case "oMath", "oMathPara":
			t.cannotRead("an equation")
			return p.skip()
		case "Fallback":
			return p.skip()
		}
		return p.inline(t)
	})
}

func (p *wordParser) paragraphProperties(t *wordText) error {
	first := len(t.text) == 0
	return p.descendants(func(e xml.StartElement) {
		switch name := e.Name.Local; {
		case name == "pStyle" && first:
			t.style = attribute(e, "val")
		case name == "outlineLvl" && first:
			t.level = outlineLevel(attribute(e, "val"))
		case name == "del" || name == "moveFrom":
			t.tracked = true
			t.joinsNext = true
		case name == "ins" || name == "moveTo":
			t.tracked = true
		}
	})
}

// symbols are the signs that Word takes from the fonts Symbol and Wingdings, by font and code.
var symbols = map[string]string{
	"symbol f0b9": "≠", "symbol f0a3": "≤", "symbol f0b3": "≥", "symbol f0b4": "×", "symbol f0ae": "→", "symbol f0de": "⇒",
	"symbol f02d": "-", "symbol f02b": "+", "symbol f03d": "=", "symbol f03c": "<", "symbol f03e": ">",
	"wingdings f0e0": "→", "wingdings f0e8": "⇒",
}

// raised keeps a footnote's number from becoming part of the name or number before it.
var raised = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

func (p *wordParser) run(t *wordText) error {
	superscript := false
	return p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "rPr":
			return p.descendants(func(e xml.StartElement) {
				superscript = superscript || e.Name.Local == "vertAlign" && attribute(e, "val") == "superscript"
			})
		case "t":
			var text string
			if err := p.decoder.DecodeElement(&text, &e); err != nil {
				return p.archive.damaged(err)
			}
			if superscript {
				text = raised.Replace(text)
			}
			t.text = append(t.text, text...)
			return nil
		case "tab", "ptab":
			t.text = append(t.text, '\t')
		case "br", "cr":
			t.text = append(t.text, '\n')
		case "noBreakHyphen":
			t.text = append(t.text, '-')
		case "sym":
			sign := symbols[strings.ToLower(attribute(e, "font")+" "+attribute(e, "char"))]
			if sign == "" {
				t.cannotRead("a sign from a symbol font")
			}
			t.text = append(t.text, sign...)
		case "drawing", "pict", "object", "AlternateContent":
			t.cannotRead("a picture or a text box")
			return p.descendants(func(e xml.StartElement) { t.hidesTable = t.hidesTable || e.Name.Local == "tbl" })
		}
		return p.skip()
	})
}

// rows appends a table's rows.
func (p *wordParser) rows(rows *[]wordRow) error {
	return p.children(func(e xml.StartElement) error {
		if e.Name.Local != "tr" {
			return p.rows(rows)
		}
		if len(*rows) > table.MaxRows {
			return fmt.Errorf("a table may have %d rows at most", table.MaxRows)
		}
		*rows = append(*rows, wordRow{})
		return p.row(&(*rows)[len(*rows)-1])
	})
}

func (p *wordParser) row(row *wordRow) error {
	return p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "trPr":
			return p.descendants(func(e xml.StartElement) {
				switch e.Name.Local {
				case "gridBefore":
					row.width = count(attribute(e, "val"))
				case "del":
					row.deleted = true
					row.tracked = true
				case "ins":
					row.tracked = true
				}
			})
		case "tc":
			return p.addCell(row)
		}
		return p.row(row)
	})
}

func (p *wordParser) addCell(row *wordRow) error {
	if len(row.cells) == table.MaxColumns {
		return fmt.Errorf("a table may have %d columns at most", table.MaxColumns)
	}
	c := wordCell{start: row.width, span: 1, wordText: wordText{joinsNext: true}}
	if err := p.cell(&c); err != nil {
		return err
	}
	row.width += c.span
	if c.continuesTo && len(row.cells) > 0 {
		row.cells[len(row.cells)-1].span += c.span
	} else {
		row.cells = append(row.cells, c)
	}
	return p.spend()
}

func (p *wordParser) cell(c *wordCell) error {
	return p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "tcPr":
			return p.descendants(c.noteProperty)
		case "p":
			if !c.joinsNext {
				c.text = append(c.text, '\n')
			}
			return p.paragraph(&c.wordText)
		case "tbl", "altChunk":
			c.cannotRead("a table or a document of its own")
			c.hidesTable = true
			return p.skip()
		}
		return p.cell(c)
	})
}

func (c *wordCell) noteProperty(e xml.StartElement) {
	switch e.Name.Local {
	case "gridSpan":
		c.span = max(count(attribute(e, "val")), 1)
	case "vMerge":
		c.continues = attribute(e, "val") != "restart"
	case "hMerge":
		c.continuesTo = attribute(e, "val") != "restart"
	case "cellIns":
		c.tracked = true
	case "cellDel", "cellMerge":
		c.cannotRead("a tracked deletion or merger of cells")
	}
}
