package mutate

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// TestLongShortCutsChangeNoVerdict holds Try to a full search of every mutant.
func TestLongShortCutsChangeNoVerdict(t *testing.T) {
	testenv.Long(t)
	spec, diagnostics := load.Path("../../../checks/testdata/known-answers/call.md")
	require.NotNil(t, spec, "%s", diagnostics)
	mutants := Mutants(spec)
	results, err := Try(t.Context(), spec, mutants, Options{})
	require.NoError(t, err)
	seen := map[Status]bool{}
	for i, m := range mutants {
		// A few mutants that fail early go on to fill the queues in millions of ways.
		full, err := explore.System(t.Context(), spec.Systems[0], m.edit.apply(m.machine).supply, explore.Options{MaxStates: claimStates})
		require.NoError(t, err)
		require.True(t, full.Complete || full.Outcome() == result.Fail, m.ID)
		require.Equal(t, full.Outcome() == result.Fail, results[i].Status == Killed, m.ID)
		claimFails := slices.ContainsFunc(spec.Systems[0].Properties, func(p *model.Property) bool {
			return p.Kind != model.Reachable && !p.ExpectFail && full.Check(p.Name).Verdict == result.Fail
		})
		require.False(t, claimFails && results[i].Kill == ByBuiltin, m.ID)
		for _, killer := range results[i].KilledBy {
			require.Equal(t, result.Fail, full.Check(killer.Name).Verdict, m.ID)
		}
		if seen[results[i].Status] = true; results[i].Status == Indistinct {
			require.EqualValues(t, 1005, full.States, m.ID)
		}
	}
	require.Equal(t, map[Status]bool{Killed: true, Survived: true, Indistinct: true}, seen)
}

// TestWorkersChangeNoVerdict is small enough to show Try to the race detector.
func TestWorkersChangeNoVerdict(t *testing.T) {
	spec, diagnostics := load.Path("../../../checks/internal/released/testdata/stored/call.md")
	require.NotNil(t, spec, "%s", diagnostics)
	try := func(workers int) []Result {
		results, err := Try(t.Context(), spec, Mutants(spec), Options{Search: explore.Options{Workers: workers}, Thorough: true})
		require.NoError(t, err)
		return results
	}
	alone := try(1)
	require.True(t, slices.ContainsFunc(alone, func(r Result) bool { return r.Status == Killed }))
	require.Equal(t, alone, try(4))
}

// TestMutantsOfAnySpec sees that each mutant is a real edit that can be run, and leaves the original alone.
func TestMutantsOfAnySpec(t *testing.T) {
	options := explore.Options{Workers: 1, MaxStates: 200, VerdictsOnly: true}
	tried := 0
	for seed := range 8 {
		path, err := specgen.Specs().Example(seed).Write(t.TempDir())
		require.NoError(t, err)
		spec, diagnostics := load.Path(path)
		require.NotNil(t, spec, "%s", diagnostics)
		sys := spec.Systems[0]
		before, err := explore.System(t.Context(), sys, interp.New, options)
		require.NoError(t, err)
		ids := map[string]bool{}
		for _, m := range Mutants(spec) {
			require.False(t, ids[m.ID], "%s is there twice", m.ID)
			ids[m.ID] = true
			ed := m.edit.apply(m.machine)
			require.True(t, slices.ContainsFunc(m.machine.Rows, ed.reaches) || len(ed.conditions)+len(ed.procedures) > 0, m.ID)
			_, err := explore.System(t.Context(), sys, ed.supply, options)
			require.NoError(t, err, m.ID)
			tried++
		}
		after, err := explore.System(t.Context(), sys, interp.New, options)
		require.NoError(t, err)
		require.Equal(t, before.Transitions, after.Transitions)
	}
	require.Greater(t, tried, 100)
}

func TestEnvironmentsAreNotMutated(t *testing.T) {
	spec, diagnostics := load.Embedded("mcid")
	require.NotNil(t, spec, "%s", diagnostics)
	require.True(t, slices.ContainsFunc(spec.Machines, func(m *model.Machine) bool { return m.Role == model.Environment }))
	for _, m := range Mutants(spec) {
		require.Equal(t, model.Product, m.machine.Role, m.ID)
	}
}
