package cli

import (
	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/verify/compare"
)

func newDiffCommand() *cobra.Command {
	var search searchFlags
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Say what has changed in behaviour between two versions of a spec",
		Long: `Say what has changed in behaviour between two versions of a spec.

It lists the declarations and rows whose meaning has changed, wherever they stand and however they are split, and
the verdicts that have changed. For each changed machine it gives a shortest input sequence to which the versions
respond differently, or says that there is none. That search ends at 200,000 states unless --max-states is given.

Exit status:
  0  behaviour and verdicts are the same, although the tables may differ
  1  a machine or a verdict differs, or a machine, system or claim was added or removed
  2  bad input or usage
  3  no difference was found, but a search was cut short`,
		Example: "  sigtab diff call.md call.xlsx\n  git show HEAD:call.md > old.md && sigtab diff old.md call.md",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, options, end, err := search.begin(cmd)
			if err != nil {
				return err
			}
			defer end()
			specs, _, err := loadSpecs(cmd, args)
			if err != nil {
				return err
			}
			differences, err := compare.Specs(ctx, [2]*model.Spec(specs), options)
			if err != nil {
				return err
			}
			differences.Print(cmd.OutOrStdout())
			return exitFor(differences.Outcome())
		},
	}
	search.add(cmd)
	return cmd
}
