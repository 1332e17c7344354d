package msc

import (
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

var update = flag.Bool("update", false, "draw the README's chart again")

// TestReadmeChart makes the README's edit to the spec that sigtab init writes, and draws what fails.
func TestReadmeChart(t *testing.T) {
	const root, picture = "../../../", "docs/failing-edit.svg"
	read := func(path string) string {
		data, err := os.ReadFile(root + path)
		require.NoError(t, err)
		return regexp.MustCompile(` +`).ReplaceAllString(string(data), " ")
	}
	readme, starter := read("README.md"), read("internal/cli/starter.md")
	require.Contains(t, readme, "]("+picture+")")
	edit := regexp.MustCompile("```diff\n-(.*)\n\\+(.*)\n").FindStringSubmatch(readme)
	require.NotNil(t, edit, "the README shows no edit")
	require.Contains(t, starter, edit[1])

	spec, diagnostics := source.FS(fstest.MapFS{"call.md": {Data: []byte(strings.Replace(starter, edit[1], edit[2], 1))}}, "call.md")
	require.NotNil(t, spec, diagnostics.String())
	found, err := explore.System(t.Context(), spec.Systems[0], interp.New, explore.Options{})
	require.NoError(t, err)
	check := found.Check("unexpected")
	require.NotNil(t, check.Trace)
	drawn := FromTrace(check.Reason, check.Trace, func(result.Place) string { return "" }).Draw().File()

	if *update {
		require.NoError(t, os.WriteFile(root+picture, []byte(drawn), 0o600))
	}
	require.Equal(t, drawn, read(picture), "run go test ./internal/render/msc -update")
}
