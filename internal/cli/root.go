// Package cli is the sigtab command line: flags in, text and an exit status out.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func commands() []*cobra.Command {
	return []*cobra.Command{
		newCheckCommand(),
		newConformCommand(),
		newPcapCommand(),
		newTestsCommand(),
		newClausesCommand(),
		newMutateCommand(),
		newMergeCommand(),
		newInitCommand(),
		newCopyCommand(),
		newFmtCommand(),
		newDiffCommand(),
		newExportCommand(),
		newImportCommand(),
		newReplayCommand(),
		newReportCommand(),
		newServeCommand(),
		newGenCommand(),
		newVersionCommand(),
	}
}

// Main runs one command and returns the exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first interrupt asks for what is known so far; the second ends the process.
	context.AfterFunc(ctx, stop)

	root := newRootCommand()
	results := &checkedWriter{Writer: stdout}
	root.SetArgs(args)
	root.SetOut(results)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil && results.err != nil {
		err = fmt.Errorf("cannot write the results: %w", results.err)
	}
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	fmt.Fprintln(stderr, "sigtab:", err)
	if errors.Is(err, context.Canceled) {
		return int(exitUnknown)
	}
	return int(exitBadInput)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "sigtab",
		Short: "Prove signalling state tables by exhaustive search, and generate Go from them",
		Long: `Prove signalling state tables by exhaustive search, and generate Go from them.

A PATH is a Markdown file, a workbook, a Word file, a folder of tables, or the name of an embedded spec.

Exit status:
  0  everything asked for passed, completely
  1  a check failed
  2  bad input or usage; nothing was written
  3  nothing failed, but a limit or an interrupt left something unknown`,
		Example:       "  sigtab check isn\n  sigtab init call.md && sigtab check call.md",
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			fmt.Fprint(cmd.ErrOrStderr(), cmd.UsageString())
			return exitBadInput
		},
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	for _, cmd := range commands() {
		root.AddCommand(withUsageOnBadArgs(cmd))
	}
	// Cobra's own help command exits with 0 on a topic that it does not know.
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, topic []string) error {
			_, _, err := root.Find(topic)
			return err
		}
	}
	return root
}

// withUsageOnBadArgs says what a command takes, rather than how many arguments it counted.
func withUsageOnBadArgs(cmd *cobra.Command) *cobra.Command {
	if count := cmd.Args; count != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if count(cmd, args) != nil {
				return fmt.Errorf("the usage is sigtab %s; see %s --help", cmd.Use, cmd.CommandPath())
			}
			return nil
		}
	}
	return cmd
}

// checkedWriter remembers a failed write, so that lost results never end in exit status 0.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.err == nil {
		w.err = err
	}
	return n, err
}
