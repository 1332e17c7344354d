package conform

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

const (
	// settleTime is how long after a gap a message that it hid may still cross a new call's first.
	settleTime = 2 * time.Second
	// replyTime is how close to the end of a capture a call may start without its lack of an answer meaning anything.
	replyTime = time.Second
	// oneWayLimit is how many messages may pass one way on a link before the other way counts as missing.
	oneWayLimit = 16

	// maxReplay is how many of a call's first messages are tried after every past.
	maxReplay = 8

	maxTaps = 64 // of one side of a link
	// maxRevocable is how many of a link's last findings a gap can take back, and how many taps' gaps are remembered.
	maxRevocable = 1 << 12
	// spareFindings are described beyond the limit, to take the place of those that are taken back.
	spareFindings = 1 << 8
)

var (
	oneWay     = &Skipped{Reason: "links of which only one direction was captured", Blind: true}
	tapAtFault = &Skipped{Reason: "messages out of turn that a gap, a missing direction or the order of the capture may explain", Blind: true}
)

// coverage is how well a link was captured.
type coverage struct {
	first  capture.Moment
	latest time.Time
	taps   [2][]capture.Tap // by the sender's side
	sent   [2]int
	// answerable counts the messages that cannot be the first of their call.
	answerable int
	gaps       int
	lastGap    time.Time
	// doubtUntil is the time up to which the order of messages cannot be trusted.
	doubtUntil time.Time
	revocable  []*finding
	copyCounts
}

// finding is a violation or a warning that may yet turn out to be the tap's fault.
type finding struct {
	at      capture.Moment
	circuit *circuit
	// legs are the circuits of which a missing direction would explain it.
	legs      []*circuit
	isWarning bool
	revoked   bool
	violation *Violation
	warning   *Warning
}

// cover notes that a tap has shown a message of a link.
func (t *traffic) cover(l *link, tap capture.Tap, m *message) {
	now := capture.Moment{Frame: m.frame, Time: m.time}
	t.end = now
	if l.first.Frame == 0 {
		l.first = now
		if m.time.Sub(t.lastGap) < settleTime {
			l.blur(t.lastGap)
		}
	}
	l.sent[m.side]++
	m.tap = slices.Index(l.taps[m.side], tap)
	if m.tap < 0 {
		if len(l.taps[m.side]) == maxTaps {
			l.taps[m.side] = nil
		}
		m.tap = len(l.taps[m.side])
		l.taps[m.side] = append(l.taps[m.side], tap)
		if gap, ok := t.lastGaps[tap]; ok {
			t.linkFault(l, &gap)
		}
	}
	if m.time.Before(l.latest) && l.latest.Sub(m.time) > capture.MaxDisorder {
		// The clock was set back, or files that cover the same time were joined end to end.
		t.revokeSince(l, now)
		l.doubt(l.latest)
	}
	l.latest = m.time
}

func (l *link) doubt(until time.Time) {
	if until.After(l.doubtUntil) {
		l.doubtUntil = until
	}
}

// tapFault applies a Gap or a Disorder to the links that use its tap, or still lack a direction that it may have.
func (t *traffic) tapFault(fault *capture.Message) {
	for _, l := range t.links {
		uses := slices.Contains(l.taps[0], fault.Tap) || slices.Contains(l.taps[1], fault.Tap)
		if uses || fault.Tap == capture.AnyTap || fault.Kind == capture.Gap && (l.lacks(0) || l.lacks(1)) {
			t.linkFault(l, fault)
		}
	}
	if fault.Kind != capture.Gap {
		return
	}
	t.lastGap = fault.Time
	if len(t.lastGaps) == maxRevocable {
		clear(t.lastGaps)
	}
	gap := capture.Message{Kind: capture.Gap, Time: fault.Time, Since: fault.Since}
	if earlier, ok := t.lastGaps[fault.Tap]; ok {
		gap.Since = earlier.Since
	}
	t.lastGaps[fault.Tap] = gap
}

func (t *traffic) linkFault(l *link, fault *capture.Message) {
	t.revokeSince(l, fault.Since)
	if fault.Kind == capture.Gap {
		l.blur(fault.Time)
	}
}

// blur makes the state of all the link's circuits unknown. Each is refreshed when it is next needed.
func (l *link) blur(now time.Time) {
	l.gaps++
	if now.After(l.lastGap) {
		l.lastGap = now
	}
	clear(l.offers)
	if len(l.taps[0]) > 1 || len(l.taps[1]) > 1 { // another tap may yet show what this one missed, out of its turn
		l.doubt(now.Add(maxRelayTime))
	}
}

func (c *circuit) stale() bool { return c.gaps != c.link.gaps }

func (c *circuit) refresh() {
	if c.stale() {
		c.gaps = c.link.gaps
		c.blur(c.link.lastGap)
	}
}

// blur makes the circuit's state unknown, so that nothing is judged until a message opens a call.
func (c *circuit) blur(now time.Time) {
	c.abandon()
	c.blurred = now
	c.access = access{}
	clear(c.started)
}

// exchange is a message, or with a side of -1 a primitive, as the tables see it.
type exchange struct {
	side    int
	symbols [2]follow.Symbol
}

// note keeps the exchanges of a call that started too soon after a gap for the circuit to be surely idle,
// or in which one side has not been heard.
func (c *circuit) note(side int, symbols [2]follow.Symbol) {
	if (c.unsettled || c.unheard() >= 0) && len(c.exchanges) <= maxReplay {
		c.exchanges = append(c.exchanges, exchange{side, symbols})
	}
}

