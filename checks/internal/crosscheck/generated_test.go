package crosscheck

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

var (
	firstSeed    = flag.Int("generated.seed", 0, "the first of the specs to generate Go from")
	packageCount = flag.Int("generated.specs", 0, "how many specs to generate Go from (default 12, or 400 in a deep run)")
)

// scratchModule is below the path of checks, so that it may import the internal packages there.
const scratchModule = "github.com/sigtab/sigtab/checks/scratch"

// TestGeneratedGoAgreesWithInterpreter builds all its specs into one program, since linking takes longest.
// The specs are those of specgen.Specs().Example(seed).
func TestGeneratedGoAgreesWithInterpreter(t *testing.T) {
	count := *packageCount
	if count == 0 && testenv.Deep() {
		count = 400
	} else if count == 0 {
		count = 12
	}
	dir := t.TempDir()
	root, err := filepath.Abs("../../..")
	require.NoError(t, err)
	write(t, dir, "go.mod", "module "+scratchModule+"\n\ngo 1.26.0\n")
	write(t, dir, "go.work", fmt.Sprintf("go 1.26.0\n\nuse (\n.\n%q\n)\n", root))
	runner, err := os.ReadFile("testdata/runner/main.go")
	require.NoError(t, err)
	write(t, dir, "main.go", string(runner))

	var imports, calls, paths []string
	for i := range count {
		name := fmt.Sprint("seed", *firstSeed+i)
		require.NoError(t, os.Mkdir(filepath.Join(dir, name), 0o700))
		path, err := specgen.Specs().Example(*firstSeed + i).Write(filepath.Join(dir, name))
		require.NoError(t, err)
		paths = append(paths, path)
		imports = append(imports, fmt.Sprintf("%q", scratchModule+"/"+name))
		calls = append(calls, fmt.Sprintf("check(%q, %d, %s.AllMachines)", path, stateLimit(), name))
	}
	runGo(t, dir, append([]string{"run", "github.com/sigtab/sigtab/gen/internal/whole"}, paths...)...)
	for _, path := range paths {
		exportMachines(t, filepath.Dir(path))
	}
	write(t, dir, "specs.go", "package main\n\nimport (\n"+strings.Join(imports, "\n")+"\n)\n\nfunc main() {\n"+strings.Join(calls, "\n")+"\n}\n")

	answers := json.NewDecoder(bytes.NewReader(runGo(t, dir, "run", ".")))
	for _, path := range paths {
		for _, system := range loadSpec(t, path).Systems {
			var got result.System
			require.NoError(t, answers.Decode(&got))
			want := explored(t, system, explore.Options{MaxStates: uint64(stateLimit())})
			if !assert.Equal(t, printed(t, unworded(want)), printed(t, unworded(&got)), path) {
				text, _ := os.ReadFile(path)
				t.Fatal(string(text))
			}
		}
	}
	if testenv.Deep() {
		runGo(t, dir, "vet", "./...")
	}
}

var machineEntry = regexp.MustCompile(`\.Generated(\[.+\]\(\),)`)

// exportMachines turns a package's generated tests into plain files, and has the package list its machines.
func exportMachines(t *testing.T, dir string) {
	name := filepath.Base(dir)
	files, err := filepath.Glob(filepath.Join(dir, "*_test.go"))
	require.NoError(t, err)
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		require.NoError(t, os.Remove(file))
		if entries := machineEntry.FindAllSubmatch(text, -1); entries != nil {
			text = fmt.Appendf(nil, "package %s\n\nimport compiled %q\n\nvar AllMachines = []compiled.Machine{\n", name, "github.com/sigtab/sigtab/checks/internal/native")
			for _, entry := range entries {
				text = fmt.Appendf(text, "compiled.Of%s\n", entry[1])
			}
			text = append(text, "}\n"...)
		}
		write(t, dir, strings.Replace(filepath.Base(file), "_test.go", "_check.go", 1), string(text))
	}
}

// unworded drops the times, and the sentences about faults, which generated code words in its own way.
func unworded(s *result.System) *result.System {
	s.Seconds = 0
	for i := range s.Checks {
		check := &s.Checks[i]
		if check.Trace == nil || len(check.Trace.Steps) == 0 {
			continue
		}
		for j := range check.Trace.Steps {
			if st := &check.Trace.Steps[j]; st.Fault != "" {
				check.Reason = ""
				st.Detail = ""
			}
		}
	}
	return s
}

func write(t *testing.T, dir, name, text string) {
	require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
}

func runGo(t *testing.T, dir string, args ...string) []byte {
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), args...)
	var problems bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &problems
	cmd.Env = append(os.Environ(), "GOFLAGS=", "GOWORK="+filepath.Join(dir, "go.work"))
	out, err := cmd.Output()
	require.NoError(t, err, problems.String())
	return out
}
