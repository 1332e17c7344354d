package timed_test

import (
	"context"
	"os"
	"regexp"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

func TestCorners(t *testing.T) {
	checked := map[string]*result.System{}
	for _, sys := range loadSpec(t, "testdata/corners.md").Systems {
		checked[sys.Name] = check(t, sys)
		require.Equal(t, result.Pass, checked[sys.Name].Outcome(), asJSON(answerOf(checked[sys.Name])))
	}
	require.Equal(t, "2s", checked["Zeno"].Check("Sooner").Trace.Until.String())
	overdue := checked["Overdue"].Check("Taken").Trace
	require.Less(t, *overdue.Loop, len(overdue.Steps))
	require.Positive(t, *overdue.Steps[len(overdue.Steps)-1].Time)
	require.Contains(t, checked["ShortLoop"].Check("Stops").Reason, "step 2 can repeat for ever")
	require.Empty(t, checked["QuickLink"].Bounds)
	require.Equal(t, []result.Bound{{From: "t.line", To: "sink.line", Capacity: 1}}, checked["SlowLink"].Bounds)
	require.Equal(t, checked["SlowLink"].Bounds, checked["NoRoomForCopy"].Bounds)
	require.Equal(t, []result.Bound{{From: "t.line", To: "sink.line", Capacity: 1, Overflowed: true}}, checked["Overflows"].Bounds)
	idle := checked["QuickLink"].Check("Idle")
	require.True(t, idle.Vacuous)
	require.NotEmpty(t, idle.Trivial)
}

func TestTheUnitCostsNothing(t *testing.T) {
	eachKnownAnswer(t, func(t *testing.T, path string, want answer) {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		zones := map[uint64]bool{}
		for _, unit := range []string{"ms", "h"} {
			scaled := regexp.MustCompile(`\b(\d+)s\b`).ReplaceAll(text, []byte("${1}"+unit))
			spec, diagnostics := load.FS(fstest.MapFS{"scaled.md": {Data: scaled}}, "scaled.md")
			require.NotNil(t, spec, "%s", diagnostics)
			checked := check(t, spec.Systems[0])
			require.Equal(t, asJSON(want), asJSON(answerOf(checked)))
			zones[checked.Zones] = true
		}
		require.Len(t, zones, 1)
	})
}

func TestLimitsNeverPass(t *testing.T) {
	sys := loadSpec(t, "../../../checks/testdata/bench/fischer-7.md").Systems[0]
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for limit, run := range map[result.Limit]struct {
		ctx     context.Context
		options engine.Options
	}{
		result.MaxStates:   {t.Context(), engine.Options{MaxZones: 100}},
		result.MaxMemory:   {t.Context(), engine.Options{MaxMemory: 1}},
		result.Interrupted: {ended, engine.Options{}},
	} {
		checked, err := timed.System(run.ctx, sys, interp.New, run.options)
		require.NoError(t, err)
		require.Equal(t, limit, checked.Stopped)
		require.Equal(t, result.Unknown, checked.Check("Exclusion").Verdict)
		require.Equal(t, result.Unknown, checked.Check("deadlock").Verdict)
	}

	checked, err := timed.System(t.Context(), loadSpec(t, knownAnswers+"fischer-4-short-wait.md").Systems[0], interp.New, engine.Options{FailFast: true})
	require.NoError(t, err)
	require.Equal(t, result.FirstFailure, checked.Stopped)
	require.Len(t, checked.Check("Exclusion").Trace.Steps, 6)
}
