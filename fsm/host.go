package fsm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"
)

// The errors of a Host.
var (
	// ErrClosed means that Shutdown has been called.
	ErrClosed = errors.New("the host is shut down")
	// ErrTooManyInstances means that another instance would exceed Config.MaxInstances.
	ErrTooManyInstances = errors.New("too many instances")
	// ErrQueueFull means that one of an instance's queues has reached Config.MaxQueue.
	ErrQueueFull = errors.New("the instance's queue is full")
	// ErrPanic means that a function or writer in the Config panicked.
	ErrPanic = errors.New("a handler panicked")
)

const (
	defaultMaxInstances = 2_000_000
	defaultMaxQueue     = 256
)

// Config describes a Host. Only New and Output are required. The Host holds no lock while it calls these functions,
// so they may call the Host; for different keys they may run at the same time.
type Config[K comparable, M Machine[M]] struct {
	// New makes the machine for a key that has no instance, when a signal arrives for it. If several arrive at once,
	// it may be called for each, with only one result kept.
	New func(key K) (M, error)
	// Output is given each signal sent, one at a time and in order for each key. It may keep the signal.
	Output func(key K, port Port[M], signal Signal)
	// Fault is given the errors that have no caller: those of expiries and saved signals, and panics.
	Fault func(key K, err error)

	// Durations sets timers within their tables' ranges. A timer that is left out runs for the least time permitted.
	Durations map[Timer[M]]time.Duration
	// Clock is the system's if nil.
	Clock Clock

	// MaxInstances bounds the instances; the default is two million.
	MaxInstances int
	// MaxQueue bounds, for each key, the saved signals, and also the steps whose outputs wait for Output to return.
	// The default is 256.
	MaxQueue int

	// Logger gets each step at level Debug, with its row and clause but no field values, and each fault at Warn.
	Logger *slog.Logger
	// Trace gets a JSON line for each event, field values included, in one Write each. The first error ends the trace.
	Trace io.Writer
}

// Stats counts what a Host holds and what it has done.
type Stats struct {
	Instances int // held now
	Timers    int // running now
	Saved     int // signals waiting now

	Steps   uint64 // rows run
	Sent    uint64 // signals sent
	Expired uint64 // timers that ran out
	Faults  uint64 // inputs that were unexpected, ambiguous or out of range
	Refused uint64 // signals that were invalid or met a limit
	Panics  uint64
}

// Host runs many instances of the machine M, each known by a key. It is safe for concurrent use and has no goroutines
// of its own: a step runs within Deliver, or within the clock's callback.
//
// An instance comes into being with a key's first signal, and is freed as soon as it is back at its initial value with
// nothing saved. Snapshots and traces write keys with encoding/json.
type Host[K comparable, M Machine[M]] struct {
	config     Config[K, M]
	definition *Definition[M]
	packer     *packer[M]
	tracer     *tracer

	mu        sync.Mutex
	instances map[K]*instance[K, M]
	outboxes  map[K]*outbox[M]
	timers    timerQueue[K, M]
	stats     Stats
	closed    bool
	drained   chan struct{} // closed once the host is closed and has no outboxes

	// Scratch space for the step that holds mu.
	machine, trial M
	out            Output[M]
	buffer         []byte
}

type instance[K comparable, M Machine[M]] struct {
	key    K
	packed string
	timers *timer[K, M]
	saved  []Message[M]
}

