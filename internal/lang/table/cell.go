package table

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sigtab/sigtab/internal/lang/diag"
)

// Cell is one cell of a table.
type Cell struct {
	Pos diag.Pos
	// Raw is the cell as its author wrote it.
	Raw string
	// Text is Raw without Markdown's decoration, with plain spaces, and with "\n" for each line break.
	Text string
	// Address is a spreadsheet's name for the cell, such as C7. It is empty in Markdown.
	Address string

	rewritten bool
	columns   []int32 // for each byte of Text, how many characters of Raw precede it; nil if that is the byte's index
}

// NewCell returns the cell whose first character is at pos.
func NewCell(raw string, pos diag.Pos) Cell {
	c := Cell{Pos: pos, Raw: raw, Text: raw}
	decorated := func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune("\\`<&*", r) }
	if strings.ContainsFunc(raw, decorated) || strings.TrimSpace(raw) != raw {
		c.Text, c.columns = undecorate(norm.NFC.String(raw))
	}
	return c
}

// Rewritten returns the cell with another Text, all of which stands at the cell's position.
func (c Cell) Rewritten(text string) Cell {
	c.rewritten = c.rewritten || text != c.Text
	c.Text = text
	return c
}

// At returns the position of a byte of Text. In a sheet that is the position of the cell.
func (c Cell) At(offset int) diag.Pos {
	pos := c.Pos
	switch {
	case c.Address != "" || c.rewritten:
	case len(c.columns) == 0:
		pos.Column += offset
	case offset < len(c.columns):
		pos.Column += int(c.columns[offset])
	default:
		pos.Column += int(c.columns[len(c.columns)-1]) + 1
	}
	return pos
}

// Line returns Text on one line.
func (c Cell) Line() string { return strings.Join(strings.Fields(c.Text), " ") }

func undecorate(raw string) (string, []int32) {
	var text []byte
	var columns []int32
	var column int32
	bold := strings.Count(raw, "**")%2 == 0
	for i := 0; i < len(raw); {
		plain, size := nextPiece(raw, i, bold)
		for _, r := range plain {
			switch {
			case unicode.Is(unicode.Cf, r):
				continue
			case r != '\n' && unicode.IsSpace(r):
				r = ' '
			}
			if len(text) > 0 || !unicode.IsSpace(r) {
				text = utf8.AppendRune(text, r)
			}
		}
		for len(columns) < len(text) {
			columns = append(columns, column)
		}
		column += int32(utf8.RuneCountInString(raw[i : i+size]))
		i += size
	}
	trimmed := strings.TrimRight(string(text), " \n")
	return trimmed, columns[:len(trimmed)]
}

const (
	punctuation   = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"
	longestEntity = 10
)

// nextPiece returns what the character or mark at raw[i] stands for, and its length.
func nextPiece(raw string, i int, bold bool) (string, int) {
	rest := raw[i:]
	switch {
	case rest[0] == '\\' && len(rest) > 1 && strings.IndexByte(punctuation, rest[1]) >= 0:
		return rest[1:2], 2
	case rest[0] == '`':
		return markGap(raw[:i], rest[1:]), 1
	case bold && strings.HasPrefix(rest, "**"):
		return markGap(raw[:i], rest[2:]), 2
	case rest[0] == '<':
		for _, tag := range []string{"<br>", "<br/>", "<br />"} {
			if len(rest) >= len(tag) && strings.EqualFold(rest[:len(tag)], tag) {
				return "\n", len(tag)
			}
		}
	case rest[0] == '&':
		entity := rest[:strings.IndexByte(rest[:min(len(rest), longestEntity)], ';')+1]
		if plain := html.UnescapeString(entity); plain != entity {
			return plain, len(entity)
		}
	}
	_, size := utf8.DecodeRuneInString(rest)
	return rest[:size], size
}

// markGap is what remains of a dropped mark: a space if words would otherwise join, so that 2**3 is never 23.
func markGap(before, after string) string {
	last, _ := utf8.DecodeLastRuneInString(before)
	next, _ := utf8.DecodeRuneInString(after)
	if unicode.In(last, unicode.Letter, unicode.Digit) && unicode.In(next, unicode.Letter, unicode.Digit) {
		return " "
	}
	return ""
}
