package report

import (
	"html/template"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// passage is a piece of a spec as its author wrote it. Just one of its fields is set, except that a matrix has both its
// Table and the Rows that it stands for.
type passage struct {
	Heading string
	Prose   template.HTML
	Table   *tableView
	Rows    []*rowView
	// Section stands, in a file's page, for a machine or system that has a page of its own.
	Section *sectionLink
}

type sectionLink struct {
	Title string
	Pos   diag.Pos
}

type tableView struct {
	Kind   *table.Kind
	Header []string
	Rows   []tableRow
}

type tableRow struct {
	Pos   diag.Pos
	Cells []tableCell
	Sends []string // of a procedure
}

type tableCell struct {
	Text   string
	Remark bool
}

// written is the text of a machine, observer or system.
type written struct {
	// Intro is the prose that leads up to its heading, or else that with which its file opens.
	Intro    []passage
	Passages []passage
	File     *fileView
}

// fileView is what a file holds outside its sections.
type fileView struct {
	ID, Name, Title string
	Passages        []passage
}

// library holds the text of every spec in the report, each once.
type library struct {
	read     map[string]bool       // by the spec's path
	sections map[diag.Pos]*written // by heading
}

// add reads a spec's files, unless they have been read.
func (l *library) add(spec *model.Spec, id string) (files []*fileView) {
	if l.read[spec.Path] {
		return nil
	}
	l.read[spec.Path] = true
	headings := map[diag.Pos]bool{}
	for _, m := range spec.Machines {
		headings[m.Pos] = true
	}
	for _, s := range spec.Systems {
		headings[s.Pos] = true
	}
	for _, source := range spec.Sources {
		file := &fileView{ID: id + "--" + spec.Name + "/" + source.Name, Name: spec.Name + "/" + source.Name}
		if len(spec.Sources) == 1 {
			file.Name = source.Name
		}
		l.addDocument(source.Document, file, headings)
		files = append(files, file)
	}
	return files
}

// addDocument divides a document between its file and the sections that have those headings.
func (l *library) addDocument(doc *table.Document, file *fileView, headings map[diag.Pos]bool) {
	var open table.Nesting
	var intro []passage
	for _, b := range doc.Blocks {
		in := l.sections[open.Pass(b).Pos]
		if b.Level > 0 && headings[b.Pos] {
			text := &written{Intro: intro, File: file}
			if intro == nil {
				text.Intro = leadingProse(file.Passages)
			}
			l.sections[b.Pos] = text
			file.Passages = append(file.Passages, passage{Section: &sectionLink{b.Title, b.Pos}})
			continue
		}
		p, shown := passageOf(b)
		switch {
		case !shown:
		case in != nil:
			in.Passages = append(in.Passages, p)
		case b.Level > 0 && file.Title == "" && len(file.Passages) == 0:
			file.Title = b.Title
		default:
			file.Passages = append(file.Passages, p)
			if p.Prose == "" {
				intro = nil // what stood before a table or a heading was about something else
			} else {
				intro = append(intro[:len(intro):len(intro)], p)
			}
		}
	}
}

func leadingProse(passages []passage) []passage {
	end := 0
	for end < len(passages) && passages[end].Prose != "" {
		end++
	}
	return passages[:end:end]
}

// Lead is the prose with which the section opens.
func (w *written) Lead() []passage { return leadingProse(w.Passages) }

// Rest is all that follows its Lead.
func (w *written) Rest() []passage { return w.Passages[len(w.Lead()):] }

func passageOf(b table.Block) (p passage, shown bool) {
	switch {
	case b.Level > 0:
		return passage{Heading: b.Title}, true
	case b.Table != nil:
		return passage{Table: newTableView(b.Table)}, true
	}
	return passage{Prose: prose(b.Source)}, strings.TrimSpace(b.Source) != ""
}

func newTableView(t *table.Table) *tableView {
	view := &tableView{}
	view.Kind, _ = table.Identify(t.Header)
	note := table.Canonical(t.Header).Column("Note")
	for _, c := range t.Header.Cells {
		view.Header = append(view.Header, c.Line())
	}
	for _, row := range t.Rows {
		if row.Blank() {
			continue
		}
		shown := tableRow{Pos: row.Pos}
		for i, c := range row.Cells {
			shown.Cells = append(shown.Cells, tableCell{c.Text, i == note})
		}
		view.Rows = append(view.Rows, shown)
	}
	return view
}

// OfProcedures reports whether the table gets a column of what each row can send.
func (t *tableView) OfProcedures() bool { return t.Kind == table.Procedures }

// anchors returns the positions of the table rows among the passages.
func anchors(passages []passage) (all []diag.Pos) {
	for _, p := range passages {
		if p.Table != nil {
			for _, row := range p.Table.Rows {
				all = append(all, row.Pos)
			}
		}
		for _, row := range p.Rows {
			all = append(all, row.Pos)
		}
	}
	return all
}
