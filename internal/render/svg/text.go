package svg

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/text"
)

// LineHeight is the distance between lines of text.
const LineHeight = 14

const fontSize = 12

// advances holds the widths of the printable ASCII characters, in thousandths of the font size.
// Helvetica, Arial and Liberation Sans share them, and every desktop system has one of the three.
var advances = [...]uint16{
	278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
	556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
	1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
	667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
	333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
	556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
}

// Width is the width in pixels of the longest line.
func Width(lines ...string) int {
	widest := 0
	for _, line := range lines {
		sum := 0
		for _, r := range line {
			sum += advance(r)
		}
		widest = max(widest, sum)
	}
	return (widest*fontSize + 999) / 1000
}

// advance is a character's width in thousandths of the font size. Beyond ASCII it is an estimate that errs on the wide side.
func advance(r rune) int {
	const firstSymbol = 0x2000 // the alphabets lie below it
	columns := text.RuneWidth(r)
	switch {
	case r >= ' ' && r <= '~':
		return int(advances[r-' '])
	case columns == 0:
		return 0
	case columns == 1 && r < firstSymbol:
		return 700
	default:
		return 1000
	}
}

// BoldWidth is Width for the class "bold".
func BoldWidth(lines ...string) int { return Width(lines...) * 11 / 10 }

// Wrap breaks text into lines of about the given width: at line ends, at spaces and, if need be, before a bracket.
// A name is never split, so a line may come out wider.
func Wrap(s string, width int) []string {
	var lines []string
	for paragraph := range strings.Lines(s) {
		line := ""
		for _, word := range split(strings.TrimSpace(paragraph), beforeSpace) {
			parts := []string{word}
			if Width(word) > width {
				parts = split(word, beforeBracket)
			}
			for _, part := range parts {
				if line != "" && Width(line+part) > width {
					lines = append(lines, line)
					line, part = "", strings.TrimPrefix(part, " ")
				}
				line += part
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// beforeSpace keeps an equals sign with its left side.
func beforeSpace(s string, i int) bool {
	return s[i] == ' ' && !strings.HasPrefix(s[i:], " = ") && !strings.HasPrefix(s[i:], " := ")
}

func beforeBracket(s string, i int) bool {
	return s[i] == '(' && s[i-1] != ' ' && s[i-1] != '('
}

func split(s string, at func(string, int) bool) []string {
	var parts []string
	start := 0
	for i := 1; i < len(s); i++ {
		if at(s, i) {
			parts, start = append(parts, s[start:i]), i
		}
	}
	return append(parts, s[start:])
}
