package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/gen/diag"
	"github.com/sigtab/sigtab/internal/gen/load"
	"github.com/sigtab/sigtab/internal/gen/model"
)

// loadSpecs loads each path or, if there are none, each embedded spec. It prints all errors and warnings.
func loadSpecs(cmd *cobra.Command, paths []string) ([]*model.Spec, diag.List, error) {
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
	diagnostics = diagnostics.Sorted()
	fmt.Fprint(cmd.ErrOrStderr(), diagnostics)
	if diagnostics.HasErrors() {
		return nil, nil, exitBadInput
	}
	return specs, diagnostics, nil
}
