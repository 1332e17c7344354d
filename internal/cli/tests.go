package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/verify/suite"
)

func newTestsCommand() *cobra.Command {
	var search searchFlags
	var out string
	cmd := &cobra.Command{
		Use:   "tests --out DIR PATH",
		Short: "Write a small set of scenarios that together fire every row",
		Long: `Write a small set of scenarios that together fire every row of the spec's product machines.

Each is a run of one of the spec's systems. DIR gets a trace (test-NNN.jsonl) and a saved run (test-NNN.run.json)
for each, and their charts in tests.html; these replace the tests that were there.
The exit status is 1 if some row fires in no system, and 3 if a limit left that open.`,
		Example: "  sigtab tests --out isn-tests isn\n  sigtab tests --out tests call.md",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				return fmt.Errorf("--out is missing; see %s --help", cmd.CommandPath())
			}
			ctx, options, end, err := search.begin(cmd)
			if err != nil {
				return err
			}
			defer end()
			specs, _, err := loadSpecs(cmd, args)
			if err != nil {
				return err
			}
			tests, err := suite.Build(ctx, specs[0], options)
			if err != nil {
				return err
			}
			if err := writeTests(out, tests); err != nil {
				return err
			}
			for _, row := range tests.Unfired {
				fmt.Fprintf(cmd.OutOrStdout(), "not fired: %s\n", row.Pos.Row())
			}
			fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", filepath.Join(out, suite.IndexName), tests.Summary())
			switch {
			case len(tests.Unfired) == 0:
				return nil
			case tests.Complete:
				fmt.Fprintln(cmd.OutOrStdout(), "FAIL: some rows fire in no system")
				return exitFailed
			}
			fmt.Fprintln(cmd.OutOrStdout(), "UNKNOWN: a search ended before every row had fired")
			return exitUnknown
		},
	}
	search.add(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the `DIR` to write to")
	return cmd
}

func writeTests(dir string, tests *suite.Suite) error {
	files, err := tests.Files()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	old, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for name, data := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), data); err != nil {
			return err
		}
	}
	for _, entry := range old {
		if files[entry.Name()] == nil && suite.TestFile.MatchString(entry.Name()) {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}
