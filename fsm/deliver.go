package fsm

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
)

// Deliver gives a signal to the key's instance and runs its row, then those of any saved signals that can now be taken.
// If it returns an error, nothing has changed. The caller may reuse the signal afterwards.
//
// Deliver passes the outputs to Config.Output before it returns, unless that is already running for this key, here or on
// another goroutine: the outputs then follow those before them, and Deliver does not wait.
//
// Called by a handler of any Host, on the handler's own goroutine, it is the same as Answer.
func (h *Host[K, M]) Deliver(key K, port Port[M], signal Signal) error {
	return h.deliver(context.Background(), key, delivery[M]{message: Message[M]{port, signal}})
}

// DeliverWait is like Deliver, but waits for room where that would return ErrQueueFull. If ctx is done first, the error
// is both ErrQueueFull and ctx's. Callers that wait together may go on in any order.
func (h *Host[K, M]) DeliverWait(ctx context.Context, key K, port Port[M], signal Signal) error {
	return h.deliver(ctx, key, delivery[M]{message: Message[M]{port, signal}, waits: true})
}

// Answer is Deliver for a signal that an output has caused, from any goroutine. It is never refused for a full queue,
// and after Shutdown it is taken until Snapshot is called.
func (h *Host[K, M]) Answer(key K, port Port[M], signal Signal) error {
	return h.deliver(context.Background(), key, delivery[M]{message: Message[M]{port, signal}, answer: true})
}

// delivery is a signal on its way in.
type delivery[M Machine[M]] struct {
	message Message[M]
	waits   bool // for room
	answer  bool // it is known to be one; see isAnswer
	fresh   *M   // from Config.New, once the key has been found without an instance

	retry <-chan struct{} // with errRetry, what to wait for
}

// What a turn asks its caller to do without the lock, before it tries again.
var (
	errNeedsMachine = errors.New("the key needs a new machine")
	errRetry        = errors.New("the signal must wait")
)

func (d *delivery[M]) isAnswer() bool {
	d.answer = d.answer || inHandler()
	return d.answer
}

// asHandler leaves its mark on the stack while it runs handlers.
//
//go:noinline
func asHandler(run func()) { run() }

// handlerMark is the return address of the call in asHandler.
var handlerMark = func() uintptr {
	var caller [1]uintptr
	asHandler(func() { runtime.Callers(2, caller[:]) })
	return caller[0]
}()

// inHandler reports whether a handler of any Host is running on this goroutine. Handlers take no context, so only the
// stack can tell. That is slow, and is asked only about a signal that could not otherwise be taken now.
func inHandler() bool {
	var callers [64]uintptr
	for skip := 0; ; skip += len(callers) {
		count := runtime.Callers(skip, callers[:])
		if slices.Contains(callers[:count], handlerMark) {
			return true
		}
		if count < len(callers) {
			return false
		}
	}
}

func (h *Host[K, M]) deliver(ctx context.Context, key K, d delivery[M]) error {
	for {
		err := h.takeTurn(func(t *turn[K, M]) error {
			t.begin(key)
			return t.deliver(&d)
		})
		switch {
		case err == nil:
			return nil
		case errors.Is(err, errNeedsMachine):
			if d.fresh, err = h.newMachine(key); err != nil {
				return fmt.Errorf("%s %v: %w", h.definition.Name, key, err)
			}
		case errors.Is(err, errRetry):
			select {
			case <-d.retry:
			case <-ctx.Done():
				return h.giveUp(key, ctx.Err())
			}
		case errors.Is(err, ErrClosed) && d.answer:
			h.logLostAnswer(key, d.message)
			return err
		default:
			return err
		}
	}
}

func (h *Host[K, M]) giveUp(key K, cause error) error {
	h.mu.Lock()
	h.stats.Refused++
	h.mu.Unlock()
	return fmt.Errorf("%s %v: %w: %w", h.definition.Name, key, ErrQueueFull, cause)
}

func (h *Host[K, M]) logLostAnswer(key K, message Message[M]) {
	if logger := h.config.Logger; logger != nil {
		e := event[M]{message: message}
		h.fault(key, h.guard(func() {
			logger.Error("answer came after the snapshot", "machine", h.definition.Name, "key", key, "input", e.input())
		}))
	}
}

// deliver offers a message to the key's instance, or to a fresh machine if it has none.
func (t *turn[K, M]) deliver(d *delivery[M]) error {
	h := t.host
	if h.closing != nil && !t.admitsAfterShutdown(d) {
		h.stats.Refused++
		return ErrClosed
	}
	if t.instance == nil {
		// The key may be in the snapshot that is being read, and a host restored earlier is already running.
		if len(h.loading) > 0 && d.isAnswer() {
			d.retry = h.loading[0]
			return errRetry
		}
		if d.fresh == nil {
			return errNeedsMachine
		}
		h.machine = *d.fresh
	}
	e := event[M]{kind: received, message: d.message, before: h.stateName(&h.machine)}
	if t.outbox != nil && !t.opened && t.outbox.steps >= h.config.MaxQueue && !d.isAnswer() {
		return t.noRoom(d, &e, inOutbox)
	}
	result := h.definition.Receive(&h.machine, d.message.Port, d.message.Signal, h.out)
	saving := errors.Is(result, ErrSaved)
	switch {
	case errors.Is(result, ErrInvalid):
		return t.refuse(&e, result)
	case t.instance != nil:
		if saving && len(t.instance.saved) >= h.config.MaxQueue && !d.isAnswer() {
			return t.noRoom(d, &e, amongSaved)
		}
	case len(h.instances) >= h.config.MaxInstances && (saving || !h.isInitial(&h.machine)):
		return t.refuse(&e, ErrTooManyInstances)
	default:
		t.create(d.fresh)
	}
	t.instance.unanswered.received(int(d.message.Port))
	if saving {
		t.save(e)
		return nil
	}
	err := t.apply(e, result)
	if err == nil {
		t.takeSaved()
	}
	t.store()
	return err
}

func (t *turn[K, M]) save(e event[M]) {
	e.kind = saved
	e.message = e.message.clone()
	e.row = t.host.out.Row()
	t.instance.saved = append(t.instance.saved, e.message)
	t.host.stats.Saved++
	t.report(e)
	t.store()
}

func (t *turn[K, M]) refuse(e *event[M], reason error) error {
	t.host.stats.Refused++
	return t.host.describe(t.key, e, reason)
}

// room is what a caller of DeliverWait waits for.
type room[K comparable] struct {
	key   K
	queue queueKind
}

type queueKind uint8

const (
	inOutbox queueKind = iota
	amongSaved
)

func (t *turn[K, M]) noRoom(d *delivery[M], e *event[M], queue queueKind) error {
	h := t.host
	if h.closing != nil {
		h.closing.shutPort(t.key, int(d.message.Port))
		h.stats.Refused++
		return ErrClosed
	}
	if !d.waits {
		return t.refuse(e, ErrQueueFull)
	}
	wanted := room[K]{t.key, queue}
	if h.waiting[wanted] == nil {
		h.waiting[wanted] = make(chan struct{})
	}
	d.retry = h.waiting[wanted]
	return errRetry
}

// wake lets those who wait for that room try again. h.mu is locked.
func (h *Host[K, M]) wake(r room[K]) {
	if len(h.waiting) == 0 {
		return
	}
	if waiters, ok := h.waiting[r]; ok {
		close(waiters)
		delete(h.waiting, r)
	}
}
