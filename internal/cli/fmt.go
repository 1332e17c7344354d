package cli

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

func newFmtCommand() *cobra.Command {
	var check bool
	cmd := &cobra.Command{
		Use:   "fmt [--check] PATH...",
		Short: "Align the tables in Markdown files",
		Long: `Align the tables in Markdown files, and name each file that changes.

A folder stands for all the Markdown files in and below it. Prose, line ends and encoding stay as they are.
If any table is malformed, no file is changed.`,
		Example: "  sigtab fmt call.md\n  sigtab fmt --check spec",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			changes, diags := formatAll(args)
			if diags.HasErrors() {
				fmt.Fprint(cmd.ErrOrStderr(), diags.Sorted())
				return exitBadInput
			}
			for _, c := range changes {
				if !check {
					if err := atomicfile.Write(c.path, c.data); err != nil {
						return err
					}
				}
				fmt.Fprintln(cmd.OutOrStdout(), c.path)
			}
			if check && len(changes) > 0 {
				return exitFailed
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&check, "check", false, "change nothing, and exit with 1 if a file would change")
	return cmd
}

type reformatted struct {
	path string
	data []byte
}

func formatAll(args []string) (changes []reformatted, diags diag.List) {
	for _, arg := range args {
		for _, path := range markdownUnder(arg, &diags) {
			data, err := source.Disk.Read(path)
			if err != nil {
				diags.Add(diag.Pos{File: path}, err.Error())
				continue
			}
			formatted, problems := table.Format(path, data)
			if diags = append(diags, problems...); !bytes.Equal(formatted, data) {
				changes = append(changes, reformatted{path, formatted})
			}
		}
	}
	return changes, diags
}

func markdownUnder(root string, diags *diag.List) []string {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		if err == nil && !source.HasExtension(root, source.MarkdownExtensions...) {
			diags.Add(diag.Pos{File: root}, "only Markdown files, whose names end in .md, can be formatted")
			return nil
		}
		return []string{root}
	}
	var paths []string
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch hidden := path != "." && source.IsHidden(filepath.Base(path)); {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && source.HasExtension(path, source.MarkdownExtensions...):
			paths = append(paths, filepath.Join(root, path))
		}
		return nil
	})
	if err != nil {
		diags.Add(diag.Pos{File: root}, err.Error())
	} else if paths == nil {
		diags.Add(diag.Pos{File: root}, "there are no Markdown files here")
	}
	return paths
}
