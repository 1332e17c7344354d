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
// the explicit one finishes, and otherwise on the smaller ones.
func TestLongShippedSystems(t *testing.T) {
	testenv.Long(t)
	maxStates := uint64(30_000)
	if testenv.Deep() {
		maxStates = 50_000_000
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
					return
				}
				if want := checkExplicitly(t, sys, maxStates); want.Complete {
					agree(t, want, check(t, sys, engine.Options{}))
					compared++
				}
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
