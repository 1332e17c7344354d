package main

import (
	"encoding/binary"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// A tunnel carries IPBCP, after a header of two octets.
const (
	session  = "\x20\x20v=0\r\no=- 0 0 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\na=ipbcp:1 "
	stream   = "\r\nm=audio 4000 RTP/AVP 8\r\n"
	request  = session + "Request" + stream
	accepted = session + "Accepted" + stream
)

// bearer is the bearer control function for one call at one node.
type bearer struct {
	net     *network
	id      isup.Octets
	fails   bool
	checks  int // how many continuity checks are still to fail
	deliver func(fsm.Signal)
}

func newBearer(net *network, node uint32, n int, f fate, deliver func(fsm.Signal)) bearer {
	b := bearer{net: net, id: isup.Octets(binary.BigEndian.AppendUint32(nil, node<<24|uint32(n))), deliver: deliver}
	b.fails = f == bearerFails && node == outgoingCode
	if f == outgoingCheckFails {
		b.checks = 1
	}
	return b
}

// report answers a tick later, which keeps the answers in order.
func (b *bearer) report(signal fsm.Signal) { b.net.after(0, func() { b.deliver(signal) }) }

func (b *bearer) obey(order fsm.Signal) {
	switch order := order.(type) {
	case *isup.ReserveBearer:
		if b.allocate() {
			b.reserve(order)
		}
	case *isup.SetUpBearer:
		if b.allocate() {
			b.setUp(order)
		}
	case *isup.BearerData:
		b.tunnel(order.Bat)
	case *isup.ReleaseBearer:
		delete(b.net.bearers, b.id)
		b.report(&isup.BearerReleased{})
	case *isn.DisconnectPath:
		b.report(&isn.PathDisconnected{})
	case *isn.StartCheck:
		b.report(&isn.CheckResult{Passed: b.checks <= 0})
		b.checks--
	}
}

func (b *bearer) allocate() bool {
	if b.fails {
		b.report(&isup.BearerFailed{})
	} else {
		b.net.bearers[b.id] = b
	}
	return !b.fails
}

func (b *bearer) reserve(order *isup.ReserveBearer) {
	bat := isup.Bat{BncID: fsm.Some(b.id)}
	fast := order.Setup == isup.BearerSetupFastForward || order.Setup == isup.BearerSetupFastBackward
	asked := order.Peer.Value().Tunnel.Present()
	if asked {
		bat.Tunnel = fsm.Some[isup.Octets](accepted)
	} else if fast {
		bat.Tunnel = fsm.Some[isup.Octets](request)
	}
	b.report(&isup.BearerReserved{Bat: bat})
	if asked {
		b.report(&isup.BearerUp{Event: isup.BearerEventBncSuccess})
	}
}

func (b *bearer) setUp(order *isup.SetUpBearer) {
	peer := order.Peer.Value()
	switch far := b.net.bearers[peer.BncID.Value()]; {
	case peer.Tunnel.Present():
		b.tunnel(peer)
	case peer.Tunnelling:
		b.report(&isup.BearerData{Bat: isup.Bat{Tunnel: fsm.Some[isup.Octets](request)}})
	case far == nil:
		b.report(&isup.BearerFailed{})
	default:
		far.report(&isup.BearerUp{Event: isup.BearerEventSetupIndication})
		b.report(&isup.BearerUp{Event: isup.BearerEventConnectIndication})
	}
}

// tunnel takes what the other node's bearer control function has sent.
func (b *bearer) tunnel(from isup.Bat) {
	if from.Tunnel.Value() == request {
		b.report(&isup.BearerData{Bat: isup.Bat{Tunnel: fsm.Some[isup.Octets](accepted)}})
	}
	if from.Tunnel.Present() {
		b.report(&isup.BearerUp{Event: isup.BearerEventBncSuccess})
	}
}
