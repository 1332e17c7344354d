// Package source finds and reads a spec's files and those that it imports, and has them resolved.
// It reads only Markdown by itself, so that generated explorers need no spreadsheet library.
package source

import (
	"errors"
	"io/fs"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// MarkdownExtensions are those of the files that make up a folder's spec.
var MarkdownExtensions = []string{".md", ".markdown"}

// SheetReader reads a workbook, a CSV file or a folder of CSV files. For any other path, ok is false.
type SheetReader func(files Files, path string) (docs []*table.Document, diags diag.List, ok bool)

// Text is a spec as it is written.
type Text struct {
	Documents []*table.Document
	files     Files
	path      string
	folder    bool // a folder of Markdown files
}

func (t *Text) hasTables() bool { return slices.ContainsFunc(t.Documents, (*table.Document).HasTables) }

// Find reads the spec at a path. If no tables are there, the path may be the name of an embedded spec.
// Sheets may be nil. The text is nil if nothing could be read.
func Find(files Files, path string, sheets SheetReader) (*Text, diag.List) {
	text, diags := read(files, path, sheets)
	diags = append(diags, text.unreadSheets()...)
	if text.hasTables() {
		return text, diags
	}
	for _, folder := range files.specsBelow(path) {
		warnOfSubfolder(&diags, folder)
	}
	// A folder with tables that were not read must not pass for the embedded spec of the same name.
	switch {
	case slices.Contains(EmbeddedNames(), path) && (len(diags) == 0 || !files.isFolder(path)):
		return read(shipped, path, nil)
	case !diags.HasErrors():
		diags.Add(diag.Pos{File: path}, "there are no tables here")
	}
	return nil, diags.Sorted()
}

func read(files Files, path string, sheets SheetReader) (*Text, diag.List) {
	text := &Text{files: files, path: path}
	var diags diag.List
	info, err := files.stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		diags.Add(diag.Pos{File: path}, "there is no such file, folder or embedded spec"+spell.Hint(path, slices.Values(EmbeddedNames())))
		return text, diags
	}
	paths := []string{path}
	text.folder = err == nil && info.IsDir()
	if text.folder {
		paths, err = files.List(path, MarkdownExtensions...)
	}
	if err != nil {
		diags.Add(diag.Pos{File: path}, cause(err).Error())
		return text, diags
	}
	if sheets != nil && !text.folder {
		if docs, problems, ok := sheets(files, path); ok {
			return &Text{Documents: docs, files: files, path: path}, problems
		}
	}
	for _, file := range paths {
		doc, problems := readMarkdown(files, file)
		text.Documents = append(text.Documents, doc)
		diags = append(diags, problems...)
	}
	if sheets != nil && text.folder && !text.hasTables() {
		if docs, problems, ok := sheets(files, path); ok {
			return &Text{Documents: docs, files: files, path: path}, append(diags, problems...)
		}
	}
	return text, diags
}

func readMarkdown(files Files, path string) (*table.Document, diag.List) {
	refuse := func(message string) (*table.Document, diag.List) {
		return &table.Document{}, diag.List{{Pos: diag.Pos{File: files.shown(path)}, Message: message}}
	}
	data, err := files.Read(path)
	if err != nil {
		return refuse(err.Error())
	}
	if kind := foreignByMark(data); kind != nil {
		return refuse(kind.refusal())
	}
	text, err := table.Decode(data)
	if err != nil {
		return refuse(err.Error())
	}
	doc, diags := table.ReadMarkdown(files.shown(path), text)
	if !HasExtension(path, MarkdownExtensions...) && !slices.ContainsFunc(doc.Blocks, func(b table.Block) bool { return b.Table != nil }) {
		if kind := foreignByText(path, text); kind != nil {
			return refuse(kind.refusal())
		}
	}
	return doc, diags
}
