package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/traffic/conform"
)

type conformCommand struct {
	options conform.Options
	specs   []string
	json    bool
	html    string
}

func newConformCommand() *cobra.Command {
	c := &conformCommand{}
	cmd := &cobra.Command{
		Use:   "conform FILE",
		Short: "Check a packet capture, or a trace of signals, against the tables",
		Long: `Check a packet capture, or a trace of signals, against the tables.

FILE is a pcap or pcapng capture of ISUP, BICC or Q.931, or a trace in JSON Lines; it may be
compressed by gzip, zstd or lz4, and - is standard input. The exit status is 1 if the tables do not
allow something in it, and 3 if it holds no call control, or if a part that might have held some could
not be judged.`,
		Example: `  sigtab conform link.pcap
  sigtab conform --html link.html --show-numbers link.pcapng.gz
  sigtab conform --spec my-isup link.pcap
  sigtab conform --json --spec call.md product.jsonl`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.json, "json", false, "print the results as JSON")
	flags.StringVar(&c.html, "html", "", "also write the results to this `FILE`, as one page")
	flags.StringArrayVar(&c.specs, "spec", nil, "the `PATH` of your own tables, to use in place of the embedded ones")
	flags.BoolVar(&c.options.ShowNumbers, "show-numbers", false, "do not mask telephone numbers")
	flags.IntVar(&c.options.MaxFindings, "max-findings", 1000, "list the first `N` violations and N warnings, and only count the rest")
	return cmd
}

func (c *conformCommand) run(cmd *cobra.Command, args []string) (err error) {
	if c.options.MaxFindings < 1 {
		return errors.New("--max-findings must be at least 1")
	}
	if err := writable(c.html); err != nil {
		return err
	}
	if len(c.specs) > 0 {
		if c.options.Specs, _, err = loadSpecs(cmd, c.specs); err != nil {
			return err
		}
	}
	in := cmd.InOrStdin()
	if args[0] != "-" {
		file, err := os.Open(args[0])
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // only read from
		if in = file; sameFile(args[0], c.html) {
			return fmt.Errorf("--html would overwrite %s", args[0])
		}
	}
	report, err := conform.Check(cmd.Context(), args[0], in, c.options)
	if err != nil {
		return err
	}
	if c.html != "" {
		page, err := report.HTML()
		if err != nil {
			return err
		}
		if err := atomicfile.Write(c.html, page); err != nil {
			return err
		}
	}
	if !c.json {
		report.WriteText(cmd.OutOrStdout())
	} else if err := writeJSON(cmd.OutOrStdout(), report); err != nil {
		return err
	}
	return exitFor(report.Outcome)
}
