package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/gen/generate"
)

func newGenCommand() *cobra.Command {
	var dir string
	var checkOnly bool
	cmd := &cobra.Command{
		Use:   "gen [--check] --out DIR PATH",
		Short: "Generate a Go package from the tables, with tests that explore it",
		Long: `Generate a Go package from the tables, with tests that explore it.

The package is named after DIR. Each system gets two tests: an exhaustive search of the generated code,
which fails exactly when "sigtab check" would, and random walks beside the interpreter.

Generated files end in _sigtab.go or _sigtab_test.go. Those that the tables no longer call for are removed,
and no other file is touched. Either the whole package is written or nothing is.`,
		Example: "  sigtab gen --out internal/call call.md && go mod tidy && go test ./internal/call\n" +
			"  sigtab gen --check --out internal/call call.md",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if dir == "" || len(paths) != 1 {
				return errors.New("gen needs --out DIR and one PATH; see sigtab gen --help")
			}
			pkg, err := generate.New(paths[0], dir)
			if wrong, ok := errors.AsType[*generate.TableError](err); ok {
				fmt.Fprintln(cmd.ErrOrStderr(), wrong)
				return exitBadInput
			}
			if err != nil {
				return err
			}
			for _, warning := range pkg.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), warning)
			}
			if !checkOnly {
				return pkg.Write()
			}
			changes, err := pkg.Changes()
			if err != nil || len(changes) == 0 {
				return err
			}
			for _, change := range changes {
				fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", change.Path, change.Problem)
			}
			fmt.Fprintln(cmd.OutOrStdout(), "FAIL: the package does not match the tables; run gen without --check")
			return exitFailed
		},
	}
	cmd.Flags().StringVar(&dir, "out", "", "the package's folder")
	cmd.Flags().BoolVar(&checkOnly, "check", false, "write nothing, and fail if the folder is not up to date")
	return cmd
}
