package main

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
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

func TestEveryRunWritesTheSameCapture(t *testing.T) {
	var capture, again bytes.Buffer
	require.NoError(t, run(200, &capture, io.Discard))
	require.NoError(t, run(200, &again, io.Discard))
	require.True(t, bytes.Equal(capture.Bytes(), again.Bytes()), "two runs differ")
}
