package fsm_test

import (
	"bytes"
	"errors"
	"flag"
	"log/slog"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
)

var update = flag.Bool("update", false, "rewrite the expected trace and log")

func requireGolden(t *testing.T, path string, got *bytes.Buffer) {
	t.Helper()
	if *update {
		require.NoError(t, os.WriteFile(path, got.Bytes(), 0o666))
	}
	want, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, string(want), got.String())
}

// awkwardSetup has every kind of value, and octets that JSON cannot hold as they are.
func awkwardSetup() *line.Setup {
	route := line.Route{Hops: -3}
	route.Via[line.SideFar] = fsm.Some(line.Digits(""))
	return &line.Setup{Number: "1\"\\%\x00\xffé", Class: line.ClassUrgent, Route: fsm.Some(route)}
}

func TestTraceAndLog(t *testing.T) {
	var trace, log bytes.Buffer
	timeless := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	r := newRig(t, lineConfig{Trace: &trace, Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug, ReplaceAttr: timeless}))})
	r.give(1, user, awkwardSetup())
	r.give(1, user, &line.Info{Units: 2})
	r.give(1, net, &line.Answer{})
	require.Error(t, r.Deliver(1, net, &line.Answer{}))
	require.Error(t, r.Deliver(1, net, &line.Info{Units: 9}))
	r.give(1, line.LinePortNone, &line.LineRow8{Units: 0})
	r.clock.Advance(time.Minute)
	var snapshot bytes.Buffer
	require.NoError(t, r.Snapshot(&snapshot))
	r.give(1, user, &line.Clear{})
	require.NoError(t, r.Restore(&snapshot))
	r.Remove(1)

	requireGolden(t, "testdata/trace-1.jsonl", &trace)
	requireGolden(t, "testdata/log.txt", &log)
}

type failingWriter struct{ writes int }

func (w *failingWriter) Write([]byte) (int, error) {
	w.writes++
	return 0, errors.New("the disk is full")
}

func TestTraceEndsAtItsFirstError(t *testing.T) {
	writer := &failingWriter{}
	r := newRig(t, lineConfig{Trace: writer})
	r.give(1, user, &line.Setup{Number: "1"})
	r.give(1, user, &line.Clear{})
	r.expect("1 net.Setup{1}", "1 net.Clear")
	require.Equal(t, 1, writer.writes)
	require.Len(t, r.faults, 1)
	require.ErrorContains(t, r.faults[0], "the trace ends here: the disk is full")
}
