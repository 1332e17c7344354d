package capture

import (
	"errors"
	"hash/maphash"
	"io"
	"slices"
)

// Reader streams the messages of a capture. Its memory does not grow with the file.
type Reader struct {
	// Fit says how well octets make an ISUP or BICC message. MTP3 does not say how long its point codes are, so the
	// Reader goes by that. If it is nil, they have 14 bits.
	Fit func(Protocol, []byte) Fit

	source  packetSource
	packet  packet
	frame   int
	ended   bool
	tallies []Tally
	via     carriage

	queue []queued // those before head were returned, and keep their buffers for reuse
	head  int

	seed    maphash.Seed
	lastTap Tap
	// sawConstant says that some probe in this file makes its sequence numbers up.
	sawConstant bool
	datagrams   recent[datagramKey, *datagram]
	held        int // octets of fragments, since the older ones were last forgotten
	sctp        sctpState
	lines       recent[lineKey, *line]
	routes      recent[routeKey, *route]
	channels    []*line // the lines that have carried Q.931
}

// carriage is what the layers read so far say about the message within them.
type carriage struct {
	depth int // in tunnels
	// missing is how many octets of the innermost packet were not captured.
	missing int
	// hosts has the source and then the destination of the innermost IP packet.
	hosts []byte
	tap   *tap
	cut   bool
	// unchecked is the line of a frame that was read although it did not end in a check sequence.
	unchecked *line
	position
}

// tap is what has been learnt about a Tap.
type tap struct {
	id     Tap
	labels [len(labelSizes)]int // how many messages each form of routing label has explained
}

func (r *Reader) newTap() *tap {
	r.lastTap++
	return &tap{id: r.lastTap}
}

// NewReader recognises pcap and pcapng, compressed or not, by their content.
// If r came from Unzip and the error is ErrFormat, nothing of r has been consumed.
func NewReader(r io.Reader) (*Reader, error) {
	in, err := Unzip(r)
	if err != nil {
		return nil, err
	}
	source, err := openFile(in)
	if err != nil {
		return nil, err
	}
	return &Reader{source: source, seed: maphash.MakeSeed()}, nil
}

// Next returns the next message, which is valid until the following call, or io.EOF.
// Messages come in the order of their frames, unless sequence numbers or time stamps give another.
// A file that is cut short or damaged just ends there, and Omitted says so.
func (r *Reader) Next() (*Message, error) {
	for {
		r.compact()
		for !r.ended && len(r.queue)-r.head < lookAhead {
			r.readPacket()
		}
		if r.head == len(r.queue) {
			return nil, io.EOF
		}
		q := &r.queue[r.head]
		r.head++
		if r.release(q) {
			return &q.Message, nil
		}
	}
}

// Frames is the number of frames read.
func (r *Reader) Frames() int { return r.frame }

// Omitted counts what gave no message. It is complete once Next has returned io.EOF.
func (r *Reader) Omitted() []Tally { return r.tallies }

func (r *Reader) now() Moment { return Moment{r.frame, r.packet.time} }

func (r *Reader) readPacket() {
	err := r.source.next(&r.packet)
	r.via = carriage{missing: r.packet.missing}
	if err != nil {
		r.ended = true
		if !errors.Is(err, io.EOF) {
			r.count(damagedFile, r.frame+1)
		}
		r.missAcknowledged()
		return
	}
	if r.packet.record == statisticsRecord {
		r.omit(droppedByTool)
		return
	}
	r.frame++
	if r.packet.dropped {
		r.lose(droppedByTool)
	}
	if r.packet.record == otherRecord {
		r.omit(notAPacket)
		return
	}
	r.linkLayer(r.packet.link, r.packet.data)
}

func (r *Reader) omit(o Omission) { r.count(o, r.frame) }

func (r *Reader) count(o Omission, frame int) *Tally {
	i := slices.IndexFunc(r.tallies, func(t Tally) bool { return t.Omission == o })
	if i < 0 {
		i = len(r.tallies)
		r.tallies = append(r.tallies, Tally{Omission: o, FirstFrame: frame})
	}
	tally := &r.tallies[i]
	tally.Count++
	tally.FirstFrame = min(tally.FirstFrame, frame)
	return tally
}
