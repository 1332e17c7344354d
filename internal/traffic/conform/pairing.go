package conform

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	// maxCandidates is how many of the latest calls are compared with one that leaves a node.
	maxCandidates = 1 << 10
	// minAffix is the fewest digits by which a number that was shortened or lengthened is recognised.
	minAffix = 4
)

var ambiguousPair = &Skipped{Reason: "calls across an ISN whose legs could not be told from others by their numbers", Blind: true}

// interworking finds the calls that enter a node by ISUP and leave it by BICC, or the reverse.
type interworking struct {
	tables   [2]*isnTables // by the incoming protocol
	arrivals map[entrance]*arrivals
}

type entrance struct {
	protocol  capture.Protocol
	pointCode uint32
}

// arrivals are the calls that a node may still send on, oldest first, among some that have gone.
type arrivals struct {
	all []arrival
	// byNumber holds the first so many by each of their numbers. It is filled only if the node speaks both protocols.
	byNumber map[string][]arrival
	indexed  int
}

// arrival is a call that has come to a node.
type arrival struct {
	circuit         *circuit
	call            int // the frame that started it
	side            int // the node's
	called, calling string
}

func (a arrival) pair() *pair { return a.circuit.pairs[a.side] }

// gone reports whether the node can no longer send the call on.
func (a arrival) gone() bool {
	return !a.circuit.routable || a.circuit.call != a.call || a.circuit.stale()
}

// interwork is given each message that the link's tables allow.
func (t *traffic) interwork(c *circuit, m *message) error {
	switch s := m.signal.(type) {
	case *isup.IAM:
		if c.call != m.frame || c.history.count > 1 || c.unsettled { // a dual seizure, or perhaps one that a gap hid
			return nil
		}
		a := arrival{c, c.call, 1 - m.side, digits(s.Called.Value()), digits(s.Calling.Value())}
		t.isn.arrive(a)
		return t.pairUp(a, m)
	case *isup.ACM, *isup.CON, *isup.RLC:
		c.routable = false
	}
	for _, p := range c.pairs {
		if p != nil {
			if c == p.legs[1] && endsAttempt(m) {
				p.failed = true
			}
			t.follow(p, c, m)
		}
	}
	return nil
}

func endsAttempt(m *message) bool {
	switch s := m.signal.(type) {
	case *isup.REL, *isup.RSC:
		return true
	case *isup.COT:
		return !s.Passed
	}
	return false
}

// digits drops the signal that marks the end of a number.
func digits(number isup.Digits) string { return strings.TrimRight(string(number), "Ff") }

func (w *interworking) arrive(a arrival) {
	a.circuit.routable = true
	key := entrance{a.circuit.link.protocol, a.circuit.link.nodes[a.side]}
	waiting := w.arrivals[key]
	if waiting == nil {
		waiting = &arrivals{}
		w.arrivals[key] = waiting
	}
	// Calls that have gone are dropped only when the list is full, and as much room is then left as is used,
	// so that each arrival costs constant time. The index is rebuilt when it is next needed.
	if len(waiting.all) == cap(waiting.all) {
		left := slices.DeleteFunc(waiting.all, arrival.gone)
		*waiting = arrivals{all: slices.Grow(left, len(left))}
	}
	waiting.all = append(waiting.all, a)
}

// candidates returns the calls that share a number with one that leaves, and then those that may still resemble it.
func (w *arrivals) candidates(out arrival) [3][]arrival {
	if w.byNumber == nil {
		w.byNumber = map[string][]arrival{}
	}
	for _, a := range w.all[w.indexed:] {
		for _, key := range a.numbers() {
			w.byNumber[key] = append(w.byNumber[key], a)
		}
	}
	w.indexed = len(w.all)
	keys := out.numbers()
	return [...][]arrival{
		latest(w.byNumber[keys[0]], maxCandidates),
		latest(w.byNumber[keys[1]], maxCandidates),
		latest(w.all, maxCandidates),
	}
}

// numbers returns the call's keys in arrivals.byNumber.
func (a arrival) numbers() [2]string { return [...]string{"to " + a.called, "from " + a.calling} }

// origin returns the call that is most like one that leaves, and how many are as like it.
func (w *arrivals) origin(out arrival) (in arrival, count int) {
	// Each list is searched only for the scores that it holds all of.
	for tier, list := range w.candidates(out) {
		best := [...]int{sameCalled, sameCalling, similarCalled}[tier]
		for _, a := range list {
			score := similarity(a, out)
			if score > best {
				best = score
				count = 0
			}
			if score == best {
				in = a
				count++
			}
		}
		if count > 0 {
			break
		}
	}
	return in, count
}

// The scores of similarity. A first attempt is likelier than a repeat, and gets one more.
const (
	sameCalled    = 6
	sameCalling   = 4
	similarCalled = 2
)

// similarity says how surely a call that leaves a node is one that came in: 0 for not at all.
func similarity(in, out arrival) int {
	var score int
	sameCaller := in.calling != "" && in.calling == out.calling
	otherCaller := in.calling != "" && out.calling != "" && !sameCaller
	switch {
	case in.gone() || (in.pair() != nil && !in.pair().failed):
		return 0
	case in.called == out.called && !otherCaller:
		score = sameCalled
	case sameCaller:
		score = sameCalling
	case !otherCaller && (isAffix(in.called, out.called) || isAffix(out.called, in.called)):
		score = similarCalled
	default:
		return 0
	}
	if in.pair() == nil {
		score++
	}
	return score
}

// isAffix reports whether a number begins or ends with part, and part is long enough for that to mean something.
func isAffix(part, number string) bool {
	return len(part) >= minAffix && (strings.HasPrefix(number, part) || strings.HasSuffix(number, part))
}

// otherUserPart returns ISUP for BICC, and BICC for ISUP.
func otherUserPart(p capture.Protocol) capture.Protocol {
	if p == capture.ISUP {
		return capture.BICC
	}
	return capture.ISUP
}

// pairUp looks for the call that an IAM continues, and starts to follow the two legs together.
func (t *traffic) pairUp(out arrival, m *message) (err error) {
	incoming := otherUserPart(out.circuit.link.protocol)
	waiting := t.isn.arrivals[entrance{incoming, out.circuit.link.nodes[m.side]}]
	if waiting == nil {
		return nil
	}
	in, count := waiting.origin(out)
	if count == 0 {
		return nil
	}
	if count > 1 || !in.circuit.history.whole() {
		t.skip(ambiguousPair, m.frame)
		return nil
	}
	if t.isn.tables[incoming] == nil {
		if t.isn.tables[incoming], err = newISNTables(incoming, t.Options); err != nil {
			return err
		}
	}
	if in.pair() == nil {
		t.InterworkedCalls++
	}
	in.pair().end()
	tables := t.isn.tables[incoming]
	p := &pair{tables: tables, node: tables.Initial, legs: [2]*circuit{in.circuit, out.circuit}, sides: [2]int{in.side, m.side}}
	in.circuit.pairs[in.side] = p
	out.circuit.pairs[m.side] = p
	for earlier := range in.circuit.messages() {
		t.follow(p, in.circuit, earlier)
		if p.node == nil {
			return nil
		}
	}
	t.follow(p, out.circuit, m)
	return nil
}
