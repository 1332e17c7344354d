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
}

// begin starts a turn. The caller has locked h.mu, and finish unlocks it.
func (h *Host[K, M]) begin(key K, logging bool) turn[K, M] {
	t := turn[K, M]{
		host: h, key: key, instance: h.instances[key], outbox: h.outboxes[key],
		verbose: logging || h.tracer != nil,
	}
	if t.instance != nil {
		h.packer.unpack(&h.machine, t.instance.packed)
	}
	return t
}

func (t *turn[K, M]) finish() {
	if t.opened {
		t.host.drain(t.key, t.outbox)
	} else {
		t.host.mu.Unlock()
	}
}

func (t *turn[K, M]) backlogged() bool {
	return t.outbox != nil && t.outbox.steps >= t.host.config.MaxQueue
}

// deliver offers a message to the key's instance, or to fresh if it has none.
func (t *turn[K, M]) deliver(fresh *M, message Message[M]) error {
	h := t.host
	if h.closed {
		return ErrClosed
	}
	if t.instance == nil {
		h.machine = *fresh
	}
	before := h.stateName(&h.machine)
	err := ErrQueueFull
	if !t.backlogged() {
		err = t.admit(h.definition.Receive(&h.machine, message.Port, message.Signal, h.out))
	}
	e := event[M]{kind: received, message: message, before: before}
	if errors.Is(err, ErrInvalid) || errors.Is(err, ErrQueueFull) || errors.Is(err, ErrTooManyInstances) {
		h.stats.Refused++
		return h.describe(t.key, &e, err)
	}
	if t.instance == nil {
		t.create(started, fresh)
	}
	if errors.Is(err, ErrSaved) {
		e.kind, e.message, e.row = saved, message.clone(), h.out.Row()
		t.instance.saved = append(t.instance.saved, e.message)
		h.stats.Saved++
		t.report(e)
		t.store()
		return nil
	}
	if err = t.apply(e, err); err == nil {
		t.takeSaved()
	}
	t.store()
	return err
}

// admit returns the result of the step just tried, unless keeping its outcome would exceed a limit.
func (t *turn[K, M]) admit(result error) error {
	h, saving := t.host, errors.Is(result, ErrSaved)
	if t.instance != nil {
		if saving && len(t.instance.saved) >= h.config.MaxQueue {
			return ErrQueueFull
		}
	} else if len(h.instances) >= h.config.MaxInstances && (saving || !h.isInitial(&h.machine)) {
		return ErrTooManyInstances
	}
	return result
}

// create adds an instance, whose machine is m, to the host.
func (t *turn[K, M]) create(kind eventKind, m *M) {
	t.instance = &instance[K, M]{key: t.key}
	t.host.instances[t.key] = t.instance
	if t.host.tracer != nil {
		t.report(event[M]{kind: kind, machine: new(*m)})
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
				h.timers.start(t.instance, change.Timer)
			}
		}
		e.sent = slices.Clone(h.out.Sent())
		for i, message := range e.sent {
			e.sent[i] = message.clone()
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
	} else if h.buffer = h.packer.pack(h.buffer[:0], &h.machine); string(h.buffer) != t.instance.packed {
		t.instance.packed = string(h.buffer)
	}
}

func (t *turn[K, M]) free() {
	h, in := t.host, t.instance
	for in.timers != nil {
		h.timers.stop(in, in.timers.id)
	}
	h.stats.Saved -= len(in.saved)
	delete(h.instances, t.key)
	if h.tracer != nil {
		t.report(event[M]{kind: ended})
	}
}

// report queues an event for the handlers, if any of them would hear of it.
func (t *turn[K, M]) report(e event[M]) {
	h := t.host
	if t.outbox == nil {
		if !t.verbose && len(e.sent) == 0 && e.err == nil {
			return
		}
		t.outbox, t.opened = newOutbox[M](), true
		h.outboxes[t.key] = t.outbox
	}
	if h.tracer != nil {
		e.time = h.config.Clock.Now()
	}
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
	return fmt.Errorf("%s %v: %s in state %s%s: %w", h.definition.Name, key, e.input(), e.before, where, err)
}

func (m Message[M]) clone() Message[M] {
	original := reflect.ValueOf(m.Signal).Elem()
	duplicate := reflect.New(original.Type())
	duplicate.Elem().Set(original)
	m.Signal, _ = reflect.TypeAssert[Signal](duplicate)
	return m
}
