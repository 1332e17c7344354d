package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/mutate"
	"github.com/sigtab/sigtab/internal/verify/shard"
)

func newMergeCommand() *cobra.Command {
	var output verdictOutput
	cmd := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Join the partial results of check or mutate with --shard",
		Long: `Join the partial results of check or mutate with --shard, into the output and exit status of one whole run.

It refuses a shard that is missing, repeated, cut off or damaged, and shards made from different tables, flags or versions.`,
		Example: `  sigtab mutate --shard 1/2 --out part-1.json isn
  sigtab mutate --shard 2/2 --out part-2.json isn
  sigtab merge part-*.json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			files, problems := make([]*shard.File, len(paths)), make([]error, len(paths))
			for i, path := range paths {
				if sameFile(path, output.junit) || sameFile(path, output.sarif) {
					return fmt.Errorf("cannot write %s: it is one of the shards", path)
				}
				files[i], problems[i] = shard.Read(path)
			}
			if err := errors.Join(problems...); err != nil {
				return err
			}
			if files[0].Command == "mutate" {
				return mergeMutants(cmd, files, &output)
			}
			return mergeVerdicts(cmd, files, &output)
		},
	}
	output.add(cmd)
	return cmd
}

func mergeVerdicts(cmd *cobra.Command, files []*shard.File, output *verdictOutput) error {
	all, err := shard.Merge[checkCommon, result.Part](files)
	if err != nil {
		return err
	}
	if len(all.Results) == 0 || slices.ContainsFunc(all.Results, func(p result.Part) bool { return p.System == nil }) {
		return errors.New("the shards lack their verdicts")
	}
	output.strict = output.strict || all.Common.Strict
	var checks []string
	for _, part := range all.Results {
		for _, check := range part.System.Checks {
			checks = append(checks, check.Name)
		}
	}
	if err := output.prepare(cmd, all.Common.Runs, checks); err != nil {
		return err
	}
	for _, warning := range all.Common.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning.Diagnostic())
	}
	for _, part := range all.Results {
		output.system(cmd, part.System)
	}
	return output.finish(cmd, all.Results, all.Common.Warnings)
}

func mergeMutants(cmd *cobra.Command, files []*shard.File, output *verdictOutput) error {
	for _, name := range wholeReportFlags {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is for shards of check, and these are of mutate", name)
		}
	}
	all, err := shard.Merge[mutateCommon, mutate.Result](files)
	if err != nil {
		return err
	}
	all.Common.Demands.Strict = all.Common.Demands.Strict || output.strict
	return writeMutants(cmd, all, output.json)
}
