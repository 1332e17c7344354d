package source

import (
	"path/filepath"
	"strings"
)

// MoveTo rewrites those of the text's imports that would lead elsewhere once it is written to another path:
// as a folder of Markdown files, or else as one file or as sheets.
func (t *Text) MoveTo(path string, folder bool) {
	if t.files.fsys != nil {
		return
	}
	moved := &Text{Documents: t.Documents, files: t.files, path: path, folder: folder}
	for _, doc := range t.Documents {
		doc.ChangeImports(func(name string) string {
			target := t.locate(name)
			if target == "" || t.holds(name) {
				return name
			}
			afterMove := moved.locate(name)
			if afterMove == target {
				return name
			}
			if afterMove == "" && t.isCopyOfEmbedded(name, target) {
				return name // it will lead to the embedded spec, which is the same
			}
			relative, err := filepath.Rel(absolute(moved.home()), target)
			if err != nil {
				return name
			}
			relative = filepath.ToSlash(relative)
			if !strings.HasPrefix(relative, "../") {
				relative = "./" + relative
			}
			return relative
		})
	}
}

// locate returns the absolute path that an import leads to, or "" if nothing is there.
func (t *Text) locate(name string) string {
	paths := []string{filepath.Join(t.home(), filepath.FromSlash(name))}
	if !isPath(name) {
		paths = t.beside(name)
	}
	for _, path := range paths {
		if name != "" && t.files.exists(path) {
			if text, _ := read(t.files, path, nil); text.hasTables() {
				return absolute(path)
			}
		}
	}
	return ""
}

func (t *Text) isCopyOfEmbedded(name, path string) bool {
	if isPath(name) {
		return false
	}
	spec, _ := Load(t.files, path, nil)
	return spec != nil && spec.Shipped
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}
