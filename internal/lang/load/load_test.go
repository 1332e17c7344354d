package load_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/sheet"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
)

func fromText(text string) (*model.Spec, diag.List) {
	return load.FS(fstest.MapFS{"s.md": {Data: []byte(text)}}, "s.md")
}

func readFile(tb testing.TB, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(tb, err)
	return string(data)
}

func writeFiles(tb testing.TB, files map[string]string) string {
	dir := tb.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		require.NoError(tb, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(tb, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func TestSamplesLoad(t *testing.T) {
	for _, pattern := range []string{"known-answers/*.md", "known-answers/generated/*.md", "bench/*.md"} {
		paths, _ := filepath.Glob("../../../checks/testdata/" + pattern)
		require.NotEmpty(t, paths, pattern)
		for _, path := range paths {
			spec, diags := load.Path(path)
			require.NotNil(t, spec, diags.String())
			if !strings.Contains(pattern, "generated") {
				// The samples give their environments no role, so their none rows count as a product's.
				diags = slices.DeleteFunc(diags, func(d diag.Diagnostic) bool { return strings.Contains(d.Message, "none row") })
				assert.Empty(t, diags.String())
			}
		}
	}
}

// TestKeywordsAreNames gives each keyword in turn to each thing that has a name.
func TestKeywordsAreNames(t *testing.T) {
	text := readFile(t, "testdata/names.md")
	names := strings.Fields("MyType myValue MyRecord myField MySignal MyConstant MyMachine myParameter myPort myVariable MyTimer " +
		"MyState myCondition myFunction myProcedure myArgument MyObserver mySubject MySystem myInstance MyClaim myRow")
	keywords := strings.Fields("send start stop call if then end with all ignore save except priority active present empty always never " +
		"reachable leads to only after since where last sends received expires starts stopped wait loss yes opaque state machine Active Start None func int")
	for _, name := range names {
		require.Contains(t, text, name)
		for _, keyword := range keywords {
			_, diags := fromText(strings.ReplaceAll(text, name, keyword))
			assert.Empty(t, diags.String(), "%s as %s", keyword, name)
		}
	}
}

func TestValueSharedByManyTypesIsOfTheTypeExpected(t *testing.T) {
	spec, diags := fromText("| Type | Values |\n|-|-|\n| A | x |\n| B | x |\n| C | y, x |\n\n| Constant | Type | Value |\n|-|-|-|\n| K | C? | x |\n")
	require.Empty(t, diags)
	assert.Equal(t, model.Value{1, 1}, spec.Constants[0].Value)
}

func TestSheetsGiveTheWarningsOfTheirMarkdown(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"s/library.md": signal("Spared"),
		"s/main.md":    signal("Unused") + "\n## Machine M\n\n| State |\n|-|\n| S |\n\n## System X\n\n| Instance | Machine |\n|-|-|\n| m | M |\n",
	})
	text, _ := load.Text(filepath.Join(dir, "s"))
	data, err := sheet.Workbook(text.Documents)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "s.xlsx"), data, 0o600))
	for _, name := range []string{"s", "s.xlsx"} {
		_, diags := load.Path(filepath.Join(dir, name))
		require.Len(t, diags, 1, name)
		assert.Equal(t, "signal Unused is never used", diags[0].Message)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(readFile(f, "testdata/names.md"))
	f.Add(readFile(f, "../../../gen/internal/golang/testdata/durations.md"))
	f.Add(readFile(f, "../../../gen/internal/golang/testdata/families.md"))
	f.Add(readFile(f, "../../../checks/testdata/bench/fischer-7.md"))
	paths, _ := filepath.Glob("testdata/diagnostics/*.txt")
	for _, path := range paths {
		var lines []string
		for line := range strings.SplitSeq(readFile(f, path), "\n") {
			lines = append(lines, expectation.Split(line, 2)[0])
		}
		f.Add(strings.Join(lines, "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		spec, diags := fromText(text)
		require.Equal(t, diags.HasErrors(), spec == nil, diags.String())
	})
}

func imports(names ...string) string {
	return "| Import |\n| - |\n| " + strings.Join(names, " |\n| ") + " |\n\n"
}
func signal(name string) string { return "| Signal |\n| - |\n| " + name + " |\n" }

func TestImportsAndBundle(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"specs/main/a.md": imports("common", "../../lib/deep.md", "./b.md", "isup"), "specs/main/b.md": signal("Own"),
		"specs/common.md": imports("../lib/deep.md") + signal("Common"), "lib/deep.md": signal("Deep"),
	})
	names := func(spec *model.Spec) (list []string) {
		for _, s := range spec.Closure() {
			list = append(list, s.Name)
		}
		return list
	}
	spec, diags := load.Path(filepath.Join(dir, "specs/main"))
	require.Empty(t, diags.String())
	require.Equal(t, []string{"deep", "common", "isup", "main"}, names(spec))

	text, _ := load.Text(filepath.Join(dir, "specs/main"))
	workbook := filepath.Join(dir, "main.xlsx")
	text.MoveTo(workbook, false)
	data, err := sheet.Workbook(text.Documents)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(workbook, data, 0o600))
	moved, diags := load.Path(workbook)
	require.Empty(t, diags.String())

	for _, s := range []*model.Spec{spec, moved} {
		files, root := source.Bundle(s)
		fsys := fstest.MapFS{}
		for path, text := range files {
			fsys[path] = &fstest.MapFile{Data: []byte(text)}
		}
		bundled, diags := source.FS(fsys, root)
		require.Empty(t, diags.String())
		assert.Equal(t, names(spec), names(bundled))
	}
}

