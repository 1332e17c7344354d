// Package spell finds the name that a misspelt one probably stands for.
package spell

import (
	"iter"
	"strings"
)

const longestName = 100

// MaxHints is the number of errors after which to stop looking for spellings, since each search tries every name.
const MaxHints = 200

// Hint returns "; did you mean NAME?" for the nearest of the names, or "" if none is near.
func Hint(word string, names iter.Seq[string]) string {
	if name := Nearest(word, names); name != "" {
		return "; did you mean " + name + "?"
	}
	return ""
}

// Nearest returns the name, other than the word itself, that is nearest to it, or "" if none is near.
func Nearest(word string, names iter.Seq[string]) string {
	if len(word) > longestName {
		return ""
	}
	folded := []rune(strings.ToLower(word))
	best, least := "", min((len(folded)+1)/3, 3)+1
	for name := range names {
		if name == word || len(name) > longestName {
			continue
		}
		if d := distance(folded, []rune(strings.ToLower(name))); d < least || d == least && name < best {
			best, least = name, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
