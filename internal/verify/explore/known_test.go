package explore_test

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

const testdata = "../../../checks/testdata/"

// answer is the part of a report that the known answers fix.
type answer struct {
	Systems []struct {
		Name     string
		States   uint64
		Complete bool
		Checks   []struct {
			Name, Verdict string
			Steps         *int
		}
	}
}

func check(t *testing.T, spec *model.Spec, options explore.Options) *result.Report {
	t.Helper()
	report, err := specs(t.Context(), []*model.Spec{spec}, options)
	require.NoError(t, err)
	for _, sys := range report.Systems {
		sys.Seconds = 0
	}
	return report
}

func asJSON(t *testing.T, v any) string {
	t.Helper()
	text, err := json.Marshal(v)
	require.NoError(t, err)
	return string(text)
}

func TestKnownAnswers(t *testing.T) {
	named, _ := filepath.Glob(testdata + "known-answers/*.md")
	generated, _ := filepath.Glob(testdata + "known-answers/*/*.md")
	require.NotEmpty(t, named)
	require.NotEmpty(t, generated)
	for _, path := range append(named, generated...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			spec, diagnostics := load.Path(path)
			require.NotNil(t, spec, "%s", diagnostics)
			known, err := os.ReadFile(strings.TrimSuffix(path, "md") + "json")
			require.NoError(t, err)
			alone := asJSON(t, check(t, spec, explore.Options{Workers: 1}))

			var want, got answer
			require.NoError(t, json.Unmarshal(known, &want))
			require.NoError(t, json.Unmarshal([]byte(alone), &got))
			require.JSONEq(t, asJSON(t, want), asJSON(t, got))
			explore.Eagerly(func() {
				require.JSONEq(t, alone, asJSON(t, check(t, spec, explore.Options{Workers: 5})), "the workers or their caches show")
			})
		})
	}
}

// specs checks every system with the explicit search, whichever engine would be picked for it.
func specs(ctx context.Context, all []*model.Spec, options explore.Options) (*result.Report, error) {
	var systems []*result.System
	for _, spec := range all {
		for _, sys := range spec.Systems {
			checked, err := explore.System(ctx, sys, interp.New, options)
			if err != nil {
				return nil, err
			}
			systems = append(systems, checked)
		}
	}
	return result.NewReport(all, systems), nil
}
