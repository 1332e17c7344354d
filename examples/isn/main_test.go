package main

import (
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/tshark"
)

func TestEveryFateEndsWithNothingAllocated(t *testing.T) {
	// More calls than one exchange has circuits.
	var report strings.Builder
	require.NoError(t, run(5000, io.Discard, &report))
	first, rest, _ := strings.Cut(report.String(), "\n")
	assert.Contains(t, first, "5000 calls, at most 5000 at once")
	assert.Equal(t, `    3000  answered, released by the caller with cause 16
     250  answered, released by the far end with cause 16
     250  not answered, released by the caller with cause 16
     250  not answered, released by the caller with cause 31
     250  not answered, released by the far end with cause 17
     250  not answered, released by the far end with cause 3
     250  not answered, released by the far end with cause 31
     250  not answered, released by the far end with cause 41
     250  not answered, released by the far end with cause 47
left allocated: 0 machines, 0 call records, 0 circuits and CICs, 0 bearers
`, rest)
}

func TestWiresharkOpensTheCapture(t *testing.T) {
	var capture, again bytes.Buffer
	require.NoError(t, run(200, &capture, io.Discard))
	require.NoError(t, run(200, &again, io.Discard))
	require.True(t, bytes.Equal(capture.Bytes(), again.Bytes()), "two runs differ")
	path := filepath.Join(t.TempDir(), "calls.pcap")
	require.NoError(t, os.WriteFile(path, capture.Bytes(), 0o600))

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
