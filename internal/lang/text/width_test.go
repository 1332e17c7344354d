package text

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWidth(t *testing.T) {
	for s, want := range map[string]int{
		"":                   0,
		"IAM":                3,
		"señal":              5,
		"sen\u0303al":        5,
		"1\u20dd":            1, // an enclosing mark
		"a\u200db":           2,
		"信号":                 4,
		"ＩＡＭ":                6,
		"ｱ":                  1,
		"か\u3099":            2, // a mark that is itself listed as wide
		"한":                  2,
		"\u1112\u1161\u11ab": 2, // the same syllable, decomposed
		"├─▶│●✕":             6,
	} {
		assert.Equal(t, want, Width(s), "%+q", s)
	}
}
