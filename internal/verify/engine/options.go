package engine

import (
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/memory"
)

// Options limit a search. The zero value uses all processors and the memory that the process is allowed.
type Options struct {
	Workers   int
	MaxStates uint64
	// MaxZones ends a timed search as MaxStates does. Few states may have very many zones.
	MaxZones uint64
	// MaxMemory is in bytes, and is for the whole process.
	MaxMemory uint64
	// VerdictsOnly leaves out the traces, and ends the search soon after a failure.
	VerdictsOnly bool
	// PastBuiltins lets only the failure of a claim end a search for VerdictsOnly.
	PastBuiltins bool
	// FailFast ends the search soon after a failure, and keeps the traces.
	FailFast bool
	// Progress, if set, is called about once a second, from another goroutine.
	Progress func(Progress)
	// Engine, if set, overrides the systems' settings. A timed system has an engine of its own.
	Engine model.Engine
	// Pace, if set, is called at points that are the same in every run, and may take its time.
	// If it returns false, the search is abandoned, and its result means nothing.
	Pace func(Effort) bool
}

// Effort is what a search has spent and found so far.
type Effort struct {
	// Work is in a unit of the search's own, and does not depend on the clock or the workers.
	Work uint64
	// States is about how many the system is known to have at least.
	States float64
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

// defaultMaxMemory leaves a margin for what is allocated between two looks, and for other processes.
var defaultMaxMemory = sync.OnceValue(func() uint64 { return memory.Allowed() / 5 * 4 })

// WithDefaults fills in the limits that are not set.
func (o Options) WithDefaults() Options {
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	if o.MaxStates == 0 {
		o.MaxStates = math.MaxUint64
	}
	if o.MaxMemory == 0 {
		o.MaxMemory = defaultMaxMemory()
	}
	return o
}
