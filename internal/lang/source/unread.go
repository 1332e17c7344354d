package source

import (
	"path/filepath"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

var (
	workbookExtensions = []string{".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
	sheetExtensions    = append([]string{".csv", ".tsv"}, workbookExtensions...)
)

// WordExtensions are those of the Word files that can be read.
var WordExtensions = []string{".docx", ".docm"}

// HoldsTables reports whether there is a workbook, a sheet, a Word file or a Markdown file with tables at a path.
func (f Files) HoldsTables(path string) bool {
	if HasExtension(path, MarkdownExtensions...) {
		doc, _ := readMarkdown(f, path)
		return doc.HasTables()
	}
	return (HasExtension(path, sheetExtensions...) || HasExtension(path, WordExtensions...)) && f.exists(path)
}

// unreadSheets warns of the files that look like part of a folder's spec and are not.
func (t *Text) unreadSheets() (diags diag.List) {
	extensions := workbookExtensions
	if t.folder && t.hasTables() {
		extensions = sheetExtensions
	}
	paths, _ := t.files.List(t.path, extensions...)
	for _, path := range paths {
		why := "a workbook must be given by its own name"
		if !HasExtension(path, workbookExtensions...) {
			why = "its folder has tables in Markdown"
		}
		diags.Warn(diag.Pos{File: t.files.shown(path)}, "this file is not read, because "+why)
	}
	if t.hasTables() {
		return diags // a Word file beside the tables is most likely the standard's text
	}
	paths, _ = t.files.List(t.path, WordExtensions...)
	for _, path := range paths {
		diags.Warn(diag.Pos{File: t.files.shown(path)}, "this file is not read, because a Word file must be given by its own name")
	}
	return diags
}

// specsBelow returns the folders directly within a folder whose Markdown has a system.
func (f Files) specsBelow(folder string) []string {
	entries, _ := f.readDir(folder)
	var found []string
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if IsHidden(entry.Name()) || !f.isFolder(path) {
			continue
		}
		if files, _ := f.List(path, MarkdownExtensions...); slices.ContainsFunc(files, f.hasSystem) {
			found = append(found, path)
		}
	}
	return found
}

func (f Files) hasSystem(path string) bool {
	doc, _ := readMarkdown(f, path)
	for _, block := range doc.Blocks {
		if kind, _ := block.Opens(); kind == table.InSystem {
			return doc.HasTables()
		}
	}
	return false
}

func warnOfSubfolder(diags *diag.List, path string) {
	diags.Warn(diag.Pos{File: path}, "this folder is not read, because a spec does not include subfolders; give it by its own name")
}

// UnreadSubfolders warns of subfolders with systems that were neither given nor imported. The specs are from the disk.
func UnreadSubfolders(specs []*model.Spec) (diags diag.List) {
	read := map[string]bool{}
	for _, spec := range specs {
		for _, s := range spec.Closure() {
			if s.Embedded {
				continue
			}
			read[Disk.identity(s.Path)] = true
			if !s.Folder {
				read[Disk.identity(filepath.Dir(s.Path))] = true
			}
		}
	}
	for _, spec := range specs {
		if spec.Embedded {
			continue
		}
		for _, path := range Disk.specsBelow(spec.Path) {
			if !read[Disk.identity(path)] {
				warnOfSubfolder(&diags, path)
			}
		}
	}
	return diags
}
