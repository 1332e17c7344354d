package golang_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/gen/internal/golang"
)

const gate = `# Machine Gate

| Signal | Fields |
| --- | --- |
| Coin | value: 0..9 |
| Push | |

| Port | Receives | Sends |
| --- | --- | --- |
| slot | Coin, Push | |

| Variable | Type | Initial |
| --- | --- | --- |
| paid | 0..9 | 0 |

| State | Rest |
| --- | --- |
| Shut | yes |
| Open | yes |

| State | Input | Guard | Actions | Next |
| --- | --- | --- | --- | --- |
| Shut | slot.Coin | Coin.value >= 5 | paid := 5 | Open |
| Shut | slot.Coin | Coin.value < 5 and paid = 0 and Coin.value /= 1 | paid := 1 | |
| Open | none | | | Shut |
| * | * | | paid := 0 | |
`

func generateText(t *testing.T, tables string) golang.Files {
	path := filepath.Join(t.TempDir(), "tables.md")
	write(t, path, tables)
	files, err := golang.Model(load(t, path))
	require.NoError(t, err)
	return files
}

func TestBlankLineChangesOneLineForEachMachine(t *testing.T) {
	for _, tables := range []string{gate, read(t, "testdata/expressions.md"), read(t, knownAnswers+"call.md")} {
		before, after := generateText(t, tables), generateText(t, "\n"+tables)
		for name := range before {
			oldLines := strings.Split(string(before[name]), "\n")
			newLines := strings.Split(string(after[name]), "\n")
			require.Len(t, newLines, len(oldLines), name)
			var changed []string
			for i, line := range newLines {
				if line != oldLines[i] {
					changed = append(changed, line)
				}
			}
			require.Len(t, changed, strings.Count(string(before[name]), ") Definition()"), name)
		}
	}
}

func TestNamesOfRowsOutlastAnInsertedRow(t *testing.T) {
	names := func(tables string) []string {
		code := string(generateText(t, tables)["gate_sigtab.go"])
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`\b(shut|run[A-Z])\w+`).FindAllString(code, -1))))
	}
	before := names(gate)
	require.Contains(t, before, "shutSlotCoinIfCoinValueAtLeast5")
	require.Contains(t, before, "runAnyStateAnySignalAlways")

	// The new guard begins as one of the old ones does.
	const first = "| Shut | slot.Coin | Coin.value >= 5"
	after := names(strings.Replace(gate, first, "| Shut | slot.Coin | Coin.value < 5 and paid = 0 and Coin.value = 1 | | Open |\n"+first, 1))
	require.Subset(t, after, before)
	require.Len(t, after, len(before)+1)
	require.NotRegexp(t, `Etc\d{4}`, after, "a name was told apart by a count")
}
