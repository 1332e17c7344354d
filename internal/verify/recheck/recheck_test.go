package recheck

import (
	"context"
	"encoding/json"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/verify/offers"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

var options = prove.Options{Workers: 1, MaxStates: 3 * sampleStates}

func tables(t *testing.T) string {
	data, err := os.ReadFile("testdata/line.md")
	require.NoError(t, err)
	return string(data)
}

// jobsIn returns nil if the tables have errors.
func jobsIn(t *testing.T, text string) []Job {
	spec, _ := source.FS(fstest.MapFS{"line.md": {Data: []byte(text)}}, "line.md")
	if spec == nil {
		return nil
	}
	jobs, err := Jobs([]*model.Spec{spec}, nil)
	require.NoError(t, err)
	return jobs
}

// searched checks the jobs, and names those that took a search, in order.
func searched(t *testing.T, c *Checker, jobs []Job) (names []string, parts []result.Part) {
	require.NotEmpty(t, jobs)
	parts, err := c.Check(t.Context(), jobs, func(v Verdict) {
		if !v.Reused {
			names = append(names, v.System.Name)
		}
	})
	require.NoError(t, err)
	return names, parts
}

var seconds = regexp.MustCompile(`"seconds": [^,]*`)

// requireFresh holds parts to those of plain searches: in all that is printed, and in the model that they point into.
func requireFresh(t *testing.T, jobs []Job, parts []result.Part, edit string) {
	printed := func(part result.Part) string {
		data, err := json.MarshalIndent(part, "", " ")
		require.NoError(t, err)
		return seconds.ReplaceAllString(string(data), "")
	}
	for i, job := range jobs {
		fresh, err := offers.Search(t.Context(), job.System, options)
		require.NoError(t, err)
		got := parts[i].System
		require.Equal(t, printed(job.Part(fresh)), printed(parts[i]), edit)
		require.Len(t, got.Fired, len(fresh.Fired), edit)
		for row := range fresh.Fired {
			require.True(t, got.Fired[row], edit)
		}
		for n, check := range fresh.Checks {
			if check.Trace == nil {
				continue
			}
			run := got.Checks[n].Trace.Run
			require.Equal(t, scenario.Record(job.System, check.Trace.Run), scenario.Record(job.System, run), edit)
			for s, step := range check.Trace.Run.Steps {
				require.True(t, step.Row == run.Steps[s].Row && step.Instance == run.Steps[s].Instance, edit)
			}
		}
	}
}

func TestProseCostsNoSearchAndIsRefreshed(t *testing.T) {
	text := tables(t)
	c := New(options)
	_, parts := searched(t, c, jobsIn(t, text))
	require.Contains(t, parts[2].System.Check("ambiguous").Reason, "line.md:", "a reason names rows")
	require.NotEmpty(t, result.Join(parts).Warnings)
	for _, edit := range [][2]string{
		{"# Line", "# Line\n\nAll rows move down.\n"},
		{"## Machine Server", "Only some do.\n\n## Machine Server"},
		{"## Machine Server", "## Machine Server\n\n| Unoffered | Reason |\n|-|-|\n| line.Ping.urgent | All are. |"},
		{"4.2", "5.7"},
		{"The client is served.", "Whoever is done was served."},
		{"a note", "Assumption: another"},
		{"| Idle | none ask |", "|   Idle    |   none ask   |"},
	} {
		require.Contains(t, text, edit[0])
		text = strings.ReplaceAll(text, edit[0], edit[1])
		jobs := jobsIn(t, text)
		names, parts := searched(t, c, jobs)
		assert.Empty(t, names, edit[1])
		requireFresh(t, jobs, parts, edit[1])
	}
}

func TestResultsOfEveryEngineAndLinkAreReused(t *testing.T) {
	text := tables(t)
	c := New(options)
	searched(t, c, jobsIn(t, text))
	for _, edit := range [][2]string{
		{"| timers | quiet |", "| timers | timed |\n| delay | 0s..500ms |"},
		{"| timers | quiet |", "| timers | quiet |\n| engine | symbolic |"},
		{"| 2 | loss |", "| 2 | reorder, duplicate 1 |"},
		{"start T |", "start T(1s) |"},
	} {
		edited := strings.Replace(text, edit[0], edit[1], 1)
		names, _ := searched(t, c, jobsIn(t, edited))
		assert.Contains(t, names, "Lossy", edit[1])
		jobs := jobsIn(t, "Prose.\n\n"+edited)
		names, parts := searched(t, c, jobs)
		assert.Empty(t, names, edit[1])
		requireFresh(t, jobs, parts, edit[1])
	}
}

func TestOnlyWhatChangedIsSearchedSmallestFirst(t *testing.T) {
	text := tables(t)
	c := New(options)
	searched(t, c, jobsIn(t, text))
	names, _ := searched(t, c, jobsIn(t, strings.Replace(text, "0..7", "0..8", 1)))
	assert.Equal(t, []string{"Counting"}, names)
	names, _ = searched(t, c, jobsIn(t, strings.Replace(text, "| 1s |", "| 2s |", 1)))
	assert.Equal(t, []string{"Pair", "Lossy"}, names)
	names, _ = searched(t, c, jobsIn(t, text))
	assert.Empty(t, names, "the edits are taken back")
}

// TestNoEditLeavesAStaleResult replaces and drops each word of the tables in turn.
func TestNoEditLeavesAStaleResult(t *testing.T) {
	text := tables(t)
	others := map[string]string{
		"true": "false", "false": "true", "yes": "no", "1": "2", "2": "1", "7": "6", "1s": "3s", "and": "or", "always": "never",
		"wait": "fail", "quiet": "anytime", "start": "stop", "stop": "start", "Idle": "Done", "Done": "Asking", "environment": "product",
		"reachable": "always", "loss": "loss 1",
	}
	c := New(options)
	tried := 0
	for _, at := range regexp.MustCompile(`\w+|; \w+ [\w.]+`).FindAllStringIndex(text, -1) {
		word := text[at[0]:at[1]]
		for _, other := range slices.Compact([]string{"", others[word]}) {
			jobs := jobsIn(t, text[:at[0]]+other+text[at[1]:])
			if jobs == nil {
				continue
			}
			searched(t, c, jobsIn(t, text))
			_, parts := searched(t, c, jobs)
			requireFresh(t, jobs, parts, text[max(at[0]-30, 0):at[1]]+" → "+other)
			tried++
		}
	}
	assert.Greater(t, tried, 50)
}

// TestEveryFieldCounts changes each value in a model in turn, whatever fields the model has by now.
func TestEveryFieldCounts(t *testing.T) {
	sys := jobsIn(t, tables(t))[0].System
	before := fingerprintOf(sys)
	require.True(t, before.matches(fingerprintOf(sys)))
	tried := map[string]bool{}
	var change func(v reflect.Value, name string)
	change = func(v reflect.Value, name string) {
		old := reflect.New(v.Type()).Elem()
		old.Set(v)
		switch {
		case v.Type() == originType || v.Type() == posType || name == "Property.Meaning" || name == "Machine.Unoffered":
			return
		case v.Kind() == reflect.Struct:
			for i := range v.NumField() {
				change(v.Field(i), v.Type().Name()+"."+v.Type().Field(i).Name)
			}
			return
		case v.Kind() == reflect.Bool:
			v.SetBool(!v.Bool())
		case v.CanInt():
			v.SetInt(v.Int() + 1)
		case v.CanUint():
			v.SetUint(v.Uint() + 1)
		case v.Kind() == reflect.String:
			v.SetString(v.String() + "x")
		case v.Kind() == reflect.Slice:
			for i := range v.Len() {
				change(v.Index(i), name+"[]")
			}
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		case v.Kind() == reflect.Map:
			v.Set(reflect.MakeMap(v.Type()))
			v.SetMapIndex(reflect.Zero(v.Type().Key()), reflect.Zero(v.Type().Elem()))
		case v.Kind() == reflect.Pointer && v.IsNil():
			v.Set(reflect.New(v.Type().Elem()))
		default:
			v.SetZero()
		}
		assert.False(t, before.matches(fingerprintOf(sys)), name)
		tried[name] = true
		v.Set(old)
	}
	for _, pointer := range before.nodes {
		change(pointer.Elem(), "")
	}
	for _, name := range []string{"System.Timed", "Span.Most", "Link.Losses", "Timer.Max", "Property.Within", "Row.Priority"} {
		assert.True(t, tried[name], name)
	}
}

func TestWhatCannotBeComparedMatchesNothing(t *testing.T) {
	withFunc := &struct{ F func() }{func() {}}
	assert.False(t, fingerprintOf(withFunc).matches(fingerprintOf(withFunc)))
}

func TestInterruptedSearchIsNotKept(t *testing.T) {
	c := New(options)
	jobs := jobsIn(t, tables(t))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := c.Check(ctx, jobs, func(Verdict) {})
	require.NoError(t, err)
	names, parts := searched(t, c, jobs)
	assert.Len(t, names, len(jobs))
	requireFresh(t, jobs, parts, "")
}

func TestFailFastLeavesTheRestUnknown(t *testing.T) {
	names, parts := searched(t, New(prove.Options{Workers: 1, FailFast: true}), jobsIn(t, tables(t)))
	assert.Equal(t, []string{"Lossy"}, names)
	assert.Equal(t, result.Fail, result.Join(parts).Outcome)
	for _, part := range parts[1:] {
		assert.Equal(t, result.Unknown, part.System.Outcome())
		assert.Equal(t, result.FirstFailure, part.System.Stopped)
	}
}
