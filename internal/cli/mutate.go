package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/mutate"
	"github.com/sigtab/sigtab/internal/verify/shard"
)

type mutateCommand struct {
	search   searchFlags
	shard    shardFlags
	json     bool
	thorough bool
	only     []string
	demands  mutate.Demands
}

// mutateCommon is what each shard of a mutation run carries besides its results.
type mutateCommon struct {
	Plans   []mutate.Plan  `json:"plans"`
	Demands mutate.Demands `json:"demands"`
}

type mutateResults = shard.Results[mutateCommon, mutate.Result]

// mutateJobs are the mutants of one spec.
type mutateJobs struct {
	spec    *model.Spec
	mutants []mutate.Mutant
}

func newMutateCommand() *cobra.Command {
	c := &mutateCommand{}
	cmd := &cobra.Command{
		Use:   "mutate [PATH...]",
		Short: "Make small wrong edits to the product machines, and see which checks notice",
		Long: `Make small wrong edits to the product machines, and see which checks notice. With no PATH, take all embedded specs.

Each mutant deletes a row, changes a guard, a value or a next state, moves a boundary, drops an action or a copied
field, swaps a signal, or restarts a timer. It is
  killed      if a check fails; kills by claims are counted apart from those by built-in checks alone
  survived    if it behaves differently and yet every check passes: a claim is missing
  indistinct  if in every system it does just what the original does: the edit makes no difference,
              or no environment brings about the case where it would
  unknown     if a limit was reached

To record why a survivor may stay, list it in survivors.yaml in the spec's folder, or NAME.survivors.yaml beside NAME.md:
  - reason: The text leaves it open whether the caller is told.
    mutants:
      - "Exchange [WaitCOT | up.REL] drop ` + "`stop T7`" + `"`,
		Example: `  sigtab mutate call.md
  sigtab mutate --only 'Exchange [WaitCOT' --thorough call.md
  sigtab mutate --min-kill 90 --strict tables/`,
		RunE: c.run,
	}
	c.search.add(cmd)
	c.shard.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&c.json, "json", false, "print the results as JSON")
	flags.BoolVar(&c.thorough, "thorough", false, "find every check that kills each mutant, so that no claim seems idle because another came first")
	flags.StringArrayVar(&c.only, "only", nil, "try only the mutants whose description has this `TEXT` (may be repeated)")
	flags.Float64Var(&c.demands.MinKill, "min-kill", 0, "fail if less than this `PERCENT` of a spec's mutants is killed")
	flags.Float64Var(&c.demands.MinClaimKill, "min-claim-kill", 0, "fail if claims kill less than this `PERCENT` of a spec's mutants")
	flags.BoolVar(&c.demands.Strict, "strict", false, "fail on a survivor without a reason, or a reason without a survivor")
	return cmd
}

func (c *mutateCommand) run(cmd *cobra.Command, paths []string) error {
	ctx, options, end, err := c.search.begin(cmd)
	if err != nil {
		return err
	}
	defer end()
	if !(c.demands.MinKill >= 0 && c.demands.MinKill <= 100) {
		return errors.New("--min-kill must be from 0 to 100")
	}
	if !(c.demands.MinClaimKill >= 0 && c.demands.MinClaimKill <= 100) {
		return errors.New("--min-claim-kill must be from 0 to 100")
	}
	if err := c.shard.validate(cmd); err != nil {
		return err
	}
	specs, _, err := loadSpecs(cmd, paths)
	if err != nil {
		return err
	}
	plans, jobs, total, err := c.plan(specs)
	if err != nil {
		return err
	}
	results, err := c.try(ctx, cmd, jobs, mutate.Options{Search: options, Thorough: c.thorough})
	if unsound, ok := errors.AsType[*mutate.UnsoundError](err); ok {
		chart.System(cmd.ErrOrStderr(), unsound.System, nil)
		fmt.Fprintln(cmd.ErrOrStderr(), "sigtab:", err)
		return exitFor(unsound.System.Outcome())
	} else if err != nil {
		return err
	}

	all := mutateResults{Common: mutateCommon{plans, c.demands}, Results: results}
	if !c.shard.wanted() {
		return writeMutants(cmd, all, c.json)
	}
	run := shardRun(cmd, specs, total, "max-states", "thorough", "only", "min-kill", "min-claim-kill", "strict")
	if err := writeShard(ctx, cmd, c.shard, run, all); err != nil {
		return err
	}
	if slices.ContainsFunc(results, func(r mutate.Result) bool { return r.Status == mutate.Unknown }) {
		return exitFor(result.Unknown)
	}
	return nil
}

// plan returns the plans and the number of mutants of the whole run, and the jobs of this shard.
func (c *mutateCommand) plan(specs []*model.Spec) (plans []mutate.Plan, jobs []mutateJobs, total int, err error) {
	wanted := func(m mutate.Mutant) bool {
		return c.only == nil || slices.ContainsFunc(c.only, func(text string) bool { return strings.Contains(m.ID, text) })
	}
	for _, spec := range specs {
		plan, mutants, err := mutate.NewPlan(spec, wanted)
		switch {
		case err != nil:
			return nil, nil, 0, err
		case len(mutants) == 0:
			continue
		case len(spec.Systems) == 0:
			return nil, nil, 0, fmt.Errorf("%s has no system to try its mutants in", spec.Path)
		}
		own := mutateJobs{spec: spec}
		for _, m := range mutants {
			if c.shard.id.Has(total) {
				own.mutants = append(own.mutants, m)
			}
			total++
		}
		plans, jobs = append(plans, plan), append(jobs, own)
	}
	if total == 0 && c.only != nil {
		err = errors.New("no mutant's description has the text given to --only")
	} else if total == 0 {
		err = errors.New("there is nothing to mutate: no product machine has a row")
	}
	return plans, jobs, total, err
}

func (c *mutateCommand) try(ctx context.Context, cmd *cobra.Command, jobs []mutateJobs, options mutate.Options) (results []mutate.Result, err error) {
	status, start := newStatusLine(cmd.ErrOrStderr()), time.Now()
	defer status.clear()
	for _, own := range jobs {
		var mu sync.Mutex
		tried := 0
		options.Tried = func() {
			mu.Lock()
			defer mu.Unlock()
			if tried++; time.Since(start) > time.Second {
				status.show(fmt.Sprintf("%s: %d of %s tried", own.spec.Name, tried, chart.Count(len(own.mutants), "mutant")))
			}
		}
		more, err := mutate.Try(ctx, own.spec, own.mutants, options)
		if err != nil {
			return nil, err
		}
		results = append(results, more...)
	}
	return results, nil
}

func writeMutants(cmd *cobra.Command, all mutateResults, asJSON bool) error {
	report := mutate.NewReport(all.Common.Plans, all.Results, all.Common.Demands)
	if !asJSON {
		report.Write(cmd.OutOrStdout())
	} else if err := writeJSON(cmd.OutOrStdout(), report); err != nil {
		return err
	}
	return exitFor(report.Outcome)
}
