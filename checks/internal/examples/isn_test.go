package examples

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
)

// runCopy runs an example in a module of its own, as a user would who has copied it.
func runCopy(t *testing.T, example string, args ...string) {
	const sigtab = "github.com/sigtab/sigtab"
	root, err := filepath.Abs("../../..")
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join(root, "examples", example))))
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(root, name))
		require.NoError(t, err)
		if name == "go.mod" {
			renamed := strings.Replace(string(text), sigtab, "example.com/copy", 1)
			text = fmt.Appendf(nil, "%srequire %s v0.0.0\nreplace %[2]s => %q\n", renamed, sigtab, filepath.ToSlash(root))
		}
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), text, 0o600))
	}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), append([]string{"run", "."}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOWORK=off")
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

func TestCopyOfISNWritesACaptureThatWiresharkOpens(t *testing.T) {
	path := filepath.Join(t.TempDir(), "calls.pcap")
	runCopy(t, "isn", "-calls", "200", "-pcap", path)

	const message = "isup.message_type"
	messages := map[string]bool{}
	for _, frame := range tshark.Read(t, path, []string{message}) {
		messages[frame[message]] = true
	}
	// IAM, COT, ACM, ANM, REL, RLC and APM.
	assert.ElementsMatch(t, strings.Fields("1 5 6 9 12 16 65"), slices.Collect(maps.Keys(messages)))
}
