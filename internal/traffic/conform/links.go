package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/sigtab/sigtab/internal/traffic/capture"
)

const (
	// spareCircuits is how many circuits are remembered beyond twice those with a call.
	spareCircuits = 1 << 14
	// oneWayLimit is how many messages may pass one way on a link before the other way counts as missing.
	oneWayLimit = 16
)

var (
	undecodable = &Skipped{Reason: "messages that are malformed, or in a variant that is not ITU's", Blind: true}
	oneWay      = &Skipped{Reason: "links of which only one direction was captured", Blind: true}
	supervision = &Skipped{Reason: "maintenance messages, and others outside any call"}
)

// traffic checks the messages of one capture.
type traffic struct {
	*findings
	procedures [len(tablesByProtocol)]*procedures
	links      map[linkKey]*link
	last       *link // of the last message, which saves most look-ups in links
	circuits   int   // on all links
	sweepAt    int   // the number of circuits and links at which the idle ones are next forgotten
	isn        interworking
}

// linkKey names a signalling relation. Side 0 is the end with the lower point code, or the user.
type linkKey struct {
	protocol capture.Protocol
	realm    uint32
	nodes    [2]uint32
}

type link struct {
	linkKey
	*procedures
	circuits   map[uint32]*circuit
	sent       [2]int
	firstFrame int
	// offers holds the last SETUP that was broadcast with each call reference.
	offers map[uint32]*offer
}

// message is a message of a capture.
type message struct {
	frame int
	time  time.Time
	side  int    // of the sender
	hop   uint64 // tells SCTP associations apart
	data  []byte
	content
}

func checkCapture(ctx context.Context, packets *capture.Reader, f *findings) error {
	t := &traffic{findings: f, links: map[linkKey]*link{}, sweepAt: spareCircuits}
	t.isn.arrivals = map[entrance]*arrivals{}
	var m message
	for n := 0; ; n++ {
		raw, err := packets.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if n%pollEvery == 0 && ctx.Err() != nil {
			t.skip(interrupted, raw.Frame)
			break
		}
		l, err := t.link(raw)
		if err != nil {
			return err
		}
		m = message{frame: raw.Frame, time: raw.Time, hop: packets.Hop(), data: raw.Data}
		if raw.From != l.nodes[0] {
			m.side = 1
		}
		if l.protocol == capture.Q931 {
			t.takeQ931(l, raw.TEI, &m)
		} else if err := t.takeISUP(l, &m); err != nil {
			return err
		}
		if t.circuits+len(t.links) > t.sweepAt {
			t.sweep()
		}
	}
	t.finish(&m)
	for _, tally := range packets.Omitted() {
		t.Skipped = append(t.Skipped, Skipped{Reason: tally.Reason, Count: tally.Count, FirstFrame: tally.FirstFrame, Blind: tally.Blind})
	}
	return nil
}

func (t *traffic) link(m *capture.Message) (_ *link, err error) {
	key := linkKey{m.Protocol, m.Realm, [2]uint32{min(m.From, m.To), max(m.From, m.To)}}
	if t.last != nil && t.last.linkKey == key {
		return t.last, nil
	}
	if t.procedures[m.Protocol] == nil {
		if t.procedures[m.Protocol], err = newProcedures(m.Protocol); err != nil {
			return nil, err
		}
	}
	t.last = t.links[key]
	if t.last == nil {
		t.last = &link{linkKey: key, procedures: t.procedures[m.Protocol], circuits: map[uint32]*circuit{}, firstFrame: m.Frame}
		t.links[key] = t.last
	}
	return t.last, nil
}

// count counts a message that has decoded.
func (l *link) count(m *message) {
	m.kind.count++
	l.sent[m.side]++
}

func (t *traffic) skipUndecodable(m *message, err error) {
	entry := t.skip(undecodable, m.frame)
	entry.Example = cmp.Or(entry.Example, err.Error())
}

// circuit returns a link's circuit. One that is new has an unknown past.
func (t *traffic) circuit(l *link, id uint32) *circuit {
	c := l.circuits[id]
	if c == nil {
		c = &circuit{link: l, id: id, estimate: l.unknown(), midCall: true}
		l.circuits[id] = c
		t.circuits++
	}
	return c
}

// forget makes a circuit one whose past is unknown.
func (t *traffic) forget(l *link, id uint32) {
	if c := l.circuits[id]; c != nil {
		c.abandon()
		delete(l.circuits, id)
		t.circuits--
	}
}

// sweep forgets the circuits without a call, which keeps memory in step with the calls rather than the file.
func (t *traffic) sweep() {
	for key, l := range t.links {
		for id, c := range l.circuits {
			if c.estimate.idle() && c.pairs[0].over() && c.pairs[1].over() {
				t.forget(l, id)
			}
		}
		if len(l.circuits) == 0 && len(t.links) > spareCircuits/2 {
			t.closeLink(l)
			delete(t.links, key)
		}
	}
	t.last = nil
	// Doubling keeps the cost of sweeps constant for each circuit.
	t.sweepAt = 2*(t.circuits+len(t.links)) + spareCircuits
}

func (t *traffic) closeLink(l *link) {
	if min(l.sent[0], l.sent[1]) == 0 && max(l.sent[0], l.sent[1]) >= oneWayLimit {
		t.skip(oneWay, l.firstFrame)
	}
}

// finish looks at the timers that still ran at the last message, and totals the counts.
func (t *traffic) finish(last *message) {
	var timing []*circuit
	for _, l := range t.links {
		t.closeLink(l)
		for _, c := range l.circuits {
			if c.estimate.running(0) != 0 || c.estimate.running(1) != 0 {
				timing = append(timing, c)
			}
		}
	}
	slices.SortFunc(timing, func(a, b *circuit) int { return cmp.Compare(a.name(), b.name()) })
	for _, c := range timing {
		t.warnOverdue(c, last)
	}
	for _, p := range t.procedures {
		if p == nil {
			continue
		}
		t.Calls += p.calls
		for name, k := range p.kinds {
			if k.count > 0 {
				t.Counts[name] += k.count
				t.Messages += k.count
			}
		}
	}
}

func (l *link) sideName(side int) string {
	if l.protocol == capture.Q931 {
		return [...]string{capture.User: "user", capture.Network: "network"}[side]
	}
	return "PC " + strconv.FormatUint(uint64(l.nodes[side]), 10)
}

func (c *circuit) name() string {
	l := c.link
	if l.protocol != capture.Q931 {
		return fmt.Sprintf("%s %d-%d CIC %d", l.protocol, l.nodes[0], l.nodes[1], c.id)
	}
	call := callOf(c.id)
	return fmt.Sprintf("Q.931 interface %d TEI %d call reference %d of the %s", l.realm, call.tei, call.value, l.sideName(call.origin))
}
