package report

import (
	"cmp"
	"html/template"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/render/diagram"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/result"
)

// summaryLines is how many problems the summary has room for.
const summaryLines = 6

// addText gives each spec, system and machine its prose and tables. A file is shown once: with its own spec, or else with
// the first that imports it.
func (r *Report) addText() {
	texts := &library{read: map[string]bool{}, sections: map[diag.Pos]*written{}}
	for _, view := range r.Specs {
		view.Files = texts.add(view.Spec, view.ID)
	}
	for _, view := range r.Specs {
		for _, imported := range view.Closure() {
			view.Files = append(view.Files, texts.add(imported, view.ID)...)
		}
	}
	take := func(heading diag.Pos) *written {
		text := texts.sections[heading]
		delete(texts.sections, heading) // a spec may be given twice
		if text == nil {
			return &written{}
		}
		return text
	}
	pageOf := r.pages()
	for _, view := range r.Specs {
		for _, m := range view.Machines {
			m.Text = take(m.Pos)
			m.annotate()
		}
		for _, s := range view.Systems {
			s.Text = take(s.Pos)
			// The verdicts show the claims.
			s.Text.Passages = slices.DeleteFunc(s.Text.Passages, func(p passage) bool { return p.Table != nil && p.Table.Kind == table.Properties })
			s.Blocks = blockDiagram(s.System, pageOf)
		}
	}
}

func blockDiagram(system *model.System, pageOf func(diag.Pos) string) template.HTML {
	picture, ok := diagram.Blocks(system, func(m *model.Machine) string { return "#" + pageOf(m.Pos) })
	if !ok {
		return ""
	}
	return page.Figure(picture)
}

// pages returns a function that gives the id of the page of the machine or system with that heading, or "" if it has none.
func (r *Report) pages() func(diag.Pos) string {
	ids := map[diag.Pos]string{}
	for _, view := range slices.Backward(r.Specs) {
		for _, s := range view.Systems {
			ids[s.Pos] = s.ID
		}
		for _, m := range view.Machines {
			ids[m.Pos] = m.ID
		}
	}
	return func(heading diag.Pos) string { return ids[heading] }
}

// targets returns a function that gives the id of the place where a table row is shown, or "" if it is not.
func (r *Report) targets() func(result.Place) string {
	ids := map[result.Place]string{}
	add := func(passages []passage) {
		for _, pos := range anchors(passages) {
			ids[result.PlaceOf(pos)] = Anchor(pos)
		}
	}
	for _, view := range slices.Backward(r.Specs) {
		for _, s := range slices.Backward(view.Systems) {
			add(s.Text.Passages)
			for _, c := range s.Checks {
				ids[c.Place] = c.ID
			}
		}
		for _, m := range view.Machines {
			add(m.Text.Passages)
		}
		for _, file := range view.Files {
			add(file.Passages)
		}
	}
	return func(place result.Place) string { return ids[place] }
}

// Problem is a check that did not pass, in the system with its shortest run, and how many other systems share it.
type Problem struct {
	*checkView
	Others int
}

// Headline returns the problems that the summary shows, those with the shortest runs first.
func (r *Report) Headline() []Problem {
	checks := slices.Clone(r.Problems)
	slices.SortStableFunc(checks, func(a, b *checkView) int { return a.length() - b.length() })
	var problems []Problem
	for _, c := range checks {
		i := slices.IndexFunc(problems, func(p Problem) bool { return p.cause() == c.cause() })
		if i >= 0 {
			problems[i].Others++
		} else if len(problems) < summaryLines {
			problems = append(problems, Problem{checkView: c})
		}
	}
	return problems
}

// cutShort reports whether a limit left the check undecided.
func (c *checkView) cutShort() bool { return c.Verdict == result.Unknown && !c.System.Result.Complete }

// cause is the same for the checks that the summary takes together.
func (c *checkView) cause() string {
	if c.cutShort() {
		return c.Why()
	}
	return c.Name + " " + string(c.Verdict)
}

// Why says in a sentence why a check needs attention.
func (c *checkView) Why() string {
	if c.cutShort() {
		return c.System.Result.Stopped.Explanation()
	}
	return cmp.Or(c.Reason, c.Meaning, c.Says())
}

// length puts the checks that have no run last.
func (c *checkView) length() int {
	if c.Trace == nil {
		return 1 << 30
	}
	return len(c.Trace.Steps)
}

// Totals says how much was checked.
func (r *Report) Totals() string {
	checks := 0
	for _, s := range r.Result.Systems {
		checks += len(s.Checks)
	}
	return chart.Count(checks, "check") + " in " + chart.Count(len(r.Result.Systems), "system")
}

// Roles groups the spec's machines for the menu.
func (s *specView) Roles() (roles [][]*machineView) {
	for i, m := range s.Machines {
		if i == 0 || m.Role != s.Machines[i-1].Role {
			roles = append(roles, nil)
		}
		roles[len(roles)-1] = append(roles[len(roles)-1], m)
	}
	return roles
}
