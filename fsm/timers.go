package fsm

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

// clockRetry is how long, in real time, the timers wait before they try again a Clock that has panicked.
const clockRetry = 50 * time.Millisecond

// timer is a running timer: a link in one of the queue's rings or an item of its heap, and in its owner's list.
type timer[K comparable, M Machine[M]] struct {
	earlier, later *timer[K, M]
	sibling        *timer[K, M]
	owner          *instance[K, M]
	deadline       time.Duration // since the queue's epoch
	id             Timer[M]
	place          int32 // in the heap, if it is in no ring
}

// timerQueue holds all of a host's running timers, under the host's lock. Timers of one duration run out in the order of
// starting, so a ring for each duration stays sorted, and starting or stopping takes constant time.
// Those whose rows compute their durations are in a heap.
type timerQueue[K comparable, M Machine[M]] struct {
	clock     Clock
	epoch     time.Time
	durations []time.Duration
	rings     []*timer[K, M] // the head of a ring for each Timer, and one for each Restore
	computed  timerHeap[K, M]
	running   int

	// The time stands still within a turn, so that the clock is not called while a step is half done.
	clockTime time.Time
	now       time.Duration // since the epoch; it stops when the queue is frozen
	frozen    bool

	// One alarm on the clock serves all the timers.
	wake      func()
	stopAlarm func() // nil if none is set
	alarmAt   time.Duration
	wanted    bool // the turn needs the alarm to go off no later than wantedAt
	wantedAt  time.Duration
	rung      bool   // the alarm has gone off, and is to be replaced
	alarms    uint64 // that have gone off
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
	for range durations {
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
	for _, head := range q.rings[len(q.durations):] {
		if head.later == head {
			return head
		}
	}
	return q.addRing()
}

func (q *timerQueue[K, M]) readClock() {
	q.clockTime = q.clock.Now()
	if !q.frozen {
		q.now = q.clockTime.Sub(q.epoch)
	}
}

// freeze stops the timers for good. If the clock panics, they stop at the time that it last gave.
func (q *timerQueue[K, M]) freeze() error {
	err := catch(q.readClock)
	q.frozen = true
	return errors.Join(err, q.clearAlarm())
}

// start starts a timer that is not running. A duration of zero means its usual one.
func (q *timerQueue[K, M]) start(owner *instance[K, M], id Timer[M], duration time.Duration) {
	t := owner.addTimer(id)
	if duration == 0 {
		q.insert(q.rings[id], t, q.durations[id])
		return
	}
	q.setDeadline(t, duration)
	q.computed.push(t)
}

func (in *instance[K, M]) addTimer(id Timer[M]) *timer[K, M] {
	in.timers = &timer[K, M]{sibling: in.timers, owner: in, id: id}
	return in.timers
}

// insert adds a timer at the end of a ring.
func (q *timerQueue[K, M]) insert(head, t *timer[K, M], left time.Duration) {
	t.earlier, t.later = head.earlier, head
	t.earlier.later, t.later.earlier = t, t
	q.setDeadline(t, left)
}

func (q *timerQueue[K, M]) setDeadline(t *timer[K, M], left time.Duration) {
	t.deadline = q.now + min(left, math.MaxInt64-max(q.now, 0))
	q.running++
	q.wantAlarm(t.deadline)
}

// stop stops a timer if it is running.
func (q *timerQueue[K, M]) stop(owner *instance[K, M], id Timer[M]) {
	for link := &owner.timers; *link != nil; link = &(*link).sibling {
		if t := *link; t.id == id {
			*link = t.sibling
			if t.later == nil {
				q.computed.remove(t)
			} else {
				t.earlier.later = t.later
				t.later.earlier = t.earlier
			}
			q.running--
			return
		}
	}
}

// earliest returns the timer that runs out next, or nil.
func (q *timerQueue[K, M]) earliest() *timer[K, M] {
	earliest := q.computed.first()
	for _, head := range q.rings {
		if t := head.later; t != head && (earliest == nil || t.deadline < earliest.deadline) {
			earliest = t
		}
	}
	return earliest
}

func (q *timerQueue[K, M]) wantAlarm(at time.Duration) {
	if !q.wanted || at < q.wantedAt {
		q.wanted = true
		q.wantedAt = at
	}
}

// setAlarm ends a turn by setting the alarm that it wants. It returns the clock's panic, if any.
func (q *timerQueue[K, M]) setAlarm() error {
	var failure error
	wanted := q.wanted && !q.frozen
	if q.rung || wanted && q.wantedAt < q.alarmAt {
		failure = q.clearAlarm()
	}
	q.wanted = false
	q.rung = false
	if !wanted || q.stopAlarm != nil {
		return failure
	}
	q.alarmAt = q.wantedAt
	if err := catch(func() { q.stopAlarm = q.clock.AfterFunc(q.alarmAt-q.clock.Now().Sub(q.epoch), q.wake) }); err != nil {
		q.retryLater()
		return err
	}
	return failure
}

// retryLater stands in for the alarm of a clock that has panicked.
func (q *timerQueue[K, M]) retryLater() {
	q.alarmAt = q.now
	q.stopAlarm = systemClock{}.AfterFunc(clockRetry, q.wake)
}

func (q *timerQueue[K, M]) clearAlarm() error {
	stop := q.stopAlarm
	if stop == nil {
		return nil
	}
	q.stopAlarm = nil
	return catch(stop)
}

// expireDue answers the alarm. A timer is found due and its row is run under one hold of the lock, so no step can stop
// it in between. The alarm is set for the next timer before any handler runs. So if a handler blocks, the clock's next
// callback takes over at once, and this one ends when the handler returns.
func (h *Host[K, M]) expireDue() {
	q := &h.timers
	var alarm uint64 // which one this is
	for more := true; more; {
		more = false
		var key K
		err := h.takeTurn(func(t *turn[K, M]) error {
			if alarm == 0 {
				q.alarms++
				q.rung = true
				alarm = q.alarms
			}
			if q.frozen || alarm != q.alarms {
				return nil
			}
			if due := q.earliest(); due != nil && due.deadline <= q.now {
				more = true
				key = due.owner.key
				t.expireIfRunning(due)
			}
			if next := q.earliest(); next != nil {
				q.wantAlarm(next.deadline)
			}
			return nil
		})
		if err != nil {
			h.retryExpiry()
			h.fault(key, err)
			return
		}
	}
}

// expireIfRunning allows for a restored instance, whose saved signals may stop the timer as its turn begins.
func (t *turn[K, M]) expireIfRunning(due *timer[K, M]) {
	t.begin(due.owner.key)
	for running := due.owner.timers; running != nil; running = running.sibling {
		if running == due {
			t.expire(due.id)
			return
		}
	}
}

func (h *Host[K, M]) retryExpiry() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.timers.frozen {
		_ = h.timers.clearAlarm() // the clock's failure is being reported already
		h.timers.retryLater()
	}
}
