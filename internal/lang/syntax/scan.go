package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type class uint8

const (
	endOfCell class = iota
	word
	digits
	symbol
)

type token struct {
	class   class
	text    string // as written
	key     string // a word in lower case, or a symbol in its plain form
	at      int
	newLine bool // a line break precedes it
}

func (t token) end() int { return t.at + len(t.text) }

var reserved = []string{"and", "or", "not", "in", "implies", "mod", "true", "false", "any", "else"}

// pairs includes other languages' operators, so that errors can name them.
var pairs = []string{":=", "/=", "<=", ">=", "..", "==", "!=", "<>", "&&", "||"}

var typographic = map[rune]string{'≠': "/=", '≤': "<=", '≥': ">=", '≔': ":=", '×': "*", '∗': "*", '…': "..", '‥': ".."}

func startsWord(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func inWord(r rune) bool     { return startsWord(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// Words returns the runs of text that could be names.
func Words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) })
}

// IsBlank reports whether a cell is empty or holds only a dash.
func IsBlank(text string) bool {
	r, size := utf8.DecodeRuneInString(text)
	return text == "" || size == len(text) && unicode.Is(unicode.Dash, r)
}

func scan(text string) []token {
	tokens := make([]token, 0, 2+len(text)/3)
	newLine := false
	for at := 0; at < len(text); {
		rest := text[at:]
		r, size := utf8.DecodeRuneInString(rest)
		t := token{class: symbol, text: rest[:size], key: rest[:size], at: at, newLine: newLine}
		switch {
		case unicode.IsSpace(r):
			newLine = newLine || r == '\n'
			at += size
			continue
		case startsWord(r):
			t.class = word
			t.text = prefix(rest, inWord)
			t.key = strings.ToLower(t.text)
		case isDigit(r):
			t.class = digits
			t.text = prefix(rest, isDigit)
		case len(rest) > 1 && slices.Contains(pairs, rest[:2]):
			t.text = rest[:2]
			t.key = rest[:2]
		case unicode.Is(unicode.Dash, r):
			t.key = "-"
		case typographic[r] != "":
			t.key = typographic[r]
		}
		tokens = append(tokens, t)
		at = t.end()
		newLine = false
	}
	return append(tokens, token{at: len(text)})
}

func prefix(text string, belongs func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, belongs))]
}
