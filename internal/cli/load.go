package cli

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// loadSpecs loads each path or, if there are none, each embedded spec. It prints all errors and warnings.
func loadSpecs(cmd *cobra.Command, paths []string) ([]*model.Spec, diag.List, error) {
	specs, diagnostics := readSpecs(paths)
	fmt.Fprint(cmd.ErrOrStderr(), diagnostics)
	if diagnostics.HasErrors() {
		return nil, nil, exitBadInput
	}
	return specs, diagnostics, nil
}

// readSpecs is loadSpecs without the printing. A spec that has errors is nil.
func readSpecs(paths []string) ([]*model.Spec, diag.List) {
	open := load.Path
	if len(paths) == 0 {
		paths, open = load.EmbeddedNames(), load.Embedded
	}
	var specs []*model.Spec
	var diagnostics diag.List
	for _, path := range paths {
		spec, found := open(path)
		specs, diagnostics = append(specs, spec), append(diagnostics, found...)
	}
	if !diagnostics.HasErrors() {
		diagnostics = append(diagnostics, source.UnreadSubfolders(specs)...)
	}
	return specs, diagnostics.Sorted()
}

// passedOver returns a path that was given although it lacks what the command judges, and no other imports it.
// The rest must not pass for it. The specs are those that loadSpecs returned for the paths.
func passedOver(paths []string, specs []*model.Spec, has func(*model.Spec) bool) (string, bool) {
	var used []*model.Spec
	for _, spec := range specs {
		if has(spec) {
			used = append(used, spec.Closure()...)
		}
	}
	for i, path := range paths {
		if !slices.ContainsFunc(used, func(s *model.Spec) bool { return includes(s, specs[i]) }) {
			return path, true
		}
	}
	return "", false
}

// includes reports whether two specs were read from the same place, or the second from a file of the first.
func includes(s, part *model.Spec) bool {
	return s.Path == part.Path || sameFile(s.Path, part.Path) || s.Folder && !part.Folder && sameFile(s.Path, filepath.Dir(part.Path))
}

func hasSystem(spec *model.Spec) bool { return len(spec.Systems) > 0 }

func requireSystems(paths []string, specs []*model.Spec) error {
	if path, found := passedOver(paths, specs, hasSystem); found {
		return fmt.Errorf(`there is nothing to check in %s: it has no heading "System NAME"`, path)
	}
	return nil
}
