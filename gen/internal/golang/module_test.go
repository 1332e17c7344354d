package golang_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/gen/internal/golang"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

const (
	sigtab       = "github.com/sigtab/sigtab"
	knownAnswers = "../../../checks/testdata/known-answers/"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
}

func load(t *testing.T, path string) *model.Spec {
	t.Helper()
	spec, diagnostics := source.Load(source.Disk, path, nil)
	require.NotNil(t, spec, "%s", diagnostics)
	return spec
}

func generate(t *testing.T, path, name string) golang.Files {
	t.Helper()
	files, err := golang.Package(load(t, path), name)
	require.NoError(t, err)
	return files
}

// generateWhole generates the environments and observers too.
func generateWhole(t *testing.T, path, name string) golang.Files {
	t.Helper()
	files, err := golang.Whole(load(t, path), name)
	require.NoError(t, err)
	return files
}

// newModule returns the folder of an empty module that uses this copy of sigtab, and so needs no download.
func newModule(t *testing.T, path string) string {
	t.Helper()
	root, err := filepath.Abs("../../..")
	require.NoError(t, err)
	dir := t.TempDir()
	goMod := strings.Replace(read(t, filepath.Join(root, "go.mod")), sigtab, path, 1)
	write(t, filepath.Join(dir, "go.mod"), goMod+"require "+sigtab+" v0.0.0\nreplace "+sigtab+" => \""+filepath.ToSlash(root)+"\"\n")
	write(t, filepath.Join(dir, "go.sum"), read(t, filepath.Join(root, "go.sum")))
	return dir
}

func goCommand(t *testing.T, dir string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "RAPID_SEED=1", "RAPID_NOFAILFILE=true")
	output, err := cmd.CombinedOutput()
	return string(output), err
}

const usesShippedSpecs = `
| Import |
| --- |
| isn |

## Machine Counter

| Port | Receives | Sends |
| --- | --- | --- |
| line | IAM | REL |

| State | Rest |
| --- | --- |
| Idle | yes |

| State | Input | Actions |
| --- | --- | --- |
| Idle | line.IAM | send line.REL(cause = CauseNoRoute) |

## System Quiet

| Instance | Machine | Parameters |
| --- | --- | --- |
| c | Counter | |
| node | IncomingISN | type_a = any, echo_control = false |
`

func TestExplorersInAUsersModule(t *testing.T) {
	dir := newModule(t, "example.com/product")
	write(t, filepath.Join(dir, "counter.md"), usesShippedSpecs)
	for name, path := range map[string]string{
		"sound": knownAnswers + "call.md", "faulty": knownAnswers + "fault-early-connect.md", "edited": knownAnswers + "call.md",
		"importer": filepath.Join(dir, "counter.md"),
	} {
		require.NoError(t, generate(t, path, name).Write(filepath.Join(dir, name)))
	}
	// This slip changes no verdict, so only the walk can see it.
	transit := filepath.Join(dir, "edited", "transit_sigtab.go")
	write(t, transit, strings.Replace(read(t, transit), "m.vars.Through = true", "m.vars.Through = false", 1))

	for name, want := range map[string][]string{
		"sound":    {"1005 states", "--- PASS: TestExploreChain", "--- PASS: TestWalkChain"},
		"importer": {" 2 states", "--- PASS: TestExploreQuiet", "--- PASS: TestWalkQuiet"},
		"faulty":   {"--- FAIL: TestExploreChain", "FAIL     NoPathBeforeCOT", "--- FAIL: TestWalkChain", "the claim NoPathBeforeCOT fails"},
		"edited":   {"--- PASS: TestExploreChain", "--- FAIL: TestWalkChain", "departs from the tables"},
	} {
		output, err := goCommand(t, dir, "test", "-v", "./"+name)
		require.Equal(t, name == "sound" || name == "importer", err == nil, output)
		for _, text := range want {
			require.Contains(t, output, text)
		}
		if name == "faulty" {
			require.Equal(t, 2, strings.Count(output, "draw step"), "the walk is shrunk to the shortest run:\n%s", output)
		}
	}

	linked, err := goCommand(t, dir, "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "./importer")
	require.NoError(t, err, linked)
	require.Equal(t, []string{sigtab + "/fsm", sigtab + "/models/isup", "example.com/product/importer"}, strings.Fields(linked))
}
