package symbolic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
)

func TestOrderFollowsTheLinksAndNotTheRows(t *testing.T) {
	spec, diagnostics := load.Path("../../../checks/testdata/bench/chain-30.md")
	require.False(t, diagnostics.HasErrors(), diagnostics.String())
	sys := spec.Systems[0]
	// The caller acts first, so it belongs at the bottom.
	want := slices.Clone(sys.Instances)
	slices.Reverse(want)

	random := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		shuffle(random, sys.Instances)
		shuffle(random, sys.Links)
		require.Equal(t, names(want), names(orders(sys)[0]))
	}
}

func shuffle[T any](random *rand.Rand, items []T) {
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
}

func names(instances []*model.Instance) (all []string) {
	for _, inst := range instances {
		all = append(all, inst.Name)
	}
	return all
}
