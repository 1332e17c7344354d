package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/spec"
)

func newCopyCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "copy NAME [FOLDER]",
		Short: "Copy an embedded spec out, to edit it",
		Long: `Copy an embedded spec into FOLDER/NAME, with its prose and its reasons for surviving mutants.

The specs that it imports are copied beside it, so that they can be edited too. FOLDER is the current one unless it is
given. Nothing is overwritten: an import that is there already is left as it is, and the copy uses it.

The embedded specs are ` + strings.Join(load.EmbeddedNames(), ", ") + ".",
		Example: "  sigtab copy isn tables && sigtab check tables/isn",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return copySpec(cmd, args[0], filepath.Clean(filepath.Join(args[1:]...)))
		},
	}
}

func copySpec(cmd *cobra.Command, name, folder string) error {
	names := load.EmbeddedNames()
	if !slices.Contains(names, name) {
		return fmt.Errorf("the embedded specs are %s, not %s%s", strings.Join(names, ", "), name, spell.Hint(name, slices.Values(names)))
	}
	target := filepath.Join(folder, name)
	if _, err := os.Lstat(target); err == nil {
		return fmt.Errorf("%s exists already", target)
	}
	chosen, diagnostics := load.Embedded(name)
	if chosen == nil {
		return fmt.Errorf("%s", diagnostics)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, s := range chosen.Closure() {
		path := filepath.Join(folder, s.Name)
		if _, err := os.Lstat(path); err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "Left %s as it was.\n", path)
			continue
		}
		if err := copyEmbedded(s.Name, path); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s.\n", path)
	}
	if target == name {
		target = "./" + name
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Next: sigtab check %s\n", target)
	return nil
}

// copyEmbedded writes a spec's folder under a hidden name first, so that it appears whole or not at all.
func copyEmbedded(name, path string) error {
	files, err := fs.Sub(spec.FS(), name)
	if err != nil {
		return err
	}
	stage, err := os.MkdirTemp(filepath.Dir(path), ".sigtab")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(stage) }() // it is empty, or an error is being returned
	if err := os.CopyFS(filepath.Join(stage, name), files); err != nil {
		return err
	}
	return os.Rename(filepath.Join(stage, name), path)
}
