package conform

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/checks/capture"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	// maxArrivals is how many calls may wait in one node to be paired.
	maxArrivals = 1 << 10
	// minAffix is the fewest digits by which a number that was shortened or lengthened is recognised.
	minAffix = 4
)

var ambiguousPair = &Skipped{Reason: "calls across an ISN whose legs could not be told from others by their numbers"}

// interworking finds the calls that enter a node by ISUP and leave it by BICC, or the reverse.
type interworking struct {
	tables   [2]*isnTables // by the incoming protocol
	arrivals map[entrance][]arrival
}

type entrance struct {
	protocol  capture.Protocol
	pointCode uint32
}

// arrival is a call that has come to a node.
type arrival struct {
	circuit         *circuit
	call            int
	side            int // the node's
	called, calling string
}

func (a arrival) gone() bool { return !a.circuit.routable || a.circuit.call != a.call }

// interwork is given each message that the link's tables allow.
func (t *traffic) interwork(c *circuit, m *message) error {
	switch s := m.signal.(type) {
	case *isup.IAM:
		if c.call != m.frame || c.history.count > 1 { // a dual seizure
			return nil
		}
		a := arrival{c, c.call, 1 - m.side, digits(s.Called.Value()), digits(s.Calling.Value())}
		t.isn.arrive(a)
		return t.pairUp(a, m)
	case *isup.ACM, *isup.CON, *isup.RLC:
		c.routable = false
	}
	p := c.pair
	if p == nil {
		return nil
	}
	p.failed = p.failed || c == p.legs[1] && endsAttempt(m)
	t.follow(p, c, m)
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
	if w.arrivals == nil {
		w.arrivals = map[entrance][]arrival{}
	}
	a.circuit.routable = true
	key := entrance{a.circuit.link.protocol, a.circuit.link.nodes[a.side]}
	waiting := w.arrivals[key]
	if len(waiting) == cap(waiting) {
		waiting = slices.DeleteFunc(waiting, arrival.gone)
		waiting = slices.Grow(waiting[max(0, len(waiting)-maxArrivals):], min(len(waiting), maxArrivals))
	}
	w.arrivals[key] = append(waiting, a)
}

// likeness says how surely a call that leaves a node is one that came in: 0 for not at all.
func likeness(in, out arrival) int {
	var score int
	short, long := in.called, out.called
	if len(short) > len(long) {
		short, long = long, short
	}
	sameCaller := in.calling != "" && in.calling == out.calling
	otherCaller := in.calling != "" && out.calling != "" && !sameCaller
	switch {
	case in.gone() || in.circuit.pair != nil && !in.circuit.pair.failed:
		return 0
	case short == long && !otherCaller:
		score = 6
	case sameCaller:
		score = 4
	case len(short) >= minAffix && !otherCaller && (strings.HasPrefix(long, short) || strings.HasSuffix(long, short)):
		score = 2
	default:
		return 0
	}
	if in.circuit.pair == nil { // a first attempt is likelier than a repeat
		score++
	}
	return score
}

// pairUp looks for the call that an IAM continues, and starts to follow the two legs together.
func (t *traffic) pairUp(out arrival, m *message) (err error) {
	incoming := capture.ISUP + capture.BICC - out.circuit.link.protocol
	var in arrival
	best, rivals := 0, 0
	for _, a := range t.isn.arrivals[entrance{incoming, out.circuit.link.nodes[m.side]}] {
		if score := likeness(a, out); score > best {
			in, best, rivals = a, score, 0
		} else if score == best {
			rivals++
		}
	}
	if best == 0 {
		return nil
	}
	if rivals > 0 || !in.circuit.history.whole() {
		t.skip(ambiguousPair, m.frame)
		return nil
	}
	if t.isn.tables[incoming] == nil {
		if t.isn.tables[incoming], err = newISNTables(incoming); err != nil {
			return err
		}
	}
	if in.circuit.pair == nil {
		t.InterworkedCalls++
	}
	in.circuit.pair.end()
	tables := t.isn.tables[incoming]
	p := &pair{tables: tables, node: tables.Fresh, legs: [2]*circuit{in.circuit, out.circuit}, sides: [2]int{in.side, m.side}}
	in.circuit.pair, out.circuit.pair = p, p
	for earlier := range in.circuit.messages() {
		if t.follow(p, in.circuit, earlier); p.node == nil {
			return nil
		}
	}
	t.follow(p, out.circuit, m)
	return nil
}
