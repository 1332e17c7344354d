// Package report turns specs and what checking found in them into one HTML file that loads nothing.
//
// The file is a set of pages, of which the style sheet shows the one that holds the address's target; so the browser lays
// out only that one, and links work without scripts. The one script adds the search. Every table row that is shown has
// exactly one anchor, and whatever a user wrote stays text.
package report

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"html/template"
	"math/big"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/render/diagram"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/clauses"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/recheck"
)

var (
	//go:embed report.html
	source string
	//go:embed report.css
	style string
	//go:embed report.js
	script string
)

// ScriptHash names the report's script in a Content-Security-Policy.
func ScriptHash() string {
	sum := sha256.Sum256([]byte(script))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// Anchor is the id of a table row within the page.
func Anchor(pos diag.Pos) string {
	return fmt.Sprintf("row-%x-%d", crc32.ChecksumIEEE([]byte(pos.File+"\x00"+pos.Sheet)), pos.Line)
}

func rowLink(row *model.Row) string { return "#" + Anchor(row.Pos) }

// short names a row without the folders of its file.
func short(pos diag.Pos) string {
	pos.File = path.Base(filepath.ToSlash(pos.File))
	return pos.Row()
}

// count groups a number's digits in threes.
func count(n *big.Int) string {
	digits, _, _ := strings.Cut(chart.Count(n, "state"), " ")
	return digits
}

// Report is what the page shows.
type Report struct {
	Title    string
	Result   *result.Report
	Specs    []*specView
	Problems []*checkView
	// Served adds links that open each chart in the simulator.
	Served bool
}

type specView struct {
	*model.Spec
	ID       string
	Systems  []*systemView
	Machines []*machineView
	Files    []*fileView
	Clauses  *clauses.Coverage // nil if there are none, and no assumptions
}

// Check searches the specs' systems, or only those named, and lays out what it finds.
// The warnings are those from loading the specs.
func Check(ctx context.Context, specs []*model.Spec, warnings diag.List, options prove.Options, only ...string) (*Report, error) {
	jobs, err := recheck.Jobs(specs, only)
	if err != nil {
		return nil, err
	}
	var parts []result.Part
	for _, job := range jobs {
		checked, err := prove.System(ctx, job.System, interp.New, options)
		if err != nil {
			return nil, err
		}
		parts = append(parts, job.Part(checked))
	}
	if len(only) > 0 {
		specs = slices.DeleteFunc(slices.Clone(specs), func(spec *model.Spec) bool {
			return !slices.ContainsFunc(jobs, func(job recheck.Job) bool { return job.Spec == spec })
		})
	}
	return New(specs, jobs, parts, warnings), nil
}

// New lays out what the jobs found, of which parts has one for each.
func New(specs []*model.Spec, jobs []recheck.Job, parts []result.Part, warnings diag.List) *Report {
	results := result.Join(parts)
	for _, d := range warnings {
		results.Warn(d.Pos, d.Message)
	}
	slices.SortStableFunc(results.Warnings, func(a, b result.Warning) int { return a.Pos().Compare(b.Pos()) })
	if len(results.Systems) == 0 {
		results.Outcome = result.Unknown
	}
	return layOut(specs, jobs, results)
}

// Bounded says how many verdicts are bounded, and by what.
func (r *Report) Bounded() string { return chart.Bounded(r.Result.Bounded) }

// Summary gives the outcome in one line.
func (r *Report) Summary() string {
	if len(r.Result.Systems) == 0 {
		return "UNKNOWN: there is no system, so nothing was checked"
	}
	return chart.Summary(r.Result)
}

func layOut(specs []*model.Spec, jobs []recheck.Job, results *result.Report) *Report {
	r := &Report{Result: results}
	var systems []*systemView
	var names []string
	for i, spec := range specs {
		view := &specView{Spec: spec, ID: spec.Name}
		if slices.Contains(names, spec.Name) {
			view.ID += fmt.Sprint("~", i+1)
		}
		if c := clauses.Of(spec); len(c.Clauses)+len(c.Assumptions) > 0 {
			view.Clauses = c
		}
		for _, system := range spec.Systems {
			if len(systems) == len(jobs) || jobs[len(systems)].System != system {
				continue
			}
			s := newSystemView(view.ID, system, results.Systems[len(systems)])
			systems, view.Systems = append(systems, s), append(view.Systems, s)
			for _, c := range s.Checks {
				if c.Outcome() != result.Pass {
					r.Problems = append(r.Problems, c)
				}
			}
		}
		r.Specs, names = append(r.Specs, view), append(names, spec.Name)
	}
	// The first heading of a folder is only that of one of its files.
	if r.Title = strings.Join(names, ", "); len(specs) == 1 && specs[0].Title != "" && len(specs[0].Sources) == 1 {
		r.Title = specs[0].Title
	}

	// A machine is shown once: with the spec that declares it, or else with the first that uses it.
	shown := map[diag.Pos]bool{}
	for _, declared := range []bool{true, false} {
		for _, view := range r.Specs {
			for _, m := range diagram.Machines(view.Spec) {
				if !shown[m.Pos] && slices.Contains(view.Spec.Machines, m) == declared {
					shown[m.Pos] = true
					view.Machines = append(view.Machines, newMachineView(view.ID, m, systems))
				}
			}
		}
	}
	for _, view := range r.Specs {
		slices.SortStableFunc(view.Machines, func(a, b *machineView) int { return int(a.Role) - int(b.Role) })
	}
	r.addText()
	return r
}

// Body gives the page's contents, for page.HTML.
func (r *Report) Body() (template.HTML, error) {
	var b strings.Builder
	b.WriteString("<style>\n" + style + r.highlighting() + "</style>\n")
	t, err := template.New("report").Funcs(template.FuncMap{
		"anchor": Anchor, "short": short, "join": strings.Join, "count": count, "target": r.targets(), "pageOf": r.pages(),
		"successor": func(n int) int { return n + 1 },
	}).Parse(source)
	if err == nil {
		err = t.Execute(&b, r)
	}
	b.WriteString("<script>" + script + "</script>\n")
	return template.HTML(b.String()), err
}

// highlighting fades whatever does not touch the state under the pointer.
func (r *Report) highlighting() string {
	most := 0
	for _, view := range r.Specs {
		for _, m := range view.Machines {
			if m.Diagram != "" {
				most = max(most, len(m.States))
			}
		}
	}
	var b strings.Builder
	for s := range most {
		fmt.Fprintf(&b, ".picture:has(.node.s%d:hover) .part:not(.s%[1]d) { opacity: 0.12; }\n", s)
	}
	return b.String()
}
