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
	heard   [2]bool // by the sender's side
	// gaps is how many of its link's gaps the estimate takes account of, and blurred the time of the last that touched it.
	gaps    int
	blurred time.Time
	// unsettled says that the circuit was taken to be idle soon after that. Exchanges has what has happened since.
	unsettled bool
	exchanges []exchange
	copies
	// started says when each timer of each side was started, or is 0 if that is not known.
	started []int64

	// call is the frame that started the call.
	call int
	// pairs has, for each side that is an ISN, the call across it.
	pairs [2]*pair
	// routable says that the call came in, and that its receiver may still send it on.
	routable bool
	access
}

// abandon stops following the call.
func (c *circuit) abandon() {
	c.estimate = estimate{}
	c.ifNoCopies = estimate{}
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
	if m.kind.opens {
		c.open(m)
	}
	if c.estimate.empty() {
		c.heard[m.side] = true
		t.skip(afterViolation, m.frame)
		return false
	}
	t.Judged++
	if m.kind.port == c.link.line {
		t.sawCallControl = true
	}
	return t.advance(c, m)
}

// judgeGroup holds one message to the tables of several circuits. It is one violation, however many of them refuse it.
func (t *traffic) judgeGroup(circuits []*circuit, m *message) {
	t.Judged++
	refused := false
	for _, c := range circuits {
		switch {
		case c.estimate.empty():
		case refused && !c.allows(m):
			c.abandon()
		default:
			before := c.states()
			if !t.advance(c, m) {
				refused = true
			} else if before != nil && !slices.Equal(before, c.states()) {
				c.unpair() // an ISN is not followed through what ends its call from outside
			}
		}
	}
}

// states lists where the ends of a circuit may be, if an ISN has its call or may still send it on.
func (c *circuit) states() (states []*model.State) {
	if !c.routable && c.pairs == [2]*pair{} {
		return nil
	}
	for _, ends := range c.estimate {
		if ends[0] != nil {
			states = slices.Concat(states, ends[0].Summary().States, ends[1].Summary().States)
		}
	}
	return states
}

func (c *circuit) allows(m *message) bool {
	next, _ := c.link.afterMessage(&c.estimate, m.side, m.symbols)
	return !next.empty()
}

// advance takes a circuit that is being followed past a message, and reports whether the tables allow it.
func (t *traffic) advance(c *circuit, m *message) bool {
	l := c.link
	c.history.add(m)
	c.heard[m.side] = true
	c.note(m.side, m.symbols)
	t.warnOverdue(c, m)
	next, timers := l.afterMessage(&c.estimate, m.side, m.symbols)
	if !c.ifNoCopies.empty() {
		next = c.weighCopies(next, m)
	}
	if l.exhausted() {
		t.skip(tooManyStates, m.frame)
		c.abandon()
		return false
	}
	if next.empty() {
		t.refuse(c, m)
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

// refuse deals with a message that the link's tables do not allow.
func (t *traffic) refuse(c *circuit, m *message) {
	l := c.link
	idle := l.initial()
	afterIdle, _ := l.afterMessage(&idle, m.side, m.symbols)
	describe := func() Violation {
		v := t.violationAt(c, m, t.events(c))
		l.explain(&v, &c.estimate, m.side, m)
		return v
	}
	switch {
	case m.kind.opens && afterIdle.empty(): // no call may start so, whatever the tap has missed
		t.record(&finding{}, describe)
	case !t.blame(m, describe, c):
		return
	}
	c.abandon()
}

// open prepares for a message that may start a call. Following resumes here, if it had stopped.
func (c *circuit) open(m *message) {
	c.unpair()
	if c.estimate.empty() || c.history.count == 0 {
		c.assumeIdle()
	}
	if c.estimate.idle() {
		c.unsettled = !c.settled(m)
		c.exchanges = c.exchanges[:0]
		c.history.clear()
		c.call = m.frame
		c.access = access{invoked: c.invoked[:0]}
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
				t.warnOf(c, m, side, timer, ran)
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
		t.warnOf(c, m, m.side, timer, c.ran(m.side, timer, m.time))
	}
}

func (c *circuit) where(m *message, side int) Where {
	return Where{Frame: m.frame, Time: m.time.UTC(), Circuit: c.name(), Node: c.link.sideName(side)}
}

// violationAt starts to describe a violation by m, which is the last of the call.
func (t *traffic) violationAt(c *circuit, m *message, call []Event) Violation {
	return Violation{Where: c.where(m, m.side), Seen: t.event(c.link, m).String(), Call: call}
}
