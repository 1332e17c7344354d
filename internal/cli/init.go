package cli

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/source"
)

//go:embed starter.md
var starter []byte

const starterName = "call.md"

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE.md | FOLDER]",
		Short: "Write a small, commented spec to start from",
		Long: `Write a small, commented spec to start from. It passes as it stands.

The file is ` + starterName + ` unless a name that ends in .md is given. No file is ever overwritten.`,
		Example: "  sigtab init && sigtab check call.md\n  sigtab init spec/hold.md",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := filepath.Join(args...)
			if !source.HasExtension(path, source.MarkdownExtensions...) {
				path = filepath.Join(path, starterName)
			}
			if _, err := os.Lstat(path); err == nil {
				return fmt.Errorf("%s exists already", path)
			}
			if err := writeFolder(filepath.Dir(path), map[string][]byte{filepath.Base(path): starter}, nil); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Next: sigtab check %[1]s\n", path)
			return nil
		},
	}
}
