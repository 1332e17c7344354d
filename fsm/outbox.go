package fsm

import (
	"context"
	"fmt"
	"log/slog"
	"reflect"
	"runtime/debug"
	"slices"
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
	resumed // the outputs that an interrupted event had left
)

// event is something that happened to an instance, on its way to the handlers, the log and the trace.
type event[M Machine[M]] struct {
	kind       eventKind
	unattended bool // no caller gets err
	timer      Timer[M]
	message    Message[M]
	machine    *M // as started or restored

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

// drain hands out events until the outbox is empty. It is entered with h.mu locked, and unlocks it.
func (h *Host[K, M]) drain(key K, o *outbox[M]) {
	var e *event[M] // the one being handed out
	defer func() {
		if e != nil { // a handler ended its goroutine, as testing.T.Fatal does
			go func() {
				h.mu.Lock()
				o.events = slices.Insert(o.events, 0, event[M]{kind: resumed, sent: e.sent})
				h.drain(key, o)
			}()
		}
	}()
	for len(o.events) > 0 {
		e = &o.events[0]
		if o.events = o.events[1:]; e.isStep() {
			o.steps--
		}
		h.mu.Unlock()
		h.handOut(key, e)
		h.mu.Lock()
	}
	e = nil
	delete(h.outboxes, key)
	h.signalIfDrained()
	h.mu.Unlock()
}

func (h *Host[K, M]) handOut(key K, e *event[M]) {
	if h.tracer != nil && e.kind != resumed {
		h.fault(key, h.guard(func() { h.fault(key, h.trace(key, e)) }))
	}
	if h.config.Logger != nil && e.isStep() {
		h.fault(key, h.guard(func() { h.log(key, e) }))
	}
	if e.err != nil && e.unattended && h.config.Fault != nil {
		h.fault(key, h.guard(func() { h.config.Fault(key, e.err) }))
	}
	for len(e.sent) > 0 {
		message := e.sent[0]
		e.sent = e.sent[1:]
		h.fault(key, h.guard(func() { h.config.Output(key, message.Port, message.Signal) }))
	}
}

// guard calls the product's code, and turns its panic into an error. h.mu is not locked.
func (h *Host[K, M]) guard(call func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("%w: %v\n%s", ErrPanic, value, debug.Stack())
			h.mu.Lock()
			h.stats.Panics++
			h.mu.Unlock()
		}
	}()
	call()
	return nil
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

func (h *Host[K, M]) logging() bool {
	return h.config.Logger != nil && h.config.Logger.Enabled(context.Background(), slog.LevelDebug)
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
