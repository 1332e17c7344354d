package follow

import (
	"encoding/binary"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// queue holds symbols in the order of their ports, and within a port oldest first.
type queue string

const symbolSize = 4

func (q queue) len() int { return len(q) / symbolSize }

func (q queue) at(i int) Symbol {
	return Symbol(binary.LittleEndian.Uint32([]byte(q[i*symbolSize:][:symbolSize])))
}

func (q queue) without(i int) queue { return q[:i*symbolSize] + q[(i+1)*symbolSize:] }

func (a *Automaton) push(q queue, s Symbol) queue {
	i := q.len()
	for i > 0 && a.messages[q.at(i-1)].Port.Index > a.messages[s].Port.Index {
		i--
	}
	return q[:i*symbolSize] + queue(binary.LittleEndian.AppendUint32(nil, uint32(s))) + q[i*symbolSize:]
}

// oldest returns the position of the port's first symbol, or -1.
func (a *Automaton) oldest(q queue, port *model.Port) int {
	for i := range q.len() {
		if a.messages[q.at(i)].Port == port {
			return i
		}
	}
	return -1
}

// path is a situation, and what happened to timers on the way to it.
type path struct {
	situation
	expired Timers
	started Timers // by the last step
}

// search visits every path that leads on from the situations. Visit returns false to go no further along one,
// and take says which steps to try from the time when the tap was opened.
func (a *Automaton) search(from []situation, take func(*move) bool, visit func(path) bool) {
	seen := map[path]bool{}
	var work []path
	add := func(p path) {
		if !seen[p] {
			seen[p] = true
			work = append(work, p)
		}
	}
	follow := func(p path, m *move) {
		p.local, p.started = m.next, 0
		if p.doubt == unseenPast {
			add(p) // whatever it sent, it sent before the tap was opened
		}
		if !take(m) {
			return
		}
		if p.doubt != unseenPast && p.expired == 0 {
			p.expired = m.expired // the first expiry is the one whose start was seen
		}
		if len(m.sends) > 0 {
			p.doubt, p.started = min(p.doubt, unseenInputs), m.started
		}
		for i := range m.sends.len() {
			p.outbox = a.push(p.outbox, m.sends.at(i))
		}
		add(p)
	}
	for _, s := range from {
		add(path{situation: s})
	}
	for len(work) > 0 {
		p := work[len(work)-1]
		if work = work[:len(work)-1]; !visit(p) {
			continue
		}
		for _, m := range a.hiddenMoves(p.local) {
			follow(p, m)
		}
		if p.doubt != certain {
			for _, m := range a.unseenMoves(p.local) {
				follow(p, m)
			}
		}
		var served *model.Port
		for i := range p.inbox.len() {
			symbol := p.inbox.at(i)
			if a.messages[symbol].Port == served {
				continue
			}
			m := a.receiveMove(p.local, symbol)
			if m == nil || !m.saved {
				served = a.messages[symbol].Port
			}
			if m != nil && !m.saved {
				next := p
				next.inbox, next.doubt = p.inbox.without(i), certain
				follow(next, m)
			}
		}
	}
}

// nextSignals reports each wanted signal that can be the next to pass the tap from the port, with the path to just after that.
// A path takes no step beyond the one that sends it, since later edges can take those.
func (a *Automaton) nextSignals(from []situation, port *model.Port, wanted func(Symbol) bool, found func(Symbol, path)) {
	take := func(m *move) bool {
		if i := a.oldest(m.sends, port); i >= 0 {
			return wanted(m.sends.at(i))
		}
		// Repeats on other ports would multiply the situations, so such an expiry waits until the tap shows it.
		return m.cause != expiry || m.sends == ""
	}
	a.search(from, take, func(p path) bool {
		i := a.oldest(p.outbox, port)
		if i < 0 {
			return p.outbox.len() <= maxUnsent
		}
		sent := p.outbox.at(i)
		p.outbox = p.outbox.without(i)
		if wanted(sent) {
			found(sent, p)
		}
		return false
	})
}

// drain lets the machine take signals until no more than MaxInFlight wait.
// What it sends of its own accord could as well be sent afterwards, so only its reactions are tried.
func (a *Automaton) drain(situations []situation) (drained []situation) {
	a.search(situations, func(m *move) bool { return m.cause == reception || m.sends == "" }, func(p path) bool {
		if p.inbox.len() <= MaxInFlight {
			drained = append(drained, p.situation)
			return false
		}
		return p.outbox.len() <= MaxInFlight
	})
	return drained
}

// caughtUp returns where the machine stands if it takes every signal before any timer expires.
// That is nowhere in particular while its past is unknown.
func (a *Automaton) caughtUp(n *Node) (situations []situation) {
	if slices.ContainsFunc(n.situations, func(s situation) bool { return s.doubt == unseenPast }) {
		return nil
	}
	prompt := func(m *move) bool { return m.cause == reception || m.cause != expiry && m.sends == "" }
	a.search(withoutDoubt(n.situations), prompt, func(p path) bool {
		if p.inbox == "" {
			situations = append(situations, p.situation)
		}
		return true
	})
	return situations
}

func (a *Automaton) describe(n *Node) *Standing {
	situations := a.caughtUp(n)
	if len(situations) == 0 {
		return &Standing{Idle: true}
	}
	possible := make([]bool, len(a.Machine.States))
	standing := &Standing{Running: ^Timers(0)}
	for _, s := range situations {
		var audible Timers
		for _, m := range a.hiddenMoves(s.local) {
			if m.sends != "" {
				audible |= m.expired
			}
		}
		standing.Running &= audible
		possible[a.locals[s.local].value[0]] = true
	}
	for i, state := range a.Machine.States {
		if possible[i] {
			standing.States = append(standing.States, state)
		}
	}
	standing.Idle = possible[0]
	return standing
}
