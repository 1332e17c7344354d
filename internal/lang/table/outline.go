package table

import (
	"sort"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// role is the part that a line plays in Markdown's block structure. Tables are found afterwards, line by line,
// because a Markdown parser takes a malformed one for prose.
type role uint8

const (
	plain      role = iota
	commentary      // in a block quote or a code fence
	unclosed        // in a code fence that never ends
	comment         // in an HTML comment
	heading         // the first line of one
)

type line struct {
	text  string // with its line break
	start int
	role  role
	// These describe a heading.
	level, span int
	title       string
}

type outline []line

func newOutline(source string) outline {
	var lines outline
	start := 0
	for text := range strings.Lines(source) {
		lines = append(lines, line{text: text, start: start})
		start += len(text)
	}
	return lines
}

// at returns the index of the line that holds a byte.
func (o outline) at(offset int) int {
	return sort.Search(len(o), func(i int) bool { return o[i].start > offset }) - 1
}

func (o outline) assignRoles(source string) {
	blocks := parser.NewParser(parser.WithBlockParsers(parser.DefaultBlockParsers()...))
	o.visit(blocks.Parse(text.NewReader([]byte(source))), source)
}

func (o outline) visit(node ast.Node, source string) {
	switch n := node.(type) {
	case *ast.Blockquote:
		o.quote(n)
		return
	case *ast.FencedCodeBlock:
		o.fence(n)
	case *ast.HTMLBlock:
		if n.HTMLBlockType == ast.HTMLBlockType2 {
			o.mark(n, comment)
			if n.HasClosure() {
				o[o.at(n.ClosureLine.Start)].role = comment
			}
		}
	case *ast.Heading:
		o.heading(n, source)
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		o.visit(child, source)
	}
}

// mark gives a role to a block's lines, and returns the index of the line after them.
func (o outline) mark(node ast.Node, r role) int {
	last := -1
	for i := range node.Lines().Len() {
		last = o.at(node.Lines().At(i).Start)
		o[last].role = r
	}
	return last + 1
}

// quote marks only the lines that carry the quote's sign, so a table that merely follows a quote still counts.
func (o outline) quote(node ast.Node) {
	if node.Type() == ast.TypeInline {
		return
	}
	for i := range node.Lines().Len() {
		start := node.Lines().At(i).Start
		if l := &o[o.at(start)]; strings.Contains(l.text[:min(start-l.start, len(l.text))], ">") {
			l.role = commentary
		}
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		o.quote(child)
	}
}

func (o outline) fence(node ast.Node) {
	next := o.mark(node, commentary)
	if next == 0 {
		return
	}
	if next == len(o) || !isFence(o[next].text) {
		o.mark(node, unclosed)
	}
}

func isFence(text string) bool {
	text = strings.TrimSpace(text)
	return strings.HasPrefix(text, "```") || strings.HasPrefix(text, "~~~")
}

func (o outline) heading(n *ast.Heading, source string) {
	count := n.Lines().Len()
	if count == 0 {
		return
	}
	first := n.Lines().At(0)
	at := o.at(first.Start)
	l := &o[at]
	span := 1
	if !strings.Contains(source[l.start:first.Start], "#") {
		span = count + 1
		for _, part := range o[at : at+count] {
			if strings.Contains(part.text, "|") || isDelimiter(part.text) {
				return // a rule directly under a table
			}
		}
	}
	l.role, l.level, l.span = heading, n.Level, span
	l.title = source[first.Start:n.Lines().At(count-1).Stop]
}
