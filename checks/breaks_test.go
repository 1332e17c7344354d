package checks_test

import (
	"bytes"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/spec"
)

// rowBreak is a wrong edit to a shipped table, and the claim that must notice it.
type rowBreak struct {
	System, Claim, File, Replace, With string
}

// TestLongBreaks shows that each shipped claim can fail.
func TestLongBreaks(t *testing.T) {
	testenv.Long(t)
	for _, name := range load.EmbeddedNames() {
		t.Run(name, func(t *testing.T) {
			shipped, diagnostics := load.Embedded(name)
			require.NotNil(t, shipped, "%s", diagnostics)
			breaks := readBreaks(t, name)
			broken := brokenClaims(shipped, breaks)
			var unbroken []string
			for _, sys := range shipped.Systems {
				for _, p := range sys.Properties {
					if p.Spec == shipped && !p.ExpectFail && !broken[p.BareName()] && !slices.Contains(unbroken, p.Name) {
						unbroken = append(unbroken, p.Name)
					}
				}
			}
			assert.Empty(t, unbroken, "claims with no break")
			for _, b := range breaks {
				t.Run(b.Claim, func(t *testing.T) {
					t.Parallel()
					original := claimAlone(t, shipped, b)
					require.False(t, slices.ContainsFunc(original.Properties, func(p *model.Property) bool { return p.ExpectFail }), "it fails anyway")
					sys := claimAlone(t, b.apply(t, name), b)
					got, err := prove.System(t.Context(), sys, interp.New, prove.Options{Workers: 1, VerdictsOnly: true, MaxStates: 20_000_000})
					require.NoError(t, err)
					check := got.Check(b.Claim)
					require.Equal(t, result.Fail, check.Verdict, "%d states; %s", got.States, check.Reason)
				})
			}
		})
	}
}

// brokenClaims returns the bare names of the claims that have a break: one break serves all instances of an observer.
func brokenClaims(s *model.Spec, breaks []rowBreak) map[string]bool {
	broken := map[string]bool{}
	for _, sys := range s.Systems {
		for _, p := range sys.Properties {
			if slices.ContainsFunc(breaks, func(b rowBreak) bool { return b.Claim == p.Name }) {
				broken[p.BareName()] = true
			}
		}
	}
	return broken
}

func readBreaks(t *testing.T, name string) (breaks []rowBreak) {
	data, err := os.ReadFile("testdata/breaks/" + name + ".yaml")
	if os.IsNotExist(err) {
		return nil
	}
	require.NoError(t, err)
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	require.NoError(t, decoder.Decode(&breaks))
	return breaks
}

func (b rowBreak) apply(t *testing.T, name string) *model.Spec {
	files := fstest.MapFS{}
	paths, err := fs.Glob(spec.FS(), "*/*.md")
	require.NoError(t, err)
	for _, file := range paths {
		data, err := fs.ReadFile(spec.FS(), file)
		require.NoError(t, err)
		files[file] = &fstest.MapFile{Data: data}
	}
	file := files[path.Join(name, b.File)]
	require.NotNil(t, file, "there is no file %s", b.File)
	pattern := regexp.MustCompile(regexp.MustCompile(` +`).ReplaceAllString(regexp.QuoteMeta(b.Replace), " +"))
	require.Equal(t, 1, len(pattern.FindAllIndex(file.Data, -1)), "places in %s that match %q", b.File, b.Replace)
	file.Data = pattern.ReplaceAllLiteral(file.Data, []byte(b.With))
	broken, diagnostics := load.FS(files, name)
	require.NotNil(t, broken, "%s", diagnostics)
	return broken
}

// claimAlone returns the break's system with no other check that could end a search for verdicts only.
func claimAlone(t *testing.T, s *model.Spec, b rowBreak) *model.System {
	i := slices.IndexFunc(s.Systems, func(sys *model.System) bool { return sys.Name == b.System })
	require.GreaterOrEqual(t, i, 0, "there is no system %s", b.System)
	sys := *s.Systems[i]
	sys.Properties = slices.DeleteFunc(slices.Clone(sys.Properties), func(p *model.Property) bool { return p.Name != b.Claim })
	require.True(t, len(sys.Properties) == 1 || slices.Contains(model.Builtins, model.Builtin(b.Claim)), "%s has no claim %s", b.System, b.Claim)
	sys.ExpectedFailures = map[model.Builtin]model.Origin{}
	for _, builtin := range model.Builtins {
		if string(builtin) != b.Claim {
			sys.ExpectedFailures[builtin] = model.Origin{}
		}
	}
	return &sys
}
