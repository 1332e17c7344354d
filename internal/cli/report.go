package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/checks/explore"
	"github.com/sigtab/sigtab/internal/checks/page"
	"github.com/sigtab/sigtab/internal/checks/report"
	"github.com/sigtab/sigtab/internal/gen/source"
)

func newReportCommand() *cobra.Command {
	var search searchFlags
	var out string
	cmd := &cobra.Command{
		Use:   "report --out FILE.html [PATH...]",
		Short: "Check, and write one page with verdicts, charts and diagrams",
		Long: `Check, and write one HTML page that needs no network and prints well. With no PATH, it covers all embedded specs.

The page has the verdicts, a message sequence chart for each counterexample and witness, each machine as a state
diagram, a matrix and SDL, the rows that fired, and the clauses and assumptions.
It is written whatever the verdict; the exit status is that of sigtab check.`,
		Example: "  sigtab report --out call.html call.md\n  sigtab report --out all.html",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := checkReportPath(out); err != nil {
				return err
			}
			ctx, options, end, err := search.begin(cmd)
			if err != nil {
				return err
			}
			defer end()
			return writeReport(ctx, cmd, paths, options, out)
		},
	}
	search.add(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the `FILE` to write")
	return cmd
}

// checkReportPath finds a mistake before the search rather than after it.
func checkReportPath(out string) error {
	if out == "" {
		return errors.New("--out is missing; see sigtab report --help")
	}
	if source.HasExtension(out, source.MarkdownExtensions...) || source.HasExtension(out, ".csv", ".xlsx") {
		return fmt.Errorf("--out %s looks like a file of tables; name one that ends in .html", out)
	}
	if info, err := os.Stat(filepath.Dir(out)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", out, filepath.Dir(out))
	}
	return nil
}

func writeReport(ctx context.Context, cmd *cobra.Command, paths []string, options explore.Options, out string) error {
	specs, diagnostics, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	r, err := report.Check(ctx, specs, diagnostics, options)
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
