package source

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/resolve"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/table"
)

const maxImportDepth = 32

// Load reads and resolves the spec that Find finds. The spec is nil if there are errors.
// Warnings are about the spec itself, never about what it imports.
func Load(files Files, path string, sheets SheetReader) (*model.Spec, diag.List) {
	text, diags := Find(files, path, sheets)
	if text == nil {
		return nil, diags
	}
	l := &loader{units: map[string]*resolve.Unit{}}
	unit := l.resolve(text, diags)
	if unit == nil {
		return nil, l.diags.Sorted()
	}
	return unit.Spec, l.diags.Sorted()
}

// FS loads a Markdown spec from a file system, such as the files of a Bundle.
func FS(fsys fs.FS, path string) (*model.Spec, diag.List) { return Load(In(fsys), path, nil) }

// Embedded loads a spec that ships with sigtab.
func Embedded(name string) (*model.Spec, diag.List) { return Load(shipped, name, nil) }

type loader struct {
	diags diag.List
	units map[string]*resolve.Unit // by identity; nil for a spec with errors
	open  []string                 // the identities of the specs being resolved, importers first
}

func (l *loader) resolve(text *Text, diags diag.List) *resolve.Unit {
	identity := text.files.identity(text.path)
	spec := &model.Spec{Name: text.name(), Path: text.files.shown(text.path), Embedded: text.files.embedded, Folder: text.folder}
	for _, doc := range text.Documents {
		spec.Sources = append(spec.Sources, model.Source{Name: doc.Name, Markdown: doc.Markdown(), Document: doc})
	}
	l.open = append(l.open, identity)
	unit, problems := resolve.Resolve(spec, text.Documents, func(name string) (*resolve.Unit, error) { return l.importInto(text, name) })
	l.open = l.open[:len(l.open)-1]
	diags = append(diags, problems...)
	if diags.HasErrors() {
		unit = nil
	}
	imported := len(l.open) > 0
	for _, d := range diags {
		if !d.Warning || !imported {
			l.diags = append(l.diags, d)
		}
	}
	if unit != nil && isShipped(spec) {
		// A copy and the embedded spec are one, or a spec that reached both would have every name twice.
		spec.Shipped = true
		embedded := shipped.identity(spec.Name)
		if first := l.units[embedded]; first != nil && imported {
			unit = first
		}
		l.units[embedded] = unit
	}
	l.units[identity] = unit
	return unit
}

func (t *Text) name() string {
	path := t.path
	if t.files.fsys == nil {
		path = absolute(path)
	}
	if t.folder {
		return filepath.Base(path)
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

func isShipped(spec *model.Spec) bool {
	if spec.Embedded {
		return true
	}
	if !slices.Contains(EmbeddedNames(), spec.Name) || slices.ContainsFunc(spec.Imports, func(s *model.Spec) bool { return !s.Shipped }) {
		return false
	}
	paths, _ := shipped.List(spec.Name, MarkdownExtensions...)
	return slices.EqualFunc(paths, spec.Sources, func(path string, s model.Source) bool {
		data, err := shipped.Read(path)
		return err == nil && filepath.Base(path) == s.Name && string(data) == s.Markdown
	})
}

// importInto loads what an Import cell of a spec names.
func (l *loader) importInto(importer *Text, name string) (*resolve.Unit, error) {
	files := importer.files
	switch {
	case name == "":
		return nil, errors.New("the name of the spec to import is missing")
	case filepath.IsAbs(name) || strings.HasPrefix(name, "/"):
		return nil, errors.New("an import must be relative, so that the spec can be moved")
	case !isPath(name):
		return l.importByName(importer, name)
	}
	if importer.holds(name) {
		return nil, nil
	}
	path := filepath.Join(importer.home(), filepath.FromSlash(name))
	if !files.exists(path) {
		return nil, fmt.Errorf("there is no file or folder %s", files.shown(path))
	}
	if importer.folder && HasExtension(path, MarkdownExtensions...) && files.identity(filepath.Dir(path)) == files.identity(importer.path) {
		return nil, nil // the file is part of the importer already
	}
	unit, err := l.importAt(files, path)
	if errors.Is(err, errNoTables) {
		err = fmt.Errorf("there are no Markdown tables in %s", files.shown(path))
	}
	return unit, err
}

func isPath(name string) bool {
	return strings.HasPrefix(name, ".") || strings.Contains(name, "/") || HasExtension(name, MarkdownExtensions...)
}

// standsForFolder is true of a folder of Markdown, and of sheets that hold several files.
func (t *Text) standsForFolder() bool { return t.folder || len(t.Documents) > 1 }

// home is the folder that a spec's relative imports start from.
func (t *Text) home() string {
	if t.standsForFolder() {
		return t.path
	}
	return filepath.Join(t.path, "..")
}

// holds reports whether an import names one of the spec's own files.
func (t *Text) holds(name string) bool {
	return t.standsForFolder() && slices.ContainsFunc(t.Documents, func(d *table.Document) bool { return d.Name == filepath.Clean(name) })
}

// beside returns what an import by name may lead to, other than an embedded spec.
func (t *Text) beside(name string) []string {
	path := filepath.Join(t.path, "..", name)
	return slices.DeleteFunc([]string{path, path + ".md"}, func(path string) bool {
		return !t.files.exists(path) || t.files.identity(path) == t.files.identity(t.path)
	})
}

func (l *loader) importByName(importer *Text, name string) (*resolve.Unit, error) {
	files := importer.files
	for _, path := range importer.beside(name) {
		unit, err := l.importAt(files, path)
		if !errors.Is(err, errNoTables) {
			return unit, err
		}
	}
	if !slices.Contains(EmbeddedNames(), name) {
		return nil, fmt.Errorf("there is no spec %s beside this one, nor among the embedded ones%s", name, spell.Hint(name, slices.Values(EmbeddedNames())))
	}
	return l.importAt(shipped, name)
}

var errNoTables = errors.New("no tables")

func (l *loader) importAt(files Files, path string) (*resolve.Unit, error) {
	identity := files.identity(path)
	unit, known := l.units[identity]
	switch {
	case known:
	case slices.Contains(l.open, identity):
		return nil, errors.New("the imports go round in a circle")
	case len(l.open) > maxImportDepth:
		return nil, fmt.Errorf("imports are nested more than %d deep", maxImportDepth)
	default:
		text, diags := read(files, path, nil)
		if !text.hasTables() && (len(diags) == 0 || !text.folder && !HasExtension(path, MarkdownExtensions...)) {
			return nil, errNoTables
		}
		unit = l.resolve(text, diags)
	}
	if unit == nil {
		return nil, resolve.ErrReported
	}
	return unit, nil
}
