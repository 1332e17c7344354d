// Package generate turns tables into a Go package. It is what "sigtab gen" runs, for build tools that would rather
// call a function than a command.
//
// The same tables always give the same bytes. Nothing is written until [Package.Write] is called, and no file that
// sigtab did not generate is ever changed.
package generate

import (
	"path/filepath"
	"strings"

	"github.com/sigtab/sigtab/gen/internal/golang"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// Package is the Go for one spec, with the tests that explore it.
type Package struct {
	// Warnings holds a line for each warning about the tables, as "file:line:column: warning: cause".
	Warnings []string

	dir   string
	files golang.Files
}

// TableError says that the tables cannot be read or are wrong.
type TableError struct {
	report string
}

// Error gives a line for each error and warning, as "file:line:column: cause".
func (e *TableError) Error() string { return e.report }

// Change is a file in which a folder differs from the package.
type Change struct {
	Path string
	// Problem is "missing", "out of date" or "obsolete".
	Problem string
}

// New generates the package that belongs in the folder dir, after which it is named.
// The path is a file or folder of tables, or the name of a spec that ships with sigtab.
// If the tables are at fault, the error is a [*TableError].
func New(path, dir string) (*Package, error) {
	spec, diagnostics := load.Path(path)
	if spec == nil {
		return nil, &TableError{report: strings.TrimSuffix(diagnostics.String(), "\n")}
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	files, err := golang.Package(spec, golang.PackageName(filepath.Base(absolute)))
	if err != nil {
		return nil, err
	}
	p := &Package{dir: dir, files: files}
	diagnostics = append(diagnostics, source.UnreadSubfolders([]*model.Spec{spec})...)
	for _, warning := range diagnostics.Sorted() {
		p.Warnings = append(p.Warnings, warning.String())
	}
	return p, nil
}

// Changes returns what Write would change, in order of path. It is empty if the folder is up to date.
func (p *Package) Changes() ([]Change, error) {
	found, err := p.files.Changes(p.dir)
	if err != nil {
		return nil, err
	}
	changes := make([]Change, len(found))
	for i, change := range found {
		changes[i] = Change(change)
	}
	return changes, nil
}

// Write brings the folder up to date, and makes it if need be. It removes generated files that the tables no longer
// call for. If it fails, the folder is as it was.
func (p *Package) Write() error { return p.files.Write(p.dir) }
