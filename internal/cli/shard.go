package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/verify/shard"
)

// shardFlags make a command do part of its jobs, and write partial results for merge.
type shardFlags struct {
	id  shard.ID
	out string
}

func (f *shardFlags) add(cmd *cobra.Command) {
	cmd.Flags().Var(&f.id, "shard", "do only part `I/N` of the work, with I from 1 to N, and give partial results for sigtab merge")
	cmd.Flags().StringVar(&f.out, "out", "", "with --shard, write the partial results to this `FILE` instead of standard output")
}

func (f *shardFlags) wanted() bool { return f.id.Count > 0 }

// validate refuses flags that ask for a whole report.
func (f *shardFlags) validate(cmd *cobra.Command, forMerge ...string) error {
	if !f.wanted() && f.out != "" {
		return errors.New("--out goes with --shard")
	}
	for _, name := range forMerge {
		if f.wanted() && cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s needs all the results: give it to sigtab merge", name)
		}
	}
	return writable(f.out)
}

// shardRun identifies a run by its tables and by the flags that bear on its results.
func shardRun(cmd *cobra.Command, specs []*model.Spec, jobs int, flags ...string) shard.Run {
	var inputs []string
	for _, name := range flags {
		inputs = append(inputs, cmd.Flags().Lookup(name).Value.String())
	}
	for _, spec := range specs {
		for _, s := range spec.Closure() {
			inputs = append(inputs, s.Path)
			for _, source := range s.Sources {
				inputs = append(inputs, source.Name, source.Markdown)
			}
		}
	}
	return shard.NewRun(cmd.Name(), version(), inputs, jobs)
}

func writeShard[Common, Result any](ctx context.Context, cmd *cobra.Command, f shardFlags, run shard.Run, results shard.Results[Common, Result]) error {
	data, err := shard.Encode(run, f.id, errors.Is(ctx.Err(), context.Canceled), results)
	if err != nil {
		return err
	}
	if f.out != "" {
		return atomicfile.Write(f.out, data)
	}
	_, err = cmd.OutOrStdout().Write(data)
	return err
}
