package exchange

import (
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

// Block takes a circuit out of service for maintenance. A call on it goes on.
func (n *Node) Block(c Circuit) error { return n.command(c, &node.BlockCircuit{}) }

// Unblock undoes Block, or a BlockGroup for maintenance.
func (n *Node) Unblock(c Circuit) error { return n.command(c, &node.UnblockCircuit{}) }

// Reset resets a circuit, and so ends any call on it.
func (n *Node) Reset(c Circuit) error { return n.command(c, &node.ResetCircuit{}) }

// Release releases the call on a circuit, both ways.
func (n *Node) Release(c Circuit, cause isup.IsupCause) error {
	return n.command(c, &node.ReleaseCircuit{Cause: cause})
}

// Test makes a continuity test call on an idle ISUP circuit, and repeats it until it passes or the circuit is reset.
func (n *Node) Test(c Circuit) error { return n.command(c, &node.TestCircuit{}) }

// ResetGroup resets from 2 to 32 circuits with consecutive CICs.
func (n *Node) ResetGroup(first Circuit, count int) error {
	return n.commandGroup(first, count, node.GroupKindReset)
}

// BlockGroup blocks from 2 to 32 circuits with consecutive CICs. For a hardware failure, it also ends their calls.
func (n *Node) BlockGroup(first Circuit, count int, hardware bool) error {
	return n.commandGroup(first, count, blocking(hardware))
}

// UnblockGroup undoes BlockGroup.
func (n *Node) UnblockGroup(first Circuit, count int, hardware bool) error {
	return n.commandGroup(first, count, unblocking(hardware))
}

// SetCongestion says how overloaded the node is, from 0 to 2. Each REL then asks its neighbour for less traffic.
func (n *Node) SetCongestion(level uint8) error {
	return n.tellTrunks(func(Peer) bool { return true }, node.TrunkPortOperator, &node.SetCongestion{Level: level})
}

// Pause is MTP's pause primitive. No new call goes to the point code until Resume.
func (n *Node) Pause(pointCode uint32) error {
	return n.tellTrunks(func(p Peer) bool { return p.PointCode == pointCode }, node.TrunkPortMtp, &node.Pause{})
}

// Resume is MTP's resume primitive.
func (n *Node) Resume(pointCode uint32) error {
	return n.tellTrunks(func(p Peer) bool { return p.PointCode == pointCode }, node.TrunkPortMtp, &node.Resume{})
}

// UserPartUnavailable is MTP's status primitive with that cause. No new call goes to the peer until it is heard from.
func (n *Node) UserPartUnavailable(peer Peer) error {
	return n.tellTrunks(func(p Peer) bool { return p == peer }, node.TrunkPortMtp, &node.UserPartUnavailable{})
}

func (n *Node) command(c Circuit, command fsm.Signal) error {
	if !n.equipped(c) {
		return fmt.Errorf("exchange: %v: %w", c, ErrUnknown)
	}
	return n.run(command, func() { n.toCircuit(c, node.CircuitPortOperator, command) })
}

func (n *Node) commandGroup(first Circuit, count int, kind node.GroupKind) error {
	if !n.equipped(first) {
		return fmt.Errorf("exchange: %v: %w", first, ErrUnknown)
	}
	if count < 2 || count > maxGroup {
		return fmt.Errorf("exchange: a group has 2 to %d circuits, not %d: %w", maxGroup, count, fsm.ErrInvalid)
	}
	request := &node.GroupRequest{Kind: kind, Range: uint8(count - 1)}
	for i := range count {
		_, request.Marks[i] = n.member(first, i)
	}
	return n.run(request, func() { n.toGroup(groupOf(first, kind), node.CircuitGroupPortOperator, request) })
}

func (n *Node) tellTrunks(concerned func(Peer) bool, port fsm.Port[node.Trunk], signal fsm.Signal) error {
	var peers []Peer
	for _, neighbour := range n.config.Neighbours {
		if concerned(neighbour.Peer) {
			peers = append(peers, neighbour.Peer)
		}
	}
	if len(peers) == 0 {
		return fmt.Errorf("exchange: the neighbour is %w", ErrUnknown)
	}
	return n.run(signal, func() {
		for _, peer := range peers {
			n.toTrunk(peer, port, signal)
		}
	})
}

// run makes a command one of the node's inputs.
func (n *Node) run(command fsm.Signal, deliver func()) error {
	if !command.Valid() {
		return fmt.Errorf("exchange: %s has a value out of range: %w", command.SignalName(), fsm.ErrInvalid)
	}
	n.lock()
	defer n.unlock()
	if n.closing {
		return ErrClosed
	}
	n.refused = false
	deliver()
	if n.refused {
		return ErrRefused
	}
	return nil
}
