package spin

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/promela"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// limits are the sizes, in states, of the largest systems to compare. They are not times,
// so that every machine compares the same systems.
type limits struct{ safety, liveness uint64 }

var (
	usual = limits{safety: 100_000, liveness: 10_000}
	deep  = limits{safety: 8_000_000, liveness: 100_000}
)

func TestWholeLanguage(t *testing.T) { compareFiles(t, "testdata/*.md", deep) }

func TestDurationsAndFamilies(t *testing.T) {
	compareFiles(t, "../../../gen/internal/golang/testdata/durations.md", deep)
	compareFiles(t, "../../../gen/internal/golang/testdata/families.md", deep)
}

func TestLongKnownAnswers(t *testing.T) {
	testenv.Long(t)
	compareFiles(t, "../../../checks/testdata/known-answers/*.md", deep)
	compareFiles(t, "../../../checks/testdata/known-answers/*/*.md", deep)
}

func TestLongShipped(t *testing.T) {
	testenv.Long(t)
	for _, name := range load.EmbeddedNames() {
		spec, problems := load.Embedded(name)
		require.NotNil(t, spec, "%s", problems)
		compareSpec(t, spec, askedFor())
	}
}

func askedFor() limits {
	if testenv.Deep() {
		return deep
	}
	return usual
}

func TestLongRandomSpecs(t *testing.T) {
	testenv.Long(t)
	seeds := 30
	if testenv.Deep() {
		seeds = 600
	}
	for seed := range seeds {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			text := specgen.Specs().Example(seed)
			path, err := text.Write(t.TempDir())
			require.NoError(t, err)
			t.Cleanup(func() {
				if t.Failed() {
					t.Log(text)
				}
			})
			spec, problems := load.Path(path)
			require.NotNil(t, spec, "%s", problems)
			if seed%2 == 1 {
				for _, sys := range spec.Systems {
					specgen.Harden(sys)
				}
			}
			compareSpec(t, spec, limits{safety: 200_000, liveness: 10_000})
		})
	}
}

func compareFiles(t *testing.T, pattern string, most limits) {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		spec, problems := load.Path(path)
		require.NotNil(t, spec, "%s", problems)
		compareSpec(t, spec, most)
	}
}

func compareSpec(t *testing.T, spec *model.Spec, most limits) {
	testenv.Tool(t, "spin")
	for _, sys := range spec.Systems {
		t.Run(spec.Name+"/"+sys.Name, func(t *testing.T) {
			if sys.Timed {
				t.Skip("Promela has no time")
			}
			t.Parallel()
			compare(t, sys, most)
		})
	}
}

// compare holds the explorer's count and verdicts for one system to SPIN's.
func compare(t *testing.T, sys *model.System, most limits) {
	ours, err := explore.System(t.Context(), sys, interp.New, explore.Options{Workers: 1, MaxStates: most.safety})
	require.NoError(t, err)
	if !ours.Complete {
		_, err := promela.Render(sys)
		require.NoError(t, err)
		t.Skipf("it has more than %d states, so it was only exported; docs/spin.md has each target's limits", most.safety)
	}

	liveness := ours.States <= most.liveness && slices.ContainsFunc(sys.Properties, func(p *model.Property) bool {
		return p.Kind == model.LeadsTo && ours.Check(p.Name).Verdict != result.Unknown
	})
	pan := build(t, sys, liveness)
	safety := pan.safety(ours.States)
	require.True(t, safety.finished, "SPIN ran out of room for %d states", ours.States)
	if pan.wide && safety.violated["check__range"] {
		t.Skip("a number may have outgrown Promela's")
	}
	assert.Equal(t, safety.states, ours.States, "states")
	for name := range safety.violated {
		assert.Regexp(t, "^(check|unseen)__", name, "an assertion that stands for no check")
	}
	for i, builtin := range model.Builtins {
		assert.Equal(t, verdict(!safety.violated["check__"+pan.checks[i]]), ours.Check(string(builtin)).Verdict, builtin)
	}

	var open []string
	for i, p := range sys.Properties {
		got := ours.Check(p.Name).Verdict
		want := pan.judge(p.Kind, pan.checks[len(model.Builtins)+i], safety)
		if want == result.Unknown || got == result.Unknown && (p.Kind == model.LeadsTo || p.Kind == model.AlwaysReachable) {
			open = append(open, p.Name)
			continue
		}
		assert.Equal(t, want, got, p.Name)
	}
	t.Logf("%d states, %d claims; not compared: %v", ours.States, len(sys.Properties), open)
}

// judge returns SPIN's verdict on a claim.
func (v *verifier) judge(kind model.ClaimKind, name string, safety search) result.Verdict {
	switch {
	case safety.violated["check__"+name]:
		return result.Fail
	case kind == model.Reachable:
		return verdict(safety.violated["unseen__"+name])
	case kind == model.AlwaysReachable && !safety.violated["unseen__"+name]:
		return result.Fail
	case kind == model.AlwaysReachable, kind == model.LeadsTo && !v.liveness:
		return result.Unknown
	case kind == model.LeadsTo:
		cycles := v.leadsTo(name, safety.states)
		require.True(v.t, cycles.finished || cycles.cycle, "SPIN ran out of room for %s", name)
		return verdict(!cycles.cycle)
	}
	return result.Pass
}

func verdict(holds bool) result.Verdict {
	if holds {
		return result.Pass
	}
	return result.Fail
}
