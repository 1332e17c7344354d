package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/render/diagram"
)

// exportFormat is one value of export --to.
type exportFormat struct {
	name, about string
	write       func(exportJob) error
}

// exportJob is a spec and where to write it.
type exportJob struct {
	cmd      *cobra.Command
	spec     *model.Spec
	path     string // as the user gave it
	out      string
	system   string   // empty unless --system was given
	machines []string // empty unless --machine was given
}

func exportFormats() []exportFormat {
	return []exportFormat{
		{"xlsx", "a workbook, which every command reads as it would the Markdown", exportWorkbook},
		{"csv", "the same sheets as a folder of CSV files", exportCSV},
		{"promela", "the systems and their claims, for SPIN", exportPromela},
		{"dot", "state diagrams for Graphviz", exportDiagrams(diagram.DOT)},
		{"mermaid", "state diagrams for Mermaid", exportDiagrams(diagram.Mermaid)},
	}
}

func newExportCommand() *cobra.Command {
	var to string
	var job exportJob
	formats := exportFormats()
	var names []string
	long := "Write a spec in another format:\n"
	for _, f := range formats {
		names = append(names, f.name)
		long += fmt.Sprintf("\n  %-8s %s", f.name, f.about)
	}
	cmd := &cobra.Command{
		Use:     "export --to FORMAT --out FILE PATH",
		Short:   "Write a spec in another format",
		Long:    long,
		Example: "  sigtab export --to xlsx --out isn.xlsx isn\n  sigtab export --to dot --out call.dot call.md",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			i := slices.Index(names, strings.ToLower(to))
			if i < 0 {
				return fmt.Errorf("--to must be one of %s%s", strings.Join(names, ", "), spell.Hint(to, slices.Values(names)))
			}
			if job.out == "" {
				return fmt.Errorf("--out is missing; see %s --help", cmd.CommandPath())
			}
			if len(job.machines) > 0 && names[i] != "dot" && names[i] != "mermaid" {
				return errors.New("--machine is only for dot and mermaid")
			}
			if sameFile(job.out, args[0]) {
				return errors.New("--out names the spec itself")
			}
			if names[i] != "xlsx" && names[i] != "csv" { // those replace an earlier export
				if err := writable(job.out); err != nil {
					return err
				}
			}
			specs, _, err := loadSpecs(cmd, args)
			if err != nil {
				return err
			}
			job.cmd, job.spec, job.path = cmd, specs[0], args[0]
			return formats[i].write(job)
		},
	}
	cmd.Flags().StringVar(&to, "to", "", "the `FORMAT`: "+strings.Join(names, ", "))
	cmd.Flags().StringVar(&job.out, "out", "", "the `FILE` to write; for csv, the folder")
	cmd.Flags().StringVar(&job.system, "system", "", "the system's `NAME`, for a format that holds one system")
	cmd.Flags().StringSliceVar(&job.machines, "machine", nil, "draw only the machines with these `NAMES` (dot and mermaid)")
	return cmd
}
