package fsm

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// turn is what a Host does for one key while it holds its lock. The key's machine is unpacked in host.machine.
type turn[K comparable, M Machine[M]] struct {
	host     *Host[K, M]
	key      K
	instance *instance[K, M] // nil if the key has none
	outbox   *outbox[M]      // nil if the key has none
	opened   bool            // this turn made the outbox, and so must empty it
	verbose  bool            // steps that send nothing are reported too

	// What is left to do once the lock is released.
	first        *event[M] // of the outbox, if this turn opened it
	clockFailure error
}

// takeTurn runs act under the lock, and then hands out what it has reported. It returns act's error or panic.
// The clock is read first, so that nothing has changed if that panics.
func (h *Host[K, M]) takeTurn(act func(t *turn[K, M]) error) error {
	t, err := h.lockedTurn(h.logging(), act)
	if t.first != nil {
		asHandler(func() { h.drain(t.key, t.outbox, t.first) })
	}
	h.fault(t.key, t.clockFailure)
	return err
}

func (h *Host[K, M]) lockedTurn(logging bool, act func(t *turn[K, M]) error) (turn[K, M], error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	t := &h.turn
	*t = turn[K, M]{host: h, verbose: logging || h.tracer != nil}
	var err error
	panicked := catch(func() {
		h.timers.readClock()
		err = act(t)
	})
	if panicked != nil {
		h.stats.Panics++
		err = panicked
	}
	t.clockFailure = h.timers.setAlarm()
	if t.clockFailure != nil {
		h.stats.Panics++
	}
	if t.opened {
		t.first = h.nextEvent(t.key, t.outbox)
	}
	return *t, err
}

// begin gives the turn to a key. A restored instance is announced by whichever turn reaches it first, so that nothing
// it does comes before Config.Restored, and one key's slow handler keeps no other key waiting.
func (t *turn[K, M]) begin(key K) {
	h := t.host
	t.key = key
	t.instance = h.instances[key]
	t.outbox = h.outboxes[key]
	if t.instance == nil {
		return
	}
	h.packer.unpack(&h.machine, t.instance.packed)
	if t.instance.unannounced {
		t.announce()
	}
}

func (t *turn[K, M]) announce() {
	h := t.host
	t.instance.unannounced = false
	if h.tracer != nil || h.config.Restored != nil {
		t.report(event[M]{kind: restored, machine: new(h.machine), data: h.restoredData[t.key]})
	}
	delete(h.restoredData, t.key)
	t.takeSaved() // changed tables may take a signal that the old ones saved
	t.store()
}

// create adds an instance, whose machine is m, to the host.
func (t *turn[K, M]) create(m *M) {
	t.instance = &instance[K, M]{key: t.key}
	t.host.instances[t.key] = t.instance
	if t.host.tracer != nil {
		t.report(event[M]{kind: started, machine: new(*m)})
	}
}

// apply carries out what the step just taken asks for, and returns its result with the details added.
func (t *turn[K, M]) apply(e event[M], result error) error {
	h := t.host
	e.row, e.after = h.out.Row(), h.stateName(&h.machine)
	if result != nil {
		h.stats.Faults++
		e.err = h.describe(t.key, &e, result)
	} else {
		for _, change := range h.out.Timers() {
			h.timers.stop(t.instance, change.Timer)
			if change.Start {
				h.timers.start(t.instance, change.Timer, change.Duration)
			}
		}
		e.sent = slices.Clone(h.out.Sent())
		for i, message := range e.sent {
			e.sent[i] = message.clone()
			t.instance.unanswered.sent(int(message.Port))
		}
		h.stats.Steps++
		h.stats.Sent += uint64(len(e.sent))
	}
	t.report(e)
	return e.err
}

