package exchange

import (
	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

// maxGroup is how many circuits a group message can concern.
const maxGroup = 32

// group is the key of a group's machine.
type group struct {
	First  Circuit
	Family string
}

func groupOf(first Circuit, kind node.GroupKind) group {
	switch kind {
	case node.GroupKindReset:
		return group{first, "reset"}
	case node.GroupKindBlock, node.GroupKindUnblock:
		return group{first, "maintenance"}
	}
	return group{first, "hardware"}
}

func (n *Node) toGroup(g group, port fsm.Port[node.CircuitGroup], signal fsm.Signal) {
	n.carry(func() error { return n.hosts.groups.Answer(g, port, signal) })
}

func (n *Node) fromGroup(g group, port fsm.Port[node.CircuitGroup], signal fsm.Signal) {
	switch port {
	case node.CircuitGroupPortPeer:
		n.transmit(g.First, groupMessage(signal))
	case node.CircuitGroupPortFirst:
		n.sweep(g.First, signal.(*node.Sweep))
	case node.CircuitGroupPortLog:
		n.log(g.First, signal)
	}
}

// sweep carries a Sweep to the next circuit of its group, or back from the last. A circuit that is not there has no mark.
func (n *Node) sweep(first Circuit, s *node.Sweep) {
	for ; s.Offset <= s.Range; s.Offset++ {
		if c, ok := n.member(first, int(s.Offset)); ok {
			n.toCircuit(c, node.CircuitPortPrevious, s)
			return
		}
		s.Marks[s.Offset] = false
	}
	n.toGroup(groupOf(first, s.Kind), node.CircuitGroupPortLast, s)
}

// member returns a circuit of a group, if it is equipped.
func (n *Node) member(first Circuit, offset int) (Circuit, bool) {
	c := Circuit{first.Peer, first.CIC + uint32(offset)}
	return c, c.CIC >= first.CIC && n.equipped(c)
}

// groupSignal gives a group message as its machine takes it, or nil for any other message.
func groupSignal(message fsm.Signal) (fsm.Signal, node.GroupKind) {
	request := func(kind node.GroupKind, following uint8, status fsm.Optional[isup.Octets]) (fsm.Signal, node.GroupKind) {
		return &node.GroupRequest{Kind: kind, Range: following, Marks: marksOf(following, status)}, kind
	}
	ack := func(kind node.GroupKind, following uint8, status fsm.Optional[isup.Octets]) (fsm.Signal, node.GroupKind) {
		return &node.GroupAck{Kind: kind, Range: following, Marks: marksOf(following, status)}, kind
	}
	switch m := message.(type) {
	case *isup.GRS:
		return request(node.GroupKindReset, m.Range, fsm.Optional[isup.Octets]{})
	case *isup.GRA:
		return ack(node.GroupKindReset, m.Range, m.Status)
	case *isup.CGB:
		return request(blocking(m.Hardware), m.Range, m.Status)
	case *isup.CGBA:
		return ack(blocking(m.Hardware), m.Range, m.Status)
	case *isup.CGU:
		return request(unblocking(m.Hardware), m.Range, m.Status)
	case *isup.CGUA:
		return ack(unblocking(m.Hardware), m.Range, m.Status)
	}
	return nil, 0
}

// groupMessage is the reverse of groupSignal.
func groupMessage(signal fsm.Signal) fsm.Signal {
	var g node.GroupRequest
	ack, isAck := signal.(*node.GroupAck)
	if isAck {
		g = node.GroupRequest(*ack)
	} else {
		g = *signal.(*node.GroupRequest)
	}
	status := statusOf(g.Range, g.Marks)
	hardware := g.Kind == node.GroupKindHardwareBlock || g.Kind == node.GroupKindHardwareUnblock
	switch {
	case g.Kind == node.GroupKindReset && isAck:
		return &isup.GRA{Range: g.Range, Status: status}
	case g.Kind == node.GroupKindReset:
		return &isup.GRS{Range: g.Range}
	case g.Kind == blocking(hardware) && isAck:
		return &isup.CGBA{Hardware: hardware, Range: g.Range, Status: status}
	case g.Kind == blocking(hardware):
		return &isup.CGB{Hardware: hardware, Range: g.Range, Status: status}
	case isAck:
		return &isup.CGUA{Hardware: hardware, Range: g.Range, Status: status}
	}
	return &isup.CGU{Hardware: hardware, Range: g.Range, Status: status}
}

func blocking(hardware bool) node.GroupKind {
	if hardware {
		return node.GroupKindHardwareBlock
	}
	return node.GroupKindBlock
}

func unblocking(hardware bool) node.GroupKind {
	if hardware {
		return node.GroupKindHardwareUnblock
	}
	return node.GroupKindUnblock
}

func marksOf(following uint8, status fsm.Optional[isup.Octets]) (marks [maxGroup]bool) {
	octets := status.Value()
	for i := range min(int(following)+1, maxGroup, 8*len(octets)) {
		marks[i] = octets[i/8]>>(i%8)&1 == 1
	}
	return marks
}

func statusOf(following uint8, marks [maxGroup]bool) fsm.Optional[isup.Octets] {
	octets := make([]byte, following/8+1)
	for i, marked := range marks[:following+1] {
		if marked {
			octets[i/8] |= 1 << (i % 8)
		}
	}
	return fsm.Some(isup.Octets(octets))
}
