package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/memory"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Options limit a search. The zero value uses all processors and the memory that the process is allowed.
type Options struct {
	Workers   int
	MaxStates uint64
	// MaxMemory is in bytes, and is for the whole process.
	MaxMemory uint64
	// VerdictsOnly leaves out the traces, and ends the search soon after a failure.
	VerdictsOnly bool
	// PastBuiltins lets only the failure of a claim end a search for VerdictsOnly.
	PastBuiltins bool
	// Progress, if set, is called about once a second, from another goroutine.
	Progress func(Progress)
}

// Progress says how far a search has got.
type Progress struct {
	System  string
	States  uint64
	Depth   int
	Elapsed time.Duration
	// Done is set in a last call, when the search has ended.
	Done bool
}

const (
	watchEvery    = 20 * time.Millisecond
	progressEvery = time.Second
	// After a limit, the traces of what was found may take a further share of the time or memory used so far,
	// and at least this much.
	graceShare = 8
	graceTime  = time.Second
	graceBytes = 32 << 20
)

// defaultMaxMemory leaves a margin for what is allocated between two looks, and for other processes.
var defaultMaxMemory = sync.OnceValue(func() uint64 { return memory.Allowed() / 5 * 4 })

// System checks one system, whose machines are run by the supplier. When the context ends, so does the search,
// and the result says what is known. An error means that sigtab cannot do the job, never that a check failed.
func System(ctx context.Context, sys *model.System, supplier step.Supplier, options Options) (*result.System, error) {
	start := time.Now()
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	if options.MaxStates == 0 {
		options.MaxStates = math.MaxUint64
	}
	if options.MaxMemory == 0 {
		options.MaxMemory = defaultMaxMemory()
	}
	s := newSearch(sys, supplier, options)
	if s.space.duties.Count > math.MaxUint16 {
		return nil, fmt.Errorf("%s: system %s has more than %d queues, timers and instances", sys.Pos, sys.Name, math.MaxUint16)
	}
	defer s.free()

	s.stopIfDone(ctx)
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() { s.watch(ctx, done, start) })
	defer watcher.Wait()
	defer close(done)

	complete := s.run()
	if s.space.services.tooMany {
		return nil, fmt.Errorf("%s: the steps of system %s restart too many different sets of timers", sys.Pos, sys.Name)
	}
	out, err := s.conclude(complete)
	if err == nil {
		out.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	}
	return out, err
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

func (s *search) stopIfDone(ctx context.Context) {
	if limit := contextLimit(ctx); limit != "" {
		s.stop(limit)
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

// watch stops the search when time or memory runs out, and later the making of traces. It also reports progress.
func (s *search) watch(ctx context.Context, done <-chan struct{}, start time.Time) {
	var allowed grace
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	reported := start
	if s.options.Progress != nil {
		defer s.options.Progress(Progress{System: s.space.system.Name, Done: true})
	}
	for {
		select {
		case <-done:
			return
		case <-ticker.C:
		}
		s.stopIfDone(ctx)
		if !s.afford(0) { // also if the search has stopped
			if limit := allowed.exceeded(ctx, start, s.options.MaxMemory); limit != "" {
				s.outOfGrace.Store(&limit)
				return
			}
			continue
		}
		if s.options.Progress != nil && time.Since(reported) >= progressEvery {
			reported = time.Now()
			s.options.Progress(Progress{System: s.space.system.Name, States: s.stored.Load(), Depth: int(s.depth.Load()), Elapsed: time.Since(start)})
		}
	}
}
