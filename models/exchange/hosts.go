package exchange

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/node"
)

// hosts holds the instances of each machine. They are used only under the node's lock.
type hosts struct {
	circuits *fsm.Host[Circuit, node.Circuit]
	groups   *fsm.Host[group, node.CircuitGroup]
	trunks   *fsm.Host[Peer, node.Trunk]
	segments *fsm.Host[Circuit, node.Reassembly]
	incoming callHost[isn.IncomingISN] // calls from ISUP
	outgoing callHost[isn.OutgoingISN] // calls from BICC

	all []host // in the order of a snapshot
}

type host interface {
	Shutdown(context.Context) error
	Snapshot(io.Writer) error
	Restore(io.Reader) error
}

func (h *hosts) shutdown() error {
	var errs []error
	for _, each := range h.all {
		errs = append(errs, each.Shutdown(context.Background())) // no handler is running, so it does not wait
	}
	return errors.Join(errs...)
}

// starter makes a node's hosts. The first error sticks.
type starter struct {
	node   *Node
	unused map[string]time.Duration // of Config.Timers
	err    error
}

func (n *Node) startHosts() error {
	s := &starter{node: n, unused: maps.Clone(n.config.Timers)}
	h := &n.hosts
	h.circuits = start(s, fsm.Config[Circuit, node.Circuit]{New: n.newCircuit, Output: n.fromCircuit})
	h.groups = start(s, fsm.Config[group, node.CircuitGroup]{
		New:    func(group) (node.CircuitGroup, error) { return node.NewCircuitGroup(node.CircuitGroupOptions{}) },
		Output: n.fromGroup,
	})
	h.trunks = start(s, fsm.Config[Peer, node.Trunk]{
		New:    func(Peer) (node.Trunk, error) { return node.NewTrunk(node.TrunkOptions{}) },
		Output: n.fromTrunk,
	})
	h.segments = start(s, fsm.Config[Circuit, node.Reassembly]{
		New:    func(Circuit) (node.Reassembly, error) { return node.NewReassembly(node.ReassemblyOptions{}) },
		Output: n.fromReassembly,
	})

	c := n.config
	on := fsm.Some(true)
	h.incoming = startCalls(s, [callPorts]fsm.Port[isn.IncomingISN]{
		isn.IncomingISNPortIsup, isn.IncomingISNPortBicc, isn.IncomingISNPortRouting,
		isn.IncomingISNPortBcf, isn.IncomingISNPortMedia, isn.IncomingISNPortManagement,
	}, func(uint64) (isn.IncomingISN, error) {
		return isn.NewIncomingISN(isn.IncomingISNOptions{
			TypeA: c.TypeA, EchoControl: c.EchoControl, EchoDevice: fsm.Some(c.EchoControl), RepeatAttempt: on, GuardTimers: on,
			AnswerTimer: fsm.Some(c.AnswerTimer), SuspendTimer: fsm.Some(c.SuspendTimer),
		})
	})
	h.outgoing = startCalls(s, [callPorts]fsm.Port[isn.OutgoingISN]{
		isn.OutgoingISNPortIsup, isn.OutgoingISNPortBicc, isn.OutgoingISNPortRouting,
		isn.OutgoingISNPortBcf, isn.OutgoingISNPortMedia, isn.OutgoingISNPortManagement,
	}, func(uint64) (isn.OutgoingISN, error) {
		return isn.NewOutgoingISN(isn.OutgoingISNOptions{
			TypeA: c.TypeA, EchoControl: c.EchoControl, EchoDevice: fsm.Some(c.EchoControl), RepeatAttempt: on, GuardTimers: on,
			AnswerTimer: fsm.Some(c.AnswerTimer), SuspendTimer: fsm.Some(c.SuspendTimer), AskNotification: c.AskNotification,
		})
	})
	if s.err == nil && len(s.unused) > 0 {
		return fmt.Errorf("Config.Timers: there is no timer %s", slices.Min(slices.Collect(maps.Keys(s.unused))))
	}
	return s.err
}

func start[K comparable, M fsm.Machine[M]](s *starter, config fsm.Config[K, M]) *fsm.Host[K, M] {
	n := s.node
	var machine M
	config.Durations = map[fsm.Timer[M]]time.Duration{}
	for i, timer := range machine.Definition().Timers {
		name := strings.TrimSuffix(strings.TrimSuffix(timer.Name, "_isup"), "_bicc")
		if duration, ok := n.config.Timers[name]; ok {
			config.Durations[fsm.Timer[M](i)] = duration
			delete(s.unused, name)
		}
	}
	config.Clock = lockedClock{n}
	config.Linger = -1
	config.Logger = n.config.Logger
	config.Fault = func(K, error) { n.stats.Faults++ } // the host has logged it
	h, err := fsm.NewHost(config)
	if s.err == nil {
		s.err = err
	}
	n.hosts.all = append(n.hosts.all, h)
	return h
}

// lockedClock makes an expiry one of the node's inputs, and lets time stand still while an input is in hand.
type lockedClock struct{ node *Node }

func (c lockedClock) Now() time.Time { return c.node.now }

func (c lockedClock) AfterFunc(d time.Duration, f func()) func() {
	return c.node.config.Clock.AfterFunc(d, func() {
		c.node.lock()
		defer c.node.unlock()
		f()
	})
}
