package main

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRedialledCallsAreServedAndNothingStaysHeld(t *testing.T) {
	var report strings.Builder
	require.NoError(t, run(2*lines, io.Discard, &report))
	_, endings, _ := strings.Cut(report.String(), "\n")
	assert.Equal(t, `    1600  answered
     400  refused with cause 17
still held: 0 calls, 0 circuits
`, endings)
}

func TestEveryRunWritesTheSameCapture(t *testing.T) {
	var capture, again bytes.Buffer
	require.NoError(t, run(200, &capture, io.Discard))
	require.NoError(t, run(200, &again, io.Discard))
	require.True(t, bytes.Equal(capture.Bytes(), again.Bytes()), "two runs differ")
}
