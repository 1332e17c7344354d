package source

import (
	"path/filepath"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Bundle returns a spec that was loaded from disk, and all that it imports but the embedded specs, as Markdown
// files by slash-separated path. FS loads the same spec from them at root. Neither depends on the working directory.
// Lines and columns stay as they were, except for a spec that was read from sheets.
func Bundle(spec *model.Spec) (files map[string]string, root string) {
	files = map[string]string{}
	if spec.Embedded {
		return files, spec.Name
	}
	texts := map[string]string{}
	top := "" // the folder that the paths will be relative to
	// The spec itself comes last, so root ends as its path.
	for _, s := range spec.Closure() {
		if s.Embedded {
			continue
		}
		root = absolute(s.Path)
		home := root
		switch {
		case !s.Folder && len(s.Sources) == 1:
			home = filepath.Dir(root)
			root = filepath.Join(home, markdownName(s))
			texts[root] = s.Sources[0].Markdown
		case !s.Folder:
			root = filepath.Join(filepath.Dir(root), s.Name)
			home = root
			fallthrough
		default:
			for _, source := range s.Sources {
				texts[filepath.Join(root, source.Name)] = source.Markdown
			}
		}
		top = common(common(top, filepath.Dir(root)), highest(home, s))
	}
	relative := func(path string) string {
		path, _ = filepath.Rel(top, path)
		return filepath.ToSlash(path)
	}
	for path, text := range texts {
		files[relative(path)] = text
	}
	return files, relative(root)
}

func markdownName(s *model.Spec) string {
	if name := filepath.Base(s.Path); name == s.Sources[0].Name {
		return name
	}
	return s.Name + ".md"
}

// highest returns the highest folder that a spec's imports pass through.
func highest(home string, s *model.Spec) string {
	top := home
	for _, source := range s.Sources {
		doc, _ := table.ReadMarkdown(source.Name, source.Markdown)
		for _, name := range doc.Imports() {
			folder := home
			rest := filepath.ToSlash(filepath.Clean(name)) + "/"
			for strings.HasPrefix(rest, "../") {
				rest = strings.TrimPrefix(rest, "../")
				folder = filepath.Dir(folder)
				top = common(top, folder)
			}
		}
	}
	return top
}

// common returns the lowest folder that holds both a and b, where "" stands for no folder yet.
func common(a, b string) string {
	for a != "" && a != filepath.Dir(a) {
		if relative, err := filepath.Rel(a, b); err == nil && filepath.IsLocal(relative) {
			return a
		}
		a = filepath.Dir(a)
	}
	if a == "" {
		return b
	}
	return a
}
