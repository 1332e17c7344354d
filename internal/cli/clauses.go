package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/clauses"
)

type clausesReport struct {
	Outcome result.Verdict      `json:"outcome"`
	Specs   []*clauses.Coverage `json:"specs"`
}

func newClausesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "clauses [PATH...]",
		Short: "List each clause of the modelled text with its rows and claims, and the assumptions",
		Long: `List each clause of the modelled text with its rows and claims, and the assumptions.

It fails if a clause in a "Clause, Title, Excluded" table has no row, no claim and no reason,
or if a row cites a clause number that the table does not list. With no PATH, it reads all embedded specs.`,
		Example: "  sigtab clauses isn\n  sigtab clauses --json tables/",
		RunE: func(cmd *cobra.Command, paths []string) error {
			specs, _, err := loadSpecs(cmd, paths)
			if err != nil {
				return err
			}
			if path, found := passedOver(paths, specs, hasClauses); found {
				return fmt.Errorf("there is nothing to list in %s: no table has a Clause column", path)
			}
			report := &clausesReport{Outcome: result.Pass}
			var failing []string
			for _, spec := range specs {
				coverage := clauses.Of(spec)
				if hasClauses(spec) {
					report.Specs = append(report.Specs, coverage)
				}
				if !coverage.Complete() {
					report.Outcome, failing = result.Fail, append(failing, spec.Name)
				}
			}
			if asJSON {
				return errors.Join(writeJSON(cmd.OutOrStdout(), report), exitFor(report.Outcome))
			}
			for _, coverage := range report.Specs {
				coverage.Write(cmd.OutOrStdout())
				fmt.Fprintln(cmd.OutOrStdout())
			}
			if failing != nil {
				fmt.Fprintln(cmd.OutOrStdout(), "FAIL: clauses are unaccounted for in", strings.Join(failing, ", "))
			} else {
				fmt.Fprintln(cmd.OutOrStdout(), "PASS: every listed clause has rows, claims or a reason")
			}
			return exitFor(report.Outcome)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the results as JSON")
	return cmd
}

func hasClauses(spec *model.Spec) bool {
	coverage := clauses.Of(spec)
	return len(coverage.Clauses)+len(coverage.Assumptions) > 0
}
