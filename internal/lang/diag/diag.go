// Package diag holds positions in a spec and the errors and warnings reported at them.
package diag

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Pos is a place in a spec. Line and Column count from 1; zero means unknown.
// In a workbook or CSV file they are the row and the column.
type Pos struct {
	File   string
	Sheet  string
	Line   int
	Column int
}

// String gives file:line:column, leaving out what is unknown.
func (p Pos) String() string {
	if p.Column == 0 {
		return p.Row()
	}
	return fmt.Sprintf("%s:%d", p.Row(), p.Column)
}

// Row gives file:line, which is how a table row is referred to.
func (p Pos) Row() string {
	file := p.File
	if p.Sheet != "" {
		file += "[" + p.Sheet + "]"
	}
	if p.Line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, p.Line)
}

// Compare orders positions as a reader meets them.
func (p Pos) Compare(q Pos) int {
	return cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Sheet, q.Sheet),
		cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// Diagnostic is one error or warning.
type Diagnostic struct {
	Pos     Pos
	Warning bool
	Message string
}

func (d Diagnostic) String() string {
	if d.Warning {
		return fmt.Sprintf("%s: warning: %s", d.Pos, d.Message)
	}
	return fmt.Sprintf("%s: %s", d.Pos, d.Message)
}

// List collects diagnostics, so that a user sees all of them in one run.
type List []Diagnostic

// Add records an error.
func (l *List) Add(pos Pos, message string) {
	*l = append(*l, Diagnostic{Pos: pos, Message: message})
}

// Warn records a warning.
func (l *List) Warn(pos Pos, message string) {
	*l = append(*l, Diagnostic{Pos: pos, Warning: true, Message: message})
}

// HasErrors reports whether anything worse than a warning was recorded.
func (l List) HasErrors() bool {
	return slices.ContainsFunc(l, func(d Diagnostic) bool { return !d.Warning })
}

// Sorted returns the diagnostics in order of position, without repeats.
func (l List) Sorted() List {
	sorted := slices.Clone(l)
	slices.SortFunc(sorted, func(a, b Diagnostic) int {
		return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(sorted)
}

// String gives one line for each diagnostic.
func (l List) String() string {
	var b strings.Builder
	for _, d := range l {
		b.WriteString(d.String())
		b.WriteByte('\n')
	}
	return b.String()
}
