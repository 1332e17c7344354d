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
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/checks/internal/hosted"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

var (
	firstSeed    = flag.Int("generated.seed", 0, "the first of the specs to generate Go from")
	packageCount = flag.Int("generated.specs", 0, "how many specs to generate Go from (default 12, or 400 in a deep run)")
)

// scratchModule is below the path of checks, so that it may import the internal packages there.
const scratchModule = "github.com/sigtab/sigtab/checks/scratch"

// compiledSpec is a spec whose generated package lies beside it.
type compiledSpec struct {
	path     string
	directed bool // written for this test, rather than drawn at random
}

// compiledAnswer is what testdata/runner prints for a system.
type compiledAnswer struct {
	Result  *result.System
	Hosted  []hosted.Report
	Planted map[string]string

	spec   compiledSpec
	system *model.System
}

// TestGeneratedGo builds all its specs into one program, since linking takes longest.
// The specs are those of testdata/hosted, and Example(seed) of specgen.Specs or, for an odd seed, of SavingSpecs.
// Every fourth is of TimedSpecs instead, with links that keep their order.
func TestGeneratedGo(t *testing.T) {
	dir := t.TempDir()
	answers := runCompiled(t, dir, append(directedSpecs(t, dir), randomSpecs(t, dir)...))
	t.Run("AgreesWithInterpreter", func(t *testing.T) {
		for _, a := range answers {
			search := explore.System
			if a.system.Timed {
				search = timed.System
			}
			want, err := search(t.Context(), a.system, interp.New, explore.Options{MaxStates: a.spec.stateLimit()})
			require.NoError(t, err)
			if !assert.Equal(t, printed(t, unworded(want)), printed(t, unworded(a.Result)), a.spec.path) {
				t.Fatal(a.spec)
			}
		}
	})
	t.Run("HostsDoOnlyWhatWasExplored", func(t *testing.T) { requireCovered(t, answers) })
	t.Run("PlantedFaultsShow", func(t *testing.T) {
		for _, fault := range hosted.PlantedFaults() {
			i := slices.IndexFunc(answers, func(a compiledAnswer) bool { return a.Planted[fault.Name] != "" })
			if assert.GreaterOrEqual(t, i, 0, "it goes unnoticed that %s", fault.Name) {
				headline, _, _ := strings.Cut(answers[i].Planted[fault.Name], "\n")
				t.Logf("%s: %s", fault.Name, headline)
			}
		}
	})
	if testenv.Deep() {
		runGo(t, dir, "vet", "./...")
	}
}

// requireCovered fails if a run on hosts left the proof, or if the runs missed some feature.
func requireCovered(t *testing.T, answers []compiledAnswer) {
	directed, random := hosted.Tally{}, hosted.Tally{}
	for _, a := range answers {
		total := random
		if a.spec.directed {
			total = directed
			assert.True(t, a.Result.Complete, "the search of %s was cut short", a.system.Name)
		}
		for _, report := range a.Hosted {
			if report.Failure != "" {
				t.Errorf("%s\n%s", report.Failure, a.spec)
			}
			for feature, count := range report.Tally {
				total[feature] += count
			}
		}
	}
	var missed []hosted.Feature
	t.Logf("%9s %9s", "random", "directed")
	for _, feature := range hosted.Features {
		t.Logf("%9d %9d %s", random[feature], directed[feature], feature)
		if random[feature]+directed[feature] == 0 {
			missed = append(missed, feature)
		}
	}
	assert.Empty(t, missed, "features that no run exercised")
}

// stateLimit lets a directed spec be searched to its end.
func (s compiledSpec) stateLimit() uint64 {
	if s.directed {
		return 100000
	}
	return uint64(stateLimit())
}

func (s compiledSpec) String() string {
	text, _ := os.ReadFile(s.path)
	return s.path + "\n" + string(text)
}

