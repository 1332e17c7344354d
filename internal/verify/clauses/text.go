package clauses

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Write gives the account as text.
func (c *Coverage) Write(w io.Writer) {
	chart.Paragraph(w, 0, fmt.Sprintf("%s: %s, %s", c.Spec, chart.Count(len(c.Clauses), "clause"), chart.Count(len(c.Assumptions), "assumption")))
	for _, clause := range c.Clauses {
		chart.Paragraph(w, 2, clause.Number+" "+clause.Title)
		if !clause.Covered() {
			chart.Paragraph(w, 6, "FAIL: no row or claim cites it, and "+clause.Pos().Row()+" gives no reason")
		}
		for _, part := range [][2]string{{"rows", lines(clause.Rows)}, {"claims", strings.Join(clause.Claims, ", ")}, {"excluded", clause.Excluded}} {
			if part[1] != "" {
				chart.Paragraph(w, 6, part[0]+": "+part[1])
			}
		}
	}
	for _, a := range c.Assumptions {
		chart.Paragraph(w, 2, "assumption"+chart.Source(a.Place, a.Clause)+": "+a.Reason)
	}
	for _, cited := range c.Unlisted {
		chart.Paragraph(w, 2, fmt.Sprintf("FAIL: %s cites %s, which the Clause table does not list", cited.Pos().Row(), cited.Clause))
	}
}

// lines lists rows, naming each file once.
func lines(rows []result.Place) string {
	parts := make([]string, len(rows))
	for i, row := range rows {
		if i > 0 && rows[i-1].File == row.File && rows[i-1].Sheet == row.Sheet {
			parts[i] = fmt.Sprint(row.Line)
			continue
		}
		row.File = filepath.Base(row.File)
		parts[i] = row.Pos().Row()
	}
	return strings.Join(parts, ", ")
}
