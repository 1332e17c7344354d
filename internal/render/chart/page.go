package chart

import (
	"fmt"
	"io"

	"github.com/sigtab/sigtab/internal/run/result"
)

const (
	// DefaultWidth is for output that goes to no terminal.
	DefaultWidth = 120
	// MinWidth is the least that lines can be kept to.
	MinWidth = 50
)

// Page is a writer whose lines are kept to a width, in columns.
type Page struct {
	w     io.Writer
	width int
}

// NewPage returns a page of that width, or else of MinWidth.
func NewPage(w io.Writer, width int) Page { return Page{w, max(width, MinWidth)} }

// Trace is Page.Trace at the default width.
func Trace(w io.Writer, t *result.Trace) { NewPage(w, DefaultWidth).Trace(t) }

// System is Page.System at the default width.
func System(w io.Writer, sys *result.System, show func(*result.Check) bool) {
	NewPage(w, DefaultWidth).System(sys, show)
}

// Paragraph is Page.Paragraph at the default width.
func Paragraph(w io.Writer, indent int, prose string) {
	NewPage(w, DefaultWidth).Paragraph(indent, prose)
}

// Paragraph writes prose in lines that fit.
func (p Page) Paragraph(indent int, prose string) {
	for _, part := range wrap(prose, p.width-indent) {
		fmt.Fprintf(p.w, "%*s%s\n", indent, "", part)
	}
}

func (p Page) blank() { fmt.Fprintln(p.w) }

// figure draws a run, set off from the text.
func (p Page) figure(t *result.Trace) {
	p.blank()
	p.Trace(t)
	p.blank()
}
