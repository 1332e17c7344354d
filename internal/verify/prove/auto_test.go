package prove_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// counters returns a system of machines that each count to a top and start again, regardless of the others.
func counters(t *testing.T, machines, top int, more ...string) *model.System {
	t.Helper()
	text := fmt.Sprintf(`## Machine Counter

| Variable | Type | Initial |
| --- | --- | --- |
| n | 0..%d | 0 |

| State | Rest |
| --- | --- |
| On | yes |

| State | Input | Guard | Actions | Next |
| --- | --- | --- | --- | --- |
| On | none Tick | | n := (n + 1) mod %d | - |

## System S

| Instance | Machine |
| --- | --- |
`, top, top+1)
	for i := range machines {
		text += fmt.Sprintf("| c%d | Counter |\n", i)
	}
	path := filepath.Join(t.TempDir(), "counters.md")
	require.NoError(t, os.WriteFile(path, []byte(text+"\n"+strings.Join(more, "\n")), 0o600))
	spec, diagnostics := load.Path(path)
	require.False(t, diagnostics.HasErrors(), diagnostics.String())
	return spec.Systems[0]
}

func claim(text string) string { return "| Property | Claim |\n| --- | --- |\n| P | " + text + " |\n" }

func setting(engine model.Engine) string {
	return "| Setting | Value |\n| --- | --- |\n| engine | " + string(engine) + " |\n"
}

func check(ctx context.Context, t *testing.T, sys *model.System, options prove.Options) *result.System {
	t.Helper()
	checked, err := prove.System(ctx, sys, interp.New, options)
	require.NoError(t, err)
	checked.Seconds = 0
	return checked
}

func TestTheFlagOverridesTheSetting(t *testing.T) {
	sys := counters(t, 2, 3, setting(model.Symbolic))
	require.Equal(t, model.Symbolic, check(t.Context(), t, sys, prove.Options{}).Engine)
	require.Empty(t, check(t.Context(), t, sys, prove.Options{Engine: model.Explicit}).Engine)
	require.Empty(t, check(t.Context(), t, sys, prove.Options{Engine: model.Auto}).Engine, "a small system is listed")
}

func TestAutoIsTheSameWithAnyWorkers(t *testing.T) {
	sys := counters(t, 20, 9, claim("never c0.n = 9 and c7.n = 9 and c19.n = 9"))
	alone := check(t.Context(), t, sys, prove.Options{Workers: 1})
	require.Equal(t, "100000000000000000000", alone.ExactStates().String())
	require.Equal(t, 27, *alone.Check("P").Steps)

	want, err := json.Marshal(alone)
	require.NoError(t, err)
	got, err := json.Marshal(check(t.Context(), t, sys, prove.Options{Workers: 3}))
	require.NoError(t, err)
	require.Equal(t, string(want), string(got))
	require.Contains(t, string(got), `"states":100000000000000000000,"transitions":2000000000000000000000,`)

	var read result.System
	require.NoError(t, json.Unmarshal(got, &read))
	require.Equal(t, alone.ExactStates(), read.ExactStates())
}

// One machine with many local states gains nothing from a diagram.
func TestAutoListsWhatDoesNotCompress(t *testing.T) {
	checked := check(t.Context(), t, counters(t, 1, 149_999), prove.Options{})
	require.Empty(t, checked.Engine)
	require.EqualValues(t, 150_000, checked.States)
}

func TestMaxStatesKeepsItsMeaning(t *testing.T) {
	sys := counters(t, 12, 9, claim("never c0.n = 2"))
	for _, engine := range []model.Engine{model.Auto, model.Symbolic} {
		require.True(t, check(t.Context(), t, sys, prove.Options{Engine: engine, MaxStates: 1e12}).Complete)
		for _, limit := range []uint64{1e12 - 1, 20_000} {
			checked := check(t.Context(), t, sys, prove.Options{Engine: engine, MaxStates: limit})
			require.Equal(t, result.MaxStates, checked.Stopped)
			require.Equal(t, result.Unknown, checked.Check("deadlock").Verdict)
			require.Equal(t, 2, *checked.Check("P").Steps)
		}
	}
}

func TestLimitsLeaveWhatIsKnown(t *testing.T) {
	sys := counters(t, 2, 1<<30, claim("never c0.n = 2"))
	for _, engine := range []model.Engine{model.Auto, model.Symbolic} {
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		checked := check(cancelled, t, sys, prove.Options{Engine: engine})
		require.Equal(t, result.Interrupted, checked.Stopped)
		require.Equal(t, result.Unknown, checked.Outcome())

		late, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		checked = check(late, t, sys, prove.Options{Engine: engine})
		cancel()
		require.Equal(t, result.Timeout, checked.Stopped)
		require.Equal(t, result.Unknown, checked.Check("deadlock").Verdict)

		debug.FreeOSMemory()
		checked = check(t.Context(), t, sys, prove.Options{Engine: engine, MaxMemory: memory.Used() + 16<<20})
		require.Equal(t, result.MaxMemory, checked.Stopped)
		require.Equal(t, result.Unknown, checked.Check("deadlock").Verdict)
		require.Equal(t, result.Fail, checked.Check("P").Verdict)
	}
}
