package main

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// Point codes. ISUP has few CICs between two points, so many calls need several exchanges at each end.
const (
	incomingCode = 1
	outgoingCode = 2
	firstCaller  = 1000
	firstCallee  = 2000

	circuitsPerExchange = 4000
)

// leg is a circuit or a CIC, as one of its ends names it.
type leg struct{ peer, cic uint32 }

// circuit returns the nth circuit to a row of exchanges.
func circuit(firstExchange uint32, n int) leg {
	return leg{firstExchange + uint32(n/circuitsPerExchange), 1 + uint32(n%circuitsPerExchange)}
}

const tick = 10 * time.Millisecond

var dawn = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)

// network carries octets between point codes, records them, and keeps the time.
type network struct {
	clock    *fsm.FakeClock
	agenda   map[time.Duration][]func()
	points   map[uint32]receiver
	bearers  map[isup.Octets]*bearer // by BNC-ID
	capture  *capture
	messages int
	err      error
}

// receiver takes a message that has come to the point code "at".
type receiver func(at uint32, from leg, signal fsm.Signal)

func newNetwork(pcap io.Writer) *network {
	return &network{
		clock: fsm.NewFakeClock(dawn), capture: newCapture(pcap),
		agenda: map[time.Duration][]func(){}, points: map[uint32]receiver{}, bearers: map[isup.Octets]*bearer{},
	}
}

// check keeps the first error, which ends the run.
func (n *network) check(err error) { n.err = cmp.Or(n.err, err) }

func (n *network) elapsed() time.Duration { return n.clock.Now().Sub(dawn) }

// after runs f at the first tick that is more than d away. Those for one tick run in order.
func (n *network) after(d time.Duration, f func()) {
	at := (n.elapsed() + d).Truncate(tick) + tick
	n.agenda[at] = append(n.agenda[at], f)
}

// run moves time on until nothing is planned and the nodes are not busy.
func (n *network) run(busy func() bool) error {
	for (busy() || len(n.agenda) > 0) && n.err == nil {
		if n.elapsed() > time.Hour {
			return fmt.Errorf("timers are still running after %v", n.elapsed())
		}
		n.clock.Advance(tick)
		for _, f := range n.agenda[n.elapsed()] {
			f()
		}
		delete(n.agenda, n.elapsed())
	}
	return cmp.Or(n.err, n.capture.flush())
}

// send encodes a signal, and decodes it at the leg's other end a tick later.
func (n *network) send(from uint32, to leg, signal fsm.Signal) {
	protocol := isupwire.ISUP
	if max(from, to.peer) == outgoingCode {
		protocol = isupwire.BICC
	}
	octets, err := protocol.Append(nil, to.cic, signal)
	if err != nil {
		n.check(err)
		return
	}
	n.messages++
	n.check(n.capture.write(n.clock.Now(), protocol, from, to.peer, octets))
	n.after(0, func() {
		cic, signal, err := protocol.Decode(octets)
		if n.check(err); err == nil {
			n.points[to.peer](to.peer, leg{from, cic}, signal)
		}
	})
}
