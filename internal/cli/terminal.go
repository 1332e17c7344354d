package cli

import (
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/sigtab/sigtab/internal/render/chart"
)

// pageOf returns standard output, at the width that COLUMNS gives or else at the terminal's.
func pageOf(cmd *cobra.Command) chart.Page {
	out := cmd.OutOrStdout()
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		return chart.NewPage(out, columns)
	}
	if checked, ok := out.(*checkedWriter); ok {
		if file, ok := checked.Writer.(*os.File); ok {
			if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
				return chart.NewPage(out, columns)
			}
		}
	}
	return chart.NewPage(out, chart.DefaultWidth)
}
