package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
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
	out, err := s.conclude(complete)
	if err == nil {
		out.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	}
	return out, err
}

func (s *search) stopIfDone(ctx context.Context) {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		s.stop(result.Timeout)
	} else if ctx.Err() != nil {
		s.stop(result.Interrupted)
	}
}

// watch stops the search when time or memory runs out, and reports progress.
func (s *search) watch(ctx context.Context, done <-chan struct{}, start time.Time) {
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
			return
		}
		if s.options.Progress != nil && time.Since(reported) >= progressEvery {
			reported = time.Now()
			s.options.Progress(Progress{System: s.space.system.Name, States: s.stored.Load(), Depth: int(s.depth.Load()), Elapsed: time.Since(start)})
		}
	}
}
