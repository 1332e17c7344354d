package scenario_test

import (
	"bytes"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	sigload "github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// slowLink steps a timed system, after edits to its text that are given as pairs of old and new.
func slowLink(t *testing.T, edits ...string) *sim.Sim {
	text, err := os.ReadFile("../../../checks/testdata/timed/invite-slow-link.md")
	require.NoError(t, err)
	edited := strings.NewReplacer(edits...).Replace(string(text))
	spec, diagnostics := sigload.FS(fstest.MapFS{"call.md": {Data: []byte(edited)}}, "call.md")
	require.NotNil(t, spec, "%s", diagnostics)
	return sim.New(spec.Systems[0], interp.New)
}

func TestSavedRunsKeepTheirTimes(t *testing.T) {
	simulator := slowLink(t)
	checked, err := prove.System(t.Context(), simulator.System, interp.New, prove.Options{})
	require.NoError(t, err)
	saved := map[string]*scenario.Scenario{}
	for _, name := range []string{"OneCall", "EndsSooner"} {
		trace := checked.Check(name).Trace
		saved[name], err = scenario.Read(name, bytes.NewReader(scenario.Record(simulator.System, trace.Run).Marshal()))
		require.NoError(t, err)
		run, err := saved[name].Replay(t.Context(), simulator)
		require.NoError(t, err)
		again := result.Describe(simulator, run)
		require.Equal(t, trace.Steps, again.Steps)
		require.Equal(t, trace.Until, again.Until)
		require.Equal(t, name, scenario.Breaches(simulator, run)[0].Check)
	}

	_, err = saved["OneCall"].Replay(t.Context(), slowLink(t, "| Linger | 16s ", "| Linger | 17s "))
	require.ErrorContains(t, err, "saved: at 16s server times out on Linger")
	_, err = saved["EndsSooner"].Replay(t.Context(), slowLink(t, "| GiveUp | 16s ", "| GiveUp | 15s "))
	require.ErrorContains(t, err, "time cannot pass to 16s, since a step is due by 15s")

	// A run carries over to the system without its clock, and one that has no times gets the earliest.
	_, err = saved["OneCall"].Replay(t.Context(), slowLink(t, "| timed ", "| anytime ", " within 16s", "", " within 15s", ""))
	require.NoError(t, err)
	for i := range saved["OneCall"].Steps {
		saved["OneCall"].Steps[i].At = ""
	}
	run, err := saved["OneCall"].Replay(t.Context(), simulator)
	require.NoError(t, err)
	require.Equal(t, "16s", run.EndTime().String())

	_, err = scenario.Read("bad", strings.NewReader(`{"version": 1, "system": "Call", "until": "-1s", "steps": []}`))
	require.ErrorContains(t, err, `bad: the end of the run has the time "-1s"`)
}
