package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/shard"
)

type checkCommand struct {
	search  searchFlags
	output  verdictOutput
	shard   shardFlags
	systems []string
}

// checkCommon is what each shard of a check carries besides its results.
type checkCommon struct {
	Warnings []result.Warning `json:"warnings"`
	Runs     []string         `json:"runs"`
	Strict   bool             `json:"strict"`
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
  sigtab check --system Call --show CallConnects call.md
  sigtab check --strict --junit results.xml --timeout 10m tables/`,
		RunE: c.run,
	}
	c.search.add(cmd)
	c.output.add(cmd)
	c.shard.add(cmd)
	cmd.Flags().StringSliceVar(&c.systems, "system", nil, "check only the systems with these `NAMES`")
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, paths []string) error {
	ctx, options, end, err := c.search.begin(cmd)
	if err != nil {
		return err
	}
	defer end()
	if err := c.shard.validate(cmd, wholeReportFlags...); err != nil {
		return err
	}
	specs, diagnostics, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	if err := requireSystems(paths, specs); err != nil {
		return err
	}
	jobs, err := c.jobs(specs)
	if err != nil {
		return err
	}
	common := checkCommon{Runs: runsIn(jobs), Strict: c.output.strict}
	if err := c.output.prepare(cmd, common.Runs); err != nil {
		return err
	}
	for _, d := range diagnostics {
		common.Warnings = append(common.Warnings, result.NewWarning(d.Pos, d.Message))
	}
	parts, err := c.check(ctx, cmd, jobs, options)
	if err != nil {
		return err
	}
	if !c.shard.wanted() {
		return c.output.finish(cmd, parts, common.Warnings)
	}
	run := shardRun(cmd, specs, len(jobs), "max-states", "system", "strict")
	if err := writeShard(ctx, cmd, c.shard, run, shard.Results[checkCommon, result.Part]{Common: common, Results: parts}); err != nil {
		return err
	}
	return exitFor(result.Join(parts).Outcome)
}

func (c *checkCommand) check(ctx context.Context, cmd *cobra.Command, jobs []checkJob, options prove.Options) ([]result.Part, error) {
	var parts []result.Part
	for i, job := range jobs {
		if !c.shard.id.Has(i) {
			continue
		}
		checked, err := prove.System(ctx, job.system, interp.New, options)
		if err != nil {
			return nil, err
		}
		part := result.NewPart(job.spec, job.system, checked)
		if len(c.systems) > 0 {
			part.Idle = nil // the rows may fire in the other systems
			for _, other := range job.spec.Systems {
				if !slices.Contains(c.systems, other.Name) {
					part.Skip(other)
				}
			}
		}
		if parts = append(parts, part); !c.shard.wanted() {
			c.output.system(cmd, checked)
		}
	}
	return parts, nil
}

// jobs lists the systems to check.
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
		for _, builtin := range slices.Sorted(maps.Keys(job.system.ExpectedFailures)) {
			names = append(names, string(builtin))
		}
		for _, p := range job.system.Properties {
			hasWitness := p.Kind == model.Reachable && !p.ExpectFail
			hasCounterexample := p.Kind != model.Reachable && p.ExpectFail
			if hasWitness || hasCounterexample {
				names = append(names, p.Name)
			}
		}
	}
	return names
}
