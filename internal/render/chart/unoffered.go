package chart

import (
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
)

// UnofferedCount says in a line how much the systems never give to their products. What has a reason is left out.
func (p Page) UnofferedCount(all []result.Unoffered) {
	var signals, pairs, fields int
	for _, u := range all {
		switch {
		case u.Reason != "":
		case u.Field != "":
			fields++
		case u.States != nil:
			pairs += len(u.States)
		default:
			signals++
		}
	}
	var counts []string
	if signals > 0 {
		counts = append(counts, Count(signals, "signal"))
	}
	if pairs > 0 {
		counts = append(counts, Count(pairs, "pair")+" of state and input")
	}
	if fields > 0 {
		counts = append(counts, "values of "+Count(fields, "field"))
	}
	if counts != nil {
		p.Paragraph(0, fmt.Sprintf("Never offered: %s. --verbose lists them.", strings.Join(counts, ", ")))
	}
}

// Unoffered lists what the systems never give to their products, with any reasons.
func (p Page) Unoffered(all []result.Unoffered) {
	for _, group := range groupBy(all, func(u result.Unoffered) string { return u.Spec + "/" + u.Machine }) {
		p.Paragraph(0, "Never offered to "+group[0].Spec+"/"+group[0].Machine+":")
		for _, u := range group {
			text := u.What()
			if u.Reason != "" {
				text += "; reason: " + u.Reason + Source(u.Place, "")
			}
			p.Paragraph(2, text)
		}
		p.blank()
	}
}
