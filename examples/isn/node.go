package main

import (
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// node is an ISN: a host of generated machines, keyed by incoming leg, and the local functions that serve them.
// The network calls it from one goroutine. With several, its maps would need a lock; the host has its own.
type node[M fsm.Machine[M]] struct {
	net                   *network
	code                  uint32
	in, out, routing, bcf fsm.Port[M]
	outSide               isn.IsnSide
	// route chooses the outgoing leg for the nth call, or else says why there is none.
	route func(n int, p plan) (leg, fsm.Signal)

	host       *fsm.Host[leg, M]
	calls      map[leg]*call
	byOutgoing map[leg]leg
	routed     int
}

// call is what a node knows of a call outside the machine. It lasts until both legs are free.
type call struct {
	outgoing leg
	legs     int
	bearer   bearer
}

func newIncoming(net *network) (*node[isn.IncomingISN], error) {
	n := &node[isn.IncomingISN]{
		net: net, code: incomingCode, outSide: isn.IsnSideBicc,
		in: isn.IncomingISNPortIsup, out: isn.IncomingISNPortBicc, routing: isn.IncomingISNPortRouting, bcf: isn.IncomingISNPortBcf,
		route: func(n int, p plan) (leg, fsm.Signal) {
			return leg{outgoingCode, uint32(n)}, &isn.BiccRoute{Setup: p.setup, SupportsFallback: true}
		},
	}
	return n, n.start(func(key leg) (isn.IncomingISN, error) {
		return isn.NewIncomingISN(isn.IncomingISNOptions{TypeA: key.cic%2 == 0, EchoControl: key.cic%3 == 0})
	})
}

func newOutgoing(net *network) (*node[isn.OutgoingISN], error) {
	n := &node[isn.OutgoingISN]{
		net: net, code: outgoingCode, outSide: isn.IsnSideIsup,
		in: isn.OutgoingISNPortBicc, out: isn.OutgoingISNPortIsup, routing: isn.OutgoingISNPortRouting, bcf: isn.OutgoingISNPortBcf,
		route: func(n int, p plan) (leg, fsm.Signal) {
			if p.fate == noRoute {
				return leg{}, isup.NewNoRoute()
			}
			return circuit(firstCallee, n-1), &isn.IsupRoute{Timing: p.timing, SupportsFallback: p.supportsFallback}
		},
	}
	return n, n.start(func(key leg) (isn.OutgoingISN, error) {
		return isn.NewOutgoingISN(isn.OutgoingISNOptions{EchoControl: key.cic%3 == 0, AskNotification: key.cic%5 < 2})
	})
}

func (n *node[M]) start(newMachine func(leg) (M, error)) (err error) {
	n.calls, n.byOutgoing = map[leg]*call{}, map[leg]leg{}
	n.net.points[n.code] = n.receive
	n.host, err = fsm.NewHost(fsm.Config[leg, M]{
		New:    newMachine,
		Output: n.output,
		Fault:  func(_ leg, err error) { n.net.check(err) },
		Clock:  n.net.clock,
	})
	return err
}

// receive hands a message to the machine that has its leg.
func (n *node[M]) receive(_ uint32, from leg, signal fsm.Signal) {
	if key, ok := n.byOutgoing[from]; ok {
		n.net.check(n.host.Deliver(key, n.out, signal))
	} else {
		n.net.check(n.host.Deliver(from, n.in, signal))
	}
}

// output does what a machine asks for. Orders to the media port are dropped, since no speech is simulated.
func (n *node[M]) output(key leg, port fsm.Port[M], signal fsm.Signal) {
	switch port {
	case n.in:
		n.net.send(n.code, key, signal)
	case n.out:
		n.net.send(n.code, n.calls[key].outgoing, signal)
	case n.routing:
		n.findRoute(key, signal.(*isn.RouteRequest))
	case n.bcf:
		n.calls[key].bearer.obey(signal)
	}
	switch signal := signal.(type) {
	case *isn.LegFreed:
		n.free(key, signal.Side)
	case *isn.MaintenanceAlert:
		n.net.check(fmt.Errorf("leg %v: %v", key, signal.Reason))
	}
}

func (n *node[M]) findRoute(key leg, request *isn.RouteRequest) {
	p := planFor(request.Called)
	n.routed++
	outgoing, answer := n.route(n.routed, p)
	c := &call{outgoing: outgoing, legs: 1}
	if outgoing != (leg{}) {
		n.byOutgoing[outgoing], c.legs = key, 2
	}
	c.bearer = newBearer(n.net, n.code, n.routed, p.fate, func(report fsm.Signal) { n.net.check(n.host.Deliver(key, n.bcf, report)) })
	n.calls[key] = c
	n.net.check(n.host.Deliver(key, n.routing, answer)) // an output handler may deliver
}

func (n *node[M]) free(key leg, side isn.IsnSide) {
	c := n.calls[key]
	if side == n.outSide {
		delete(n.byOutgoing, c.outgoing)
	}
	if c.legs--; c.legs == 0 {
		delete(n.calls, key)
	}
}
