// Package exchange is an interface serving node (Q.1912.1): it carries calls between ISUP and BICC neighbours.
//
// A product gives a [Node] the octets that its transport receives, and sends those that the node gives back. Routing
// and bearer control are the interfaces [Router] and [Bearer]. Calls run on the machines of package isn, and circuits
// on those of package node. This package carries signals between them, as the links of their systems say.
//
// Invariants:
//   - The node takes one message, command, report or expiry at a time, under one lock, and runs all that follows from
//     it before it takes the next. That is what the systems' setting "timers = quiet" assumes.
//   - Signals between machines go through one queue, so each link keeps its order.
//   - A circuit is joined to a call from the circuit's Arrived or Seized until the call's LegFreed.
//   - Send, Alert and the Bearer are called without the lock, one at a time, in the order of the steps that caused them.
package exchange

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/node"
)

// The errors of a Node.
var (
	// ErrClosed means that Shutdown has been called. Give the input to the node that takes over.
	ErrClosed = errors.New("the node is shut down")
	// ErrBusy means that too much is waiting for Send or the Bearer. The message was not taken.
	ErrBusy = errors.New("the node's output is not being taken")
	// ErrUnknown means that no such neighbour or circuit is configured.
	ErrUnknown = errors.New("not configured")
	// ErrRefused means that the circuit's state does not allow the command.
	ErrRefused = errors.New("the command is refused in this state")
)

// maxBacklog bounds the calls into the product that may wait while one of them blocks.
const maxBacklog = 1 << 16

// Stats counts what a Node holds and what it has done.
type Stats struct {
	Calls    int // in progress or clearing
	Circuits int // not idle, or blocked

	Received uint64 // messages given to Receive, those below included
	Sent     uint64

	Misaddressed uint64 // not to this node, or not from a neighbour
	Unequipped   uint64 // for a circuit that is not configured
	Malformed    uint64
	Discarded    uint64 // dropped by a circuit, as out of place, or not supported
	Absorbed     uint64 // reached a call, which did nothing that shows: it dropped, noted or saved the message
	Overflowed   uint64 // met a full queue

	Unsendable uint64 // messages of ours that could not be encoded, or were too long
	Faults     uint64 // inputs that a table has no row for, and panics of the product's code
}

// Node is one interface serving node. It is safe for concurrent use, and has no goroutine of its own.
type Node struct {
	config Config

	mu    sync.Mutex
	now   time.Time // when the lock was taken
	stats Stats

	trunks   map[Peer]*trunk
	calls    map[uint64]*call
	lastCall uint64
	hosts    hosts

	queue    fifo // deliveries between machines
	draining bool
	outbox   fifo // calls into the product
	flushing bool
	flushed  chan struct{} // if not nil, it is closed when flushing ends

	closing, closed bool
	restoreErr      error

	// These describe the input in hand.
	acted    bool   // the call has sent something, other than a CFN of its own
	relaying bool   // the message is a CFN
	refused  bool   // a machine has refused the command
	cic      uint32 // for what a trunk's machine sends
}

// New returns a node with every circuit idle and every neighbour available.
func New(config Config) (*Node, error) {
	config, err := config.complete()
	if err != nil {
		return nil, fmt.Errorf("exchange: %w", err)
	}
	n := &Node{config: config, now: config.Clock.Now(), trunks: map[Peer]*trunk{}, calls: map[uint64]*call{}}
	for _, neighbour := range config.Neighbours {
		n.trunks[neighbour.Peer] = newTrunk(neighbour, config.PointCode)
	}
	if err := n.startHosts(); err != nil {
		return nil, fmt.Errorf("exchange: %w", err)
	}
	return n, nil
}

// Stats returns the node's counters.
func (n *Node) Stats() Stats {
	n.mu.Lock()
	defer n.mu.Unlock()
	stats := n.stats
	stats.Calls = len(n.calls)
	stats.Circuits = n.hosts.circuits.Stats().Instances
	return stats
}

// Status is the state of a circuit's machine, and who blocks it.
type Status struct {
	State node.CircuitState
	// Blocked and BlockedByPeer are for maintenance, and the other two for a hardware failure.
	Blocked, BlockedByPeer, Failed, FailedAtPeer bool
}

// Status describes a circuit.
func (n *Node) Status(c Circuit) (Status, error) {
	if !n.equipped(c) {
		return Status{}, fmt.Errorf("%v: %w", c, ErrUnknown)
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	m, ok := n.hosts.circuits.Machine(c)
	if !ok {
		return Status{State: node.CircuitStateIdle}, nil
	}
	v := m.Variables()
	return Status{m.State(), v.Blocked, v.BlockedByPeer, v.Failed, v.FailedAtPeer}, nil
}

// Shutdown refuses further messages and commands, waits until Send and the Bearer have had all that is due to them, and
// stops the timers. It releases no call. It must not be called from Send, Alert or the Bearer.
func (n *Node) Shutdown(ctx context.Context) error {
	n.lock()
	n.closing = true
	for n.flushing {
		if n.flushed == nil {
			n.flushed = make(chan struct{})
		}
		flushed := n.flushed
		n.mu.Unlock()
		select {
		case <-flushed:
		case <-ctx.Done():
			return ctx.Err()
		}
		n.lock()
	}
	defer n.mu.Unlock()
	n.closed = true
	return n.hosts.shutdown()
}

func (n *Node) lock() {
	n.mu.Lock()
	n.now = n.config.Clock.Now()
}

// unlock first calls the product with whatever is in the outbox, unless another goroutine, or a caller further up this
// one, is doing so.
func (n *Node) unlock() {
	defer n.mu.Unlock()
	if n.flushing {
		return
	}
	n.flushing = true
	for n.outbox.len() > 0 {
		callProduct := n.outbox.pop()
		n.mu.Unlock()
		err := catch(callProduct)
		n.mu.Lock()
		n.fault(err)
	}
	n.flushing = false
	if n.flushed != nil {
		close(n.flushed)
		n.flushed = nil
	}
}

// carry queues a delivery to a machine, and runs the queue unless that is being done.
func (n *Node) carry(deliver func() error) {
	n.queue.push(func() { n.fault(deliver()) })
	n.drain()
}

func (n *Node) drain() {
	if n.draining {
		return
	}
	n.draining = true
	for n.queue.len() > 0 {
		n.queue.pop()()
	}
	n.draining = false
}

// fault counts and logs an error that has no caller to go to.
func (n *Node) fault(err error) {
	switch {
	case err == nil:
		return
	case errors.Is(err, fsm.ErrQueueFull), errors.Is(err, fsm.ErrTooManyInstances):
		n.stats.Overflowed++
	default:
		n.stats.Faults++
	}
	n.config.Logger.Warn("fault", "error", err)
}

func (n *Node) alert(c Circuit, reason string) {
	if n.config.Alert != nil {
		n.outbox.push(func() { n.config.Alert(Alert{c, reason}) })
	}
}

func catch(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v", fsm.ErrPanic, r)
		}
	}()
	f()
	return nil
}

// fifo is a queue of things to do, which reuses its memory.
type fifo struct {
	items []func()
	head  int
}

func (q *fifo) len() int { return len(q.items) - q.head }

func (q *fifo) push(f func()) { q.items = append(q.items, f) }

func (q *fifo) pop() func() {
	f := q.items[q.head]
	q.head++
	if q.head*2 >= len(q.items) {
		left := copy(q.items, q.items[q.head:])
		clear(q.items[left:])
		q.items = q.items[:left]
		q.head = 0
	}
	return f
}