func directedSpecs(t *testing.T, dir string) (specs []compiledSpec) {
	files, err := filepath.Glob("testdata/hosted/*.md")
	require.NoError(t, err)
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		name := filepath.Base(file)
		folder := filepath.Join(dir, strings.TrimSuffix(name, ".md"))
		require.NoError(t, os.Mkdir(folder, 0o700))
		write(t, folder, name, string(text))
		specs = append(specs, compiledSpec{path: filepath.Join(folder, name), directed: true})
	}
	return specs
}

func randomSpecs(t *testing.T, dir string) (specs []compiledSpec) {
	count := *packageCount
	if count == 0 && testenv.Deep() {
		count = 400
	} else if count == 0 {
		count = 12
	}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		folder := filepath.Join(dir, fmt.Sprint("seed", seed))
		require.NoError(t, os.Mkdir(folder, 0o700))
		generator := specgen.Specs()
		if seed%2 == 1 {
			generator = specgen.SavingSpecs()
		}
		timedSeed := seed%4 == 2
		if timedSeed {
			generator = specgen.TimedSpecs()
		}
		spec := generator.Example(seed)
		if timedSeed {
			spec.Main = strings.NewReplacer(" reorder,", "", "| reorder |", "| |").Replace(spec.Main)
		}
		path, err := spec.Write(folder)
		require.NoError(t, err)
		specs = append(specs, compiledSpec{path: path})
	}
	return specs
}

// runCompiled makes a module of the folder that holds the specs, runs it, and returns an answer for each system.
func runCompiled(t *testing.T, dir string, specs []compiledSpec) (answers []compiledAnswer) {
	root, err := filepath.Abs("../../..")
	require.NoError(t, err)
	write(t, dir, "go.mod", "module "+scratchModule+"\n\ngo 1.26.0\n")
	write(t, dir, "go.work", fmt.Sprintf("go 1.26.0\n\nuse (\n.\n%q\n)\n", root))
	runner, err := os.ReadFile("testdata/runner/main.go")
	require.NoError(t, err)
	write(t, dir, "main.go", string(runner))

	runs := 60
	if testenv.Deep() {
		runs = 300
	}
	var imports, calls, paths []string
	for _, spec := range specs {
		name := filepath.Base(filepath.Dir(spec.path))
		paths = append(paths, spec.path)
		imports = append(imports, fmt.Sprintf("%q", scratchModule+"/"+name))
		calls = append(calls, fmt.Sprintf("check(%q, %d, %d, %t, %s.AllMachines, %[5]s.AllHosts)", spec.path, spec.stateLimit(), runs, spec.directed, name))
	}
	runGo(t, dir, append([]string{"run", "github.com/sigtab/sigtab/gen/internal/whole"}, paths...)...)
	for _, path := range paths {
		exportMachines(t, filepath.Dir(path))
	}
	write(t, dir, "specs.go", "package main\n\nimport (\n"+strings.Join(imports, "\n")+"\n)\n\nfunc main() {\n"+strings.Join(calls, "\n")+"\n}\n")

	// Each machine has a Host compiled for it, and optimising those would take longer than all the runs.
	unoptimised := "-gcflags=" + scratchModule + "/...=-N -l"
	decoder := json.NewDecoder(bytes.NewReader(runGo(t, dir, "run", unoptimised, ".")))
	for _, spec := range specs {
		for _, system := range loadSpec(t, spec.path).Systems {
			a := compiledAnswer{spec: spec, system: system}
			require.NoError(t, decoder.Decode(&a))
			answers = append(answers, a)
		}
	}
	return answers
}

var machineEntry = regexp.MustCompile(`\.Generated(\[.+\]\(\),)`)

const machineLists = `package %s

import (
	onHosts "github.com/sigtab/sigtab/checks/internal/hosted"
	compiled "github.com/sigtab/sigtab/checks/internal/native"
)

var AllMachines = []compiled.Machine{
%s}

var AllHosts = []onHosts.Machine{
%s}
`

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
			var compiled, hosts []byte
			for _, entry := range entries {
				compiled = fmt.Appendf(compiled, "compiled.Of%s\n", entry[1])
				hosts = fmt.Appendf(hosts, "onHosts.Of%s\n", entry[1])
			}
			text = fmt.Appendf(nil, machineLists, name, compiled, hosts)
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
