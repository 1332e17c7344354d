package fsm

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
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
	// ErrPanic means that the product's code panicked when the Host called it.
	ErrPanic = errors.New("a handler panicked")
)

const (
	defaultMaxInstances = 2_000_000
	defaultMaxQueue     = 256
	defaultLinger       = 100 * time.Millisecond
)

// Config describes a Host. Only New and Output are required. The Host holds no lock while it calls these functions,
// so they may call the Host; for different keys they may run at the same time.
// Output, Fault, Restored and Freed are the handlers.
type Config[K comparable, M Machine[M]] struct {
	// New makes the machine for a key that has no instance, when a signal arrives for it. If several arrive at once,
	// it may be called for each, with only one result kept. Restore calls it for any option that a snapshot lacks.
	New func(key K) (M, error)
	// Output is given each signal sent, one at a time and in order for each key. It may keep the signal.
	Output func(key K, port Port[M], signal Signal)
	// Fault is given the errors that have no caller: those of expiries and saved signals, and panics.
	Fault func(key K, err error)
	// Restored is told of each instance that Restore adds, before any of its outputs, with what Data gave for it.
	Restored func(key K, data []byte)
	// Freed is told of each instance that is freed or removed, after its outputs and before those of the key's next.
	Freed func(key K)

	// Data gives Snapshot the product's own data for a key. An error fails the snapshot.
	Data func(key K) ([]byte, error)
	// Migrate may change each instance of a snapshot before Restore fits it to the tables. An error refuses the snapshot.
	Migrate func(stored *Stored) error
	// Linger is how long, in real time, Shutdown waits after an output for an answer from another goroutine.
	// The default is 100 ms, or none with a FakeClock. A negative value means none.
	Linger time.Duration

	// Durations sets timers within their tables' ranges. A timer that is left out runs for the least time permitted.
	// A row that names a duration, as in start T(2s * factor), gets that one.
	Durations map[Timer[M]]time.Duration
	// Clock is the system's if nil.
	Clock Clock

	// MaxInstances bounds the instances; the default is two million.
	MaxInstances int
	// MaxQueue bounds, for each key, the saved signals, and also the steps whose outputs wait for Output to return.
	// Answers and expiries may exceed it. The default is 256.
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
	Refused uint64 // signals that were invalid, met a limit or came after Shutdown
	Panics  uint64
}

// Host runs many instances of the machine M, each known by a key. It is safe for concurrent use and has no goroutine
// for each instance: a step runs within Deliver, or within the clock's callback.
//
// An instance comes into being with a key's first signal, and is freed as soon as it is back at its initial value with
// nothing saved. Snapshots and traces write keys with encoding/json.
type Host[K comparable, M Machine[M]] struct {
	config     Config[K, M]
	definition *Definition[M]
	packer     *packer[M]
	tracer     *tracer[K]

	// Only the Clock is called with mu held, and mu is released by defer wherever a Clock, key or signal could panic.
	mu           sync.Mutex
	instances    map[K]*instance[K, M]
	outboxes     map[K]*outbox[M]
	progress     progress
	waiting      map[room[K]]chan struct{} // each is closed when there may be room
	timers       timerQueue[K, M]
	stats        Stats
	closing      *closing[K]     // nil until Shutdown
	loading      []chan struct{} // one for each Restore that is reading; closed when it has done
	restoredData map[K][]byte    // for the instances that are unannounced

	// Scratch space for the step that holds mu.
	turn           turn[K, M]
	machine, trial M
	out            Output[M]
	buffer         []byte
}

type instance[K comparable, M Machine[M]] struct {
	key         K
	unannounced bool // it was restored, and has not had a turn since
	unanswered  unanswered
	packed      string
	timers      *timer[K, M]
	saved       []Message[M]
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
	if _, fake := config.Clock.(*FakeClock); !fake {
		config.Linger = cmp.Or(config.Linger, defaultLinger)
	}
	config.Linger = max(config.Linger, 0)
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
		waiting:    map[room[K]]chan struct{}{},
		out:        definition.NewOutput(),
	}
	h.timers.init(config.Clock, durations, h.expireDue)
	if config.Trace != nil {
		h.tracer = &tracer[K]{writer: config.Trace, guard: h.guard, fault: h.fault}
	}
	return h, nil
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

// Keys returns the keys that have an instance, in no particular order.
func (h *Host[K, M]) Keys() []K {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.AppendSeq(make([]K, 0, len(h.instances)), maps.Keys(h.instances))
}

// Remove drops the key's instance with its timers and saved signals, and reports whether there was one.
// No row runs, and signals already sent are still passed to Config.Output.
func (h *Host[K, M]) Remove(key K) bool {
	found := false
	h.fault(key, h.takeTurn(func(t *turn[K, M]) error {
		t.begin(key)
		found = t.instance != nil
		if found {
			t.free()
		}
		return nil
	}))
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
