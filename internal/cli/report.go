package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/web/report"
)

func newReportCommand() *cobra.Command {
	var search searchFlags
	var out string
	var systems []string
	cmd := &cobra.Command{
		Use:   "report --out FILE.html [PATH...]",
		Short: "Check, and write one page with verdicts, charts and diagrams",
		Long: `Check, and write one HTML page that needs no network and prints well. With no PATH, it covers all embedded specs.

The page has the verdicts, a message sequence chart for each counterexample and witness, each machine as a state
diagram, a matrix and SDL, the rows that fired, and the clauses and assumptions.
It is written whatever the verdict; the exit status is that of sigtab check.`,
		Example: "  sigtab report --out call.html call.md\n  sigtab report --out all.html",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if out == "" {
				return errors.New("--out is missing; see sigtab report --help")
			}
			if err := writable(out); err != nil {
				return err
			}
			ctx, options, end, err := search.begin(cmd)
			if err != nil {
				return err
			}
			defer end()
			return writeReport(ctx, cmd, paths, systems, options, out)
		},
	}
	search.add(cmd)
	addSystemFlag(cmd, &systems)
	cmd.Flags().StringVar(&out, "out", "", "the `FILE` to write")
	return cmd
}

func writeReport(ctx context.Context, cmd *cobra.Command, paths, systems []string, options prove.Options, out string) error {
	specs, diagnostics, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	// Tables with no system at all are still drawn, with the verdict unknown.
	if err := requireSystems(paths, specs); err != nil && slices.ContainsFunc(specs, hasSystem) {
		return err
	}
	r, err := report.Check(ctx, specs, diagnostics, options, systems...)
	if err != nil {
		return err
	}
	body, err := r.Body()
	if err != nil {
		return err
	}
	if err := atomicfile.Write(out, page.HTML(r.Title, body)); err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), r.Summary())
	return exitFor(r.Result.Outcome)
}
