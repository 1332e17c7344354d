package conform

import (
	"math/bits"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// circuit is a circuit, a call instance code or a call reference.
type circuit struct {
	link  *link
	id    uint32
	known knowledge
	// unsure says that the start of the call was not seen.
	unsure  bool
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
	c.known = knowledge{}
	c.unpair()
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
	if c.known.lost() {
		t.skip(afterViolation, m.frame)
		return false
	}
	t.Judged++
	c.history.add(m)
	c.hops[m.side] = m.hop
	t.warnOverdue(c, m)
	next, timers := l.pass(&c.known, m.side, m.symbols)
	if next.lost() {
		t.violate(func() Violation {
			v := t.violationAt(c, m, t.events(c))
			l.explain(&v, &c.known, m.side, m)
			return v
		})
		c.abandon()
		return false
	}
	if m.kind.opens && c.unsure {
		l.settle(&next)
		c.unsure = false
	}
	t.warnEarly(c, m, timers.Expired)
	receiver := 1 - m.side
	c.start(m.side, timers.Started, m.time)
	c.start(receiver, next.running(receiver)&^c.known.running(receiver), m.time)
	c.known = next
	return true
}

// open prepares for a message that may start a call. Following resumes here, if it had stopped.
func (c *circuit) open(m *message) {
	c.unpair()
	if c.known.lost() || c.history.count == 0 {
		c.known, c.unsure = c.link.fresh(), false
	}
	if c.known.idle() {
		c.history.clear()
		c.call, c.invoked = m.frame, c.invoked[:0]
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
	return c.link.table.Timers[bits.TrailingZeros64(uint64(timers))]
}

func (c *circuit) start(side int, timers follow.Timers, now time.Time) {
	for ; timers != 0; timers &= timers - 1 {
		*c.startOf(side, c.first(timers)) = now.UnixNano() | 1 // never 0
	}
}

// ran is how long the timer has run, or negative if that is not known.
func (c *circuit) ran(side int, t *model.Timer, now time.Time) time.Duration {
	if start := *c.startOf(side, t); start != 0 {
		return time.Duration(now.UnixNano() - start)
	}
	return -1
}

func (t *traffic) warnOverdue(c *circuit, m *message) {
	for side := range 2 {
		for timers := c.known.running(side); timers != 0; timers &= timers - 1 {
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
