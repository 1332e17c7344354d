package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/checks/explore"
	"github.com/sigtab/sigtab/internal/checks/interp"
	"github.com/sigtab/sigtab/internal/checks/result"
	"github.com/sigtab/sigtab/internal/gen/model"
)

type checkCommand struct {
	search  searchFlags
	output  verdictOutput
	systems []string
}

// checkJob is a system to check.
type checkJob struct {
	spec   *model.Spec
	system *model.System
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{}
	cmd := &cobra.Command{
		Use:   "check [PATH...]",
		Short: "Search every state of each system, and judge its claims",
		Long: `Search every state of each system, and judge its claims. With no PATH, check all embedded specs.

Each failure comes with a shortest counterexample, as a message sequence chart. Witnesses and expected
failures are drawn too if there are few; otherwise ask for them with --show.`,
		Example: `  sigtab check
  sigtab check call.md
  sigtab check --system Chain --show CallConnects call.md
  sigtab check --strict --junit results.xml --timeout 10m tables/`,
		RunE: c.run,
	}
	c.search.add(cmd)
	c.output.add(cmd)
	cmd.Flags().StringSliceVar(&c.systems, "system", nil, "check only the systems with these `NAMES`")
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, paths []string) error {
	ctx, options, end, err := c.search.begin(cmd)
	if err != nil {
		return err
	}
	defer end()
	specs, diagnostics, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	jobs, err := c.jobs(specs)
	if err != nil {
		return err
	}
	if err := c.output.prepare(cmd, runsIn(jobs)); err != nil {
		return err
	}
	var warnings []result.Warning
	for _, d := range diagnostics {
		warnings = append(warnings, result.NewWarning(d.Pos, d.Message))
	}

	var parts []result.Part
	for _, job := range jobs {
		checked, err := explore.System(ctx, job.system, interp.New, options)
		if err != nil {
			return err
		}
		part := result.NewPart(job.spec, job.system, checked)
		if len(c.systems) > 0 {
			part.Idle = nil // the rows may fire in the other systems
		}
		parts = append(parts, part)
		c.output.system(cmd, checked)
	}
	return c.output.finish(cmd, parts, warnings)
}

// jobs lists the systems to check. To find none is an error, since that must not look like a pass.
func (c *checkCommand) jobs(specs []*model.Spec) ([]checkJob, error) {
	var jobs []checkJob
	var names []string
	for _, spec := range specs {
		for _, sys := range spec.Systems {
			if names = append(names, sys.Name); len(c.systems) == 0 || slices.Contains(c.systems, sys.Name) {
				jobs = append(jobs, checkJob{spec, sys})
			}
		}
	}
	if len(names) == 0 {
		return nil, errors.New(`there is nothing to check: no heading "System NAME" was found`)
	}
	for _, name := range c.systems {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no system %s; there are: %s", name, strings.Join(names, ", "))
		}
	}
	return jobs, nil
}

// runsIn names the checks that have a run to show when all is well: witnesses and expected failures.
func runsIn(jobs []checkJob) []string {
	var names []string
	for _, job := range jobs {
		for builtin := range job.system.ExpectedFailures {
			names = append(names, string(builtin))
		}
		for _, p := range job.system.Properties {
			if p.Kind == model.Reachable != p.ExpectFail {
				names = append(names, p.Name)
			}
		}
	}
	return names
}
