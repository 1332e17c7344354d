package conform

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// circuit is a circuit, a call instance code or a call reference.
type circuit struct {
	link     *link
	id       uint32
	estimate estimate
	// midCall says that the start of the call was not seen.
	midCall bool
	history history
	hops    [2]uint64 // of each side's last message
	// started says when each timer of each side was started, or is 0 if that is not known.
	started []int64

	// call is the frame that started the call.
	call int
	// pairs has, for each side that is an ISN, the call across it.
	pairs [2]*pair
	// routable says that the call came in, and that its receiver may still send it on.
	routable bool
	// invoked holds the operations that await an answer.
	invoked []invocation
}

// abandon stops following the call.
func (c *circuit) abandon() {
	c.estimate = estimate{}
	c.unpair()
}

// assumeIdle puts both ends in their initial state, with nothing in flight.
func (c *circuit) assumeIdle() {
	c.estimate = c.link.initial()
	c.midCall = false
}

func (c *circuit) unpair() {
	c.routable = false
	for _, p := range c.pairs {
		p.end()
	}
}

// judge holds a message to the link's tables, and reports whether they allow it.
func (t *traffic) judge(c *circuit, m *message) bool {
	l := c.link
	if m.kind.opens {
		c.open(m)
	}
	if c.estimate.empty() {
		t.skip(afterViolation, m.frame)
		return false
	}
	t.Judged++
	c.history.add(m)
	c.hops[m.side] = m.hop
	t.warnOverdue(c, m)
	next, timers := l.afterMessage(&c.estimate, m.side, m.symbols)
	if next.empty() {
		t.violate(func() Violation {
			v := t.violationAt(c, m, t.events(c))
			l.explain(&v, &c.estimate, m.side, m)
			return v
		})
		c.abandon()
		return false
	}
	if m.kind.opens && c.midCall {
		l.synchronize(&next)
		c.midCall = false
	}
	t.warnEarly(c, m, timers.Expired)
	receiver := 1 - m.side
	c.start(m.side, timers.Started, m.time)
	newlyRunning := next.running(receiver) &^ c.estimate.running(receiver)
	c.start(receiver, newlyRunning, m.time)
	c.estimate = next
	return true
}

// open prepares for a message that may start a call. Following resumes here, if it had stopped.
func (c *circuit) open(m *message) {
	c.unpair()
	if c.estimate.empty() || c.history.count == 0 {
		c.assumeIdle()
	}
	if c.estimate.idle() {
		c.history.clear()
		c.call = m.frame
		c.invoked = c.invoked[:0]
		c.link.calls++
	}
}

func (c *circuit) startOf(side int, t *model.Timer) *int64 {
	timers := c.link.table.Timers
	if c.started == nil {
		c.started = make([]int64, 2*len(timers))
	}
	return &c.started[side*len(timers)+t.Index]
}

// first returns a timer of a set that is not empty.
func (c *circuit) first(timers follow.Timers) *model.Timer {
	return c.link.table.Timers[timers.Lowest()]
}

func (c *circuit) start(side int, timers follow.Timers, now time.Time) {
	for ; timers != 0; timers = timers.WithoutLowest() {
		*c.startOf(side, c.first(timers)) = startStamp(now)
	}
}

// startStamp is a time in nanoseconds that is never 0, which stands for an unknown start. Made-up captures do begin at
// time 0. Setting the lowest bit costs a nanosecond at most.
func startStamp(now time.Time) int64 { return now.UnixNano() | 1 }

// ran is how long the timer has run, or unknownAge.
func (c *circuit) ran(side int, t *model.Timer, now time.Time) time.Duration {
	if start := *c.startOf(side, t); start != 0 {
		return time.Duration(now.UnixNano() - start)
	}
	return unknownAge
}

// warnOverdue warns, once for each start, of the timers that should have expired before m.
func (t *traffic) warnOverdue(c *circuit, m *message) {
	for side := range 2 {
		for timers := c.estimate.running(side); timers != 0; timers = timers.WithoutLowest() {
			timer := c.first(timers)
			if ran := c.ran(side, timer, m.time); tooLong(timer, ran) {
				t.warn(c.where(m, side), timer, ran)
				*c.startOf(side, timer) = 0
			}
		}
	}
}

// warnEarly is given the timers whose expiry explains a message, and warns if each of them would be early.
func (t *traffic) warnEarly(c *circuit, m *message, expired []follow.Timers) {
	inTime := func(timers follow.Timers) bool {
		return !tooShort(c.first(timers), c.ran(m.side, c.first(timers), m.time))
	}
	if len(expired) > 0 && !slices.ContainsFunc(expired, inTime) {
		timer := c.first(slices.Min(expired))
		t.warn(c.where(m, m.side), timer, c.ran(m.side, timer, m.time))
	}
}

func (c *circuit) where(m *message, side int) Where {
	return Where{Frame: m.frame, Time: m.time.UTC(), Circuit: c.name(), Node: c.link.sideName(side)}
}

// violationAt starts to describe a violation by m, which is the last of the call.
func (t *traffic) violationAt(c *circuit, m *message, call []Event) Violation {
	return Violation{Where: c.where(m, m.side), Seen: t.event(c.link, m).String(), Call: call}
}