// pastMayExplain reports whether such a call is allowed after some other past, or with inputs that were not seen.
// Following every past is slow, so it is done only once a short call has been refused, and never for Q.931's many states.
func (c *circuit) pastMayExplain() bool {
	if len(c.exchanges) > maxReplay || c.link.protocol == capture.Q931 {
		return true
	}
	est := c.link.unknown()
	for _, e := range c.exchanges {
		if e.side < 0 {
			est = c.link.afterPrimitive(&est, e.symbols)
		} else {
			est, _ = c.link.afterMessage(&est, e.side, e.symbols)
		}
	}
	return !est.empty() || c.link.exhausted()
}

// settled reports whether all that a gap hid must have arrived by the time of m.
func (c *circuit) settled(m *message) bool {
	return c.blurred.IsZero() || m.time.Sub(c.blurred) > settleTime
}

func (c *circuit) unheard() int { return slices.Index(c.heard[:], false) }

// lacks reports whether fewer of the link's taps show this side than the other, so that some circuits may lack it.
func (l *link) lacks(side int) bool { return side >= 0 && len(l.taps[side]) < len(l.taps[1-side]) }

// inDoubt reports whether the capture has already given reason to distrust what it shows of a circuit.
func (c *circuit) inDoubt(m *message) bool {
	l := c.link
	longEnough := l.sent[0]+l.sent[1] >= oneWayLimit && m.time.Sub(l.first.Time) >= replyTime || len(l.revocable) >= oneWayLimit
	return m.doubtful || l.foreign[l.nodes] || m.time.Before(l.doubtUntil) || longEnough && l.lacks(c.unheard())
}

// blame records a violation on the first of the circuits, and reports that, unless the capture of any is in doubt.
func (t *traffic) blame(m *message, describe func() Violation, circuits ...*circuit) bool {
	c := circuits[0]
	if slices.ContainsFunc(circuits, func(leg *circuit) bool { return leg.inDoubt(m) }) || c.unsettled && c.pastMayExplain() {
		t.skip(tapAtFault, m.frame)
		c.blur(m.time)
		return false
	}
	f := &finding{at: capture.Moment{Frame: m.frame, Time: m.time}, circuit: c}
	for _, leg := range circuits {
		leg.link.keep(f)
	}
	switch {
	case len(circuits) == 1:
		if c.link.lacks(c.unheard()) && c.pastMayExplain() {
			f.legs = circuits
		}
	case m.kind.opens: // an ISN's IAM owes nothing to what travels backwards
	case m.kind.signal.Name == "COT" && c.link.protocol == capture.ISUP: // nor does its COT to that circuit's
		f.legs = circuits[1:]
	default:
		f.legs = circuits
	}
	t.record(f, describe)
	return true
}

func (l *link) keep(f *finding) { l.revocable = append(latest(l.revocable, maxRevocable), f) }

// record counts a violation, and has it described if there is room.
func (t *traffic) record(f *finding, describe func() Violation) {
	t.ViolationCount++
	if len(t.described[0])-spareFindings < t.MaxFindings {
		f.violation = new(describe())
		t.described[0] = append(t.described[0], f)
	}
}

// warnOf warns of a timer of one side, unless the capture is in doubt.
func (t *traffic) warnOf(c *circuit, m *message, side int, timer *model.Timer, ran time.Duration) {
	if c.inDoubt(m) || c.unsettled {
		return
	}
	f := &finding{at: capture.Moment{Frame: m.frame, Time: m.time}, legs: []*circuit{c}, isWarning: true}
	c.link.keep(f)
	t.WarningCount++
	if len(t.described[1])-spareFindings < t.MaxFindings {
		f.warning = new(timerWarning(c.where(m, side), timer, ran))
		t.described[1] = append(t.described[1], f)
	}
}

func (t *traffic) revokeSince(l *link, since capture.Moment) {
	t.revoke(l, func(f *finding) bool { return since.Precedes(f.at) })
}

// revoke takes back the link's findings that the tap may have caused.
func (t *traffic) revoke(l *link, explained func(*finding) bool) {
	before := len(l.revocable)
	l.revocable = slices.DeleteFunc(l.revocable, func(f *finding) bool {
		if f.revoked || !explained(f) {
			return f.revoked
		}
		f.revoked = true
		if f.isWarning {
			t.WarningCount--
			return true
		}
		t.ViolationCount--
		t.skip(tapAtFault, f.at.Frame)
		f.circuit.blur(l.latest)
		return true
	})
	if len(l.revocable) == before {
		return
	}
	for i, list := range t.described {
		t.described[i] = slices.DeleteFunc(list, func(f *finding) bool { return f.revoked })
	}
}

// closeLink draws the conclusions that need all of a link's traffic.
func (t *traffic) closeLink(l *link) {
	t.closeCopies(l)
	total := l.sent[0] + l.sent[1]
	justBegun := l.answerable == 0 && total < oneWayLimit && t.end.Time.Sub(l.first.Time) < replyTime
	if total > 0 && min(l.sent[0], l.sent[1]) == 0 && !justBegun {
		t.skip(oneWay, l.first.Frame)
	}
	isOneWay := func(c *circuit) bool { return c.link.lacks(c.unheard()) }
	t.revoke(l, func(f *finding) bool { return slices.ContainsFunc(f.legs, isOneWay) })
}

// publish puts the findings that stand in the report.
func (t *traffic) publish() {
	for _, f := range t.described[0][:min(len(t.described[0]), t.MaxFindings)] {
		t.Violations = append(t.Violations, *f.violation)
	}
	for _, f := range t.described[1][:min(len(t.described[1]), t.MaxFindings)] {
		t.Warnings = append(t.Warnings, *f.warning)
	}
}