func TestLimits(t *testing.T) {
	const machine = "## Machine M\n\n| State |\n| - |\n| S |\n\n"
	guard := func(text string) string {
		return machine + "| State | Input | Guard |\n| - | - | - |\n| S | none | " + text + " |\n"
	}
	doubling := machine + "| Condition | Guard |\n| - | - |\n| c0 | true |\n"
	chain := map[string]string{"s.md": imports("./0.md"), "60.md": signal("A")}
	for i := range 60 {
		doubling += fmt.Sprintf("| c%d | c%d and c%[2]d |\n", i+1, i)
		chain[fmt.Sprint(i, ".md")] = imports(fmt.Sprint("./", i+1, ".md"))
	}
	for want, files := range map[string]map[string]string{
		"nested more than 100 deep":            {"s.md": guard(strings.Repeat("(", 10_000))},
		"a cell may hold 32000 characters":     {"s.md": guard(strings.Repeat("1+", 20_000))},
		"64 columns at most":                   {"s.md": strings.Repeat("| a ", 100) + "\n| - |\n"},
		"quotes and lists are nested":          {"s.md": strings.Repeat("> ", 100_000)},
		"more than 100000 parts":               {"s.md": doubling},
		"imports are nested more than 32 deep": chain,
		"larger than 32 MiB":                   {"s.md": strings.Repeat("x", table.MaxFileSize+1)},
	} {
		spec, diags := load.Path(filepath.Join(writeFiles(t, files), "s.md"))
		assert.Nil(t, spec, want)
		assert.Contains(t, diags.String(), want)
	}
}

// BenchmarkTenTimesTheRows reports how much longer 50,000 transitions take to load than 5,000, in each format.
func BenchmarkTenTimesTheRows(b *testing.B) {
	write := func(rows int) string {
		var states, transitions strings.Builder
		for i := range rows {
			fmt.Fprintf(&states, "| S%d |\n", i)
			fmt.Fprintf(&transitions, "| S%d | p.A | n < 3 | n := n + 1; send p.A | S%d |\n", i, (i+1)%rows)
		}
		text := signal("A") + "\n## Machine M\n\n| Port | Receives | Sends |\n| - | - | - |\n| p | A | A |\n\n" +
			"| Variable | Type | Initial |\n| - | - | - |\n| n | 0..3 | 0 |\n\n| State |\n| - |\n" + states.String() +
			"\n| State | Input | Guard | Actions | Next |\n| - | - | - | - | - |\n" + transitions.String()
		doc, _ := table.ReadMarkdown("s.md", text)
		workbook, err := sheet.Workbook([]*table.Document{doc})
		require.NoError(b, err)
		sheets, err := sheet.CSV([]*table.Document{doc})
		require.NoError(b, err)
		files := map[string]string{"s.md": text, "s.xlsx": string(workbook)}
		for name, data := range sheets {
			files["csv/"+name] = string(data)
		}
		return writeFiles(b, files)
	}
	small, large := write(5_000), write(50_000)
	for _, name := range []string{"s.md", "s.xlsx", "csv"} {
		b.Run(name, func(b *testing.B) {
			timed := func(dir string, times int) time.Duration {
				var total time.Duration
				for range times {
					debug.FreeOSMemory() // as in a new process; otherwise only the small spec finds its memory ready
					start := time.Now()
					_, diags := load.Path(filepath.Join(dir, name))
					total += time.Since(start)
					require.Empty(b, diags)
				}
				return total / time.Duration(times)
			}
			var few, many time.Duration
			for b.Loop() {
				few, many = few+timed(small, 10), many+timed(large, 1)
			}
			b.ReportMetric(float64(many)/float64(few), "times-as-long")
		})
	}
}
