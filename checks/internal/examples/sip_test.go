package examples

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// loadSIP reads the example after edits that are given as pairs of old and new.
func loadSIP(t *testing.T, edits ...string) *model.Spec {
	text, err := os.ReadFile("../../../examples/sip/invite.md")
	require.NoError(t, err)
	edited := strings.NewReplacer(edits...).Replace(string(text))
	spec, diagnostics := load.FS(fstest.MapFS{"invite.md": {Data: []byte(edited)}}, "invite.md")
	require.Empty(t, diagnostics.String())
	return spec
}

func TestSIP(t *testing.T) {
	report, err := prove.Specs(t.Context(), []*model.Spec{loadSIP(t)}, prove.Options{})
	require.NoError(t, err)
	require.Equal(t, result.Pass, report.Outcome)
	require.Empty(t, report.Warnings)
	require.Zero(t, report.Bounded.Verdicts)
	oneCall := map[string]result.Verdict{}
	for _, sys := range report.Systems {
		oneCall[sys.Name] = sys.Check("OneCall").Verdict
	}
	require.Equal(t, map[string]result.Verdict{
		"Repaired": result.Pass, "RepairedButSlow": result.Fail,
		"Original": result.Fail, "OriginalFlawless": result.Pass, "OriginalFlawlessButSlow": result.Fail,
	}, oneCall)
}
