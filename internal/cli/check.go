package cli

import (
	"context"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/offers"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/recheck"
	"github.com/sigtab/sigtab/internal/verify/shard"
)

type checkCommand struct {
	search   searchFlags
	output   verdictOutput
	shard    shardFlags
	systems  []string
	watch    bool
	failFast bool
}

// checkCommon is what each shard of a check carries besides its results.
type checkCommon struct {
	Warnings []result.Warning `json:"warnings"`
	Runs     []string         `json:"runs"`
	Strict   bool             `json:"strict"`
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{}
	cmd := &cobra.Command{
		Use:   "check [PATH...]",
		Short: "Search every state of each system, and judge its claims",
		Long: `Search every state of each system, and judge its claims. With no PATH, check all embedded specs.

Failures are grouped by cause, and the shortest counterexample is drawn as a message sequence chart. Witnesses and
expected failures are drawn too if there are few. Ask for any other run with --show, and for everything with --verbose.`,
		Example: `  sigtab check
  sigtab check call.md
  sigtab check --system Call --show CallConnects call.md
  sigtab check --watch call.md
  sigtab check --strict --junit results.xml --timeout 10m tables/`,
		RunE: c.run,
	}
	c.search.add(cmd)
	c.output.add(cmd)
	c.shard.add(cmd)
	addSystemFlag(cmd, &c.systems)
	cmd.Flags().BoolVar(&c.watch, "watch", false, "check again at each save, searching only the systems that have changed")
	cmd.Flags().BoolVar(&c.failFast, "fail-fast", false, "begin with the smallest systems, and stop at the first failure")
	for _, pair := range [][]string{{"watch", "json"}, {"watch", "shard"}, {"fail-fast", "shard"}, {"warn-unoffered", "system"}} {
		cmd.MarkFlagsMutuallyExclusive(pair...)
	}
	return cmd
}

func addSystemFlag(cmd *cobra.Command, names *[]string) {
	cmd.Flags().StringSliceVar(names, "system", nil, "check only the systems with these `NAMES`")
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
	options.FailFast = c.failFast
	if c.watch {
		return c.keepChecking(cmd, paths, options)
	}
	specs, diagnostics, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	jobs, common, err := c.plan(cmd, paths, specs, diagnostics)
	if err != nil {
		return err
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

// plan lists the systems to check, and refuses flags that do not suit them.
func (c *checkCommand) plan(cmd *cobra.Command, paths []string, specs []*model.Spec, warnings diag.List) ([]recheck.Job, checkCommon, error) {
	if err := requireSystems(paths, specs); err != nil {
		return nil, checkCommon{}, err
	}
	jobs, err := recheck.Jobs(specs, c.systems)
	if err != nil {
		return nil, checkCommon{}, err
	}
	common := checkCommon{Runs: runsIn(jobs), Strict: c.output.strict}
	for _, d := range warnings {
		common.Warnings = append(common.Warnings, result.NewWarning(d.Pos, d.Message))
	}
	var checks []string
	for _, job := range jobs {
		checks = append(checks, checkNames(job.System)...)
	}
	return jobs, common, c.output.prepare(cmd, common.Runs, checks)
}

func (c *checkCommand) check(ctx context.Context, cmd *cobra.Command, jobs []recheck.Job, options prove.Options) ([]result.Part, error) {
	if c.failFast {
		return recheck.New(options).Check(ctx, jobs, func(v recheck.Verdict) { c.output.system(cmd, v.System) })
	}
	var parts []result.Part
	for i, job := range jobs {
		if !c.shard.id.Has(i) {
			continue
		}
		checked, err := offers.Search(ctx, job.System, options)
		if err != nil {
			return nil, err
		}
		parts = append(parts, job.Part(checked))
		if !c.shard.wanted() {
			c.output.system(cmd, checked)
		}
	}
	return parts, nil
}

// runsIn names the checks that have a run to show when all is well: witnesses and expected failures.
func runsIn(jobs []recheck.Job) []string {
	var names []string
	for _, job := range jobs {
		for _, builtin := range slices.Sorted(maps.Keys(job.System.ExpectedFailures)) {
			names = append(names, string(builtin))
		}
		for _, p := range job.System.Properties {
			hasWitness := p.Kind == model.Reachable && !p.ExpectFail
			hasCounterexample := p.Kind != model.Reachable && p.ExpectFail
			if hasWitness || hasCounterexample {
				names = append(names, p.Name)
			}
		}
	}
	return names
}
