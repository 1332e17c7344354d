package scenario

import (
	"context"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// fixture must open in every release. Never rewrite it.
const fixture = "testdata/version-1.run.json"

func contents(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// edited loads the test's spec with each old text replaced by the new one that follows it.
func edited(t *testing.T, edits ...string) *sim.Sim {
	text := contents(t, "testdata/line.md")
	for i := 0; i < len(edits); i += 2 {
		require.Contains(t, text, edits[i])
		text = strings.ReplaceAll(text, edits[i], edits[i+1])
	}
	spec, diagnostics := source.FS(fstest.MapFS{"line.md": {Data: []byte(text)}}, "line.md")
	require.NotNil(t, spec, diagnostics.String())
	return sim.New(spec.Systems[0], interp.New)
}

func saved(t *testing.T) *Scenario {
	s, err := ReadFile(fixture)
	require.NoError(t, err)
	return s
}

func TestVersion1ReplaysAndIsWrittenAgain(t *testing.T) {
	simulator := edited(t)
	run, err := saved(t).Replay(t.Context(), simulator)
	require.NoError(t, err)
	assert.Empty(t, Breaches(simulator, run))
	again := Record(simulator.System, run)
	again.Title = saved(t).Title
	assert.Equal(t, contents(t, fixture), string(again.Marshal()))
}

func TestRunOutlivesEditsThatKeepItsBehaviour(t *testing.T) {
	for name, edits := range map[string][]string{
		"rows move":              {"# A set-up", "\n\n\n# A set-up"},
		"fields change places":   {"digit: 0..1, withheld: bool = false", "withheld: bool = false, digit: 0..1"},
		"a field is added":       {"from: Party", "urgent: bool = false, from: Party"},
		"a variable is renamed":  {"| digit    |", "| d |", "digit := any", "d := any", "digit = digit", "digit = d"},
		"a parameter is renamed": {"patient", "retries"},
		"a state is added":       {"| Calling |      |", "| Spare | |\n| Calling | |"},
	} {
		_, err := saved(t).Replay(t.Context(), edited(t, edits...))
		assert.NoError(t, err, name)
	}
}

func TestChangedBehaviourIsFound(t *testing.T) {
	for _, c := range []struct {
		old, with string
		step      int
		says      string
	}{
		{"patient = any", "patient = false", 0, "Line cannot start with user.patient = true"},
		{"Party(digit = digit)", "Party(digit = digit, withheld = true)", 1, "from.withheld = true"},
		{"| patient | send", "| not patient | send", 2, "now:   user times out on T303, ends in Null (line.md:40)"},
		{"loss 1", "", 3, "saved: net loses line.SETUP(from.digit = 1)"},
		{"| send line.CONNECT |", "| ignore |", 4, "now:   net receives line.SETUP(from.digit = 1), ends in Ready"},
		{"stop T303", "", 5, "ends in Active with T303 running"},
		{"| Calling | line.CONNECT |", "| Null | line.CONNECT |", 5, "fails the unexpected check"},
	} {
		run, err := saved(t).Replay(t.Context(), edited(t, c.old, c.with))
		var diverged *Divergence
		require.ErrorAs(t, err, &diverged, c.old)
		assert.Equal(t, c.step, diverged.Step, c.old)
		assert.ErrorContains(t, err, c.says)
		if c.step > 0 {
			assert.Len(t, run.Steps, c.step-1)
		}
	}
}

func TestClaimsAreJudgedAlongTheRun(t *testing.T) {
	simulator := edited(t, "user in Active and active", "user in Calling and active")
	run, err := saved(t).Replay(t.Context(), simulator)
	require.NoError(t, err)
	assert.Equal(t, []Breach{{"TimerStopped", 1, "never user in Calling and active(user.T303)", false}}, Breaches(simulator, run))
}

func TestSavedFaultPassesOnceItIsMended(t *testing.T) {
	broken := edited(t)
	found, err := explore.System(t.Context(), broken.System, interp.New, explore.Options{})
	require.NoError(t, err)
	counterexample := Record(broken.System, found.Check("unexpected").Trace.Run)

	run, err := counterexample.Replay(t.Context(), broken)
	require.NoError(t, err)
	require.Len(t, Breaches(broken, run), 1)

	mended := edited(t, "| Active  | line.CONNECT |", "| Null, Active | line.CONNECT |")
	run, err = counterexample.Replay(t.Context(), mended)
	require.NoError(t, err)
	assert.Empty(t, Breaches(mended, run))
}

func TestReplayCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := saved(t).Replay(ctx, edited(t))
	assert.ErrorIs(t, err, context.Canceled)
}

func TestFilesFromWindowsAreRead(t *testing.T) {
	text := strings.ReplaceAll(contents(t, fixture), "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for _, variant := range []string{text, "\ufeff" + text, wide} {
		got, err := Read("run", strings.NewReader(variant))
		require.NoError(t, err)
		assert.Equal(t, saved(t), got)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	step := func(text string) string { return `{"version":1,"system":"S","steps":[` + text + `]}` }
	for text, want := range map[string]string{
		"":                           "run:1: not a saved run",
		"{\n\"version\": 1,\n":       "run:3: not a saved run",
		"[]":                         "run:1: not a saved run: it cannot be this array",
		"{}":                         "it has no version",
		`{"version":2,"other":[]}`:   "has version 2, and this sigtab reads version 1",
		`{"version":1,"system":"S"}`: "needs a system and a list of steps",
		step("") + step(""):          "not a saved run",
		step(`{"sned":[]}`):          `unknown field "sned"`,
		step(`null`):                 `step 1 has the kind ""`,
		step(`{"kind":"receive","instance":"a"}`): "step 1 names no signal",
		step(`{"kind":"expire","instance":"a"}`):  "step 1 names no timer",
		strings.Repeat(" ", MaxBytes+1):           "16 MiB at most",
	} {
		_, err := Read("run", strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
}
