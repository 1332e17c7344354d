package exchange

import (
	"encoding/binary"
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

// Bearer is the bearer control function and the switch. Its orders are the signals of the call machines' ports bcf and
// media, and those of a circuit's port tester. It answers with [Node.Report], at once or later, and in order for each call.
type Bearer interface {
	Order(n *Node, ref Ref, order fsm.Signal)
}

// Ref says what an order is about. It stays good across a hand-over.
type Ref struct {
	Call    uint64  // zero in a test of an idle circuit
	Circuit Circuit // the ISUP circuit that the call holds at the time, if any
}

// Report gives the node an answer or a report of the Bearer. One for a call that has ended is dropped.
func (n *Node) Report(ref Ref, report fsm.Signal) error {
	if report == nil || !report.Valid() {
		return fmt.Errorf("exchange: the report: %w", fsm.ErrInvalid)
	}
	if ref.Call == 0 && !n.equipped(ref.Circuit) {
		return fmt.Errorf("exchange: %v: %w", ref.Circuit, ErrUnknown)
	}
	n.lock()
	defer n.unlock()
	if n.closed {
		return ErrClosed
	}
	var err error
	n.carry(func() error {
		if ref.Call == 0 {
			err = n.hosts.circuits.Answer(ref.Circuit, node.CircuitPortTester, report)
		} else if c := n.calls[ref.Call]; c != nil {
			err = n.machinesFor(c).deliver(c.id, portBcf, report, false)
		}
		return nil
	})
	return err
}

func (n *Node) order(ref Ref, order fsm.Signal) {
	n.outbox.push(func() { n.config.Bearer.Order(n, ref, order) })
}

// Wired is the default Bearer, for media that need no control, and for tests of signalling alone. It reports at once that
// a bearer is up, a path is down or a check has passed. It speaks no bearer control protocol, so a tunnelled set-up fails.
type Wired struct{}

// Order implements Bearer.
func (Wired) Order(n *Node, ref Ref, order fsm.Signal) {
	report := func(signal fsm.Signal) { _ = n.Report(ref, signal) } // Shutdown waits for Order, so none is refused
	switch o := order.(type) {
	case *isup.ReserveBearer:
		if tunnelled(o.Setup) {
			report(&isup.BearerFailed{})
			return
		}
		id := binary.BigEndian.AppendUint32(nil, uint32(ref.Call))
		report(&isup.BearerReserved{Bat: isup.Bat{BncID: fsm.Some(isup.Octets(id))}})
		if farEndConnects := o.Peer.Present() || o.Setup == isup.BearerSetupBackward; farEndConnects {
			report(&isup.BearerUp{Event: isup.BearerEventSetupIndication})
		}
	case *isup.SetUpBearer:
		if tunnelled(o.Setup) {
			report(&isup.BearerFailed{})
			return
		}
		report(&isup.BearerUp{Event: isup.BearerEventConnectIndication})
	case *isup.ReleaseBearer:
		report(&isup.BearerReleased{})
	case *isn.DisconnectPath:
		report(&isn.PathDisconnected{})
	case *isn.StartCheck:
		report(&isn.CheckResult{Passed: true})
	}
}

func tunnelled(setup isup.BearerSetup) bool {
	return setup != isup.BearerSetupForward && setup != isup.BearerSetupBackward
}
