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
var wholeReportFlags = []string{"junit", "sarif", "show"}

// verdictOutput writes what check found, in the forms that its flags ask for.
type verdictOutput struct {
	json   bool
	strict bool
	junit  string
	sarif  string
	show   []string
	hint   bool
}

func (o *verdictOutput) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&o.json, "json", false, "print the results as JSON")
	flags.BoolVar(&o.strict, "strict", false, "fail on warnings")
	flags.StringVar(&o.junit, "junit", "", "also write the results to this `FILE` as JUnit XML")
	flags.StringVar(&o.sarif, "sarif", "", "also write the results to this `FILE` as SARIF")
	flags.StringSliceVar(&o.show, "show", nil, "draw the witnesses and expected failures with these `NAMES`, or all, or none")
}

// prepare settles which of the named runs to draw.
func (o *verdictOutput) prepare(cmd *cobra.Command, runs []string) error {
	for _, name := range o.show {
		if name != "all" && name != "none" && !slices.Contains(runs, name) {
			return fmt.Errorf("--show: %s is not a reachable claim or an expected failure of the systems being checked", name)
		}
	}
	unasked := !cmd.Flags().Changed("show")
	if slices.Contains(o.show, "all") || unasked && len(runs) <= fewRuns {
		o.show = runs
	}
	o.hint = unasked && len(runs) > fewRuns
	if o.junit != "" && filepath.Clean(o.junit) == filepath.Clean(o.sarif) {
		return errors.New("--junit and --sarif name the same file")
	}
	return writable(o.junit, o.sarif)
}

// system writes one system's verdicts as soon as they are known. A witness would only distract from a failure.
func (o *verdictOutput) system(cmd *cobra.Command, sys *result.System) {
	if o.json {
		return
	}
	wanted := cmd.Flags().Changed("show") || sys.Outcome() != result.Fail
	chart.System(cmd.OutOrStdout(), sys, func(check *result.Check) bool { return wanted && slices.Contains(o.show, check.Name) })
	fmt.Fprintln(cmd.OutOrStdout())
}

// finish writes the rest and returns the exit status. The reader's warnings have been printed already.
func (o *verdictOutput) finish(cmd *cobra.Command, parts []result.Part, printed []result.Warning) error {
	report := result.Join(parts)
	for _, warning := range report.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning.Diagnostic())
	}
	report.Warnings = slices.Insert(report.Warnings, 0, printed...)
	if o.strict && len(report.Warnings) > 0 {
		report.Outcome = result.Fail
	}
	if err := o.writeFiles(report); err != nil {
		return err
	}
	if o.json {
		if err := writeJSON(cmd.OutOrStdout(), report); err != nil {
			return err
		}
		return exitFor(report.Outcome)
	}
	if o.hint && report.Outcome == result.Pass {
		fmt.Fprintln(cmd.OutOrStdout(), "To see a witness or an expected failure as a chart, add --show NAME.")
	}
	fmt.Fprintln(cmd.OutOrStdout(), chart.Summary(report))
	return exitFor(report.Outcome)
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
