package exchange

import (
	"encoding/binary"
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
	"github.com/sigtab/sigtab/models/node"
)

// The codec gives these messages as an OtherMessage.
const (
	codeUPT = 0x34
	codeUPA = 0x35
)

// Receive takes a message from the transport, and does not keep its Data. Whatever a neighbour sends is taken; what is
// of no use is counted in [Stats]. The errors are ErrBusy and ErrClosed.
func (n *Node) Receive(m Message) error {
	n.lock()
	defer n.unlock()
	if n.closing {
		return ErrClosed
	}
	n.stats.Received++
	if n.outbox.len() >= maxBacklog {
		n.stats.Overflowed++
		return ErrBusy
	}
	peer := Peer{m.Protocol, m.From}
	if m.To != n.config.PointCode || n.trunks[peer] == nil {
		n.stats.Misaddressed++
		return nil
	}
	if len(m.Data) <= cicSize(m.Protocol) {
		n.stats.Malformed++
		return nil
	}
	c := Circuit{peer, cicOf(m.Protocol, m.Data)}
	if !n.equipped(c) {
		n.stats.Unequipped++
		n.alert(c, "unequipped_circuit")
		return nil
	}

	role := roleOf(m.Data[cicSize(m.Protocol):])
	_, holding := n.hosts.segments.Machine(c)
	if !holding && role == node.SegmentRoleWhole {
		n.dispatch(c, m.Data) // which is all that the machine would do
		return nil
	}
	segment := &node.Segment{Role: role, Octets: fsm.Some(isup.Octets(m.Data))}
	n.carry(func() error { return n.hosts.segments.Deliver(c, node.ReassemblyPortWire, segment) })
	return nil
}

func cicSize(protocol isupwire.Protocol) int {
	if protocol == BICC {
		return 4
	}
	return 2
}

func cicOf(protocol isupwire.Protocol, data []byte) uint32 {
	if protocol == BICC {
		return binary.LittleEndian.Uint32(data)
	}
	return uint32(binary.LittleEndian.Uint16(data) & maxIsupCIC)
}

func (n *Node) fromReassembly(c Circuit, _ fsm.Port[node.Reassembly], signal fsm.Signal) {
	assembled, ok := signal.(*node.Assembled)
	if !ok {
		n.log(c, signal)
		return
	}
	data, intact := join(cicSize(c.Protocol), []byte(assembled.First.Value()), []byte(assembled.Second.Value()))
	if !intact {
		n.stats.Malformed++
	}
	n.dispatch(c, data)
}

// dispatch decodes a whole message, and carries it to the machine that has a port for it.
func (n *Node) dispatch(c Circuit, data []byte) {
	_, message, err := c.Protocol.Decode(data)
	if err != nil {
		n.stats.Malformed++
		n.config.Logger.Debug("malformed message", "circuit", c, "error", err)
		return
	}
	switch data[cicSize(c.Protocol)] {
	case codeUPT:
		n.carry(func() error {
			n.cic = c.CIC
			return n.hosts.trunks.Answer(c.Peer, node.TrunkPortPeer, &node.UserPartTest{})
		})
		return
	case codeUPA:
		n.toTrunk(c.Peer, node.TrunkPortPeer, &node.UserPartAvailable{})
		return
	}

	var congestion uint8
	switch m := message.(type) {
	case *isup.REL:
		congestion = m.Congestion.Value()
	case *isup.CQM, *isup.CQR:
		n.stats.Discarded++ // the group query is a national option
		return
	}
	if congestion > 0 || !n.atRest(c.Peer) {
		n.toTrunk(c.Peer, node.TrunkPortPeer, &node.Heard{Congestion: congestion})
	}
	if signal, kind := groupSignal(message); signal != nil {
		n.toGroup(groupOf(c, kind), node.CircuitGroupPortPeer, signal)
		return
	}
	n.toCircuit(c, node.CircuitPortPeer, message)
}

// bareMessage returns a message with no parameters, of a type that has no signal.
func bareMessage(code byte) *isup.OtherMessage {
	return &isup.OtherMessage{Name: fsm.Some(isup.Octets([]byte{code})), Rest: fsm.Some[isup.Octets]("\x00")}
}

// transmit encodes a message and sends it, in two segments if need be.
func (n *Node) transmit(c Circuit, message fsm.Signal) {
	const usualSize = 48
	data, err := c.Protocol.Append(make([]byte, 0, usualSize), c.CIC, message)
	var second []byte
	if limit := n.trunks[c.Peer].MaxSize; err == nil && len(data) > limit {
		data, second, err = split(cicSize(c.Protocol), data, limit)
	}
	if err != nil {
		n.stats.Unsendable++
		n.config.Logger.Warn("message not sent", "circuit", c, "error", fmt.Errorf("%s: %w", message.SignalName(), err))
		return
	}
	n.send(c, data)
	if second != nil {
		n.send(c, second)
	}
}

func (n *Node) send(c Circuit, data []byte) {
	const slsMask = 0x0f
	m := Message{Protocol: c.Protocol, From: n.config.PointCode, To: c.PointCode, SLS: uint8(c.CIC & slsMask), Data: data}
	n.stats.Sent++
	n.outbox.push(func() { n.config.Send(m) })
}
