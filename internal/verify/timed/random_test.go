package timed_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
)

func TestTicksGiveTheKnownAnswers(t *testing.T) {
	eachKnownAnswer(t, func(t *testing.T, path string, want answer) {
		if want.States > 200 && os.Getenv("SIGTAB_DEEP") == "" {
			return
		}
		ticks := searchTicks(loadSpec(t, path).Systems[0], math.MaxInt)
		require.Equal(t, asJSON(want), asJSON(ticks.answer()))
	})
}

// TestZonesAgreeWithTicks tries the specs for seeds from SIGTAB_SEED on. Every trace is replayed on the way.
func TestZonesAgreeWithTicks(t *testing.T) {
	count, limit := 100, 800
	if os.Getenv("SIGTAB_DEEP") != "" {
		count, limit = 2000, 6000
	}
	first, _ := strconv.Atoi(os.Getenv("SIGTAB_SEED"))
	dir := t.TempDir()
	seen := map[string]int{}
	for seed := first; seed < first+count; seed++ {
		spec := specgen.TimedSpecs().Example(seed)
		path, err := spec.Write(dir)
		require.NoError(t, err)
		sys := loadSpec(t, path).Systems[0]
		ticks := searchTicks(sys, limit)
		if ticks == nil {
			continue
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			checked := check(t, sys)
			for _, p := range sys.Properties {
				seen[kindOfAnswer(p, checked.Check(p.Name))]++
			}
			checked.Checks = slices.DeleteFunc(checked.Checks, func(c result.Check) bool { return c.Unevaluable })
			want := ticks.answer()
			// A claim that cannot be evaluated somewhere may still be violated sooner.
			checked.Checks = slices.DeleteFunc(checked.Checks, func(c result.Check) bool {
				return c.Verdict == result.Fail && !slices.ContainsFunc(want.Checks, func(w checkAnswer) bool { return w.Name == c.Name })
			})
			require.Equal(t, asJSON(want), asJSON(answerOf(checked)), "%s", spec)
			for _, inst := range sys.Instances {
				for _, row := range inst.Machine.Rows {
					if !row.Save && inst.Machine.Role != model.Observer {
						require.Equal(t, ticks.fired[row], checked.Fired[row], "%s\n%s", row.Pos, spec)
					}
				}
			}
		})
	}
	t.Log(seen)
	for _, kind := range []string{"within passes", "within fails", "leads to passes", "leads to stands still", "leads to loops"} {
		require.Positive(t, seen[kind], kind)
	}
}

func kindOfAnswer(p *model.Property, c *result.Check) string {
	switch {
	case p.Kind != model.LeadsTo || c.Verdict == result.Unknown || c.Unevaluable || c.Trivial != "":
		return "other"
	case p.Within != nil && c.Verdict == result.Pass:
		return "within passes"
	case p.Within != nil:
		return "within fails"
	case c.Verdict == result.Pass:
		return "leads to passes"
	case *c.Trace.Loop == len(c.Trace.Steps):
		return "leads to stands still"
	}
	return "leads to loops"
}
