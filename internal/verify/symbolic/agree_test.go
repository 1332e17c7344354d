package symbolic_test

import (
	"context"
	"encoding/json"
	"flag"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/symbolic"
)

// TestMain fixes the seed, except in a deep run. Rapid's flags on the command line still win.
func TestMain(m *testing.M) {
	defaults := map[string]string{"rapid.checks": "200", "rapid.seed": "1", "rapid.nofailfile": "true"}
	if testenv.Deep() {
		defaults["rapid.checks"] = "5000"
		defaults["rapid.seed"] = "0"
	}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func loadSpec(t require.TestingT, path string) *model.Spec {
	spec, diagnostics := load.Path(path)
	require.False(t, diagnostics.HasErrors(), diagnostics.String())
	return spec
}

func check(t require.TestingT, sys *model.System, options engine.Options) *result.System {
	checked, err := symbolic.System(context.Background(), sys, interp.New, options)
	require.NoError(t, err)
	return checked
}

func checkExplicitly(t require.TestingT, sys *model.System, maxStates uint64) *result.System {
	checked, err := explore.System(context.Background(), sys, interp.New, engine.Options{Workers: 1, MaxStates: maxStates})
	require.NoError(t, err)
	return checked
}

// agree requires all that does not depend on which run is shown to be the same, and a run to be shown for the same checks.
// What the symbolic search says it does not know exactly must lie on the right side.
func agree(t require.TestingT, want, got *result.System) {
	require.Equal(t, firedRows(want), firedRows(got), "the rows that fired")
	require.Equal(t, want.Oversized, got.Oversized)
	expected := *want
	expected.Checks = slices.Clone(want.Checks)
	expected.Engine = model.Symbolic
	expected.Seconds = got.Seconds
	if got.DepthAtLeast {
		require.LessOrEqual(t, got.Depth, want.Depth)
		expected.Depth = got.Depth
		expected.DepthAtLeast = true
	}
	require.Len(t, got.Checks, len(want.Checks))
	for i, found := range got.Checks {
		c := &expected.Checks[i]
		require.Equal(t, c.Probes, found.Probes, c.Name)
		require.Equal(t, c.Trace == nil, found.Trace == nil, "%s has a trace", c.Name)
		if c.Trace == nil {
			continue
		}
		require.Equal(t, c.Trace.Loop == nil, found.Trace.Loop == nil, "%s has a loop", c.Name)
		switch {
		case c.Trace.Loop != nil:
		case found.MaybeNotShortest:
			require.GreaterOrEqual(t, len(found.Trace.Steps), len(c.Trace.Steps), c.Name)
			if c.Steps != nil {
				c.Steps = new(len(found.Trace.Steps))
			}
			if c.Expect == "" {
				c.Unevaluable = found.Unevaluable // it goes by which counterexample is nearer
			}
		default:
			require.Len(t, found.Trace.Steps, len(c.Trace.Steps), c.Name)
		}
		c.MaybeNotShortest = found.MaybeNotShortest
		c.Trace = found.Trace
		c.Reason = found.Reason
	}
	require.Equal(t, printed(t, &expected), printed(t, got))
}

func firedRows(checked *result.System) (rows []string) {
	for row := range checked.Fired {
		rows = append(rows, row.Pos.String())
	}
	slices.Sort(rows)
	return rows
}

func printed(t require.TestingT, checked *result.System) string {
	text, err := json.MarshalIndent(checked, "", " ")
	require.NoError(t, err)
	return string(text)
}

// The explicit search is held to the known answers, so to agree with it is to give them.
func TestKnownAnswers(t *testing.T) {
	named, _ := filepath.Glob("../../../checks/testdata/known-answers/*.md")
	generated, _ := filepath.Glob("../../../checks/testdata/known-answers/*/*.md")
	require.NotEmpty(t, named)
	require.NotEmpty(t, generated)
	for _, path := range append(named, generated...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			for _, sys := range loadSpec(t, path).Systems {
				want := checkExplicitly(t, sys, 0)
				got := check(t, sys, engine.Options{})
				agree(t, want, got)
				for _, c := range got.Checks {
					require.False(t, c.MaybeNotShortest, c.Name)
				}
			}
		})
	}
}

func TestRandomSpecs(t *testing.T) {
	maxStates := uint64(3000)
	if testenv.Deep() {
		maxStates = 30_000
	}
	dir := t.TempDir()
	tally := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		path, err := specgen.Specs().Draw(t, "spec").Write(dir)
		require.NoError(t, err)
		for _, sys := range loadSpec(t, path).Systems {
			if rapid.Bool().Draw(t, "harden") {
				specgen.Harden(sys)
			}
			want := checkExplicitly(t, sys, maxStates)
			if !want.Complete {
				continue
			}
			agree(t, want, check(t, sys, engine.Options{}))
			symbolic.AsIfHuge(func() {
				got := check(t, sys, engine.Options{})
				agree(t, want, got)
				count(tally, sys, got)
			})
			if limit := want.States / 2; limit > 0 {
				short := check(t, sys, engine.Options{MaxStates: limit})
				require.Equal(t, result.MaxStates, short.Stopped)
				require.NotEqual(t, result.Pass, short.Outcome())
				for i, c := range short.Checks {
					require.Contains(t, []result.Verdict{result.Unknown, want.Checks[i].Verdict}, c.Verdict, "%s, cut short", c.Name)
				}
			}
		}
	})
	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Log(tally[outcome], outcome)
	}
	// A generator that stopped reaching these would leave the test passing, and empty.
	for _, outcome := range []string{"leads to pass", "leads to fail", "always reachable pass", "always reachable fail", "cycle", "retraced"} {
		require.True(t, t.Failed() || tally[outcome] > 0, "no case of %s", outcome)
	}
}

func count(tally map[string]int, sys *model.System, checked *result.System) {
	kinds := map[model.ClaimKind]string{model.LeadsTo: "leads to", model.AlwaysReachable: "always reachable"}
	tally["systems"]++
	for _, p := range sys.Properties {
		c := checked.Check(p.Name)
		if kind, live := kinds[p.Kind]; live {
			tally[kind+" "+string(c.Verdict)]++
		}
		if c.Trace != nil && c.Trace.Loop != nil && *c.Trace.Loop < len(c.Trace.Steps) {
			tally["cycle"]++
		}
		if c.MaybeNotShortest {
			tally["retraced"]++
		}
	}
}
