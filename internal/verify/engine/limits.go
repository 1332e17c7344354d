package engine

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/result"
)

const (
	watchEvery    = 20 * time.Millisecond
	progressEvery = time.Second
	// After a limit, the traces of what was found may take a further share of the time or memory used so far,
	// and at least this much.
	graceShare = 8
	graceTime  = time.Second
	graceBytes = 32 << 20
)

// Limits ends a search when time or memory runs out, and some time later the making of its traces.
// Any goroutine may use it.
type Limits struct {
	options Options
	limit   atomic.Pointer[result.Limit]
	// tracing is set once the verdicts stand. From then on only outOfGrace halts the work.
	tracing    atomic.Bool
	outOfGrace atomic.Pointer[result.Limit]
}

// NewLimits returns the limits that the options set. Only Watch makes time and memory count.
func NewLimits(options Options) *Limits { return &Limits{options: options.WithDefaults()} }

// Stop ends the search. The first reason given stands.
func (l *Limits) Stop(limit result.Limit) { l.limit.CompareAndSwap(nil, &limit) }

// Abandon ends the search and leaves no time for traces, since no one wants its result.
func (l *Limits) Abandon() {
	l.Stop(result.Interrupted)
	l.outOfGrace.Store(new(result.Interrupted))
}

// Stopped reports whether the search has been ended.
func (l *Limits) Stopped() bool { return l.limit.Load() != nil }

// BeginTracing says that the verdicts stand, and that what follows is the making of traces.
func (l *Limits) BeginTracing() { l.tracing.Store(true) }

// Halted reports whether the work in hand must be given up, even in the middle of a state.
func (l *Limits) Halted() bool {
	if l.tracing.Load() {
		return l.outOfGrace.Load() != nil
	}
	return l.Stopped()
}

// Afford reports whether that many more bytes are within the limit. If not, it stops the search.
func (l *Limits) Afford(bytes int) bool {
	if l.Stopped() {
		return false
	}
	within := func() bool { return memory.Used()+uint64(bytes) <= l.options.MaxMemory }
	if within() {
		return true
	}
	debug.FreeOSMemory()
	if within() {
		return true
	}
	l.Stop(result.MaxMemory)
	return false
}

// Report says in a result why the search stopped, unless that came too late to leave anything undecided.
func (l *Limits) Report(out *result.System) {
	limit := l.limit.Load()
	undecided := slices.ContainsFunc(out.Checks, func(c result.Check) bool { return c.Verdict == result.Unknown })
	if limit != nil && (!out.Complete || undecided) {
		out.Stopped = *limit
	}
}

// DropTrace reports whether the time or memory for traces has run out. If so, it says that in place of the check's trace.
func (l *Limits) DropTrace(check *result.Check) bool {
	limit := l.outOfGrace.Load()
	if limit == nil {
		return false
	}
	check.Trace = nil
	check.Reason = limit.Explanation() + " before the run that shows this was worked out"
	return true
}

// Watch looks at the context and at the memory in use, and reports progress, until end is called.
// It calls progress from a goroutine of its own, and fills in System and Elapsed.
func (l *Limits) Watch(ctx context.Context, system string, progress func() Progress) (end func()) {
	l.stopIfDone(ctx)
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() { l.watch(ctx, done, system, progress) })
	return func() {
		close(done)
		watcher.Wait()
	}
}

func (l *Limits) watch(ctx context.Context, done <-chan struct{}, system string, progress func() Progress) {
	var allowed grace
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	start := time.Now()
	reported := start
	if l.options.Progress != nil {
		defer l.options.Progress(Progress{System: system, Done: true})
	}
	for {
		select {
		case <-done:
			return
		case <-ticker.C:
		}
		l.stopIfDone(ctx)
		if !l.Afford(0) { // also if the search has stopped
			if limit := allowed.exceeded(ctx, start, l.options.MaxMemory); limit != "" {
				l.outOfGrace.Store(&limit)
				return
			}
			continue
		}
		if l.options.Progress != nil && time.Since(reported) >= progressEvery {
			reported = time.Now()
			now := progress()
			now.System = system
			now.Elapsed = time.Since(start)
			l.options.Progress(now)
		}
	}
}

// contextLimit returns the limit that has ended a context, or "".
func contextLimit(ctx context.Context) result.Limit {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return result.Timeout
	case ctx.Err() != nil:
		return result.Interrupted
	}
	return ""
}

func (l *Limits) stopIfDone(ctx context.Context) {
	if limit := contextLimit(ctx); limit != "" {
		l.Stop(limit)
	}
}

// grace is what the traces may use once the search has stopped.
type grace struct {
	deadline time.Time // zero until the context ends
	memory   uint64    // zero until the search stops
}

// exceeded returns the limit whose grace is used up, or "".
func (g *grace) exceeded(ctx context.Context, start time.Time, maxMemory uint64) result.Limit {
	if g.memory == 0 {
		used := memory.Used()
		g.memory = max(maxMemory, used+max(graceBytes, used/graceShare))
	}
	if g.deadline.IsZero() && ctx.Err() != nil {
		g.deadline = time.Now().Add(max(graceTime, time.Since(start)/graceShare))
	}
	switch {
	case !g.deadline.IsZero() && time.Now().After(g.deadline):
		return contextLimit(ctx)
	case memory.Used() > g.memory:
		debug.FreeOSMemory()
		if memory.Used() > g.memory {
			return result.MaxMemory
		}
	}
	return ""
}
