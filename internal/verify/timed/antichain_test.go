package timed

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGroupsHideNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var chain antichain
	var plain []*node
	highest := 0
	for i := range int64(6000) {
		// Most profiles drift along an antichain. Some reach back into it, and a few cover much of it.
		at := i
		if random.IntN(5) == 0 {
			at = random.Int64N(i + 1)
		}
		p := profile{at + random.Int64N(2), -at, random.Int64N(3) - 1}
		if i%2500 == 2499 {
			p = profile{i - 500, 0, 1}
		}
		covered := slices.ContainsFunc(plain, func(n *node) bool { return n.profile.covers(p) })
		require.Equal(t, covered, chain.covers(p, p.sketch()), i)
		if !covered {
			n := &node{profile: p}
			chain.add(n, p.sketch(), func(*node) {})
			plain = append(slices.DeleteFunc(plain, func(old *node) bool { return p.covers(old.profile) }), n)
			require.True(t, slices.Equal(plain, chain.appendNodes(nil)), i)
			highest = max(highest, len(chain.groups))
		}
	}
	require.Equal(t, 2, highest)
}
