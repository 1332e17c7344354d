package exchange

import (
	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

func (n *Node) newCircuit(c Circuit) (node.Circuit, error) {
	even := c.CIC%2 == 0
	higher := n.config.PointCode > c.PointCode
	return node.NewCircuit(node.CircuitOptions{Bicc: c.Protocol == BICC, Controlling: even == higher, TypeA: n.config.TypeA})
}

func (n *Node) toCircuit(c Circuit, port fsm.Port[node.Circuit], signal fsm.Signal) {
	n.carry(func() error {
		t, place := n.locate(c)
		t.refresh(place)
		if port == node.CircuitPortPeer {
			return n.hosts.circuits.Deliver(c, port, signal) // a neighbour must not fill the memory with what is saved
		}
		return n.hosts.circuits.Answer(c, port, signal)
	})
}

func (n *Node) fromCircuit(c Circuit, port fsm.Port[node.Circuit], signal fsm.Signal) {
	switch port {
	case node.CircuitPortPeer:
		n.toPeer(c, signal)
	case node.CircuitPortPeerGroup:
		n.transmit(c, groupMessage(signal))
	case node.CircuitPortCall:
		n.toOwner(c, signal)
	case node.CircuitPortHuntOn:
		t, place := n.locate(c)
		n.hunt(t, place+1, signal.(*node.Seize))
	case node.CircuitPortNext:
		sweep := signal.(*node.Sweep)
		n.sweep(Circuit{c.Peer, c.CIC + 1 - uint32(sweep.Offset)}, sweep)
	case node.CircuitPortTester:
		n.order(Ref{Circuit: c}, signal)
	case node.CircuitPortLog:
		n.log(c, signal)
	}
}

// toPeer sends a REL by way of the trunk's machine, at once, so that nothing overtakes it.
func (n *Node) toPeer(c Circuit, signal fsm.Signal) {
	if _, release := signal.(*isup.REL); release && !n.atRest(c.Peer) {
		n.cic = c.CIC
		n.fault(n.hosts.trunks.Answer(c.Peer, node.TrunkPortCircuits, signal))
		return
	}
	n.transmit(c, signal)
}

func (n *Node) toOwner(c Circuit, signal fsm.Signal) {
	switch s := signal.(type) {
	case *node.Arrived:
		n.newCall(c)
	case *node.Seized:
		n.seized(n.callOf(s.Call), c)
	default:
		t, place := n.locate(c)
		if owner := t.owners[place]; owner != nil {
			n.toLeg(owner, c, signal)
		}
	}
}

// log takes what any machine sends on its port of that name.
func (n *Node) log(c Circuit, signal fsm.Signal) {
	alert, ok := signal.(*node.CircuitAlert)
	switch {
	case !ok:
		n.stats.Discarded++
	case alert.Problem == node.CircuitProblemCommandRefused:
		n.refused = true
	default:
		n.alert(c, alert.Problem.String())
	}
}
