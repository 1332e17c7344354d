package native_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/testkit/call"
	"github.com/sigtab/sigtab/internal/testkit/counters"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// BenchmarkExplorers searches through the interpreter and through generated Go in turn, so that a busy moment falls on both.
func BenchmarkExplorers(b *testing.B) {
	machines := []native.Machine{native.Of[call.Caller](), native.Of[call.Transit](), native.Of[call.Callee](), native.Of[counters.Counters]()}
	for _, path := range []string{"../../testdata/bench/chain-4.md", "../../../internal/testkit/counters/counters.md"} {
		spec, diagnostics := source.Load(source.Disk, path, nil)
		require.NotNil(b, spec, diagnostics.String())
		sys := spec.Systems[0]
		generated, err := native.Supplier(sys, machines)
		require.NoError(b, err)

		b.Run(spec.Name, func(b *testing.B) {
			var seconds [2]float64
			var states [2]uint64
			for b.Loop() {
				for i, supplier := range []step.Supplier{interp.New, generated} {
					checked, err := explore.System(b.Context(), sys, supplier, explore.Options{})
					require.NoError(b, err)
					require.True(b, checked.Complete)
					seconds[i] += checked.Seconds
					states[i] = checked.States
				}
				require.Equal(b, states[0], states[1])
			}
			b.ReportMetric(seconds[1]/seconds[0], "generated/interpreter")
		})
	}
}
