package suite

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/render/msc"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/tracefile"
)

// IndexName is the page that holds the charts.
const IndexName = "tests.html"

// TestFile matches the names of the other files.
var TestFile = regexp.MustCompile(`^test-\d{3,}\.(jsonl|run\.json)$`)

//go:embed tests.html
var indexTemplate string

type testView struct {
	Name, System string
	Rows         []*model.Row // those that no earlier test fires
	Chart        template.HTML
}

func testName(i int) string { return fmt.Sprintf("test-%03d", i+1) }

// Files gives a trace and a saved run for each test, and a page with all their charts, by name.
func (s *Suite) Files() (map[string][]byte, error) {
	files := map[string][]byte{}
	var views []testView
	left := s.Rows()
	for i, test := range s.Tests {
		sys := test.Sim.System
		view := testView{Name: testName(i), System: sys.Name}
		view.Rows = slices.DeleteFunc(slices.Clone(left), func(row *model.Row) bool { return !test.Rows[row] })
		left = slices.DeleteFunc(left, func(row *model.Row) bool { return test.Rows[row] })
		view.Chart = page.Figure(msc.FromTrace(view.Name, result.Describe(test.Sim, test.Run), func(result.Place) string { return "" }).Draw())
		views = append(views, view)

		var trace bytes.Buffer
		if err := tracefile.Write(&trace, test.Sim, test.Run, s.Machines); err != nil {
			return nil, err
		}
		files[view.Name+".jsonl"], files[view.Name+".run.json"] = trace.Bytes(), scenario.Record(sys, test.Run).Marshal()
	}
	layout, err := template.New("tests").Funcs(template.FuncMap{"tests": func() []testView { return views }}).Parse(indexTemplate)
	if err != nil {
		return nil, err
	}
	var body strings.Builder
	if err := layout.Execute(&body, s); err != nil {
		return nil, err
	}
	files[IndexName] = page.HTML("Tests for "+s.Spec.Name, template.HTML(body.String()))
	return files, nil
}

// Summary says how much the tests cover.
func (s *Suite) Summary() string {
	var names []string
	for _, m := range s.Machines {
		names = append(names, m.Name)
	}
	rows := len(s.Rows())
	return fmt.Sprintf("%s, firing %d of the %s of %s", chart.Count(len(s.Tests), "test"), rows-len(s.Unfired), chart.Count(rows, "row"), strings.Join(names, ", "))
}
