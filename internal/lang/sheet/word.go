package sheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// deepestHeading is Markdown's.
const deepestHeading = 6

// wordFile turns a Word file into the Markdown document that it stands for. A Word file has no lines, so a position
// names a paragraph, as in call.docx[paragraph]:12, or a table's row and column, as in call.docx[table 3]:2:5.
type wordFile struct {
	archive
	path   string
	styles map[string]xmlStyle
	draft  draft
	diags  diag.List

	paragraphs, tables int
	pending            wordText // paragraphs whose ends are tracked deletions
	open               table.Nesting
	section            table.Block // the heading of the innermost open section
	level              int         // of the last heading
	warnedOfTracking   bool
}

type xmlValue struct {
	Value string `xml:"val,attr"`
}

type xmlStyle struct {
	ID      string   `xml:"styleId,attr"`
	Name    xmlValue `xml:"name"`
	BasedOn xmlValue `xml:"basedOn"`
	Outline xmlValue `xml:"pPr>outlineLvl"`
}

func readWord(files source.Files, path string) ([]*table.Document, diag.List) {
	w := &wordFile{archive: archive{noun: "document", extension: ".docx", old: ".doc"}, path: path, draft: draft{name: stem(path) + ".md"}}
	data, err := files.Read(path)
	if err == nil {
		err = w.read(data)
	}
	if err != nil {
		return nil, diag.List{{Pos: diag.Pos{File: path}, Message: err.Error()}}
	}
	doc := w.draft.document(&w.diags)
	if w.diags.HasErrors() {
		return nil, w.diags
	}
	return []*table.Document{doc}, w.diags
}

func (w *wordFile) read(data []byte) error {
	if err := w.archive.open(data); err != nil {
		return err
	}
	main, err := w.mainPart()
	if err != nil {
		return err
	}
	if err := w.readStyles(main); err != nil {
		return err
	}
	hasBody := false
	err = w.each(main, visitors{"body": func(d *xml.Decoder, _ *xml.StartElement) error {
		hasBody = true
		return w.body(&wordParser{archive: &w.archive, decoder: d, budget: maxCells})
	}})
	if err == nil && !hasBody {
		return errors.New("this is an Office file, but not a Word document")
	}
	w.addParagraph()
	return err
}

func (w *wordFile) readStyles(main string) error {
	w.styles = map[string]xmlStyle{}
	relations, _ := w.relations(main) // a document needs none
	for _, r := range relations {
		if r.Type == "styles" {
			return w.each(r.Target, visitors{"style": decoded(&w.archive, func(s xmlStyle) error {
				w.styles[s.ID] = s
				return nil
			})})
		}
	}
	return nil
}

var (
	headingStyle = regexp.MustCompile(`(?i)^heading ?([1-9])$`)
	quoteStyle   = regexp.MustCompile(`(?i)quot(e|ation)`)
)

// styleOf gives a text's level as a heading, and whether it is a quotation, by its style or one that this is based on.
// A style's name is the same in every language of Word; its identifier is not.
func (w *wordFile) styleOf(t wordText) (level int, quoted bool) {
	const longestChain = 20 // styles can be based on each other in a circle
	level = t.level
	id := t.style
	for range longestChain {
		if id == "" {
			break
		}
		style := w.styles[id]
		name := cmp.Or(style.Name.Value, id)
		if match := headingStyle.FindStringSubmatch(name); match != nil {
			level = cmp.Or(level, count(match[1]))
		} else if strings.EqualFold(name, "Title") {
			level = cmp.Or(level, 1)
		}
		level = cmp.Or(level, outlineLevel(style.Outline.Value))
		quoted = quoted || quoteStyle.MatchString(name)
		id = style.BasedOn.Value
	}
	return min(level, deepestHeading), quoted
}

func (w *wordFile) body(p *wordParser) error {
	return p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "p":
			w.paragraphs++
			if err := cmp.Or(p.paragraph(&w.pending), p.spend()); err != nil {
				return err
			}
			if !w.pending.joinsNext {
				w.addParagraph()
			}
			return nil
		case "tbl":
			w.addParagraph()
			w.tables++
			if w.tables > maxSheets {
				return fmt.Errorf("there are more than %d tables", maxSheets)
			}
			var rows []wordRow
			if err := p.rows(&rows); err != nil {
				return fmt.Errorf("table %d: %w", w.tables, err)
			}
			return w.addTable(rows, &p.budget)
		case "altChunk":
			w.diags.Add(w.here(), "another document is embedded after this paragraph; open the file in Word and save it again")
			return p.skip()
		case "Fallback":
			return p.skip()
		}
		return w.body(p)
	})
}

func (w *wordFile) here() diag.Pos {
	return diag.Pos{File: w.path, Sheet: "paragraph", Line: w.paragraphs}
}

func (w *wordFile) noteTracking(pos diag.Pos) {
	if !w.warnedOfTracking {
		w.warnedOfTracking = true
		w.diags.Warn(pos, "the document has tracked changes, of which this is the first; it is read as if all had been accepted")
	}
}

// addParagraph adds the pending text as a heading or as prose.
func (w *wordFile) addParagraph() {
	t := w.pending
	w.pending = wordText{}
	if t.tracked {
		w.noteTracking(w.here())
	}
	if t.hidesTable {
		w.diags.Add(w.here(), "a table stands in a text box or a drawing here; move it into the text")
	}
	level, quoted := w.styleOf(t)
	w.addText(string(t.text), level, quoted, w.here())
}

// clauseNumber is a number typed before a heading, such as "3.1" or "A.2".
var clauseNumber = regexp.MustCompile(`^(\d+|[A-Z]+\.\d+)(\.\d+)*\.?\s+`)

func (w *wordFile) addText(text string, level int, quoted bool, pos diag.Pos) {
	text = strings.TrimSpace(strings.NewReplacer("\n", " ", "\r", " ").Replace(text))
	title := table.NewCell(text, pos).Line()
	if text == "" {
		return
	}
	// A line such as "Machine Lamp" opens its section whatever its style: many headings are just bold text.
	if unnumbered := clauseNumber.ReplaceAllString(title, ""); opens(unnumbered).kind != 0 && !quoted {
		title = unnumbered
		level = cmp.Or(level, w.section.Level, min(max(w.level+1, sectionLevel), deepestHeading))
	}
	w.draft.apart(pos)
	switch {
	case quoted:
		w.draft.add(pos, "> "+asProse(text))
	case level > 0:
		w.level = level
		w.section = w.open.Pass(table.Block{Level: level, Title: title})
		w.draft.add(pos, strings.Repeat("#", level)+" "+strings.ReplaceAll(title, "<", "&lt;"))
	default:
		w.draft.add(pos, asProse(text))
	}
}

// listNumber would make Markdown start a list, within which the rest of the line could be a heading.
var listNumber = regexp.MustCompile(`^(\d+)([.)])(\s|$)`)

// asProse returns Markdown that shows the text, and is nothing but text.
func asProse(text string) string {
	text = strings.ReplaceAll(text, "<", "&lt;")
	return listNumber.ReplaceAllString(paragraph(table.Cell{Raw: text}), `$1\$2$3`)
}
