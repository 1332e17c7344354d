package main

import "errors"

type (
	port   uint8
	signal uint8
	state  uint8
)

const (
	up port = iota
	down
)

const (
	iam signal = iota
	cot
	acm
	anm
	rel
	rlc
	t8
)

const (
	idle state = iota
	waitCOT
	busy
	clearing
)

type message struct {
	port   port
	signal signal
	wait   bool
}

// node is Transit's variables and actions, which the switch and the two libraries share.
type node struct {
	through, owedUp, owedDown, t8 bool

	sent            [2]message
	timers          [1]bool
	sends, switches int
}

func (n *node) put(m message) {
	n.sent[n.sends] = m
	n.sends++
}

func (n *node) send(p port, s signal) { n.put(message{port: p, signal: s}) }

func (n *node) setT8(running bool) { n.t8, n.timers[0], n.switches = running, running, 1 }

func (n *node) seize(wait bool) {
	if n.put(message{down, iam, wait}); wait {
		n.setT8(true)
	} else {
		n.through = true
	}
}

func (n *node) connect() {
	n.setT8(false)
	n.send(down, cot)
	n.through = true
}

func (n *node) giveUp() {
	n.send(up, rel)
	n.send(down, rel)
	n.t8, n.owedUp, n.owedDown = false, true, true
}

func (n *node) release(from port) {
	n.setT8(false)
	n.through = false
	n.send(from, rlc)
	n.send(1-from, rel)
	*n.owed(1 - from) = true
}

func (n *node) refuse() {
	n.send(up, rel)
	n.owedUp = true
}

func (n *node) owed(p port) *bool {
	if p == up {
		return &n.owedUp
	}
	return &n.owedDown
}

// takeEffects counts and forgets what a step did.
func (n *node) takeEffects() int {
	effects := n.sends + n.switches
	n.sends, n.switches = 0, 0
	return effects
}

type handWritten struct {
	node
	state state
}

var errUnexpected = errors.New("unexpected signal")

func (h *handWritten) step(m *message) error {
	switch h.state {
	case idle:
		if m.port != up || m.signal != iam {
			return errUnexpected
		}
		h.seize(m.wait)
		if h.state = busy; m.wait {
			h.state = waitCOT
		}
	case waitCOT, busy:
		switch {
		case m.signal == rel:
			h.release(m.port)
			h.state = clearing
		case h.state == busy && m.port == down && (m.signal == acm || m.signal == anm):
			h.send(up, m.signal)
		case h.state == waitCOT && m.port == up && m.signal == cot:
			h.connect()
			h.state = busy
		case h.state == waitCOT && m.signal == t8:
			h.giveUp()
			h.state = clearing
		default:
			return errUnexpected
		}
	case clearing:
		switch m.signal {
		case iam:
			h.refuse()
		case rel:
			h.send(m.port, rlc)
		case rlc:
			if *h.owed(m.port) = false; !*h.owed(1 - m.port) {
				h.state = idle
			}
		}
	}
	return nil
}

func switchPlayer() player {
	h := &handWritten{}
	return func() (effects int) {
		for i := range script {
			if err := h.step(&script[i]); err != nil {
				check(err)
			}
			effects += h.takeEffects()
		}
		return effects
	}
}
