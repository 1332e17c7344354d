package released

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

const sigtab = "github.com/sigtab/sigtab"

// usersModule copies the test data into a module that requires this checkout, and returns a function that runs go there.
func usersModule(t *testing.T) func(args ...string) (string, error) {
	root, err := filepath.Abs("../../..")
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	goMod := strings.Replace(read(t, root+"/go.mod"), sigtab, "example.com/product", 1)
	goMod += "require " + sigtab + " v0.0.0\nreplace " + sigtab + " => \"" + filepath.ToSlash(root) + "\"\n"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte(goMod), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.sum"), []byte(read(t, root+"/go.sum")), 0o600))
	return func(args ...string) (string, error) {
		cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), args...)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "GOWORK=off", "RAPID_SEED=1", "RAPID_NOFAILFILE=true")
		output, err := cmd.CombinedOutput()
		return string(output), err
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestProgram(t *testing.T) {
	t.Parallel()
	goCommand := usersModule(t)
	// It finishes the calls in the release's snapshots, and then those in snapshots of its own.
	for _, args := range [][]string{{"run", "./program", "read", "stored"}, {"run", "./program"}} {
		output, err := goCommand(args...)
		require.NoError(t, err, output)
		assert.Regexp(t, `(?m)^ok$`, output)
	}
}

func TestGeneratedCode(t *testing.T) {
	t.Parallel()
	output, _ := usersModule(t)("test", "-vet=off", "-count=1", "-v", "./generated/...")
	assert.NotContains(t, output, "[build failed]")

	got := map[string]string{}
	for _, match := range regexp.MustCompile(`(?m)^--- (\w+): (\w+)`).FindAllStringSubmatch(output, -1) {
		got[match[2]] = match[1]
	}
	want := map[string]string{}
	for _, system := range []string{"Call", "Alone", "Values", "Queues", "Quiet", "Faults", "Long", "Borrowed"} {
		want["TestExplore"+system] = "PASS"
		want["TestWalk"+system] = "PASS"
	}
	// These systems deadlock, which must be found. Faults does so once it has dropped a signal, at a fault that it expects.
	want["TestExploreFaults"] = "FAIL"
	want["TestWalkFaults"] = "FAIL"
	want["TestExploreQueues"] = "FAIL"
	want["TestExploreQuiet"] = "FAIL"
	// Its claim ReadsAbsent cannot be evaluated, which is not the failure that it expects.
	want["TestExploreValues"] = "FAIL"
	want["TestWalkValues"] = "FAIL"
	assert.Equal(t, want, got, output)
	assert.Contains(t, output, " 40 states\n")
	assert.Regexp(t, `FAIL +deadlock`, output)
}
