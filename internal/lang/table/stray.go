package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// This file finds rows, and halves of cells, that have strayed to where they would mean nothing.

const (
	commentEnd = "-->"
	// foreignBars are what other programs put between cells.
	foreignBars = "\t│┃║｜¦∣"
	splitByOr   = "|| splits the cell in two; did you mean or?"
)

var withoutCommentMarks = strings.NewReplacer("<!--", "", commentEnd, "")

// isFreeText reports whether any text will do in a column, so that no parser would notice what slips into it.
func isFreeText(header Cell) bool { return isAnyOf(header, "Clause", "Note", "Title", "Excluded") }

func isAnyOf(header Cell, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(header.Text, name) })
}

func parses[T syntax.Tree](text string, rule func(*syntax.Parser) T) bool {
	if len(text) > MaxCellSize {
		return false
	}
	_, err := syntax.Parse(text, func(string) bool { return false }, rule)
	return err == nil
}

func isWord(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
}

// isClaimRow reports whether the cells are a name and a claim, with whatever may follow.
func isClaimRow(cells []string) bool {
	var filled []string
	for _, cell := range cells {
		if text := strings.TrimSpace(cell); text != "" {
			filled = append(filled, text)
		}
	}
	if len(filled) < 2 {
		return false
	}
	name := strings.TrimSuffix(filled[0], ":")
	return isWord(name) && parses(name, (*syntax.Parser).Name) && parses(filled[1], (*syntax.Parser).Claim)
}

// ResemblesRow reports whether a line of text would be a row if it stood in a table: it has bars around its cells,
// or it is a name and a claim with any usual separator between them.
func ResemblesRow(text string) bool {
	text = strings.TrimSpace(text)
	if strings.Count(text, "|") >= 2 && (strings.HasPrefix(text, "|") || strings.HasSuffix(text, "|")) {
		return true
	}
	for _, separators := range []string{"|" + foreignBars, ";", ","} {
		if isClaimRow(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(separators, r) })) {
			return true
		}
	}
	return false
}

// ResemblesClaim reports whether a caption is a claim about an instance, alone or after a name and a colon.
func ResemblesClaim(text string) bool {
	if name, rest, found := strings.Cut(text, ":"); found && isWord(name) {
		text = rest
	}
	return (strings.Contains(text, ".") || strings.Contains(text, " in ")) && parses(text, (*syntax.Parser).Claim)
}

// afterComment returns what follows the end of an HTML comment on its line. Markdown takes that for HTML too.
func afterComment(text string) string {
	_, after, _ := strings.Cut(text, commentEnd)
	for strings.HasPrefix(strings.TrimSpace(after), "<!--") {
		_, after, _ = strings.Cut(after, commentEnd)
	}
	return after
}

// rowFollowsComment reports whether a row or a header stands after the end of a comment, on the same line.
func (r *reader) rowFollowsComment(i, widthAbove int) bool {
	after := afterComment(r.lines[i].text)
	if !strings.Contains(after, "|") {
		return isForeignTable(after)
	}
	return ResemblesRow(after) || widthAbove > 0 || r.startsTable(i)
}

// warnOfStrayRow looks at a line of prose that is no error.
func (r *reader) warnOfStrayRow(i int, underTable bool) {
	l := r.lines[i]
	switch {
	case l.role == comment && ResemblesRow(withoutCommentMarks.Replace(l.text)):
		r.diags.Warn(r.pos(i), "this row is in an HTML comment, so it is not read; delete it, or keep it in a block quote")
	case l.role == commentary && underTable && ResemblesRow(strings.TrimLeft(l.text, "> \t")):
		r.diags.Warn(r.pos(i), "this row is quoted, so it is not read; if that is meant, put a blank line between it and the table")
	case l.role == unclosed && ResemblesRow(l.text):
		r.diags.Warn(r.pos(i), "this row is in a code fence that is never closed, so it is not read")
	case l.role == plain && strings.ContainsAny(l.text, "|"+foreignBars) && ResemblesRow(l.text):
		r.diags.Warn(r.pos(i), "this looks like a row, but it belongs to no table, so it is not read")
	}
}

// spillsOver reports whether a || has cut an expression, and left its second half where any text will do.
func (r *reader) spillsOver(header Row, line int, row Row) bool {
	text := r.lines[line].text
	if !strings.Contains(text, "||") {
		return false
	}
	characters := []rune(text)
	for i := 0; i+2 < min(len(row.Cells), len(header.Cells)); i++ {
		gap := row.Cells[i+1]
		rest := row.Cells[i+2]
		// An empty cell lies at its closing bar only if there is no space before that.
		touching := gap.Raw == "" && characters[gap.Pos.Column-1] == '|' && characters[gap.Pos.Column-2] == '|'
		if !touching || row.Cells[i].Text == "" || !isAnyOf(header.Cells[i], "Guard", "Claim", "Value", "Initial", "Actions") {
			continue
		}
		isNumber := !strings.ContainsFunc(rest.Text, unicode.IsLetter)
		isRest := parses(rest.Text, (*syntax.Parser).Expr) || parses(rest.Text, (*syntax.Parser).Claim)
		if isFreeText(header.Cells[i+2]) && !isNumber && isRest {
			return true
		}
	}
	return false
}

// startsAnotherTable reports whether a row of a table is the header of the next, with no blank line between them.
// Under a table of clauses no parser would object to that, so less evidence will do there.
func (r *reader) startsAnotherTable(t *Table, i int, row Row) bool {
	if !r.startsTable(i) && !isClauses(t) {
		return false
	}
	if IsHeader(row) {
		return true
	}
	_, matches := Nearest(respelt(row))
	return matches > 0 && r.startsTable(i)
}

func isClauses(t *Table) bool { return t.Header.Column("Clause") >= 0 && t.Header.Column("Title") >= 0 }
