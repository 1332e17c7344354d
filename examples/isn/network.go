package main

import (
	"cmp"
	"fmt"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	callerCode, firstCode, secondCode, calleeCode = 1000, 1, 2, 2000

	lines    = 1000 // calls at once
	circuits = 4000
	latency  = 10 * time.Millisecond
	userBusy = 17
)

// network stands in for the transport, and for the calling and the called exchange.
type network struct {
	clock    *fsm.FakeClock
	capture  *capture
	nodes    map[uint32]*exchange.Node
	pending  int // things that are still to happen
	messages int
	err      error // the first

	toDial, dialled, offered int
	endings                  map[string]int
}

// addNode is what a product writes. Routing and bearer control are left at their defaults.
func (n *network) addNode(own, isupCode, biccCode uint32) {
	node, err := exchange.New(exchange.Config{
		PointCode: own,
		Neighbours: []exchange.Neighbour{
			{Peer: exchange.Peer{Protocol: exchange.ISUP, PointCode: isupCode}, Circuits: exchange.Range(1, circuits)},
			{Peer: exchange.Peer{Protocol: exchange.BICC, PointCode: biccCode}, Circuits: exchange.Range(1, circuits)},
		},
		Send:  n.send,
		Alert: func(a exchange.Alert) { n.check(fmt.Errorf("%v: %s", a.Circuit, a.Reason)) },
		Clock: n.clock,
	})
	n.check(err)
	n.nodes[own] = node
}

func (n *network) check(err error) { n.err = cmp.Or(n.err, err) }

func (n *network) after(d time.Duration, f func()) {
	n.pending++
	n.clock.AfterFunc(d, func() {
		n.pending--
		f()
	})
}

func (n *network) send(m exchange.Message) {
	n.messages++
	n.check(n.capture.write(n.clock.Now(), m.Protocol, m.From, m.To, m.Data))
	n.after(latency, func() {
		if node := n.nodes[m.To]; node != nil {
			n.check(node.Receive(m))
			return
		}
		cic, signal, err := m.Protocol.Decode(m.Data)
		n.check(err)
		if m.To == callerCode {
			n.atCaller(cic, signal)
		} else {
			n.atCallee(cic, signal)
		}
	})
}

// say sends a message from the calling or the called exchange, after a while.
func (n *network) say(after time.Duration, from, cic uint32, signal fsm.Signal) {
	data, err := exchange.ISUP.Append(nil, cic, signal)
	n.check(err)
	to := map[uint32]uint32{callerCode: firstCode, calleeCode: secondCode}[from]
	n.after(after, func() { n.send(exchange.Message{Protocol: exchange.ISUP, From: from, To: to, Data: data}) })
}

// dial makes the next call, if any is left. Every third has a continuity check.
func (n *network) dial(cic uint32) {
	if n.dialled == n.toDial {
		return
	}
	iam := &isup.IAM{Called: fsm.Some(isup.Digits(fmt.Sprintf("999%06d", n.dialled)))}
	if n.dialled%3 == 0 {
		iam.Continuity = isup.ContinuityThisCircuit
		n.say(100*time.Millisecond, callerCode, cic, isup.NewCOT())
	}
	n.dialled++
	n.say(0, callerCode, cic, iam)
}

// atCaller talks for a second, and dials again as soon as its circuit is free.
func (n *network) atCaller(cic uint32, signal fsm.Signal) {
	switch s := signal.(type) {
	case *isup.ANM:
		n.say(time.Second, callerCode, cic, isup.NewREL())
	case *isup.RLC:
		n.endings["answered"]++
		n.dial(cic)
	case *isup.REL:
		n.endings[fmt.Sprint("refused with cause ", s.Cause)]++
		n.say(0, callerCode, cic, &isup.RLC{})
		n.dial(cic)
	}
}

// atCallee waits for the COT that each IAM announces. Every fifth call finds it busy.
func (n *network) atCallee(cic uint32, signal fsm.Signal) {
	switch signal.(type) {
	case *isup.COT:
		n.offered++
		if n.offered%5 == 0 {
			n.say(0, calleeCode, cic, &isup.REL{Cause: userBusy})
			return
		}
		n.say(0, calleeCode, cic, isup.NewACM())
		n.say(time.Second, calleeCode, cic, &isup.ANM{})
	case *isup.REL:
		n.say(0, calleeCode, cic, &isup.RLC{})
	}
}
