package serve

import (
	"context"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/watch"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/recheck"
	"github.com/sigtab/sigtab/internal/web/report"
)

// watch checks the tables, and again whenever they change. A change abandons the check that is under way.
func (s *Server) watch(ctx context.Context) {
	checker := recheck.New(s.config.Search)
	read := func() ([]*model.Spec, diag.List) {
		spec, diagnostics := load.Path(s.config.Path)
		return []*model.Spec{spec}, diagnostics
	}
	watch.Tables(ctx, []string{s.config.Path}, read, func(ctx context.Context, specs []*model.Spec, diagnostics diag.List) {
		spec := specs[0]
		if spec == nil {
			s.publish(snapshot{Problem: diagnostics.String()})
			fmt.Fprint(s.config.Log, diagnostics)
			return
		}
		s.publish(snapshot{Checking: true, spec: spec})
		if err := s.check(ctx, checker, spec, diagnostics); err != nil && ctx.Err() == nil {
			s.publish(snapshot{Problem: err.Error(), spec: spec})
			fmt.Fprintln(s.config.Log, err)
		}
	})
}

// check publishes each verdict as it comes, and then the report.
func (s *Server) check(ctx context.Context, checker *recheck.Checker, spec *model.Spec, warnings diag.List) error {
	specs := []*model.Spec{spec}
	jobs, err := recheck.Jobs(specs, s.config.Systems)
	if err != nil {
		return err
	}
	limited := ctx
	if s.config.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, s.config.Timeout)
		defer cancel()
	}
	known := progress{Systems: len(jobs), results: map[*model.System]*result.System{}}
	parts, err := checker.Check(limited, jobs, func(v recheck.Verdict) {
		if ctx.Err() != nil {
			return
		}
		known.add(jobs[v.Job].System, v)
		html, _ := render("progress", known) // text and numbers always render
		s.publish(snapshot{Checking: true, Progress: html, spec: spec, results: maps.Clone(known.results)})
	})
	if err != nil || ctx.Err() != nil {
		return err
	}
	r := report.New(specs, jobs, parts, warnings)
	r.Served = true
	body, err := r.Body()
	if err != nil {
		return err
	}
	s.publish(snapshot{Outcome: r.Result.Outcome, spec: spec, results: known.results, body: body})
	fmt.Fprintf(s.config.Log, "%s %d of %s searched. %s\n", time.Now().Format(time.TimeOnly), known.searched, chart.Count(len(jobs), "system"), r.Summary())
	return nil
}

// progress is what is known part of the way through a check.
type progress struct {
	Systems  int
	Lines    []verdictLine
	Failures string // as a terminal would show them

	results  map[*model.System]*result.System
	failing  []*result.System
	searched int
}

type verdictLine struct {
	Outcome result.Verdict
	Text    string
}

func (p *progress) add(sys *model.System, v recheck.Verdict) {
	p.results[sys] = v.System
	p.Lines = append(p.Lines, verdictLine{v.System.Outcome(), chart.Line(v.System)})
	if !v.Reused {
		p.searched++
	}
	if v.System.Outcome() == result.Fail {
		p.failing = append(p.failing, v.System)
		var text strings.Builder
		chart.NewPage(&text, chart.DefaultWidth).Failures(p.failing)
		p.Failures = text.String()
	}
}
