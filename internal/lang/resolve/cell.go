package resolve

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// cell is a cell, with the means to report on it.
type cell struct {
	table.Cell
	header  string
	r       *resolver
	indexes []index // of its row, and of the quantifiers being written out
}

func (c cell) blank() bool { return syntax.IsBlank(c.Text) }

// describe adds to a message which cell it is about, and the start of its text.
func (c cell) describe(message string) string {
	place := c.header + " cell"
	if c.Address != "" {
		place += " " + c.Address
	}
	if c.Text == "" {
		return fmt.Sprintf("%s (%s)", message, place)
	}
	const longest = 80
	text := []rune(c.Line())
	if len(text) > longest {
		text = append(text[:longest-3], []rune("...")...)
	}
	return fmt.Sprintf("%s (%s %q)", message, place, string(text))
}

func (c cell) fail(at int, message string) { c.r.diags.Add(c.At(at), c.describe(message)) }
func (c cell) warn(at int, message string) { c.r.diags.Warn(c.At(at), c.describe(message)) }

// unknown reports a name that nothing declares, unless an earlier error may be to blame.
func (c cell) unknown(message string, name syntax.Name, known iter.Seq[string]) {
	if c.r.importFailed || c.r.suppressed[name.Text] {
		return
	}
	if len(c.r.diags) < spell.MaxHints {
		message += spell.Hint(name.Text, known)
	}
	c.fail(name.At, message)
}

// suppressUnknown keeps the words of a text that could not be read from being reported as unknown names: it may declare them.
func (r *resolver) suppressUnknown(text string) {
	for _, word := range syntax.Words(text) {
		r.suppressed[word] = true
	}
}

// parse reads a cell by a rule of the grammar. If it cannot, it reports why and returns the zero tree.
func parse[T syntax.Tree](c cell, rule func(*syntax.Parser) T) (T, bool) {
	var none T
	switch {
	case c.Text == "":
		c.fail(0, "this cell must not be empty")
		return none, false
	case len(c.Text) > table.MaxCellSize:
		c.fail(0, fmt.Sprintf("a cell may hold %d characters at most", table.MaxCellSize))
		return none, false
	}
	tree, err := syntax.Parse(c.Text, func(name string) bool { return c.r.all.record(name) != nil }, rule)
	if err != nil {
		c.fail(err.At, err.Message)
	}
	return tree, err == nil
}

// declares parses a cell that declares names. If it cannot, they are not reported as unknown elsewhere.
func declares[T syntax.Tree](c cell, rule func(*syntax.Parser) T) (T, bool) {
	tree, ok := parse(c, rule)
	if !ok {
		c.r.suppressUnknown(c.Text)
	}
	return tree, ok
}

func (c cell) is(keyword string) bool { return strings.EqualFold(c.Text, keyword) }

// choose returns the keyword that a cell holds, in lower case. A blank or wrong cell gives the first.
func (c cell) choose(keywords ...string) string {
	word := strings.ToLower(c.Text)
	if slices.Contains(keywords, word) {
		return word
	}
	if !c.blank() {
		c.fail(0, "expected "+strings.Join(keywords, " or ")+spell.Hint(word, slices.Values(keywords)))
	}
	return keywords[0]
}

// distinct returns the names' texts, and reports those that are repeated.
func distinct(c cell, names []syntax.Name) []string {
	var texts []string
	for _, name := range withoutRepeats(c, names) {
		texts = append(texts, name.Text)
	}
	return texts
}

// withoutRepeats reports the names that are repeated, and deletes them in place.
func withoutRepeats(c cell, names []syntax.Name) []syntax.Name {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name syntax.Name) bool {
		repeated := seen[name.Text]
		if repeated {
			c.fail(name.At, name.Text+" is listed twice")
		}
		seen[name.Text] = true
		return repeated
	})
}
