package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/traffic/capture"
)

// spareCircuits is how many circuits are remembered beyond twice those with a call.
const spareCircuits = 1 << 14

var (
	undecodable     = &Skipped{Reason: "messages that are malformed, or in a variant that is not ITU's", Blind: true}
	notInTables     = &Skipped{Reason: "messages of types that no port of the link tables has", Blind: true}
	tooManyStates   = &Skipped{Reason: "messages whose link tables have too many states to be followed", Blind: true}
	onlySupervision = &Skipped{Reason: "captures with supervision, and no message of a call", Blind: true}
	outsideCalls    = &Skipped{Reason: "messages outside any call"}
)

// captureMachines are those that a capture can be held to.
var captureMachines = []string{"CircuitEnd", "CallReferenceEnd", "IncomingISN", "OutgoingISN"}

// traffic checks the messages of one capture.
type traffic struct {
	*findings
	procedures [len(tablesByProtocol)]*procedures
	links      map[linkKey]*link
	last       *link // of the last message, which saves most look-ups in links
	circuits   int   // on all links
	sweepAt    int   // the number of circuits and links at which the idle ones are next forgotten
	isn        interworking
	seed       maphash.Seed

	sawCallControl bool
	end            capture.Moment // of the last message
	// described holds the violations, and then the warnings, that stand and are kept in full.
	described [2][]*finding
	// lastGaps has the last gap of each tap, for the links that are yet to use it.
	lastGaps map[capture.Tap]capture.Message
	lastGap  time.Time
}

// linkKey names a signalling relation. Side 0 is the end with the lower point code, or the user.
type linkKey struct {
	protocol capture.Protocol
	realm    capture.Realm
	nodes    [2]uint32
}

type link struct {
	linkKey
	*procedures
	sidesAssumed bool
	circuits     map[uint32]*circuit
	coverage
	// offers holds the last SETUP that was broadcast with each call reference.
	offers map[uint32]*offer
	// restarting says for each side that its last RESTART has not been acknowledged.
	restarting [2]bool
}

// message is a message of a capture.
type message struct {
	frame    int
	time     time.Time
	side     int // of the sender
	tap      int // among those of the link and side
	numbered bool
	doubtful bool
	cut      bool
	data     []byte
	content
}

func checkCapture(ctx context.Context, packets *capture.Reader, f *findings) error {
	isOwn := func(name string) bool { return f.ownMachine(name) != nil }
	if len(f.Specs) > 0 && !slices.ContainsFunc(captureMachines, isOwn) {
		return fmt.Errorf("the tables of --spec have none of the machines that judge a capture: %s", strings.Join(captureMachines, ", "))
	}
	t := &traffic{
		findings: f, links: map[linkKey]*link{}, sweepAt: spareCircuits,
		seed: maphash.MakeSeed(), lastGaps: map[capture.Tap]capture.Message{},
	}
	t.isn.arrivals = map[entrance]*arrivals{}
	packets.Fit = fitOf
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
		if err := t.take(raw, &m); err != nil {
			return err
		}
		if t.circuits+len(t.links) > t.sweepAt {
			t.sweep()
		}
	}
	t.finish()
	for _, tally := range packets.Omitted() {
		t.Skipped = append(t.Skipped, Skipped{
			Reason: tally.Reason, Count: tally.Count, FirstFrame: tally.FirstFrame, Example: tally.Example, Blind: tally.Blind,
		})
	}
	return nil
}

// take deals with whatever the reader gives. It fills m, so that no message is allocated.
func (t *traffic) take(raw *capture.Message, m *message) error {
	if raw.Kind == capture.Gap || raw.Kind == capture.Disorder {
		t.tapFault(raw)
		return nil
	}
	l, err := t.link(raw)
	if err != nil {
		return err
	}
	if raw.Kind == capture.DataLinkLost {
		t.loseDataLink(l, raw.TEI)
		return nil
	}
	*m = message{
		frame: raw.Frame, time: raw.Time, data: raw.Data,
		numbered: raw.Numbered, doubtful: raw.Doubtful, cut: raw.Kind == capture.Cut,
	}
	if raw.From != l.nodes[0] {
		m.side = 1
	}
	t.cover(l, raw.Tap, m)
	if l.protocol == capture.Q931 {
		t.takeQ931(l, raw.TEI, m)
		return nil
	}
	return t.takeISUP(l, m)
}

