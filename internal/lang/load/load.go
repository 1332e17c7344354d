// Package load turns a path or a name into a resolved spec, whatever format it is kept in.
// Each function returns a nil spec if there are errors, and its diagnostics in order of position.
package load

import (
	"io/fs"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/sheet"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// Path loads a file, a folder or a workbook. If there are no tables at the path, it may name an embedded spec.
func Path(path string) (*model.Spec, diag.List) { return source.Load(source.Disk, path, sheet.Read) }

// Text reads what Path would resolve, without judging more than its form.
func Text(path string) (*source.Text, diag.List) {
	text, diags := source.Find(source.Disk, path, sheet.Read)
	if diags.HasErrors() {
		text = nil
	}
	return text, diags.Sorted()
}

// FS is Path for a file system.
func FS(fsys fs.FS, path string) (*model.Spec, diag.List) {
	return source.Load(source.In(fsys), path, sheet.Read)
}

// Embedded loads a spec that ships with sigtab.
func Embedded(name string) (*model.Spec, diag.List) { return source.Embedded(name) }

// EmbeddedNames returns the names of the specs that ship with sigtab, in order.
func EmbeddedNames() []string { return source.EmbeddedNames() }