// takeSaved runs saved signals until every one that is left must stay saved.
func (t *turn[K, M]) takeSaved() {
	h, in := t.host, t.instance
	for i := t.nextSaved(); i >= 0; i = t.nextSaved() {
		e := event[M]{kind: received, message: in.saved[i], before: h.stateName(&h.machine), unattended: true}
		if in.saved = slices.Delete(in.saved, i, i+1); len(in.saved) == 0 {
			in.saved = nil
		}
		h.stats.Saved--
		_ = t.apply(e, h.definition.Receive(&h.machine, e.message.Port, e.message.Signal, h.out)) // goes to Config.Fault
	}
}

// nextSaved finds the oldest saved signal whose row has priority, or else the oldest that is no longer saved, or -1.
func (t *turn[K, M]) nextSaved() int {
	h, next := t.host, -1
	for i, message := range t.instance.saved {
		h.trial = h.machine
		switch err := h.definition.Receive(&h.trial, message.Port, message.Signal, h.out); {
		case errors.Is(err, ErrSaved):
		case h.out.Row().Priority:
			return i
		case next < 0:
			next = i
		}
	}
	return next
}

// expire runs the row for one of the instance's timers.
func (t *turn[K, M]) expire(id Timer[M]) {
	h := t.host
	h.timers.stop(t.instance, id)
	h.stats.Expired++
	e := event[M]{kind: expired, timer: id, before: h.stateName(&h.machine), unattended: true}
	if t.apply(e, h.definition.Expire(&h.machine, id, h.out)) != nil {
		// The step changed nothing, but the time has run out all the same.
		h.definition.Parts(&h.machine).Running[id] = false
	}
	t.takeSaved()
	t.store()
}

// store puts the machine back in its instance, or frees the instance if it has nothing to remember.
func (t *turn[K, M]) store() {
	h := t.host
	if len(t.instance.saved) == 0 && h.isInitial(&h.machine) {
		t.free()
		return
	}
	h.buffer = h.packer.pack(h.buffer[:0], &h.machine)
	if string(h.buffer) != t.instance.packed {
		t.instance.packed = string(h.buffer)
	}
	h.wake(room[K]{t.key, amongSaved})
}

func (t *turn[K, M]) free() {
	h, in := t.host, t.instance
	for in.timers != nil {
		h.timers.stop(in, in.timers.id)
	}
	h.stats.Saved -= len(in.saved)
	delete(h.instances, t.key)
	t.instance = nil
	h.wake(room[K]{t.key, amongSaved})
	if h.tracer != nil || h.config.Freed != nil {
		t.report(event[M]{kind: ended})
	}
}

// report queues an event for the handlers, if any of them would hear of it.
func (t *turn[K, M]) report(e event[M]) {
	h := t.host
	if t.outbox == nil {
		if e.isStep() && !t.verbose && len(e.sent) == 0 && e.err == nil {
			return
		}
		t.outbox, t.opened = newOutbox[M](), true
		h.outboxes[t.key] = t.outbox
	}
	e.time = h.timers.clockTime
	e.number = h.progress.queue()
	// Another goroutine may report the event after Deliver has returned, when the signal is its caller's again.
	if e.kind == received && !t.opened {
		e.message = e.message.clone()
	}
	t.outbox.push(e)
}

// describe says where an error happened.
func (h *Host[K, M]) describe(key K, e *event[M], err error) error {
	where := ""
	if e.row.Source != "" {
		where = " (" + e.row.Source + ")"
	}
	return &keyError[K]{h.definition.Name, key, fmt.Errorf("%s in state %s%s: %w", e.input(), e.before, where, err)}
}

// keyError spells its key only when asked, since a key's String method must not run under the host's lock.
type keyError[K comparable] struct {
	machine string
	key     K
	err     error
}

func (e *keyError[K]) Error() string { return fmt.Sprintf("%s %v: %v", e.machine, e.key, e.err) }
func (e *keyError[K]) Unwrap() error { return e.err }

func (m Message[M]) clone() Message[M] {
	original := reflect.ValueOf(m.Signal).Elem()
	duplicate := reflect.New(original.Type())
	duplicate.Elem().Set(original)
	m.Signal, _ = reflect.TypeAssert[Signal](duplicate)
	return m
}