func (t *traffic) link(m *capture.Message) (_ *link, err error) {
	key := linkKey{m.Protocol, m.Realm, [2]uint32{min(m.From, m.To), max(m.From, m.To)}}
	if t.last != nil && t.last.linkKey == key {
		return t.last, nil
	}
	if t.procedures[m.Protocol] == nil {
		if t.procedures[m.Protocol], err = newProcedures(m.Protocol, t.Options); err != nil {
			return nil, err
		}
	}
	t.last = t.links[key]
	if t.last == nil {
		t.last = &link{linkKey: key, procedures: t.procedures[m.Protocol], sidesAssumed: m.SidesAssumed, circuits: map[uint32]*circuit{}}
		t.links[key] = t.last
	}
	return t.last, nil
}

// skipUnreadable counts a message that did not decode. The reader has counted those that were cut.
func (t *traffic) skipUnreadable(m *message, err error) {
	if !m.cut {
		entry := t.skip(undecodable, m.frame)
		entry.Example = cmp.Or(entry.Example, err.Error())
	}
}

// circuit returns a link's circuit. One that is new has an unknown past.
func (t *traffic) circuit(l *link, id uint32) *circuit {
	c := l.circuits[id]
	if c == nil {
		c = &circuit{link: l, id: id, estimate: l.unknown(), midCall: true}
		l.circuits[id] = c
		t.circuits++
	}
	c.refresh()
	return c
}

// sweep forgets the circuits without a call, which keeps memory in step with the calls rather than the file.
func (t *traffic) sweep() {
	for key, l := range t.links {
		for id, c := range l.circuits {
			c.refresh()
			if c.estimate.idle() && c.pairs[0].over() && c.pairs[1].over() && !c.mayBeCopied(t.end.Time) {
				c.abandon()
				delete(l.circuits, id)
				t.circuits--
			}
		}
		if len(l.circuits) == 0 && len(t.links) > spareCircuits/2 {
			t.closeLink(l)
			delete(t.links, key)
			delete(l.foreign, l.nodes)
		}
	}
	t.last = nil
	// Doubling keeps the cost of sweeps constant for each circuit.
	t.sweepAt = 2*(t.circuits+len(t.links)) + spareCircuits
}

// finish looks at the timers that still ran at the last message, and totals the counts.
func (t *traffic) finish() {
	var timing []*circuit
	for _, l := range t.links {
		for _, c := range l.circuits {
			if !c.stale() && c.estimate.running(0)|c.estimate.running(1) != 0 {
				timing = append(timing, c)
			}
		}
	}
	slices.SortFunc(timing, func(a, b *circuit) int { return cmp.Compare(a.name(), b.name()) })
	for _, c := range timing {
		t.warnOverdue(c, &message{frame: t.end.Frame, time: t.end.Time})
	}
	for _, l := range t.links {
		t.closeLink(l)
	}
	t.publish()
	if t.Judged > 0 && !t.sawCallControl {
		t.skip(onlySupervision, 1)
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
		name := fmt.Sprintf("%s %d-%d CIC %d", l.protocol, l.nodes[0], l.nodes[1], c.id)
		if l.realm.Scope != 0 {
			name += fmt.Sprintf(" in network appearance %d", l.realm.Scope-1)
		}
		return name
	}
	call := callOf(c.id)
	return fmt.Sprintf("Q.931 interface %d TEI %d call reference %d of the %s", l.realm.Number, call.tei, call.value, l.sideName(call.origin))
}
