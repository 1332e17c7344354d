package follow

import (
	"encoding/binary"
	"iter"
	"slices"
)

// queue holds symbols in the order of their wires, and within a wire oldest first.
// It is a string so that configurations can be compared, shared and used as map keys.
type queue string

const symbolSize = 4

func (q queue) len() int { return len(q) / symbolSize }

func (q queue) at(i int) Symbol {
	return Symbol(binary.LittleEndian.Uint32([]byte(q[i*symbolSize:][:symbolSize])))
}

func (q queue) without(i int) queue { return q[:i*symbolSize] + q[(i+1)*symbolSize:] }

// push adds s after the other symbols of its wire.
func (a *Automaton) push(q queue, s Symbol) queue {
	i := q.len()
	for i > 0 && a.messages[q.at(i-1)].wire > a.messages[s].wire {
		i--
	}
	return q[:i*symbolSize] + queue(binary.LittleEndian.AppendUint32(nil, uint32(s))) + q[i*symbolSize:]
}

// oldest returns the position of the wire's first symbol, or -1.
func (a *Automaton) oldest(q queue, wire int) int {
	for i := range q.len() {
		if a.messages[q.at(i)].wire == wire {
			return i
		}
	}
	return -1
}

// path is a configuration, and what happened to timers on the way to it.
type path struct {
	configuration
	expired Timers
	started Timers // by the last step
}

// search visits every path that leads on from the configurations, depth first. Visit returns false to go no further along one.
// Take says which steps to try; within the unseen prefix all are tried as well, with their outputs dropped.
func (a *Automaton) search(from []configuration, take func(*move) bool, visit func(path) bool) {
	seen := map[path]bool{}
	var work []path
	add := func(p path) {
		if !seen[p] {
			seen[p] = true
			work = append(work, p)
		}
	}
	follow := func(p path, m *move) {
		p.local = m.next
		p.started = 0
		if p.unseen == unseenPrefix {
			add(p) // whatever it sent, it sent before the tap was opened
		}
		if !take(m) {
			return
		}
		if p.unseen != unseenPrefix && p.expired == 0 {
			p.expired = m.expired // the first expiry is the one whose start was seen
		}
		if len(m.sends) > 0 {
			p.unseen = min(p.unseen, unseenInputs) // an output that the tap will see ends the unseen prefix
			p.started = m.started
		}
		for i := range m.sends.len() {
			p.outbox = a.push(p.outbox, m.sends.at(i))
		}
		add(p)
	}
	for _, s := range from {
		add(path{configuration: s})
	}
	for len(work) > 0 && !a.Exhausted {
		a.Exhausted = len(seen) > maxPaths
		p := work[len(work)-1]
		work = work[:len(work)-1]
		if !visit(p) {
			continue
		}
		for _, m := range a.hiddenMoves(p.local) {
			follow(p, m)
		}
		if p.unseen != unseenNothing {
			for _, m := range a.unseenMoves(p.local) {
				follow(p, m)
			}
		}
		for i, m := range a.receptions(p.configuration) {
			next := p
			next.inbox = p.inbox.without(i)
			next.unseen = unseenNothing // whatever passed the tap earlier has arrived by now
			follow(next, m)
		}
	}
}

// receptions yields the steps that take a signal from the inbox, each with the signal's position.
// Of each wire only the oldest signal that is not saved can be taken.
func (a *Automaton) receptions(s configuration) iter.Seq2[int, *move] {
	return func(yield func(int, *move) bool) {
		decided := -1 // a wire's signals lie together, so the last such wire is enough
		for i := range s.inbox.len() {
			symbol := s.inbox.at(i)
			wire := a.messages[symbol].wire
			if wire == decided {
				continue
			}
			m := a.receiveMove(s.local, symbol)
			if m != nil && m.saved {
				continue
			}
			decided = wire
			if m != nil && !yield(i, m) {
				return
			}
		}
	}
}

// nextSignals reports each wanted signal that can be the next to pass the tap on the wire, with the path to just after that.
// A path takes no step beyond the one that sends it, since later edges can take those.
func (a *Automaton) nextSignals(from []configuration, wire int, wanted func(Symbol) bool, found func(Symbol, path)) {
	take := func(m *move) bool {
		if i := a.oldest(m.sends, wire); i >= 0 {
			return wanted(m.sends.at(i))
		}
		// Repeats on other wires would multiply the configurations, so such an expiry waits until the tap shows it.
		return m.cause != expiry || m.sends == ""
	}
	a.search(from, take, func(p path) bool {
		i := a.oldest(p.outbox, wire)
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
func (a *Automaton) drain(configurations []configuration) (drained []configuration) {
	reactsOrIsSilent := func(m *move) bool { return m.cause == reception || m.sends == "" }
	a.search(configurations, reactsOrIsSilent, func(p path) bool {
		if p.inbox.len() <= MaxInFlight {
			drained = append(drained, p.configuration)
			return false
		}
		return p.outbox.len() <= MaxInFlight
	})
	return drained
}

// caughtUp returns where the machine stands if it takes every signal before any timer expires.
// That is nowhere in particular while its past is unknown.
func (a *Automaton) caughtUp(n *Node) (configurations []configuration) {
	if slices.ContainsFunc(n.configurations, func(s configuration) bool { return s.unseen == unseenPrefix }) {
		return nil
	}
	beforeExpiry := func(m *move) bool { return m.cause == reception || (m.cause != expiry && m.sends == "") }
	a.search(withNothingUnseen(n.configurations), beforeExpiry, func(p path) bool {
		if p.inbox == "" {
			configurations = append(configurations, p.configuration)
		}
		return true
	})
	return configurations
}

func (a *Automaton) summarize(n *Node) *Summary {
	configurations := a.caughtUp(n)
	if len(configurations) == 0 {
		return &Summary{Idle: true}
	}
	possible := make([]bool, len(a.Machine.States))
	summary := &Summary{Running: AllTimers}
	for _, s := range configurations {
		var observable Timers
		for _, m := range a.hiddenMoves(s.local) {
			if m.sends != "" {
				observable |= m.expired
			}
		}
		summary.Running &= observable
		possible[a.locals[s.local].value[0]] = true
	}
	for i, state := range a.Machine.States {
		if possible[i] {
			summary.States = append(summary.States, state)
		}
	}
	summary.Idle = possible[0]
	return summary
}
