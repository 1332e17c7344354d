package conform

import (
	"hash/maphash"
	"slices"
	"time"
)

const (
	// maxRelayTime is how long after one tap another may show the same message.
	maxRelayTime = time.Second
	maxSightings = 64 // of one circuit
)

var (
	secondSighting = &Skipped{Reason: "messages seen again, at another tap or at the same instant"}
	doubtfulTwins  = &Skipped{Reason: "links with equal messages at one instant, which may be copies or violations", Blind: true}
)

// copies is what a circuit knows of messages that may be seen again.
type copies struct {
	sightings []sighting // oldest first
	// ifNoCopies is the estimate if what was taken for copies was sent anew. It is empty if that cannot be.
	ifNoCopies estimate
}

type sighting struct {
	hash uint64
	time int64
	last int64  // when another tap last showed it
	taps uint64 // a bit for each that has shown it
	side uint8
	// twinned has the taps that have shown it again at the same instant, as in a file that was merged with itself.
	twinned uint64
}

// copyCounts is what a link has shown of its taps.
type copyCounts struct {
	// mirrors has a bit for each tap of each side that has shown what could only be a copy.
	mirrors          [2]uint64
	originals, twins int
	// firstOddTwin is the frame of the first twin that would be a violation if it were no copy.
	firstOddTwin int
}

// isCopy reports whether a message was seen just before, and if not, remembers it.
func (t *traffic) isCopy(c *circuit, m *message) bool {
	l := c.link
	seen := sighting{hash: maphash.Bytes(t.seed, m.data), time: m.time.UnixNano(), taps: 1 << m.tap, side: uint8(m.side)}
	c.sightings = slices.DeleteFunc(c.sightings, func(s sighting) bool { return time.Duration(seen.time-s.time).Abs() >= maxRelayTime })
	for i := range c.sightings {
		earlier := &c.sightings[i]
		if earlier.hash != seen.hash || earlier.side != seen.side {
			continue
		}
		switch {
		case earlier.taps&seen.taps == 0:
			earlier.taps |= seen.taps
			earlier.last = seen.time
			l.countOriginal(m)
			if !c.allowsAnew(m) {
				l.mirrors[m.side] |= seen.taps
			} else if l.mirrors[m.side]&seen.taps == 0 && i < len(c.sightings)-1 {
				c.supposeAnew(m)
			}
		case (earlier.time == seen.time || earlier.last == seen.time) && !m.numbered && earlier.twinned&seen.taps == 0:
			earlier.twinned |= seen.taps
			l.twins++
			if l.firstOddTwin == 0 && !c.allowsAnew(m) {
				l.firstOddTwin = m.frame
			} else if l.firstOddTwin == 0 {
				c.supposeAnew(m)
			}
		default:
			continue
		}
		t.skip(secondSighting, m.frame)
		return true
	}
	l.countOriginal(m)
	seen.last = seen.time
	if len(c.sightings) == maxSightings {
		c.sightings = slices.Delete(c.sightings, 0, 1)
	}
	c.sightings = append(c.sightings, seen)
	return false
}

func (l *link) countOriginal(m *message) {
	if !m.numbered {
		l.originals++
	}
}

// mayBeCopied reports whether another tap may yet show one of the circuit's messages.
func (c *circuit) mayBeCopied(now time.Time) bool {
	if len(c.sightings) == 0 || c.link.mirrors == [2]uint64{} {
		return false
	}
	age := time.Duration(now.UnixNano() - c.sightings[len(c.sightings)-1].time)
	return age > 0 && age < maxRelayTime
}

// afterAnew is the estimate if m, and the copies before it that can be, are messages in their own right.
func (c *circuit) afterAnew(m *message) estimate {
	from := &c.ifNoCopies
	if from.empty() {
		from = &c.estimate
	}
	next, _ := c.link.afterMessage(from, m.side, m.symbols)
	return next
}

// allowsAnew is true of a circuit that is not being followed, which proves nothing.
func (c *circuit) allowsAnew(m *message) bool {
	next := c.afterAnew(m)
	return !next.empty() || c.estimate.empty()
}

func (c *circuit) supposeAnew(m *message) { c.ifNoCopies = c.afterAnew(m) }

// weighCopies is given the estimate after a message that is no copy. It returns the other one if only that allows it.
func (c *circuit) weighCopies(next estimate, m *message) estimate {
	other := c.afterAnew(m)
	if next.empty() {
		next = other
	}
	c.ifNoCopies = other
	if other == next || m.kind.opens && c.history.count == 1 {
		c.ifNoCopies = estimate{}
	}
	return next
}

// closeCopies accepts twins as copies only if every message of the link has one.
func (t *traffic) closeCopies(l *link) {
	if l.firstOddTwin != 0 && l.twins != l.originals {
		t.skip(doubtfulTwins, l.firstOddTwin)
	}
}
