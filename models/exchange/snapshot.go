package exchange

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/sigtab/sigtab/fsm"
)

const (
	snapshotFormat  = "sigtab node"
	snapshotVersion = 1
	maxHeader       = 4096
)

// header is a snapshot's first line. The snapshots of the hosts follow it, each with a checksum of its own.
type header struct {
	Format    string  `json:"format"`
	Version   int     `json:"version"`
	PointCode uint32  `json:"point_code"`
	LastCall  uint64  `json:"last_call"`
	Sizes     []int64 `json:"sizes"`
}

// Snapshot writes every call, circuit and timer. To hand the node over, call Shutdown first.
func (n *Node) Snapshot(w io.Writer) error {
	head, body, err := n.snapshot()
	if err != nil {
		return fmt.Errorf("exchange: %w", err)
	}
	if err := json.NewEncoder(w).Encode(head); err != nil {
		return err
	}
	_, err = body.WriteTo(w)
	return err
}

func (n *Node) snapshot() (header, *bytes.Buffer, error) {
	n.lock()
	defer n.mu.Unlock()
	head := header{Format: snapshotFormat, Version: snapshotVersion, PointCode: n.config.PointCode, LastCall: n.lastCall}
	var body bytes.Buffer
	for _, h := range n.hosts.all {
		before := body.Len()
		if err := h.Snapshot(&body); err != nil {
			return head, nil, err
		}
		head.Sizes = append(head.Sizes, int64(body.Len()-before))
	}
	return head, &body, nil
}

// Restore returns a node that carries on from a snapshot. The configuration may differ, but must have the same point
// code and every circuit and neighbour that is in use. A snapshot that cannot be used gives fsm.ErrSnapshot.
func Restore(config Config, r io.Reader) (*Node, error) {
	n, err := New(config)
	if err != nil {
		return nil, err
	}
	n.lock()
	defer n.unlock()
	n.draining = true // nothing moves until all is there
	err = n.restore(bufio.NewReaderSize(r, maxHeader))
	if err != nil {
		n.outbox = fifo{}
		if !errors.Is(err, fsm.ErrSnapshot) {
			err = fmt.Errorf("%w: %w", fsm.ErrSnapshot, err)
		}
		return nil, errors.Join(fmt.Errorf("exchange: %w", err), n.hosts.shutdown())
	}
	n.draining = false
	n.drain()
	return n, nil
}

func (n *Node) restore(r *bufio.Reader) error {
	line, err := r.ReadSlice('\n')
	if err != nil {
		return fmt.Errorf("its first line: %w", err)
	}
	var head header
	if json.Unmarshal(line, &head) != nil || head.Format != snapshotFormat {
		return errors.New("it is not the snapshot of a node")
	}
	switch {
	case head.Version != snapshotVersion || len(head.Sizes) != len(n.hosts.all):
		return fmt.Errorf("it has version %d and %d parts, not %d and %d", head.Version, len(head.Sizes), snapshotVersion, len(n.hosts.all))
	case head.PointCode != n.config.PointCode:
		return fmt.Errorf("it is of point code %d, not %d", head.PointCode, n.config.PointCode)
	}
	n.lastCall = head.LastCall
	for i, h := range n.hosts.all {
		if err := h.Restore(io.LimitReader(r, head.Sizes[i])); err != nil {
			return err
		}
	}
	if n.restoreErr != nil {
		return n.restoreErr
	}
	return n.checkKeys()
}

// checkKeys makes sure that each restored machine is of a circuit or neighbour that is still configured.
func (n *Node) checkKeys() error {
	circuits := append(n.hosts.circuits.Keys(), n.hosts.segments.Keys()...)
	for _, g := range n.hosts.groups.Keys() {
		circuits = append(circuits, g.First)
	}
	for _, c := range circuits {
		if !n.equipped(c) {
			return fmt.Errorf("%v is in use, but %w", c, ErrUnknown)
		}
	}
	for _, peer := range n.hosts.trunks.Keys() {
		if n.trunks[peer] == nil {
			n.hosts.trunks.Remove(peer) // it has no circuit in use
		}
	}
	return nil
}

func (n *Node) restoreCall(id uint64, data []byte) {
	c := &call{id: id}
	n.calls[id] = c
	n.lastCall = max(n.lastCall, id)
	if err := n.relink(c, data); err != nil && n.restoreErr == nil {
		n.restoreErr = fmt.Errorf("call %d: %w", id, err)
	}
}

func (n *Node) relink(c *call, data []byte) error {
	var stored call
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	c.Request = stored.Request
	c.Lost = stored.Lost
	c.Route.Called = stored.Route.Called
	for _, code := range stored.Route.To {
		if n.trunks[Peer{other(c.Request.From.Protocol), code}] != nil {
			c.Route.To = append(c.Route.To, code)
		}
	}
	for _, leg := range stored.Legs {
		if leg == (Circuit{}) {
			continue
		}
		if !n.equipped(leg) {
			return fmt.Errorf("%v is in use, but %w", leg, ErrUnknown)
		}
		n.join(c, leg)
	}
	return nil
}
