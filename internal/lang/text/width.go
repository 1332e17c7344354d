// Package text holds the one rule for how wide text is. Aligned tables, workbooks, charts and drawings all follow it.
package text

import (
	"unicode"

	"golang.org/x/text/width"
)

// jamoTails are the vowels and final consonants of decomposed Hangul, which are drawn within their syllable's first letter.
var jamoTails = &unicode.RangeTable{R16: []unicode.Range16{{Lo: 0x1160, Hi: 0x11ff, Stride: 1}, {Lo: 0xd7b0, Hi: 0xd7ff, Stride: 1}}}

// Width is the number of columns that s takes in a fixed-width font.
func Width(s string) int {
	total := 0
	for _, r := range s {
		total += RuneWidth(r)
	}
	return total
}

// RuneWidth is 0 for a combining mark or an invisible format character, 2 for a wide East Asian character, and otherwise 1.
func RuneWidth(r rune) int {
	if r <= unicode.MaxASCII {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, jamoTails) {
		return 0
	}
	switch width.LookupRune(r).Kind() {
	case width.EastAsianWide, width.EastAsianFullwidth:
		return 2
	default:
		return 1
	}
}
