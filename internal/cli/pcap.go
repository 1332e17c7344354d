package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/recheck"
)

type pcapCommand struct {
	search                  searchFlags
	out, saved, check, only string
}

func newPcapCommand() *cobra.Command {
	c := &pcapCommand{}
	cmd := &cobra.Command{
		Use:   "pcap --out FILE (--check NAME | --run FILE) PATH",
		Short: "Write a counterexample, a witness or a saved run as a capture for Wireshark",
		Long: `Write a counterexample, a witness or a saved run as a capture for Wireshark.

The capture holds the run's ISUP, BICC and Q.931 messages. If there are none, it holds each signal as a line of text.`,
		Example: `  sigtab pcap --out collision.pcap --check ReleasesCanCollide isup
  sigtab pcap --out answered.pcap --check CallConnects --system Call call.md
  sigtab pcap --out saved.pcap --run answered.run.json isn`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	c.search.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.out, "out", "", "the `FILE` to write")
	flags.StringVar(&c.check, "check", "", "the `NAME` of the claim or built-in check whose run is written")
	flags.StringVar(&c.only, "system", "", "the `NAME` of its system (default: the first that has such a run)")
	flags.StringVar(&c.saved, "run", "", "the `FILE` of a saved run")
	return cmd
}

func (c *pcapCommand) run(cmd *cobra.Command, args []string) error {
	switch {
	case c.out == "":
		return fmt.Errorf("--out is missing; see %s --help", cmd.CommandPath())
	case (c.check == "") == (c.saved == ""):
		return fmt.Errorf("give either --check or --run; see %s --help", cmd.CommandPath())
	case c.saved != "" && c.only != "":
		return errors.New("--system goes with --check; a saved run names its own system")
	case sameFile(c.out, c.saved) || sameFile(c.out, args[0]):
		return fmt.Errorf("--out would overwrite %s", c.out)
	}
	if err := writable(c.out); err != nil {
		return err
	}
	specs, _, err := loadSpecs(cmd, args)
	if err != nil {
		return err
	}
	find := c.searchRun
	if c.saved != "" {
		find = c.replayRun
	}
	sys, run, err := find(cmd, specs[0])
	if err != nil {
		return err
	}
	var frames int
	if err := atomicfile.Stream(c.out, func(w io.Writer) (err error) {
		frames, err = onwire.WriteRun(w, sys, run)
		return err
	}); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s: %s from %s in %s\n", c.out, chart.Count(frames, "frame"), chart.Count(len(run.Steps), "step"), sys.Name)
	return nil
}

func (c *pcapCommand) replayRun(cmd *cobra.Command, spec *model.Spec) (*model.System, *sim.Run, error) {
	jobs, err := readRuns(spec, []string{c.saved})
	if err != nil {
		return nil, nil, err
	}
	run, err := jobs[0].saved.Replay(cmd.Context(), sim.New(jobs[0].system, interp.New))
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", c.saved, err)
	}
	return jobs[0].system, run, nil
}

func (c *pcapCommand) searchRun(cmd *cobra.Command, spec *model.Spec) (*model.System, *sim.Run, error) {
	ctx, options, end, err := c.search.begin(cmd)
	if err != nil {
		return nil, nil, err
	}
	defer end()
	jobs, err := recheck.Jobs([]*model.Spec{spec}, strings.Fields(c.only))
	if err != nil {
		return nil, nil, err
	}
	var known []string
	undecided := false
	for _, job := range jobs {
		names := checkNames(job.System)
		if known = append(known, names...); !slices.Contains(names, c.check) {
			continue
		}
		checked, err := prove.System(ctx, job.System, interp.New, options)
		if err != nil {
			return nil, nil, err
		}
		check := checked.Check(c.check)
		if check.Trace != nil {
			return job.System, check.Trace.Run, nil
		}
		undecided = undecided || check.Verdict == result.Unknown
	}
	switch {
	case undecided:
		fmt.Fprintf(cmd.ErrOrStderr(), "sigtab: the search ended before it had decided %s\n", c.check)
		return nil, nil, exitUnknown
	case slices.Contains(known, c.check):
		return nil, nil, fmt.Errorf("%s has neither a counterexample nor a witness", c.check)
	}
	return nil, nil, fmt.Errorf("there is no check %s%s", c.check, spell.Hint(c.check, slices.Values(known)))
}

func checkNames(sys *model.System) (names []string) {
	for _, builtin := range model.Builtins {
		names = append(names, string(builtin))
	}
	for _, p := range sys.Properties {
		names = append(names, p.Name)
	}
	return names
}
