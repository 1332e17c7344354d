package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/render/ciformat"
	"github.com/sigtab/sigtab/internal/run/result"
)

// fewRuns is how many witnesses and expected failures are drawn without being asked for.
const fewRuns = 4

// wholeReportFlags are of no use to a shard.
var wholeReportFlags = []string{"junit", "sarif", "show", "verbose", "warn-unoffered"}

// verdictOutput writes what check found, in the forms that its flags ask for.
type verdictOutput struct {
	json          bool
	strict        bool
	junit         string
	sarif         string
	show          []string
	verbose       bool
	warnUnoffered bool
	// prepare settles these.
	drawn []string
	hint  bool
}

func (o *verdictOutput) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&o.json, "json", false, "print the results as JSON")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings")
	flags.BoolVar(&o.verbose, "verbose", false, "print every verdict of every system, and draw every failure")
	flags.BoolVar(&o.warnUnoffered, "warn-unoffered", false, "warn of each input or value that no system offers a product, unless the tables say why")
	flags.StringVar(&o.junit, "junit", "", "also write the results to this `FILE` as JUnit XML")
	flags.StringVar(&o.sarif, "sarif", "", "also write the results to this `FILE` as SARIF")
	flags.StringSliceVar(&o.show, "show", nil, "draw the runs of the checks with these `NAMES`, or all, or none")
}

// prepare settles which checks to draw. Runs names those that have a run when all is well.
func (o *verdictOutput) prepare(cmd *cobra.Command, runs, checks []string) error {
	for _, name := range o.show {
		if name != "all" && name != "none" && !slices.Contains(checks, name) {
			return fmt.Errorf("--show: the systems being checked have no check %s", name)
		}
	}
	unasked := !cmd.Flags().Changed("show")
	switch {
	case slices.Contains(o.show, "all"):
		o.drawn = checks
	case unasked && len(runs) <= fewRuns:
		o.drawn = runs
	default:
		o.drawn = o.show
	}
	o.hint = unasked && len(runs) > fewRuns
	if o.junit != "" && filepath.Clean(o.junit) == filepath.Clean(o.sarif) {
		return errors.New("--junit and --sarif name the same file")
	}
	return writable(o.junit, o.sarif)
}

// chooser says which checks to draw. Unless it is asked for, a witness would only distract from a failure.
func (o *verdictOutput) chooser(cmd *cobra.Command, outcome result.Verdict) func(*result.Check) bool {
	wanted := cmd.Flags().Changed("show") || outcome != result.Fail
	return func(check *result.Check) bool { return wanted && slices.Contains(o.drawn, check.Name) }
}

// system writes one system's verdicts as soon as they are known, if all are wanted.
func (o *verdictOutput) system(cmd *cobra.Command, sys *result.System) {
	if o.json || !o.verbose {
		return
	}
	pageOf(cmd).System(sys, o.chooser(cmd, sys.Outcome()))
	fmt.Fprintln(cmd.OutOrStdout())
}

// finish writes the rest and returns the exit status. The reader's warnings have been printed already.
func (o *verdictOutput) finish(cmd *cobra.Command, parts []result.Part, printed []result.Warning) error {
	report, err := o.conclude(cmd, parts, printed)
	if err != nil {
		return err
	}
	if o.json {
		if err := writeJSON(cmd.OutOrStdout(), report); err != nil {
			return err
		}
		return exitFor(report.Outcome)
	}
	page := pageOf(cmd)
	if o.verbose {
		page.Unoffered(report.Unoffered)
	} else {
		page.Brief(report.Systems, o.chooser(cmd, report.Outcome))
	}
	if !o.verbose && report.Outcome == result.Pass {
		page.UnofferedCount(report.Unoffered)
	}
	if o.hint && report.Outcome == result.Pass {
		page.Paragraph(0, "To see a witness or an expected failure as a chart, add --show NAME.")
	}
	fmt.Fprintln(cmd.OutOrStdout(), chart.Summary(report))
	return exitFor(report.Outcome)
}

// conclude joins the parts, prints the search's warnings and writes the files.
func (o *verdictOutput) conclude(cmd *cobra.Command, parts []result.Part, printed []result.Warning) (*result.Report, error) {
	report := result.Join(parts)
	if o.warnUnoffered {
		report.WarnOfUnoffered()
	}
	for _, warning := range report.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning.Diagnostic())
	}
	report.Warnings = slices.Insert(report.Warnings, 0, printed...)
	if o.strict && len(report.Warnings) > 0 {
		report.Outcome = result.Fail
	}
	return report, o.writeFiles(report)
}

func (o *verdictOutput) writeFiles(report *result.Report) (err error) {
	if o.junit != "" {
		err = atomicfile.Stream(o.junit, func(w io.Writer) error { return ciformat.JUnit(w, report, o.strict) })
	}
	if o.sarif != "" && err == nil {
		err = atomicfile.Stream(o.sarif, func(w io.Writer) error { return ciformat.SARIF(w, report, o.strict, version()) })
	}
	return err
}
