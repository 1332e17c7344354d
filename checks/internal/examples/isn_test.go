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

	const message, action, upgraded = "isup.message_type", "bicc.bat_ase_bat_ase_action_indicator_field", "isup.upgraded_parameter"
	messages, actions, unknownAt := map[string]bool{}, map[string]bool{}, map[string]int{}
	for _, frame := range tshark.Read(t, path, []string{message, action, upgraded, "mtp3.opc"}) {
		messages[frame[message]], actions[frame[action]] = true, true
		if frame[upgraded] != "" {
			unknownAt[frame["mtp3.opc"]]++
		}
	}
	// IAM, COT, ACM, ANM, REL, RLC, CCR, CFN, IDR, IRS and APM.
	assert.ElementsMatch(t, strings.Fields("1 5 6 9 12 16 17 47 54 55 65"), slices.Collect(maps.Keys(messages)))
	assert.ElementsMatch(t, []string{"", "1", "2", "3", "4", "8"}, slices.Collect(maps.Keys(actions)))
	assert.Less(t, unknownAt["1"], unknownAt["1000"], "a type A node discards the unknown parameter")
	assert.Positive(t, unknownAt["2"], "type B nodes pass it on")
}
