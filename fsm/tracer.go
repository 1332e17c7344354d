package fsm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// A writer is slow if one caller has waited tracePatience for it, or slowStreak events in a row took slowWrite each.
	tracePatience = 100 * time.Millisecond
	slowWrite     = 2 * time.Millisecond
	slowStreak    = 4

	maxTraceBacklog = 64 << 20 // bytes
)

// tracer gives lines to a writer, one Write at a time. While the writer is quick, an event is written before its outputs
// are handed out. While it is slow, events wait in memory for a goroutine that writes them, and no key waits.
type tracer[K comparable] struct {
	writer io.Writer
	guard  func(call func()) error
	fault  func(key K, err error)
	ended  atomic.Bool // no more events are taken, since a trace with a gap would mislead

	mu      sync.Mutex
	next    *traceBatch[K] // nil if no event waits
	current *traceBatch[K] // nil if no goroutine is writing
	backlog int            // bytes
	slow    bool

	// These belong to the goroutine that is writing.
	streak int
	broken bool
}

type traceBatch[K comparable] struct {
	events  []traceEvent[K]
	written chan struct{}
}

type traceEvent[K comparable] struct {
	key   K
	lines []byte
}

func (t *tracer[K]) write(key K, lines []byte) {
	t.mu.Lock()
	if t.backlog > maxTraceBacklog {
		t.mu.Unlock()
		t.end(key, errors.New("its writer is 64 MiB behind"))
		return
	}
	if t.next == nil {
		t.next = &traceBatch[K]{written: make(chan struct{})}
	}
	batch := t.next
	batch.events = append(batch.events, traceEvent[K]{key, lines})
	t.backlog += len(lines)
	idle := t.current == nil
	slow := t.slow
	if idle {
		t.current = batch
		t.next = nil
	}
	t.mu.Unlock()

	switch {
	case idle && slow:
		go t.writeBatch(batch)
	case idle:
		t.writeBatch(batch)
	case !slow:
		t.await(batch)
	}
}

func (t *tracer[K]) await(batch *traceBatch[K]) {
	select {
	case <-batch.written:
	case <-time.After(tracePatience):
		t.mu.Lock()
		t.slow = t.current != nil
		t.mu.Unlock()
	}
}

func (t *tracer[K]) writeBatch(batch *traceBatch[K]) {
	defer t.finishBatch(batch)
	for _, e := range batch.events {
		if t.broken {
			return
		}
		t.broken = true // and stays so after an error, a panic or the end of this goroutine
		start := time.Now()
		var err error
		panicked := t.guard(func() { err = t.writeLines(e.lines) })
		if failure := cmp.Or(panicked, err); failure != nil {
			t.end(e.key, failure)
			return
		}
		t.broken = false
		t.streak++
		if time.Since(start) < slowWrite {
			t.streak = 0
		}
	}
}

func (t *tracer[K]) writeLines(lines []byte) error {
	for line := range bytes.Lines(lines) {
		if _, err := t.writer.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// finishBatch leaves any further events to a new goroutine, since this one may have a key's outputs to hand out.
func (t *tracer[K]) finishBatch(batch *traceBatch[K]) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, e := range batch.events {
		t.backlog -= len(e.lines)
	}
	close(batch.written)
	t.current = t.next
	t.next = nil
	t.slow = t.streak >= slowStreak || t.slow && t.current != nil
	if t.current != nil {
		go t.writeBatch(t.current)
	}
}

func (t *tracer[K]) end(key K, cause error) {
	if t.ended.CompareAndSwap(false, true) {
		t.fault(key, fmt.Errorf("the trace ends here: %w", cause))
	}
}

// flush waits until the events so far are written. The tracer may be nil.
func (t *tracer[K]) flush(ctx context.Context) error {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	last := cmp.Or(t.next, t.current)
	t.mu.Unlock()
	if last == nil {
		return nil
	}
	select {
	case <-last.written:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
