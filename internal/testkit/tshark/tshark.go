// Package tshark lets tests ask Wireshark what it sees in a capture.
package tshark

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/traffic/capture"
)

// Fields holds a frame's values by field name. Repeats are joined by commas, numbers are decimal, truth is 1 or 0,
// octets are hexadecimal, and an absent field is empty.
type Fields map[string]string

// Case is a message, and what Wireshark must find in it.
type Case struct {
	Message capture.Message
	Want    Fields
}

// Judge fails the test unless every case has its values, and nothing malformed. The options are tshark's.
func Judge(t testing.TB, cases []Case, options ...string) {
	t.Helper()
	var file bytes.Buffer
	names := Fields{}
	w := capture.NewWriter(&file, cases[0].Message.Protocol)
	for _, c := range cases {
		require.NoError(t, w.Write(c.Message))
		maps.Copy(names, c.Want)
	}
	require.NoError(t, w.Flush())
	path := filepath.Join(t.TempDir(), "cases.pcap")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))

	frames := Read(t, path, slices.Sorted(maps.Keys(names)), options...)
	require.Len(t, frames, len(cases))
	for i, c := range cases {
		for _, name := range slices.Sorted(maps.Keys(c.Want)) {
			require.Equal(t, c.Want[name], frames[i][name], "%s in % x", name, c.Message.Data)
		}
	}
}

// Read returns the named fields of each frame, and fails the test if any frame is malformed or draws a warning,
// other than that Wireshark has no name for something.
func Read(t testing.TB, path string, names []string, options ...string) []Fields {
	t.Helper()
	const severity, group, complaint = "_ws.expert.severity", "_ws.expert.group", "_ws.expert.message"
	const warning, undecoded = 0x600000, 0x05000000
	names = append(slices.Clip(names), severity, group, complaint, "_ws.malformed")
	args := append([]string{"-n", "-r", path, "-T", "fields"}, options...)
	for _, name := range names {
		args = append(args, "-e", name)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "tshark"), args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir()), &stderr
	out, err := cmd.Output()
	require.NoError(t, err, "%s", &stderr)

	var frames []Fields
	for line := range strings.Lines(string(out)) {
		frame := Fields{}
		for i, value := range strings.Split(strings.TrimSuffix(line, "\n"), "\t") {
			frame[names[i]] = plain(value)
		}
		frames = append(frames, frame)
		require.Empty(t, frame["_ws.malformed"], "frame %d: %v", len(frames), frame)
		groups := strings.Split(frame[group], ",")
		for i, level := range strings.Split(frame[severity], ",") {
			if n, _ := strconv.Atoi(level); n >= warning && groups[i] != strconv.Itoa(undecoded) {
				t.Fatalf("frame %d: %s", len(frames), frame[complaint])
			}
		}
	}
	return frames
}

// plain undoes the differences in notation between fields, and between versions of Wireshark.
func plain(value string) string {
	items := strings.Split(value, ",")
	for i, item := range items {
		switch n, err := strconv.ParseUint(item, 0, 64); {
		case item == "True":
			items[i] = "1"
		case item == "False":
			items[i] = "0"
		case err == nil && strings.HasPrefix(item, "0x"):
			items[i] = strconv.FormatUint(n, 10)
		}
	}
	return strings.Join(items, ",")
}
