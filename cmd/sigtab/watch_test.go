//go:build unix

package main

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

func TestWatch(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	data, err := os.ReadFile("../../internal/cli/starter.md")
	require.NoError(t, err)
	right := string(data)
	wrong := strings.Replace(right, "stop T8; through := false", "through := false", 1)
	path := filepath.Join(t.TempDir(), "call.md")
	save := func(text string) {
		require.NoError(t, os.WriteFile(path+"~", []byte(text), 0o600))
		require.NoError(t, os.Rename(path+"~", path))
	}
	save(right)
	cmd := exec.CommandContext(ctx, "sigtab", "check", "--watch", path)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	cmd.Stderr = cmd.Stdout
	require.NoError(t, cmd.Start())
	lines := bufio.NewScanner(out)
	until := func(last string) (text string) {
		for !strings.Contains(text, last) {
			require.True(t, lines.Scan(), "no %q after\n%s", last, text)
			text += lines.Text() + "\n"
		}
		return text
	}

	assert.Contains(t, until("PASS: "), "1 of 1 system searched")
	save(wrong)
	assert.Contains(t, until("FAIL: "), "call.md:52]")
	save("A new first line.\n\n" + wrong)
	moved := until("FAIL: ")
	assert.Contains(t, moved, "0 of 1 system searched")
	assert.Contains(t, moved, "call.md:54]")
	save(strings.Replace(right, "stop T8", "stop T9", 1))
	until("T9")
	save(right)
	assert.Contains(t, until("PASS: "), "0 of 1 system searched")
	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	assert.NoError(t, cmd.Wait())
}

// TestLongOneMistakeFitsAPage drops a "stop T8" from the shipped isn. The limit only spares time.
func TestLongOneMistakeFitsAPage(t *testing.T) {
	testenv.Long(t)
	dir := filepath.Join(t.TempDir(), "isn")
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../spec/isn")))
	path := filepath.Join(dir, "incoming.md")
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	at := strings.LastIndex(string(data), "stop T8; ")
	require.Positive(t, at)
	require.NoError(t, os.WriteFile(path, append(data[:at:at], data[at+len("stop T8; "):]...), 0o600))

	cmd := exec.CommandContext(t.Context(), "sigtab", "check", "--max-states", "20000", dir)
	cmd.Env = append(os.Environ(), "COLUMNS=")
	output, _ := cmd.Output()
	require.Equal(t, 1, cmd.ProcessState.ExitCode())
	assert.LessOrEqual(t, strings.Count(string(output), "\n"), 120, "%s", output)
	assert.Equal(t, 1, strings.Count(string(output), "End: "))
}
