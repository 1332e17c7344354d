package fsm

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

// patience is how long an expiry waits for a full outbox, and how long other expiries wait for a slow handler.
const patience = 50 * time.Millisecond

// timer is a running timer: a link in one of the queue's rings, and in its owner's list.
type timer[K comparable, M Machine[M]] struct {
	earlier, later *timer[K, M]
	sibling        *timer[K, M]
	owner          *instance[K, M]
	deadline       time.Duration // since the queue's epoch
	id             Timer[M]
}

// timerQueue holds all of a host's running timers, under the host's lock. Timers of one duration run out in the order of
// starting, so a ring for each duration stays sorted, and starting or stopping takes constant time.
type timerQueue[K comparable, M Machine[M]] struct {
	clock     Clock
	epoch     time.Time
	durations []time.Duration
	rings     []*timer[K, M] // the head of a ring for each Timer, one for postponed expiries, and one for each Restore
	running   int

	// One alarm on the clock serves all the timers.
	wake      func()
	stopAlarm func() // nil if none is set
	alarmAt   time.Duration

	frozen   bool
	frozenAt time.Duration
}

func chooseDurations[M Machine[M]](d *Definition[M], chosen map[Timer[M]]time.Duration) ([]time.Duration, error) {
	durations := make([]time.Duration, len(d.Timers))
	for i, t := range d.Timers {
		durations[i] = t.Min
	}
	for _, id := range slices.Sorted(maps.Keys(chosen)) {
		if int(id) >= len(d.Timers) {
			return nil, fmt.Errorf("%s has no %s", d.Name, id)
		}
		if t := d.Timers[id]; chosen[id] < t.Min || chosen[id] > t.Max {
			return nil, fmt.Errorf("timer %s of %s must last from %s to %s, not %s", id, d.Name, t.Min, t.Max, chosen[id])
		}
		durations[id] = chosen[id]
	}
	return durations, nil
}

func (q *timerQueue[K, M]) init(clock Clock, durations []time.Duration, wake func()) {
	*q = timerQueue[K, M]{clock: clock, epoch: clock.Now(), durations: durations, wake: wake}
	for range len(durations) + 1 {
		q.addRing()
	}
}

func (q *timerQueue[K, M]) addRing() *timer[K, M] {
	head := &timer[K, M]{}
	head.earlier, head.later = head, head
	q.rings = append(q.rings, head)
	return head
}

// restoredRing returns an empty ring for timers with all sorts of times left, to be inserted soonest first.
func (q *timerQueue[K, M]) restoredRing() *timer[K, M] {
	for _, head := range q.rings[len(q.durations)+1:] {
		if head.later == head {
			return head
		}
	}
	return q.addRing()
}

func (q *timerQueue[K, M]) postponed() *timer[K, M] { return q.rings[len(q.durations)] }

func (q *timerQueue[K, M]) now() time.Duration {
	if q.frozen {
		return q.frozenAt
	}
	return q.clock.Now().Sub(q.epoch)
}

func (q *timerQueue[K, M]) freeze() {
	q.frozenAt, q.frozen = q.now(), true
	q.clearAlarm()
}

// start starts a timer that is not running.
func (q *timerQueue[K, M]) start(owner *instance[K, M], id Timer[M]) {
	q.insert(q.rings[id], owner, id, q.now(), q.durations[id])
}

// insert adds a timer at the end of a ring.
func (q *timerQueue[K, M]) insert(head *timer[K, M], owner *instance[K, M], id Timer[M], now, left time.Duration) {
	t := &timer[K, M]{sibling: owner.timers, owner: owner, id: id, deadline: now + min(left, math.MaxInt64-max(now, 0))}
	owner.timers = t
	t.earlier, t.later = head.earlier, head
	t.earlier.later, t.later.earlier = t, t
	q.running++
	q.setAlarm(t.deadline)
}

// stop stops a timer if it is running.
func (q *timerQueue[K, M]) stop(owner *instance[K, M], id Timer[M]) {
	for link := &owner.timers; *link != nil; link = &(*link).sibling {
		if t := *link; t.id == id {
			*link, t.earlier.later, t.later.earlier = t.sibling, t.later, t.earlier
			q.running--
			return
		}
	}
}

// due returns the earliest timer if it has run out. Otherwise it sets the alarm for when it will.
func (q *timerQueue[K, M]) due() *timer[K, M] {
	var earliest *timer[K, M]
	for _, head := range q.rings {
		if t := head.later; t != head && (earliest == nil || t.deadline < earliest.deadline) {
			earliest = t
		}
	}
	if earliest == nil || q.frozen {
		return nil
	}
	if earliest.deadline > q.now() {
		q.setAlarm(earliest.deadline)
		return nil
	}
	return earliest
}

// setAlarm makes sure that the alarm goes off no later than at.
func (q *timerQueue[K, M]) setAlarm(at time.Duration) {
	if q.stopAlarm == nil || at < q.alarmAt {
		q.clearAlarm()
		q.alarmAt, q.stopAlarm = at, q.clock.AfterFunc(at-q.now(), q.wake)
	}
}

func (q *timerQueue[K, M]) clearAlarm() {
	if q.stopAlarm != nil {
		q.stopAlarm()
		q.stopAlarm = nil
	}
}

// expireDue answers the alarm. A timer is found due and its row is run under one hold of the lock,
// so no step can stop it in between.
func (h *Host[K, M]) expireDue() {
	logging := h.logging()
	h.mu.Lock()
	h.timers.clearAlarm()
	for due := h.timers.due(); due != nil; due = h.timers.due() {
		t := h.begin(due.owner.key, logging)
		now := h.timers.now()
		if t.backlogged() {
			h.timers.stop(due.owner, due.id)
			h.timers.insert(h.timers.postponed(), due.owner, due.id, now, patience)
		} else {
			t.expire(due.id)
		}
		h.timers.setAlarm(now + patience) // another goroutine carries on if a handler holds this one up
		t.finish()
		h.mu.Lock()
	}
	h.mu.Unlock()
}
