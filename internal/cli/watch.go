package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/watch"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/recheck"
)

// keepChecking checks the tables at each save, until it is interrupted. It returns the status of the last check.
func (c *checkCommand) keepChecking(cmd *cobra.Command, paths []string, options prove.Options) error {
	missing := func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	}
	if len(paths) == 0 {
		return errors.New("--watch needs a PATH, since the embedded specs never change")
	}
	if i := slices.IndexFunc(paths, missing); i >= 0 {
		return fmt.Errorf("--watch: there is no file or folder %s", paths[i])
	}
	checker := recheck.New(options)
	var status error = exitUnknown
	read := func() ([]*model.Spec, diag.List) { return readSpecs(paths) }
	watch.Tables(cmd.Context(), paths, read, func(ctx context.Context, specs []*model.Spec, diagnostics diag.List) {
		fmt.Fprintf(cmd.OutOrStdout(), "── %s ──\n", time.Now().Format(time.TimeOnly))
		fmt.Fprint(cmd.ErrOrStderr(), diagnostics)
		status = exitBadInput
		if !diagnostics.HasErrors() {
			status = c.checkSaved(ctx, cmd, checker, paths, specs, diagnostics)
		}
		if _, said := errors.AsType[exitStatus](status); status != nil && !said {
			fmt.Fprintln(cmd.ErrOrStderr(), "sigtab:", status)
			status = exitBadInput
		}
		fmt.Fprintln(cmd.OutOrStdout())
	})
	return status
}

// checkSaved checks one version of the tables. It gives a line for each search, and draws the first failure at once.
func (c *checkCommand) checkSaved(ctx context.Context, cmd *cobra.Command, checker *recheck.Checker, paths []string, specs []*model.Spec, warnings diag.List) error {
	jobs, common, err := c.plan(cmd, paths, specs, warnings)
	if err != nil {
		return err
	}
	limited := ctx
	if c.search.timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, c.search.timeout)
		defer cancel()
	}
	stream := verdictStream{page: pageOf(cmd)}
	parts, err := checker.Check(limited, jobs, func(v recheck.Verdict) {
		if ctx.Err() != nil {
			return
		}
		stream.count(v)
		if c.output.verbose || cmd.Flags().Changed("show") {
			stream.page.System(v.System, c.output.chooser(cmd, v.System.Outcome()))
		} else {
			stream.write(v)
		}
	})
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		if stream.failed {
			return exitFailed
		}
		return exitUnknown
	}
	report, err := c.output.conclude(cmd, parts, common.Warnings)
	if err != nil {
		return err
	}
	if c.output.verbose {
		stream.page.Unoffered(report.Unoffered)
	} else if report.Outcome == result.Pass {
		stream.page.UnofferedCount(report.Unoffered)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%d of %s searched, %d unchanged\n", stream.searched, chart.Count(len(jobs), "system"), stream.reused)
	fmt.Fprintln(cmd.OutOrStdout(), chart.Summary(report))
	return exitFor(report.Outcome)
}

// verdictStream writes verdicts as they come.
type verdictStream struct {
	page             chart.Page
	searched, reused int
	failed           bool
	drawn            bool
}

func (s *verdictStream) count(v recheck.Verdict) {
	if v.Reused {
		s.reused++
	} else {
		s.searched++
	}
	s.failed = s.failed || v.System.Outcome() == result.Fail
}

func (s *verdictStream) write(v recheck.Verdict) {
	if v.Reused && v.System.Outcome() == result.Pass {
		return
	}
	s.page.Paragraph(0, chart.Line(v.System))
	if s.failed && !s.drawn {
		s.drawn = true
		s.page.Failures([]*result.System{v.System})
	}
}
