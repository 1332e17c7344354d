package capture

import (
	"cmp"
	"slices"
	"time"
)

// scheme is how a carrier numbers its frames.
type scheme struct {
	modulus int64
	// memory is how many frames back a retransmission is recognised. It is a power of two.
	memory int
	// patience is how long after a frame its retransmission can come. The carrier gives the link up sooner.
	patience time.Duration
}

var (
	serialScheme = &scheme{modulus: 128, memory: 128, patience: 5 * time.Second}
	sctpScheme   = &scheme{modulus: 1 << 32, memory: 1 << 13, patience: 90 * time.Second}
)

const (
	// origin is added to the first number, so that earlier ones are positive and no number is 0. Every modulus divides it.
	origin = 1 << 40
	// maxPrelude is how far before the first number a frame is taken for the retransmission of one before the capture.
	maxPrelude = 32
	maxHoles   = 64
)

// counter follows the sequence numbers of one direction of a link. Its own numbers do not wrap round.
type counter struct {
	*scheme
	tap            *tap
	first, highest int64 // 0 before the first frame
	released       int64 // the highest that has left the queue
	began, last    Moment
	frames         []sighting // indexed by number, modulo their count
	holes          []*hole

	// counting says that the numbers have been seen to go up by one. Constant says that different frames have had
	// the same number since then, as they do when a probe makes the carrier up.
	counting, constant bool
	// restarted says that the link has been aligned again since, and has another counter.
	restarted bool
	// harmless and signalling say that it has carried what cannot hold call control, and what can.
	harmless, signalling bool

	// acknowledged is the number that the other end acknowledged last. Trust counts up for each such number that was
	// seen and down for each that was not, since made-up captures acknowledge at random.
	acknowledged int64
	trust        int
}

type sighting struct {
	number int64
	hash   uint64
	time   int64
}

// hole is a run of numbers that were passed over, from one to before another.
type hole struct{ from, to, missing int64 }

// position is the place of a frame in its direction of a link.
type position struct {
	counter *counter
	number  int64
	late    bool // frames with higher numbers came first
	repeat  bool // it is a retransmission, unless the counter turns out to be constant
}

// behind returns the nearest number that is not above the highest, and has the given form on the wire.
func (c *counter) behind(wire uint32) int64 { return c.highest - (c.highest-int64(wire))&(c.modulus-1) }

// ahead is how far a number on the wire lies above the highest.
func (c *counter) ahead(wire uint32) int64 { return (int64(wire) - c.highest) & (c.modulus - 1) }

// seen returns the sighting of a number, or nil.
func (c *counter) seen(number int64) *sighting {
	if len(c.frames) == 0 {
		return nil
	}
	if s := &c.frames[number&int64(len(c.frames)-1)]; s.number == number {
		return s
	}
	return nil
}

func (c *counter) record(s sighting) {
	for len(c.frames) < c.memory && int64(len(c.frames)) <= c.highest-c.first {
		older := c.frames
		c.frames = make([]sighting, max(8, 2*len(older)))
		for _, kept := range older {
			if kept.number != 0 {
				c.frames[kept.number&int64(len(c.frames)-1)] = kept
			}
		}
	}
	c.frames[s.number&int64(len(c.frames)-1)] = s
}

func (c *counter) holeAt(number int64) *hole {
	i := slices.IndexFunc(c.holes, func(h *hole) bool { return h.from <= number && number < h.to })
	if i < 0 || c.seen(number) != nil || c.highest-number >= int64(c.memory)/2 {
		return nil
	}
	return c.holes[i]
}

// expects reports whether a frame is the next, a retransmission, or one that was passed over.
func (c *counter) expects(wire uint32, hash uint64) bool {
	if c.highest == 0 {
		return false
	}
	if c.ahead(wire) == 1 {
		return true
	}
	if earlier := c.seen(c.behind(wire)); earlier != nil {
		return earlier.hash == hash
	}
	return c.holeAt(c.behind(wire)) != nil
}

