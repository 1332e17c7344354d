package golang_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/gen/internal/golang"
)

func TestPackageName(t *testing.T) {
	for folder, want := range map[string]string{
		"call": "call", "my_call": "my_call", "My-Call.v2": "mycallv2", "3pty": "spec3pty", "type": "spectype", "main": "specmain",
		"call_test": "calltest", "documentation": "specdocumentation", "señal": "señal", "_": "spec", "/": "spec",
	} {
		require.Equal(t, want, golang.PackageName(folder), folder)
	}
}

func TestOutputDependsOnTheTablesAlone(t *testing.T) {
	want := generate(t, "testdata/names.md", "names")
	moved := filepath.Join(t.TempDir(), "names.md")
	write(t, moved, read(t, "testdata/names.md"))
	for range 5 {
		require.Equal(t, want, generate(t, moved, "names"))
	}
}

func TestUsersTextIsNeverADirective(t *testing.T) {
	for name, text := range generateWhole(t, "testdata/names.md", "names") {
		for line := range strings.Lines(string(text)) {
			require.NotRegexp(t, `^\s*//(\S|.*(\+build|go:build))`, line, name)
		}
	}
}

func joined(files golang.Files) string {
	return string(bytes.Join(slices.Collect(maps.Values(files)), nil))
}

func TestEnvironmentsAndObserversAreNotGenerated(t *testing.T) {
	ordinary := joined(generate(t, "testdata/names.md", "names"))
	whole := joined(generateWhole(t, "testdata/names.md", "names"))
	for _, declaration := range []string{"type Test struct", "type Benchmark struct", `"#2"`} {
		require.NotContains(t, ordinary, declaration)
		require.Contains(t, whole, declaration)
	}
}

func TestOnlyTestsImportTesting(t *testing.T) {
	for name, text := range generate(t, "testdata/names.md", "names") {
		require.Equal(t, strings.HasSuffix(name, "_test.go"), bytes.Contains(text, []byte(`"testing"`)), name)
	}
}

func TestGeneratedEnvironmentIsRemoved(t *testing.T) {
	dir := t.TempDir()
	environment := filepath.Join(dir, "environment_sigtab_test.go")
	require.NoError(t, generateWhole(t, "testdata/names.md", "names").Write(dir))
	require.FileExists(t, environment)
	require.NoError(t, generate(t, "testdata/names.md", "names").Write(dir))
	require.NoFileExists(t, environment)
}

func TestFailedWriteChangesNothing(t *testing.T) {
	files := generate(t, knownAnswers+"call.md", "call")
	dir := filepath.Join(t.TempDir(), "call")
	require.NoError(t, files.Write(dir))

	unwritable := generate(t, "testdata/names.md", "call")
	unwritable[strings.Repeat("z", 300)+"_sigtab.go"] = []byte("its name is too long")
	require.ErrorContains(t, unwritable.Write(dir), "cannot write "+dir)
	changes, err := files.Changes(dir)
	require.NoError(t, err)
	require.Empty(t, changes)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, len(files))

	require.Error(t, unwritable.Write(filepath.Join(dir, "new", "deeper")))
	require.NoDirExists(t, filepath.Join(dir, "new"))
}
