package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
)

func newReplayCommand() *cobra.Command {
	var show bool
	cmd := &cobra.Command{
		Use:   "replay PATH RUN...",
		Short: "Run saved runs against the tables, as regression scenarios",
		Long: `Run saved runs against the tables, as regression scenarios. The simulator of sigtab serve saves them.

A run passes if each step still sends the same signals and ends in the same state with the same timers running,
and if it breaks no built-in check and no always, never or ordering claim, other than those expected to fail.`,
		Example: "  sigtab replay call.md answered.run.json\n  sigtab replay --show tables/ runs/*.json",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			specs, _, err := loadSpecs(cmd, args[:1])
			if err != nil {
				return err
			}
			jobs, err := readRuns(specs[0], args[1:])
			if err != nil {
				return err
			}
			failed := 0
			for _, job := range jobs {
				passed, err := job.replay(cmd.Context(), cmd.OutOrStdout(), show)
				if err != nil {
					return err
				}
				if !passed {
					failed++
				}
			}
			if failed > 0 {
				fmt.Fprintf(cmd.OutOrStdout(), "FAIL: %d of %s\n", failed, chart.Count(len(jobs), "run"))
				return exitFailed
			}
			fmt.Fprintln(cmd.OutOrStdout(), "PASS:", chart.Count(len(jobs), "run"))
			return nil
		},
	}
	cmd.Flags().BoolVar(&show, "show", false, "draw the runs that pass too")
	return cmd
}

type replayJob struct {
	file   string
	saved  *scenario.Scenario
	system *model.System
}

// readRuns reports all the files that are bad, before any is replayed.
func readRuns(spec *model.Spec, files []string) ([]replayJob, error) {
	var names []string
	for _, sys := range spec.Systems {
		names = append(names, sys.Name)
	}
	var jobs []replayJob
	var problems []error
	for _, file := range files {
		saved, err := scenario.ReadFile(file)
		if err != nil {
			problems = append(problems, err)
		} else if i := slices.Index(names, saved.System); i >= 0 {
			jobs = append(jobs, replayJob{file, saved, spec.Systems[i]})
		} else {
			problems = append(problems, fmt.Errorf("%s: %s has no system %q%s", file, spec.Path, saved.System, spell.Hint(saved.System, slices.Values(names))))
		}
	}
	return jobs, errors.Join(problems...)
}

func (job replayJob) replay(ctx context.Context, w io.Writer, show bool) (passed bool, err error) {
	simulator := sim.New(job.system, interp.New).Until(func() bool { return ctx.Err() != nil })
	run, err := job.saved.Replay(ctx, simulator)
	var remarks []string
	if diverged, ok := errors.AsType[*scenario.Divergence](err); ok {
		remarks = append(remarks, diverged.Error())
	} else if err != nil {
		return false, err
	}
	passed = err == nil
	if run != nil {
		for _, breach := range scenario.Breaches(simulator, run) {
			remarks, passed = append(remarks, breach.String()), passed && breach.Expected
		}
	}
	if err := ctx.Err(); err != nil {
		return false, err
	}

	label := "FAIL"
	if passed {
		label = "pass"
	}
	fmt.Fprintf(w, "%s  %s: %s in %s\n", label, job.file, chart.Count(len(job.saved.Steps), "step"), job.system.Name)
	for _, remark := range remarks {
		fmt.Fprintln(w, "      "+strings.ReplaceAll(remark, "\n", "\n      "))
	}
	if run != nil && (show || !passed) {
		fmt.Fprintln(w)
		chart.Trace(w, result.Describe(simulator, run))
		fmt.Fprintln(w)
	}
	return passed, nil
}