// NewHost returns a Host with no instances.
func NewHost[K comparable, M Machine[M]](config Config[K, M]) (*Host[K, M], error) {
	definition := definitionOf[M]()
	if config.New == nil || config.Output == nil {
		return nil, errors.New("fsm: Config.New and Config.Output are required")
	}
	if config.MaxInstances < 0 || config.MaxQueue < 0 {
		return nil, errors.New("fsm: Config.MaxInstances and Config.MaxQueue cannot be negative")
	}
	config.MaxInstances = cmp.Or(config.MaxInstances, defaultMaxInstances)
	config.MaxQueue = cmp.Or(config.MaxQueue, defaultMaxQueue)
	if config.Clock == nil {
		config.Clock = systemClock{}
	}
	durations, err := chooseDurations(definition, config.Durations)
	if err != nil {
		return nil, fmt.Errorf("fsm: %w", err)
	}
	packer, err := newPacker[M]()
	if err != nil {
		return nil, fmt.Errorf("fsm: %w", err)
	}
	h := &Host[K, M]{
		config:     config,
		definition: definition,
		packer:     packer,
		instances:  map[K]*instance[K, M]{},
		outboxes:   map[K]*outbox[M]{},
		drained:    make(chan struct{}),
		out:        definition.NewOutput(),
	}
	h.timers.init(config.Clock, durations, h.expireDue)
	if config.Trace != nil {
		h.tracer = &tracer{writer: config.Trace}
	}
	return h, nil
}

// Deliver gives a signal to the key's instance and runs its row, then those of any saved signals that can now be taken.
// If it returns an error, nothing has changed. The caller may reuse the signal afterwards.
//
// Deliver passes the outputs to Config.Output before it returns, unless that is already running for this key, here or on
// another goroutine: the outputs then follow those before them, and Deliver does not wait.
func (h *Host[K, M]) Deliver(key K, port Port[M], signal Signal) error {
	logging := h.logging()
	h.mu.Lock()
	var fresh *M
	if h.instances[key] == nil && !h.closed {
		h.mu.Unlock()
		var err error
		if fresh, err = h.newMachine(key); err != nil {
			return fmt.Errorf("%s %v: %w", h.definition.Name, key, err)
		}
		h.mu.Lock()
	}
	t := h.begin(key, logging)
	err := t.deliver(fresh, Message[M]{port, signal})
	t.finish()
	return err
}

func (h *Host[K, M]) newMachine(key K) (*M, error) {
	m := new(M)
	var err error
	if panicked := h.guard(func() { *m, err = h.config.New(key) }); panicked != nil {
		return nil, panicked
	}
	if err == nil && !h.isInitial(m) {
		err = fmt.Errorf("Config.New must return a machine as its constructor made it: %w", ErrInvalid)
	}
	return m, err
}

func (h *Host[K, M]) isInitial(m *M) bool {
	return *h.definition.Parts(m).State == 1 && *m == h.definition.Initial(m)
}

func (h *Host[K, M]) stateName(m *M) string {
	return h.definition.States[*h.definition.Parts(m).State-1]
}

// Machine returns a copy of the key's machine, if it has an instance.
func (h *Host[K, M]) Machine(key K) (m M, ok bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	in, ok := h.instances[key]
	if ok {
		h.packer.unpack(&m, in.packed)
	}
	return m, ok
}

// Remove drops the key's instance with its timers and saved signals, and reports whether there was one.
// No row runs, and signals already sent are still passed to Config.Output.
func (h *Host[K, M]) Remove(key K) bool {
	h.mu.Lock()
	t := h.begin(key, false)
	found := t.instance != nil
	if found {
		t.free()
	}
	t.finish()
	return found
}

// Stats returns the host's counters.
func (h *Host[K, M]) Stats() Stats {
	h.mu.Lock()
	defer h.mu.Unlock()
	stats := h.stats
	stats.Instances, stats.Timers = len(h.instances), h.timers.running
	return stats
}

// Shutdown refuses further signals, freezes the timers, and waits until Config.Output has had all that was sent, or ctx
// is done. The instances remain, for a last Snapshot. A handler that calls Shutdown waits for itself until ctx is done.
func (h *Host[K, M]) Shutdown(ctx context.Context) error {
	h.mu.Lock()
	if !h.closed {
		h.closed = true
		h.timers.freeze()
		h.signalIfDrained()
	}
	idle := len(h.outboxes) == 0
	h.mu.Unlock()
	if idle {
		return nil
	}
	select {
	case <-h.drained:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (h *Host[K, M]) signalIfDrained() {
	if h.closed && len(h.outboxes) == 0 {
		select {
		case <-h.drained:
		default:
			close(h.drained)
		}
	}
}
