package load_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
)

var expectation = regexp.MustCompile(` {4}### `)

// TestDiagnostics loads specs in which "### TEXT" follows each line at fault. TEXT is part of the diagnostic as
// printed. Every diagnostic must be expected, so one mistake may not bring others with it.
func TestDiagnostics(t *testing.T) {
	paths, err := filepath.Glob("testdata/diagnostics/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txt") + ".md"
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(path)
			require.NoError(t, err)
			lines := strings.Split(string(data), "\n")
			expected := make([][]string, len(lines))
			for i, line := range lines {
				parts := expectation.Split(line, -1)
				lines[i], expected[i] = parts[0], parts[1:]
			}
			spec, diags := load.FS(fstest.MapFS{name: {Data: []byte(strings.Join(lines, "\n"))}}, name)
			assert.Equal(t, diags.HasErrors(), spec == nil)
			for i, texts := range expected {
				for _, text := range texts {
					found := slices.IndexFunc(diags, func(d diag.Diagnostic) bool { return d.Pos.Line == i+1 && strings.Contains(d.String(), text) })
					if found < 0 {
						t.Errorf("%s:%d: missing: %s", path, i+1, text)
						continue
					}
					diags = slices.Delete(diags, found, found+1)
				}
			}
			assert.Empty(t, diags.String(), "not expected")
		})
	}
}
