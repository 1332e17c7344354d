package timed_test

import (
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
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

const knownAnswers = "../../../checks/testdata/timed/"

// answer is the part of a result that the known answers fix.
type answer struct {
	Name     string
	States   uint64
	Complete bool
	Checks   []checkAnswer
}

type checkAnswer struct {
	Name    string
	Verdict result.Verdict
	Steps   *int
}

func answerOf(checked *result.System) answer {
	a := answer{Name: checked.Name, States: checked.States, Complete: checked.Complete}
	for _, c := range checked.Checks {
		a.Checks = append(a.Checks, checkAnswer{c.Name, c.Verdict, c.Steps})
	}
	return a
}

func asJSON(v any) string {
	text, _ := json.MarshalIndent(v, "", " ")
	return string(text)
}

func loadSpec(t testing.TB, path string) *model.Spec {
	t.Helper()
	spec, diagnostics := load.Path(path)
	require.NotNil(t, spec, "%s", diagnostics)
	return spec
}

func check(t testing.TB, sys *model.System) *result.System {
	t.Helper()
	checked, err := timed.System(t.Context(), sys, interp.New, engine.Options{})
	require.NoError(t, err)
	return checked
}

func eachKnownAnswer(t *testing.T, test func(t *testing.T, path string, want answer)) {
	paths, _ := filepath.Glob(knownAnswers + "*.md")
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			known, err := os.ReadFile(strings.TrimSuffix(path, "md") + "json")
			require.NoError(t, err)
			var want struct{ Systems []answer }
			require.NoError(t, json.Unmarshal(known, &want))
			test(t, path, want.Systems[0])
		})
	}
}

func TestKnownAnswers(t *testing.T) {
	eachKnownAnswer(t, func(t *testing.T, path string, want answer) {
		require.Equal(t, asJSON(want), asJSON(answerOf(check(t, loadSpec(t, path).Systems[0]))))
	})
}
