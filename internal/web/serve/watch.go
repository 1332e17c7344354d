package serve

import (
	"context"
	"fmt"
	"html/template"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/web/report"
)

// Looking at a few files is cheap, and unlike notifications works on network drives and with editors that save by renaming.
const (
	pollInterval  = 150 * time.Millisecond
	retryInterval = time.Second
)

// watch checks the tables, and again whenever they change. A change abandons the check that is under way.
func (s *Server) watch(ctx context.Context) {
	watched := map[string]bool{s.config.Path: true}
	for ctx.Err() == nil {
		// Files are looked at before they are read, so that a save in between is not missed.
		seen, known := fingerprint(watched), len(watched)
		spec, diagnostics := load.Path(s.config.Path)
		for _, path := range sources(spec, diagnostics) {
			watched[path] = true
		}
		if len(watched) > known {
			continue
		}

		checking, abandon := context.WithCancel(ctx)
		var check sync.WaitGroup
		if spec == nil {
			s.publish(snapshot{Problem: diagnostics.String()})
			fmt.Fprint(s.config.Log, diagnostics)
		} else {
			s.publish(snapshot{Checking: true, spec: spec})
			check.Go(func() { s.check(checking, spec, diagnostics) })
		}
		for ctx.Err() == nil && fingerprint(watched) == seen && (spec != nil || !s.mended(diagnostics)) {
			time.Sleep(pollInterval)
		}
		abandon()
		check.Wait()
	}
}

// mended looks for a change that no watched file shows, such as a missing import that has appeared.
func (s *Server) mended(before diag.List) bool {
	if time.Since(s.retried) < retryInterval {
		return false
	}
	_, now := load.Path(s.config.Path)
	s.retried = time.Now()
	return !slices.Equal(before, now)
}

func (s *Server) check(ctx context.Context, spec *model.Spec, warnings diag.List) {
	limited := ctx
	if s.config.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, s.config.Timeout)
		defer cancel()
	}
	r, err := report.Check(limited, []*model.Spec{spec}, warnings, s.config.Search)
	if ctx.Err() != nil {
		return
	}
	var body template.HTML
	if err == nil {
		r.Served = true
		body, err = r.Body()
	}
	if err != nil {
		s.publish(snapshot{Problem: err.Error(), spec: spec})
		fmt.Fprintln(s.config.Log, err)
		return
	}
	s.publish(snapshot{Outcome: r.Result.Outcome, spec: spec, results: r.Result, body: body})
	fmt.Fprintln(s.config.Log, time.Now().Format(time.TimeOnly), r.Summary())
}

// sources lists the files and folders that went into a spec, or that kept it from loading.
func sources(spec *model.Spec, diagnostics diag.List) []string {
	var paths []string
	for _, d := range diagnostics {
		paths = append(paths, d.Pos.File)
	}
	if spec == nil {
		return paths
	}
	for _, part := range spec.Closure() {
		if !part.Embedded {
			paths = append(paths, part.Path)
		}
	}
	return paths
}

// fingerprint changes when one of the files does, or a file in one of the folders.
func fingerprint(paths map[string]bool) string {
	var b strings.Builder
	describe := func(path string) {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			fmt.Fprintln(&b, path, info.Size(), info.ModTime().UnixNano(), info.Mode())
		}
	}
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		describe(path)
		entries, _ := source.Disk.List(path, append([]string{".csv"}, source.MarkdownExtensions...)...) // a file has none
		for _, entry := range entries {
			describe(entry)
		}
	}
	return b.String()
}
