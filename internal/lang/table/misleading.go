package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/sigtab/sigtab/internal/lang/diag"
)

// Misleading warns of what a reader of the document would take for something other than sigtab does.
func (d *Document) Misleading() diag.List {
	var diags diag.List
	d.warnOfFalseHeadings(&diags)
	for _, b := range d.Blocks {
		if b.Level > 0 && ResemblesRow(b.Title) {
			diags.Warn(b.Pos, "this row is read as a heading, because of the # before it")
		}
		if b.Table == nil {
			continue
		}
		for _, row := range b.Table.Rows {
			warnOfForeignRow(&diags, b.Table, row)
			for i, c := range row.Cells {
				if c.Address == "" && !isFreeText(b.Table.Header.Cells[i]) {
					warnOfMarkup(&diags, c)
				}
			}
		}
	}
	return diags
}

// warnOfFalseHeadings finds the headings and captions that seem to open a section and do not, so that their
// tables go to the section around them.
func (d *Document) warnOfFalseHeadings(diags *diag.List) {
	var open Nesting
	var suspect Block // a heading, or a caption with Level 0, under which no table has come yet
	for _, b := range d.Blocks {
		in := open.Pass(b)
		opened, _ := b.Opens()
		switch {
		case in.Level == 0 || opened != 0:
			suspect = Block{}
		case b.Level > 0 && namesSection(b.Title):
			suspect = b
		case b.Level > 0:
			if b.Level <= suspect.Level || suspect.Level == 0 {
				suspect = Block{}
			}
		case b.Table == nil:
			if suspect.Level == 0 && !blank(b.Source) {
				suspect = caption(b, in)
			}
		case suspect.Title != "":
			if kind, _ := Identify(b.Table.Header); kind != nil && kind.Sections != 0 {
				diags.Warn(suspect.Pos, fmt.Sprintf("%.60q opens no section, so its tables belong to %s; a section's heading is two words, such as %q",
					suspect.Title, in.Title, strings.Fields(in.Title)[0]+" NAME"))
				suspect = Block{}
			}
		}
	}
}

// namesSection reports whether a title begins with Machine, Observer or System, perhaps after a number.
func namesSection(title string) bool {
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) })
	return len(words) > 0 && sectionKeywords[strings.ToLower(words[0])] != 0
}

// caption returns the last line of some prose if it reads like the heading of a section other than the open one.
func caption(prose, in Block) Block {
	const mostWords = 6
	source := strings.TrimRightFunc(prose.Source, unicode.IsSpace)
	last := source[strings.LastIndexByte(source, '\n')+1:]
	title := strings.Trim(strings.TrimSuffix(last, commentEnd), `\<!-#*_ `)
	words := strings.Fields(title)
	if len(words) < 2 || len(words) > mostWords || title == in.Title || strings.ContainsAny(title, ".:>") {
		return Block{}
	}
	if sectionKeywords[strings.ToLower(words[0])] == 0 || unicode.IsLower([]rune(words[1])[0]) {
		return Block{}
	}
	pos := prose.Pos
	pos.Line += strings.Count(source, "\n")
	return Block{Pos: pos, Title: title}
}

// warnOfForeignRow finds a row that was meant for another table, and happens to be legal in this one.
func warnOfForeignRow(diags *diag.List, t *Table, row Row) {
	var texts []string
	for _, c := range row.Cells {
		if c.Text != "" {
			texts = append(texts, c.Text)
		}
	}
	if len(texts) == 0 {
		return
	}
	isHeaderWord := slices.ContainsFunc(allHeaders, func(h string) bool { return strings.EqualFold(h, texts[0]) })
	switch {
	case isHeaderWord && len(texts) > 1 && IsHeader(row):
		diags.Warn(row.Pos, "this header is read as a row of the table above; leave an empty line between two tables")
	case isUncheckedClaim(t, texts):
		diags.Warn(row.Pos, "this looks like a claim, but it is not in a table of Property, Claim, so it is not checked")
	}
}

// isUncheckedClaim reports whether the filled cells of a row are a claim, in a table whose second column takes any text.
func isUncheckedClaim(t *Table, texts []string) bool {
	if isClauses(t) && ResemblesRow(texts[0]) {
		return true
	}
	if len(t.Header.Cells) < 2 || !isFreeText(t.Header.Cells[1]) || !isClaimRow(texts) {
		return false
	}
	// A title such as "Always on" is a claim by its grammar, but its clause has a number.
	return ResemblesClaim(texts[1]) || isClauses(t) && !strings.ContainsFunc(texts[0], unicode.IsDigit)
}

var inlineParser = parser.NewParser(
	parser.WithBlockParsers(util.Prioritized(parser.NewParagraphParser(), 0)),
	parser.WithInlineParsers(parser.DefaultInlineParsers()...),
)

// warnOfMarkup finds signs in a cell that Markdown takes for markup and hides, although they count.
func warnOfMarkup(diags *diag.List, c Cell) {
	hasTag := strings.Contains(c.Text, "<") && strings.Contains(c.Raw, ">")
	if !hasTag && strings.Count(c.Text, "*") < 2 || len(c.Raw) > MaxCellSize {
		return
	}
	source := []byte(c.Raw)
	var shownAs string
	_ = ast.Walk(inlineParser.Parse(text.NewReader(source)), func(node ast.Node, _ bool) (ast.WalkStatus, error) { // nothing here fails
		switch n := node.(type) {
		case *ast.RawHTML:
			if tag := string(n.Segments.Value(source)); NewCell(tag, c.Pos).Text != "" {
				shownAs = fmt.Sprintf("%.60q for HTML", tag)
			}
		case *ast.Emphasis:
			if n.Level == 1 {
				shownAs = "the signs * for emphasis"
			}
		}
		return ast.WalkContinue, nil
	})
	if shownAs != "" {
		diags.Warn(c.Pos, "Markdown takes "+shownAs+", so a reader does not see all of this cell; put spaces around the signs, or the cell in backticks")
	}
}
