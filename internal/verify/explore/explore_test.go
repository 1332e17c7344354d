package explore_test

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

func parse(t *testing.T, markdown string) *model.Spec {
	t.Helper()
	spec, diagnostics := load.FS(fstest.MapFS{"t.md": {Data: []byte(markdown)}}, "t.md")
	require.NotNil(t, spec, "%s", diagnostics)
	return spec
}

// counters has n instances that each count round from 0 to top.
func counters(t *testing.T, n, top int, claims ...string) *model.Spec {
	var text strings.Builder
	fmt.Fprintf(&text, `
## Machine Counter

| Variable | Type | Initial |
|-|-|-|
| n | 0..%d | 0 |

| State | Rest |
|-|-|
| Run | |

| State | Input | Actions |
|-|-|-|
| Run | none | n := (n + 1) mod %d |

## System S

| Instance | Machine |
|-|-|
`, top, top+1)
	for i := range n {
		fmt.Fprintf(&text, "| c%d | Counter |\n", i)
	}
	text.WriteString("\n| Property | Claim |\n|-|-|\n")
	for i, claim := range claims {
		fmt.Fprintf(&text, "| P%d | %s |\n", i, claim)
	}
	return parse(t, text.String())
}

func TestCachesChangeNothing(t *testing.T) {
	specs := 150
	if testenv.Deep() {
		specs = 3000
	}
	for seed := range specs {
		path, err := specgen.Specs().Example(seed).Write(t.TempDir())
		require.NoError(t, err)
		spec, diagnostics := load.Path(path)
		require.NotNil(t, spec, "%s", diagnostics)
		options := explore.Options{Workers: 1, MaxStates: 10000}
		plain := asJSON(t, check(t, spec, options))
		options.Workers = 3
		explore.Eagerly(func() { require.JSONEq(t, plain, asJSON(t, check(t, spec, options)), "seed %d", seed) })
	}
}

func TestStatesOfSeveralWords(t *testing.T) {
	// Each relay has 21 local states, so a state takes four words, and the layout changes again and again.
	const relays = 40
	text := `
| Signal | Fields |
|-|-|
| Token | lap: 0..19 |

## Machine Relay

| Parameter | Type |
|-|-|
| first | bool |

| Port | Receives | Sends |
|-|-|-|
| back | Token | |
| on | | Token |

| Variable | Type | Initial |
|-|-|-|
| lap | 0..19 | 0 |
| begun | bool | false |

| State | Rest |
|-|-|
| Run | yes |

| State | Input | Guard | Actions |
|-|-|-|-|
| Run | none | first and not begun | begun := true; send on.Token(lap = 0) |
| Run | back.Token | not first | lap := Token.lap; send on.Token(lap = lap) |
| Run | back.Token | first and Token.lap < 19 | send on.Token(lap = Token.lap + 1) |
| Run | back.Token | else | ignore |

## System Ring

| Property | Claim |
|-|-|
| Ends | never r39.lap = 19 |

| Instance | Machine | Parameters |
|-|-|-|
`
	links := "\n| Link | Peer | Capacity |\n|-|-|-|\n"
	for i := range relays {
		text += fmt.Sprintf("| r%d | Relay | first = %t |\n", i, i == 0)
		links += fmt.Sprintf("| r%d.on | r%d.back | 1 |\n", i, (i+1)%relays)
	}
	explore.Eagerly(func() {
		sys := check(t, parse(t, text+links), explore.Options{}).Systems[0]
		assert.EqualValues(t, 20*relays+2, sys.States)
		assert.Equal(t, 20*relays, *sys.Check("Ends").Steps)
	})
}

func TestLivenessNeedsFairnessToEachInstance(t *testing.T) {
	sys := check(t, counters(t, 3, 45, "c0.n = 1 leads to c2.n = 0", "c0.n = 1 leads to c1.n = 0 and c2.n = 0", "c0.n > 45 leads to false"), explore.Options{}).Systems[0]
	assert.EqualValues(t, 46*46*46, sys.States)
	assert.Equal(t, result.Pass, sys.Check("P0").Verdict)
	assert.Equal(t, result.Fail, sys.Check("P1").Verdict)
	assert.NotNil(t, sys.Check("P1").Trace.Loop)
	assert.True(t, sys.Check("P2").Vacuous)
}

func TestALimitIsNeverAPass(t *testing.T) {
	debug.FreeOSMemory()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for limit, run := range map[result.Limit]struct {
		ctx     context.Context
		options explore.Options
	}{
		result.MaxStates:   {t.Context(), explore.Options{MaxStates: 1000}},
		result.MaxMemory:   {t.Context(), explore.Options{MaxMemory: memory.Used() + 8<<20}},
		result.Interrupted: {cancelled, explore.Options{}},
		result.Timeout:     {late, explore.Options{}},
	} {
		spec := counters(t, 4, 255, "always c0.n >= 0", "reachable c0.n = 255 and c1.n = 255", "c0.n = 0 leads to c0.n = 1", "always reachable c0.n = 0")
		report, err := specs(run.ctx, []*model.Spec{spec}, run.options)
		require.NoError(t, err)
		assert.Equal(t, result.Unknown, report.Outcome, limit)
		assert.Equal(t, limit, report.Systems[0].Stopped)
		assert.Empty(t, report.Warnings, limit)
		for _, c := range report.Systems[0].Checks {
			assert.Equal(t, result.Unknown, c.Verdict, "%s: %s", limit, c.Name)
		}
	}
}

func TestAFailureOutlivesALimit(t *testing.T) {
	report := check(t, counters(t, 4, 255, "never c0.n = 2 and c3.n = 1"), explore.Options{MaxStates: 1000})
	assert.Equal(t, result.Fail, report.Outcome)
	assert.Len(t, report.Systems[0].Check("P0").Trace.Steps, 3)
}

func TestALimitThatIsJustEnough(t *testing.T) {
	spec := counters(t, 2, 9, "always reachable c0.n = 0")
	assert.Equal(t, result.Pass, check(t, spec, explore.Options{MaxStates: 100}).Outcome)
	assert.Equal(t, result.Unknown, check(t, spec, explore.Options{MaxStates: 99}).Outcome)
}

func TestAClaimThatCannotBeEvaluatedFails(t *testing.T) {
	for _, claim := range []string{"always 7 mod (3 - c0.n) >= 0", "reachable 7 mod (3 - c0.n) = 9", "7 mod (3 - c0.n) = 0 leads to true"} {
		failed := check(t, counters(t, 1, 5, claim), explore.Options{}).Systems[0].Check("P0")
		assert.Equal(t, result.Fail, failed.Verdict, claim)
		assert.Contains(t, failed.Reason, "cannot be evaluated", claim)
		assert.Len(t, failed.Trace.Steps, 3, claim)
	}
}

func TestATraceSurvivesRunningOutOfMemory(t *testing.T) {
	text, err := os.ReadFile(testdata + "bench/window-9.md")
	require.NoError(t, err)
	spec := parse(t, string(text)+"| Early | never tx.base = 2 |\n")
	for _, spare := range []uint64{3, 5, 8, 12} {
		debug.FreeOSMemory()
		sys := check(t, spec, explore.Options{MaxMemory: memory.Used() + spare<<20}).Systems[0]
		assert.Equal(t, result.MaxMemory, sys.Stopped)
		assert.NotNil(t, sys.Check("Early").Trace)
	}
}
