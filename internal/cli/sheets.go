package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/sheet"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// documents returns the spec's text, with imports that lead to the same specs from where it is going.
func (job exportJob) documents() ([]*table.Document, error) {
	text, diags := load.Text(job.path)
	if text == nil {
		return nil, errors.New(strings.TrimSpace(diags.String()))
	}
	text.MoveTo(job.out, false)
	return text.Documents, nil
}

func exportWorkbook(job exportJob) error {
	if source.HasExtension(job.out, source.MarkdownExtensions...) || source.HasExtension(job.out, sheet.CSVExtensions...) ||
		source.HasExtension(job.out, source.WordExtensions...) {
		return fmt.Errorf("%s would be read as another format; a workbook's name ends in .xlsx", job.out)
	}
	docs, err := job.documents()
	if err != nil {
		return err
	}
	data, err := sheet.Workbook(docs)
	if err != nil {
		return err
	}
	return atomicfile.Write(job.out, data)
}

// exportCSV replaces an earlier export in the folder, but refuses to mix with any other tables.
func exportCSV(job exportJob) error {
	docs, err := job.documents()
	if err != nil {
		return err
	}
	files, err := sheet.CSV(docs)
	if err != nil {
		return err
	}
	stale := sheet.Exported(source.Disk, job.out)
	others, _ := source.Disk.List(job.out, sheet.CSVExtensions...)
	others = slices.DeleteFunc(others, func(path string) bool { return slices.Contains(stale, path) })
	if others = append(others, markdownTablesIn(job.out)...); len(others) > 0 {
		return errInTheWay(others[0])
	}
	return writeFolder(job.out, files, stale)
}

func errInTheWay(path string) error {
	return fmt.Errorf("%s would be read as part of the spec; remove it, or choose another folder", path)
}

func markdownTablesIn(folder string) []string {
	paths, _ := source.Disk.List(folder, source.MarkdownExtensions...)
	return slices.DeleteFunc(paths, func(path string) bool { return !source.Disk.HoldsTables(path) })
}

// writeFolder writes files into a folder, which it creates if need be, and removes the stale ones that remain.
func writeFolder(folder string, files map[string][]byte, stale []string) error {
	for name := range files {
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil && info.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder", filepath.Join(folder, name))
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	// Removal comes first, since a file system may take a stale name and a new one for the same.
	for _, path := range stale {
		if files[filepath.Base(path)] == nil {
			if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := atomicfile.Write(filepath.Join(folder, name), files[name]); err != nil {
			return err
		}
	}
	return nil
}

func newImportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "import [--out FILE.md | --out FOLDER] PATH",
		Short: "Turn a workbook, CSV files or a Word file into Markdown",
		Long: `Turn a workbook, CSV files or a Word file into Markdown, prose included.

Without --out, the Markdown is printed. Sheets that were exported from several files need --out FOLDER.
The tables need not be correct yet. To edit an embedded spec, see sigtab copy.`,
		Example: "  sigtab import --out call.md call.xlsx\n  sigtab import --out spec/isn isn-sheets",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, diags := load.Text(args[0])
			fmt.Fprint(cmd.ErrOrStderr(), diags)
			single := out == "" || source.HasExtension(out, source.MarkdownExtensions...)
			switch {
			case text == nil:
				return exitBadInput
			case sameFile(out, args[0]):
				return errors.New("--out names the input itself")
			case source.HasExtension(out, source.WordExtensions...):
				return errors.New("--out must name a Markdown file or a folder: Word files are read, but not written")
			case !single:
				return importFolder(text, out)
			case len(text.Documents) > 1:
				return fmt.Errorf("%s holds %d Markdown files, so --out must name a folder", args[0], len(text.Documents))
			case out == "":
				fmt.Fprint(cmd.OutOrStdout(), text.Documents[0].Markdown())
				return nil
			}
			text.MoveTo(out, false)
			return atomicfile.Write(out, []byte(text.Documents[0].Markdown()))
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the Markdown `FILE`, or the folder, to write")
	return cmd
}

func importFolder(text *source.Text, folder string) error {
	text.MoveTo(folder, true)
	files := map[string][]byte{}
	for _, doc := range text.Documents {
		files[doc.Name] = []byte(doc.Markdown())
	}
	for _, path := range markdownTablesIn(folder) {
		if files[filepath.Base(path)] == nil {
			return errInTheWay(path)
		}
	}
	return writeFolder(folder, files, nil)
}