// number finds the position of the current frame, and reports whether its content is to be read.
func (r *Reader) number(c *counter, wire uint32, hash uint64) bool {
	now := r.packet.time.UnixNano()
	r.via.tap = c.tap
	r.via.position = position{counter: c, number: c.highest}
	switch {
	case c.highest == 0:
		c.first = origin + int64(wire)
		c.highest = c.first
		c.began = r.now()
	case c.ahead(wire) == 1:
		c.highest++
		c.counting = true
		c.constant = false
	case c.constant:
		return true
	default:
		return r.numberOutOfTurn(c, wire, sighting{hash: hash, time: now})
	}
	r.advance(c, sighting{c.highest, hash, now})
	return true
}

func (r *Reader) advance(c *counter, s sighting) {
	c.record(s)
	c.last = r.now()
	r.via.number = s.number
}

func (r *Reader) numberOutOfTurn(c *counter, wire uint32, s sighting) bool {
	s.number = c.behind(wire)
	earlier := c.seen(s.number)
	lively := r.packet.time.Sub(c.last.Time).Abs() < c.patience
	switch {
	case earlier != nil && earlier.hash == s.hash && time.Duration(s.time-earlier.time).Abs() < c.patience:
		earlier.time = s.time
		if c.counting {
			r.omit(retransmission)
			return false
		}
		r.via.repeat = true
		return true
	case s.number == c.highest && !c.counting:
		c.constant = true
		r.sawConstant = true
		return true
	case lively && c.holeAt(s.number) != nil:
		c.holeAt(s.number).missing--
		return r.numberLate(c, s)
	case lively && s.number < c.first && c.highest-s.number <= maxPrelude:
		r.miss(c, s.number+1, c.first, Moment{}, position{counter: c, number: s.number + 1, late: true})
		c.first = s.number
		return r.numberLate(c, s)
	}
	// A number that repeats with other content has gone all the way round.
	s.number = c.highest + cmp.Or(c.ahead(wire), c.modulus)
	r.miss(c, c.highest+1, s.number, c.last, position{counter: c, number: s.number})
	c.highest = s.number
	r.advance(c, s)
	return true
}

func (r *Reader) numberLate(c *counter, s sighting) bool {
	c.record(s)
	if s.number < c.released {
		r.omit(tooLate)
		return false
	}
	r.via.number = s.number
	r.via.late = true
	return true
}

// miss queues a Gap for the numbers from one to before another, which were sent after a moment.
func (r *Reader) miss(c *counter, from, to int64, since Moment, at position) {
	h := &hole{from, to, to - from}
	c.holes = append(c.holes[max(0, len(c.holes)-maxHoles):], h)
	q := r.enqueue(&Message{Kind: Gap, Since: since}, at)
	q.Tap = c.tap.id
	q.loss = &loss{
		Omission:  missingNumbers,
		recovered: func() bool { return h.missing == 0 || c.harmless && !c.signalling },
		disorders: true,
	}
}

// acknowledge notes that the other end has received everything up to a number.
func (c *counter) acknowledge(wire uint32) {
	if c.highest == 0 {
		return
	}
	number := c.behind(wire)
	if ahead := c.ahead(wire); ahead < c.modulus/2 {
		number = c.highest + ahead
	}
	switch {
	case number == c.acknowledged:
	case c.seen(number) != nil:
		c.trust++
	default:
		c.trust--
	}
	c.acknowledged = number
}

// missAcknowledged finds the last frames of a direction, which leave no hole, by their acknowledgements.
func (r *Reader) missAcknowledged() {
	var counters []*counter
	for _, d := range r.sctp.flows.values() {
		counters = append(counters, &d.counter)
	}
	for _, l := range r.lines.values() {
		counters = append(counters, l.counters...)
	}
	slices.SortFunc(counters, func(a, b *counter) int {
		return cmp.Or(cmp.Compare(a.tap.id, b.tap.id), cmp.Compare(a.last.Frame, b.last.Frame))
	})
	for _, c := range slices.Compact(counters) {
		if c.acknowledged > c.highest && c.trust >= 0 && !c.constant {
			r.miss(c, c.highest+1, c.acknowledged+1, c.last, position{})
		}
	}
}
