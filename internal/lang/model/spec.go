// Package model is a spec once it is resolved and typed: what the interpreter and every back end read.
// Nothing changes a model after the resolver has returned it, so it may be shared between goroutines.
package model

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Spec holds what one file, folder or workbook declares. What it imports is under Imports.
type Spec struct {
	Name  string // the base name, without extension
	Title string // the first heading, if there is one
	// Shipped is true if this spec and all that it imports are the embedded ones, or exact copies.
	Shipped bool
	Imports []*Spec
	// Path is the file, folder or workbook that was read, as positions name it; "spec/NAME" if Embedded.
	Path     string
	Embedded bool
	Folder   bool // of Markdown files
	Sources  []Source

	Types     []*Type // enumerations, named ranges, opaque types and records
	Signals   []*Signal
	Constants []*Constant
	Machines  []*Machine // products, environments and declared observers
	Systems   []*System
	Clauses   []*Clause
	// Origins has an entry for every table row with a Clause or a Note, whatever its table.
	Origins []Origin
}

// Source is one Markdown file of a spec, decoded, or the Markdown that its sheets stand for.
type Source struct {
	Name     string // the file's base name
	Markdown string
	// Document is the same text in blocks, with the positions that origins have.
	Document *table.Document
}

// Closure returns all that s imports, each once and before its importers, and then s.
func (s *Spec) Closure() []*Spec {
	var all []*Spec
	seen := map[*Spec]bool{}
	var visit func(*Spec)
	visit = func(spec *Spec) {
		if seen[spec] {
			return
		}
		seen[spec] = true
		for _, imported := range spec.Imports {
			visit(imported)
		}
		all = append(all, spec)
	}
	visit(s)
	return all
}

// Origin says which table row something came from.
type Origin struct {
	Spec   *Spec  // nil for built-in and unnamed types
	Source string // the name of its Markdown file, also if it was read from sheets
	Pos    diag.Pos
	Clause string
	Note   string
}

// Clauses splits the Clause cell.
func (o Origin) Clauses() []string {
	var clauses []string
	for _, part := range strings.FieldsFunc(o.Clause, func(r rune) bool { return r == ',' || r == ';' }) {
		part = strings.TrimSpace(part)
		if part != "" {
			clauses = append(clauses, part)
		}
	}
	return clauses
}

// Assumption returns the reason given in a Note that begins with "Assumption:".
func (o Origin) Assumption() (reason string, ok bool) {
	marker, reason, found := strings.Cut(o.Note, ":")
	if !found || !strings.EqualFold(strings.TrimSpace(marker), "assumption") {
		return "", false
	}
	return strings.TrimSpace(reason), true
}

// Signal is a message. Its Type is a record of the same name.
type Signal struct {
	Origin
	Name string
	Type *Type
}

// Constant is a named value.
type Constant struct {
	Origin
	Name  string
	Type  *Type
	Value Value
}

// Clause is a normative clause of the modelled text.
type Clause struct {
	Origin
	Number   string
	Title    string
	Excluded string // why it has no rows or claims
}
