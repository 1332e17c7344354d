package capture

import (
	"slices"
	"time"
)

const (
	// lookAhead is how many messages are held back, so that later frames can still put them right.
	lookAhead = 1024
	// MaxDisorder is how far back a time stamp may lie for its message to be moved to its place in time.
	MaxDisorder = time.Second
)

// queued is a message that waits its turn.
type queued struct {
	Message
	position
	unchecked *line
	channel   *line // of a message that came over LAPD
	loss      *loss // of a Gap
	// misplaced says that its time stamp is earlier than that of a message before it in its own direction.
	misplaced bool
}

// loss is what a Gap stands for.
type loss struct {
	Omission
	// recovered reports whether later frames have made up for it. It is nil if none can.
	recovered func() bool
	// instead is counted if they have, unless it is zero.
	instead Omission
	// disorders says that a Disorder remains even then.
	disorders bool
}

// compact moves the waiting messages to the front once enough have left, and keeps every buffer.
func (r *Reader) compact() {
	if r.head < lookAhead {
		return
	}
	kept := len(r.queue) - r.head
	for i := range kept {
		spare := r.queue[i].Data
		r.queue[i] = r.queue[r.head+i]
		r.queue[r.head+i].Data = spare
	}
	r.queue = r.queue[:kept]
	r.head = 0
}

// enqueue copies a message of the current frame to its place in the queue, and returns that.
func (r *Reader) enqueue(m *Message, at position) *queued {
	last := len(r.queue)
	r.queue = slices.Grow(r.queue, 1)[:last+1]
	q := &r.queue[last]
	buffer := q.Data[:0]
	*q = queued{Message: *m, position: at}
	q.Frame = r.frame
	q.Time = r.packet.time
	buffer = append(buffer, m.Data...)
	q.Data = buffer
	if r.via.tap != nil {
		q.Tap = r.via.tap.id
	}

	var place int
	if at.late {
		place = r.placeByNumber(q)
	} else {
		place = r.placeByTime(q)
	}
	if place < last {
		moved := *q
		copy(r.queue[place+1:], r.queue[place:last])
		r.queue[place] = moved
	}
	return &r.queue[place]
}

// placeByNumber puts the last message before those that its sender numbered later, since it was sent before them.
func (r *Reader) placeByNumber(q *queued) int {
	q.Doubtful = true
	for i := r.head; i < len(r.queue); i++ {
		if other := &r.queue[i]; other.counter == q.counter && other.number > q.number {
			if other.Time.Before(q.Time) {
				q.Time = other.Time
			}
			return i
		}
	}
	return len(r.queue) - 1
}

// placeByTime puts the last message before those with later time stamps. Either the file or the clock is wrong about
// their order, so those of the same link are in doubt. It stays if it would pass its own direction of its own tap.
func (r *Reader) placeByTime(q *queued) int {
	last := len(r.queue) - 1
	place := last
	for place > r.head && r.queue[place-1].Time.After(q.Time) {
		if r.queue[place-1].Time.Sub(q.Time) > MaxDisorder {
			return last
		}
		place--
	}
	blocked := false
	for i := place; i < last; i++ {
		other := &r.queue[i]
		sameWay := other.From == q.From && other.To == q.To
		if sameWay || other.From == q.To && other.To == q.From {
			other.Doubtful = true
			q.Doubtful = true
		}
		if other.Tap == q.Tap && (sameWay || other.loss != nil || q.Kind == Gap) {
			blocked = true
			q.misplaced = q.misplaced || sameWay
		}
	}
	if blocked {
		return last
	}
	return place
}

// emit queues a message that the current frame holds.
func (r *Reader) emit(m *Message) *queued {
	if r.via.cut {
		m.Kind = Cut
		r.omit(malformed)
	}
	q := r.enqueue(m, r.via.position)
	q.unchecked = r.via.unchecked
	return q
}

// lose queues a Gap in place of the current frame, or of the rest of it.
func (r *Reader) lose(o Omission) { r.mayLose(&loss{Omission: o}) }

// mayLose is lose for a frame that later ones can make up for.
func (r *Reader) mayLose(l *loss) {
	r.enqueue(&Message{Kind: Gap, Since: r.now()}, position{}).loss = l
}

// release settles what later frames have shown about a message that leaves the queue, and reports whether it stands.
func (r *Reader) release(q *queued) bool {
	if q.loss != nil {
		return r.releaseGap(q)
	}
	if q.unchecked != nil && q.unchecked.keepsCheckSequence() {
		r.discard(q, lostToChecksum)
		return true
	}
	if c := q.counter; c != nil {
		// A direction that has had only one message, again and again, does not show whether its numbers are made up.
		undecided := q.repeat && !c.constant && !c.counting && r.sawConstant
		if q.repeat && !c.constant && !undecided {
			r.count(retransmission, q.Frame)
			return false
		}
		c.released = max(c.released, q.number)
		q.Numbered = !c.constant && !undecided
		q.Doubtful = q.Doubtful || undecided
	}
	if q.misplaced && !q.Numbered {
		r.discard(q, unordered)
		return true
	}
	if q.channel != nil {
		return r.assignChannel(q)
	}
	return true
}

// discard turns a message that cannot be trusted into a Gap.
func (r *Reader) discard(q *queued, reason Omission) {
	r.count(reason, q.Frame)
	q.Message = Message{Frame: q.Frame, Time: q.Time, Kind: Gap, Tap: q.Tap, Since: Moment{q.Frame, q.Time}, Data: q.Data[:0]}
}

func (r *Reader) releaseGap(q *queued) bool {
	l := q.loss
	if l.recovered == nil || !l.recovered() {
		r.count(l.Omission, q.Frame)
		return true
	}
	if l.instead != (Omission{}) {
		r.count(l.instead, q.Frame)
	}
	q.Kind = Disorder
	return l.disorders
}
