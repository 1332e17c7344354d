package fsm

import (
	"slices"
	"sync"
	"time"
)

// Clock is a Host's source of time. The Host calls it with its lock held, so its methods must not call the Host.
type Clock interface {
	Now() time.Time
	// AfterFunc arranges for f to be called once d has passed, unless stop is called first. It never calls f itself.
	AfterFunc(d time.Duration, f func()) (stop func())
}

type systemClock struct{}

func (systemClock) Now() time.Time { return time.Now() }

func (systemClock) AfterFunc(d time.Duration, f func()) func() {
	timer := time.AfterFunc(d, f)
	return func() { timer.Stop() }
}

// FakeClock is a Clock that moves only when told to. It is safe for concurrent use, and hosts may share one.
type FakeClock struct {
	mu          sync.Mutex
	now, target time.Time
	alarms      []*fakeAlarm // soonest first
}

type fakeAlarm struct {
	at   time.Time
	ring func()
}

// NewFakeClock returns a clock that stands at start.
func NewFakeClock(start time.Time) *FakeClock { return &FakeClock{now: start, target: start} }

// Now implements Clock.
func (c *FakeClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// AfterFunc implements Clock.
func (c *FakeClock) AfterFunc(d time.Duration, f func()) (stop func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	alarm := &fakeAlarm{c.now.Add(max(d, 0)), f}
	place := len(c.alarms)
	for place > 0 && c.alarms[place-1].at.After(alarm.at) {
		place--
	}
	c.alarms = slices.Insert(c.alarms, place, alarm)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.alarms = slices.DeleteFunc(c.alarms, func(a *fakeAlarm) bool { return a == alarm })
	}
}

// Advance moves the clock on by d. Whatever falls due on the way runs at its own time, on the caller's goroutine.
func (c *FakeClock) Advance(d time.Duration) {
	c.mu.Lock()
	c.target = c.target.Add(max(d, 0))
	for len(c.alarms) > 0 && !c.alarms[0].at.After(c.target) {
		alarm := c.alarms[0]
		c.now, c.alarms = alarm.at, c.alarms[1:]
		c.mu.Unlock()
		alarm.ring()
		c.mu.Lock()
	}
	c.now = c.target
	c.mu.Unlock()
}
