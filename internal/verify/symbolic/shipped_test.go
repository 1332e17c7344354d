package symbolic_test

import (
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// TestLongShippedSystems holds the two searches to each other on the shipped systems: in a deep run on all that
// both finish, and otherwise on the smaller ones.
func TestLongShippedSystems(t *testing.T) {
	testenv.Long(t)
	maxStates := uint64(20_000)
	maxWork := uint64(30e6)
	if testenv.Deep() {
		maxStates = 50_000_000
		maxWork = 5e9
	}
	folders, err := os.ReadDir("../../../spec")
	require.NoError(t, err)
	compared := 0
	for _, folder := range folders {
		if !folder.IsDir() {
			continue
		}
		for _, sys := range loadSpec(t, filepath.Join("../../../spec", folder.Name())).Systems {
			t.Run(folder.Name()+"/"+sys.Name, func(t *testing.T) {
				if sys.Timed {
					t.Skip("timed")
				}
				want := checkExplicitly(t, sys, maxStates)
				if !want.Complete {
					t.Skip("too large for the explicit search")
				}
				affordable := true
				got := check(t, sys, engine.Options{Pace: func(e engine.Effort) bool {
					affordable = e.Work < maxWork
					return affordable
				}})
				if !affordable {
					t.Skip("too costly for the symbolic search")
				}
				agree(t, want, got)
				compared++
			})
		}
	}
	require.Positive(t, compared)
}

func TestCountsPast64Bits(t *testing.T) {
	checked := check(t, loadSpec(t, "../../../checks/testdata/bench/chain-30.md").Systems[0], engine.Options{})
	want, _ := new(big.Int).SetString("29211378789093666796194292640534045137487", 10)
	require.Equal(t, want, checked.ExactStates())
	require.Equal(t, result.Pass, checked.Outcome())
	require.True(t, checked.DepthAtLeast)
	require.Len(t, checked.Check("CallConnects").Trace.Steps, 95) // the IAM, the ACM and the ANM over 31 links, and two acts
}
