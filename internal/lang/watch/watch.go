// Package watch reads tables again whenever they are saved.
package watch

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// Looking at a few files is cheap, and unlike notifications works on network drives and with editors that save by renaming.
const (
	pollInterval  = 40 * time.Millisecond
	retryInterval = time.Second
)

// Loader reads the tables. A spec that has errors is nil.
type Loader func() ([]*model.Spec, diag.List)

// Tables calls use with what load returns, and again whenever one of the paths or of their imports changes, until the
// context ends. A change ends the context of the call that is under way, and the next call waits for that one.
func Tables(ctx context.Context, paths []string, load Loader, use func(context.Context, []*model.Spec, diag.List)) {
	watched := map[string]bool{}
	for _, path := range paths {
		watched[path] = true
	}
	for ctx.Err() == nil {
		// Files are looked at before they are read, so that a save in between is not missed.
		seen := stamps(watched)
		known := len(watched)
		specs, diagnostics := load()
		for _, path := range sources(specs, diagnostics) {
			watched[path] = true
		}
		if len(watched) > known {
			continue
		}

		current, abandon := context.WithCancel(ctx)
		var user sync.WaitGroup
		user.Go(func() { use(current, specs, diagnostics) })
		retried := time.Now()
		for ctx.Err() == nil && stamps(watched) == seen {
			time.Sleep(pollInterval)
			// An error may be mended in no watched file, as when a missing import appears.
			if diagnostics.HasErrors() && time.Since(retried) >= retryInterval {
				if _, now := load(); !slices.Equal(diagnostics, now) {
					break
				}
				retried = time.Now()
			}
		}
		abandon()
		user.Wait()
	}
}

// sources lists the files and folders that went into the specs, or that kept them from loading.
func sources(specs []*model.Spec, diagnostics diag.List) []string {
	var paths []string
	for _, d := range diagnostics {
		if !d.Warning {
			paths = append(paths, d.Pos.File)
		}
	}
	for _, spec := range specs {
		if spec == nil {
			continue
		}
		for _, part := range spec.Closure() {
			if !part.Embedded {
				paths = append(paths, part.Path)
			}
		}
	}
	return paths
}

// stamps changes when one of the files does, or a file in one of the folders.
func stamps(paths map[string]bool) string {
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
