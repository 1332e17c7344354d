package fsm

import (
	"context"
	"fmt"
	"log/slog"
	"reflect"
	"runtime/debug"
	"time"
)

type eventKind uint8

const (
	received eventKind = iota
	saved
	expired
	started
	restored
	ended
)

// event is something that happened to an instance, on its way to the handlers, the log and the trace.
type event[M Machine[M]] struct {
	kind       eventKind
	unattended bool // no caller gets err
	timer      Timer[M]
	message    Message[M]
	machine    *M     // as started or restored
	data       []byte // for Config.Restored
	number     uint64 // from progress.queue

	// How far it has been handed out, in case a handler ends its goroutine.
	traced, logged, told bool
	output               int // signals given to Config.Output

	time          time.Time
	before, after string // states
	row           Row
	sent          []Message[M]
	err           error
}

func (e *event[M]) isStep() bool { return e.kind <= expired }

func (e *event[M]) input() string {
	if e.kind == expired {
		return e.timer.String()
	}
	if signal := reflect.ValueOf(e.message.Signal); !signal.IsValid() || signal.IsZero() {
		return e.message.Port.String() + ".<nil>"
	}
	return e.message.Port.String() + "." + e.message.Signal.SignalName()
}

// outbox holds a key's events in order. It exists only while one goroutine is draining it, and it outlives a freed
// instance, so that the outputs of the key's next instance cannot overtake it.
type outbox[M Machine[M]] struct {
	events []event[M]
	steps  int // among the events
	first  [1]event[M]
}

func newOutbox[M Machine[M]]() *outbox[M] {
	o := &outbox[M]{}
	o.events = o.first[:0]
	return o
}

func (o *outbox[M]) push(e event[M]) {
	o.events = append(o.events, e)
	if e.isStep() {
		o.steps++
	}
}

// nextEvent takes the outbox's oldest event, or else does away with the outbox and returns nil. h.mu is locked.
func (h *Host[K, M]) nextEvent(key K, o *outbox[M]) *event[M] {
	if len(o.events) == 0 {
		delete(h.outboxes, key)
		return nil
	}
	e := &o.events[0]
	o.events = o.events[1:]
	if e.isStep() {
		o.steps--
	}
	if o.steps <= h.config.MaxQueue/2 { // room for many, so that the callers are not all woken for each place
		h.wake(room[K]{key, inOutbox})
	}
	return e
}

// drain hands out e, and then the outbox's events until it is empty.
func (h *Host[K, M]) drain(key K, o *outbox[M], e *event[M]) {
	defer func() {
		if e != nil { // a handler ended its goroutine, as testing.T.Fatal does
			go asHandler(func() { h.drain(key, o, e) })
		}
	}()
	for e != nil {
		h.handOut(key, e)
		e = h.finishEvent(key, o, e)
	}
}

// finishEvent records that e has been handed out, and returns the next event.
func (h *Host[K, M]) finishEvent(key K, o *outbox[M], e *event[M]) *event[M] {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.progress.finish(e.number)
	if h.closing != nil && len(e.sent) > 0 {
		h.closing.noteOutput(key)
	}
	return h.nextEvent(key, o)
}

func (h *Host[K, M]) handOut(key K, e *event[M]) {
	if h.tracer != nil && !e.traced {
		e.traced = true
		h.trace(key, e)
	}
	if h.config.Logger != nil && e.isStep() && !e.logged {
		e.logged = true
		h.fault(key, h.guard(func() { h.log(key, e) }))
	}
	if !e.told {
		e.told = true
		h.fault(key, h.guard(func() { h.tell(key, e) }))
	}
	for e.output < len(e.sent) {
		message := e.sent[e.output]
		e.output++
		h.fault(key, h.guard(func() { h.config.Output(key, message.Port, message.Signal) }))
	}
}

// tell calls the handler other than Output, if any, that the event is for.
func (h *Host[K, M]) tell(key K, e *event[M]) {
	switch {
	case e.kind == restored && h.config.Restored != nil:
		h.config.Restored(key, e.data)
	case e.kind == ended && h.config.Freed != nil:
		h.config.Freed(key)
	case e.err != nil && e.unattended && h.config.Fault != nil:
		h.config.Fault(key, e.err)
	}
}

// catch turns a panic into an error.
func catch(call func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("%w: %v\n%s", ErrPanic, value, debug.Stack())
		}
	}()
	call()
	return nil
}

// guard calls the product's code, and counts and returns its panic. h.mu is not locked.
func (h *Host[K, M]) guard(call func()) error {
	err := catch(call)
	if err != nil {
		h.mu.Lock()
		h.stats.Panics++
		h.mu.Unlock()
	}
	return err
}

// fault reports the failure, if any, of a handler or the trace. If that panics too, Stats.Panics alone tells of it.
func (h *Host[K, M]) fault(key K, err error) {
	if err == nil {
		return
	}
	if logger := h.config.Logger; logger != nil {
		_ = h.guard(func() { logger.Error("handler failed", "machine", h.definition.Name, "key", key, "error", err) })
	}
	if h.config.Fault != nil {
		_ = h.guard(func() { h.config.Fault(key, err) })
	}
}

// logging reports whether the logger wants each step. One that panics gets them, and so has its panic reported.
func (h *Host[K, M]) logging() bool {
	if h.config.Logger == nil {
		return false
	}
	enabled := true
	_ = catch(func() { enabled = h.config.Logger.Enabled(context.Background(), slog.LevelDebug) })
	return enabled
}

func (h *Host[K, M]) log(key K, e *event[M]) {
	level, message, outcome := slog.LevelDebug, "step", slog.String("next", e.after)
	switch {
	case e.err != nil:
		level, message, outcome = slog.LevelWarn, "fault", slog.String("error", e.err.Error())
	case !h.logging():
		return
	case e.kind == saved:
		message, outcome = "save", slog.Attr{}
	}
	h.config.Logger.LogAttrs(context.Background(), level, message,
		slog.String("machine", h.definition.Name), slog.Any("key", key),
		slog.String("state", e.before), slog.String("input", e.input()),
		slog.String("row", e.row.Source), slog.String("clause", e.row.Clause), outcome)
}
