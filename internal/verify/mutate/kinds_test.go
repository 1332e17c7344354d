package mutate

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// tryFile returns the results of the mutants whose names have the text, by name.
func tryFile(t *testing.T, name, text string, options Options) map[string]Result {
	spec, diagnostics := load.Path("testdata/" + name)
	require.NotNil(t, spec, "%s", diagnostics)
	mutants := slices.DeleteFunc(Mutants(spec), func(m Mutant) bool { return !strings.Contains(m.ID, text) })
	results, err := Try(t.Context(), spec, mutants, options)
	require.NoError(t, err)
	byID := map[string]Result{}
	for _, r := range results {
		byID[r.ID] = r
	}
	return byID
}

// A spec without claims must let these survive: they would be killed if they left a gap or an overlap.
func TestEditsKeepTheTableComplete(t *testing.T) {
	results := tryFile(t, "complete.md", "", Options{})
	for _, id := range []string{
		"[On | line.Ask | Ask.n <= 5 or Ask.n = 9] drop the alternative `Ask.n = 9`",
		"[On | line.Ask | Ask.n <= 5 or Ask.n = 9] move the boundary of `Ask.n <= 5`: take 6 for 5",
		"[On | line.Ask | Ask.n <= 5 or Ask.n = 9] move the boundary of `Ask.n <= 5`: take 5 for 6",
		"[On | line.Ask | Ask.n <= 5 or Ask.n = 9] widen `Ask.n = 9`: take 8 for 9",
		"[On | line.Ask | Ask.n <= 5 or Ask.n = 9] send line.No instead of Yes",
		"[On | line.Pick | is_red] widen `colour = red`: take green for red",
		"[On | line.Pair | Pair.a < Pair.b] move the boundary of `Pair.a < Pair.b`: put equal values on its other side",
		"[On | line.Pair | Pair.a < Pair.b] leave b out of the copy to out.Pair",
		"[On | line.Pair | Pair.b <= Pair.a] leave a out of the copy to out.Pair",
		"[On | line.Maybe | Maybe.n = 1] widen `Maybe.n = 1`: take 2 for 1",
		"[condition small] move the boundary of `k < 2`: take 2 for 1",
	} {
		require.Equal(t, Survived, results["Gate "+id].Status, id)
	}
	for id, r := range results {
		require.NotEqual(t, ByClaim, r.Kill, id)
		require.NotContains(t, id, "move the boundary of `Ask.n > 5`", "a shared boundary is moved once")
		require.NotContains(t, id, "Pair.b <= Pair.a] leave b", "a field that is written out is no copy")
	}
}

func TestTimerChangesAreBehaviour(t *testing.T) {
	results := tryFile(t, "timers.md", "", Options{})
	require.Equal(t, Survived, results["Guard [Trying | Tick] drop `start Idle`"].Status)
	require.Equal(t, Indistinct, results["Guard [Trying | GiveUp] drop `stop GiveUp`"].Status)
	restart := results["Guard [Trying | Tick] restart GiveUp"]
	require.Equal(t, ByClaim, restart.Kill)
	require.Equal(t, "GivesUp", restart.KilledBy[0].Name)
}

func TestKillsByClaimsAreToldApart(t *testing.T) {
	const id = "Counter [Up | none Count | n < 20000] "
	for _, thorough := range []bool{false, true} {
		// The first system fails a built-in check at once. The claim fails only in the other, long after one does there.
		late := tryFile(t, "late.md", id+"drop `send", Options{Thorough: thorough})
		require.Equal(t, ByClaim, late[id+"drop `send out.Tick`"].Kill)

		// Reached fails too, but only because the faulty step has no successor.
		cutOff := tryFile(t, "late.md", "Sink [Up | in.Tick] delete", Options{Thorough: thorough})
		require.Equal(t, ByBuiltin, cutOff["Sink [Up | in.Tick] delete the row"].Kill)
	}
}

func TestALimitLeavesTheClaimsUnsettled(t *testing.T) {
	spec, diagnostics := load.Path("testdata/late.md")
	require.NotNil(t, spec, "%s", diagnostics)
	mutants := Mutants(spec)
	m := mutants[slices.IndexFunc(mutants, func(m Mutant) bool { return strings.HasSuffix(m.ID, "drop `send out.Tick`") })]
	baselines, err := record(t.Context(), spec, explore.Options{})
	require.NoError(t, err)
	r, err := try(t.Context(), m, baselines, Options{Search: explore.Options{MaxStates: 100, VerdictsOnly: true}})
	require.NoError(t, err)
	require.Equal(t, Killed, r.Status)
	require.Equal(t, ByBuiltinFirst, r.Kill)
	report := NewReport([]Plan{{Mutants: 1}}, []Result{r}, Demands{MinClaimKill: 100})
	require.EqualValues(t, "unknown", report.Outcome)
}

// The mutant has far more states than the original, and fails only in the last of them.
func TestASearchThatIsPutOffIsFinished(t *testing.T) {
	results := tryFile(t, "grows.md", "drop the term `n < 2`", Options{})
	require.Len(t, results, 1)
	for _, r := range results {
		require.Equal(t, ByClaim, r.Kill)
	}
}
