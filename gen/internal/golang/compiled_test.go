package golang_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/specgen"
)

// answer is the part of a result that the known answers fix.
type answer struct {
	Name     string
	States   uint64
	Complete bool
	Checks   []struct {
		Name, Verdict string
		Steps         *int
	}
}

// randomSpecs writes the specs for seeds from SIGTAB_SEED on.
func randomSpecs(t *testing.T) (paths []string) {
	count := 15
	if os.Getenv("SIGTAB_DEEP") != "" {
		count = 300
	}
	first, _ := strconv.Atoi(os.Getenv("SIGTAB_SEED"))
	for seed := first; seed < first+count; seed++ {
		dir := filepath.Join(t.TempDir(), fmt.Sprint("seed-", seed))
		require.NoError(t, os.Mkdir(dir, 0o777))
		path, err := specgen.Specs().Example(seed).Write(dir)
		require.NoError(t, err)
		paths = append(paths, path)
	}
	return paths
}

func glob(t *testing.T, pattern string) []string {
	pattern, err := filepath.Abs(pattern)
	require.NoError(t, err)
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return paths
}

// buildDriver generates a package for each spec, with its test files made ordinary, so that one program can hold all.
func buildDriver(t *testing.T, maxStates map[string]int, paths []string) (dir string) {
	const module = sigtab + "/checks/generated" // under this path it may import internal packages
	dir = newModule(t, module)
	var imports, entries string
	for i, path := range paths {
		name := fmt.Sprint("p", i)
		for file, text := range generateWhole(t, path, name) {
			write(t, filepath.Join(dir, name, strings.Replace(file, "_test.go", "_check.go", 1)), string(text))
		}
		write(t, filepath.Join(dir, name, "export.go"), "package "+name+"\nvar MachinesForDriver = tables.Machines\n")
		imports += fmt.Sprintf("import %q\n", module+"/"+name)
		entries += fmt.Sprintf("{%q, %s.MachinesForDriver, %d},\n", path, name, maxStates[path])
	}
	write(t, filepath.Join(dir, "driver.go"), read(t, "testdata/driver/driver.go"))
	write(t, filepath.Join(dir, "packages.go"), "package main\n"+imports+"var packages = []generated{\n"+entries+"}\n")
	return dir
}

// TestCompiledCode holds generated Go to the known answers, and to the interpreter on those, awkward and random specs.
func TestCompiledCode(t *testing.T) {
	known := slices.Concat(glob(t, knownAnswers+"*.md"), glob(t, knownAnswers+"*/*.md"), glob(t, knownAnswers+"../timed/*.md"))
	others := append(glob(t, "testdata/*.md"), randomSpecs(t)...)
	maxStates := map[string]int{}
	for _, path := range others {
		maxStates[path] = 20_000
	}
	paths := slices.Concat(others, known)
	dir := buildDriver(t, maxStates, paths)

	output, err := goCommand(t, dir, "run", "-gcflags="+sigtab+"/checks/generated/...=-N -l", ".")
	require.NoError(t, err, output)
	var reports map[string]struct {
		Generated, Interpreted json.RawMessage
		Results                []int
		Differences            []string
	}
	require.NoError(t, json.Unmarshal([]byte(output), &reports), output)
	require.Len(t, reports, len(paths))
	results := map[int]int{}
	for path, report := range reports {
		require.Empty(t, report.Differences, "%s\n%s", path, read(t, path))
		require.JSONEq(t, string(report.Interpreted), string(report.Generated), path)
		for result, count := range report.Results {
			results[result] += count
		}
	}
	for result, count := range results {
		require.Greater(t, count, 100, "too few steps ended with result %d", result)
	}
	for _, path := range known {
		var want struct{ Systems []answer }
		var got []answer
		require.NoError(t, json.Unmarshal([]byte(read(t, strings.TrimSuffix(path, "md")+"json")), &want))
		require.NoError(t, json.Unmarshal(reports[path].Generated, &got))
		require.Equal(t, want.Systems, got, path)
	}

	output, err = goCommand(t, dir, "vet", "./...")
	require.NoError(t, err, output)
}
