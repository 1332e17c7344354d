package exchange

import (
	"encoding/json"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

// callPort is a port that both call machines have. The first two index a call's legs.
type callPort int

const (
	portIsup callPort = iota
	portBicc
	portRouting
	portBcf
	portMedia
	portManagement
	callPorts
)

func portOf(c Circuit) callPort {
	if c.Protocol == BICC {
		return portBicc
	}
	return portIsup
}

func portOn(side isn.IsnSide) callPort {
	if side == isn.IsnSideBicc {
		return portBicc
	}
	return portIsup
}

// call is how a call's machine is linked. The exported fields go into a snapshot.
type call struct {
	id   uint64
	next int // the neighbour in Route.To that is being tried

	Request Request
	Route   Route      // once routing has chosen
	Legs    [2]Circuit // zero where it holds none
	Lost    Circuit    // the leg that it last freed
}

// callHost runs one of the two call machines.
type callHost[M fsm.Machine[M]] struct {
	*fsm.Host[uint64, M]
	ports [callPorts]fsm.Port[M]
}

// callMachines is what the node needs of either callHost.
type callMachines interface {
	deliver(id uint64, port callPort, signal fsm.Signal, limited bool) error
	has(id uint64) bool
}

func (h *callHost[M]) deliver(id uint64, port callPort, signal fsm.Signal, limited bool) error {
	if limited {
		return h.Deliver(id, h.ports[port], signal)
	}
	return h.Answer(id, h.ports[port], signal)
}

func (h *callHost[M]) has(id uint64) bool {
	_, ok := h.Machine(id)
	return ok
}

func startCalls[M fsm.Machine[M]](s *starter, ports [callPorts]fsm.Port[M], newMachine func(uint64) (M, error)) callHost[M] {
	n := s.node
	return callHost[M]{ports: ports, Host: start(s, fsm.Config[uint64, M]{
		New: newMachine,
		Output: func(id uint64, port fsm.Port[M], signal fsm.Signal) {
			n.fromCall(n.calls[id], callPort(slices.Index(ports[:], port)), signal)
		},
		Freed:    n.endCall,
		Data:     func(id uint64) ([]byte, error) { return json.Marshal(n.calls[id]) },
		Restored: n.restoreCall,
	})}
}

func (n *Node) machinesFor(c *call) callMachines {
	if c.Request.From.Protocol == BICC {
		return &n.hosts.outgoing
	}
	return &n.hosts.incoming
}

func (n *Node) newCall(from Circuit) {
	n.lastCall++
	c := &call{id: n.lastCall, Request: Request{From: from}}
	n.calls[c.id] = c
	n.join(c, from)
}

func (n *Node) join(c *call, leg Circuit) {
	t, place := n.locate(leg)
	t.owners[place] = c
	c.Legs[portOf(leg)] = leg
}

// free carries a LegFreed, after which the call and the circuit hear no more of each other.
func (n *Node) free(c *call, freed *isn.LegFreed) {
	port := portOn(freed.Side)
	leg := c.Legs[port]
	if leg == (Circuit{}) {
		return
	}
	t, place := n.locate(leg)
	t.owners[place] = nil
	c.Legs[port] = Circuit{}
	c.Lost = leg
	n.toCircuit(leg, node.CircuitPortCall, freed)
}

// endCall forgets a call whose machine is as new. A machine that discards its IAM is so at once, and frees no leg itself.
func (n *Node) endCall(id uint64) {
	c := n.calls[id]
	if c == nil {
		return
	}
	delete(n.calls, id)
	n.free(c, &isn.LegFreed{Side: isn.IsnSideIsup})
	n.free(c, &isn.LegFreed{Side: isn.IsnSideBicc})
}

// fromRouting carries an answer to a call's port routing.
func (n *Node) fromRouting(c *call, signal fsm.Signal) {
	n.carry(func() error {
		if n.calls[c.id] == nil {
			return nil
		}
		return n.machinesFor(c).deliver(c.id, portRouting, signal, false)
	})
}

// toLeg carries a message from a circuit to the call that holds it.
func (n *Node) toLeg(c *call, leg Circuit, signal fsm.Signal) {
	n.carry(func() error {
		port := portOf(leg)
		if c.Legs[port] != leg {
			n.stats.Absorbed++
			return nil
		}
		machines := n.machinesFor(c)
		if isClearing(signal) {
			return machines.deliver(c.id, port, signal, false) // the circuit waits for its effect, so no limit may drop it
		}
		n.acted = false
		n.relaying = isConfusion(signal)
		err := machines.deliver(c.id, port, signal, true)
		if err == nil && !n.acted {
			n.stats.Absorbed++
		}
		if _, first := signal.(*isup.IAM); first && !machines.has(c.id) {
			n.endCall(c.id)
		}
		return err
	})
}

func isClearing(signal fsm.Signal) bool {
	switch signal.(type) {
	case *isup.REL, *isup.RLC, *isup.RSC:
		return true
	}
	return false
}

func isConfusion(signal fsm.Signal) bool {
	_, ok := signal.(*isup.CFN)
	return ok
}

func (n *Node) fromCall(c *call, port callPort, signal fsm.Signal) {
	if n.relaying || !isConfusion(signal) {
		n.acted = true
	}
	switch port {
	case portIsup, portBicc:
		if leg := c.Legs[port]; leg != (Circuit{}) {
			n.toCircuit(leg, node.CircuitPortCall, signal)
		}
	case portRouting:
		n.route(c, signal)
	case portBcf, portMedia:
		n.order(Ref{c.id, c.Legs[portIsup]}, signal)
	case portManagement:
		n.manage(c, signal)
	}
}

func (n *Node) manage(c *call, signal fsm.Signal) {
	switch s := signal.(type) {
	case *isn.LegFreed:
		n.free(c, s)
	case *isn.MaintenanceAlert:
		leg := c.Legs[portOn(s.Side)]
		n.alert(leg, s.Reason.String())
		if leg != (Circuit{}) {
			n.toCircuit(leg, node.CircuitPortCall, s)
		}
	}
}
