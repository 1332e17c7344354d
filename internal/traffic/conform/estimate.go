package conform

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// estimate is what is known of a circuit's two ends, by assignment of roles and then by side.
// In assignment 0 side 1 has the role, and in assignment 1 side 0 has. One that has been ruled out has nil nodes.
type estimate [2][2]*follow.Node

// endOf returns the index in procedures.ends of the automaton that follows a side.
func endOf(assignment, side int) int {
	if assignment == 0 {
		return side
	}
	return 1 - side
}

// empty reports whether both assignments have been ruled out, so that the circuit is no longer followed.
func (est *estimate) empty() bool { return est[0][0] == nil && est[1][0] == nil }

// idle reports whether there may be no call.
func (est *estimate) idle() bool {
	return est.empty() || slices.ContainsFunc(est[:], func(ends [2]*follow.Node) bool {
		return ends[0] != nil && ends[0].Summary().Idle && ends[1].Summary().Idle
	})
}

// running is the side's timers that run in every assignment.
func (est *estimate) running(side int) follow.Timers {
	if est.empty() {
		return 0
	}
	timers := follow.AllTimers
	for _, ends := range est {
		if ends[side] != nil {
			timers &= ends[side].Summary().Running
		}
	}
	return timers
}

func (l *link) start(node func(*follow.Automaton) *follow.Node) (est estimate) {
	est[0] = [2]*follow.Node{node(l.ends[0]), node(l.ends[1])}
	if !l.roleKnown || l.sidesAssumed {
		est[1] = [2]*follow.Node{est[0][1], est[0][0]}
	}
	return est
}

func (l *link) initial() estimate {
	return l.start(func(a *follow.Automaton) *follow.Node { return a.Initial })
}

func (l *link) unknown() estimate {
	return l.start(func(a *follow.Automaton) *follow.Node { return a.Unknown })
}

// synchronize rules out whatever was left over from before the capture.
func (p *procedures) synchronize(est *estimate) {
	for assignment := range est {
		for side, node := range est[assignment] {
			if node != nil {
				est[assignment][side] = p.ends[endOf(assignment, side)].Synchronize(node)
			}
		}
	}
}

// afterMessage returns what is known after a side has sent a message, and what that did to its timers.
func (p *procedures) afterMessage(est *estimate, side int, s [2]follow.Symbol) (next estimate, timers follow.Edge) {
	needsNoExpiry := false
	for assignment, ends := range est {
		if ends[0] == nil {
			continue
		}
		sender := endOf(assignment, side)
		receiver := endOf(assignment, 1-side)
		edge := p.ends[sender].AfterOutput(ends[side], s[sender])
		if edge.To == nil {
			continue
		}
		// The shipped tables can always take an input. Edited ones that cannot do not allow it.
		taken := p.ends[receiver].AfterInput(ends[1-side], s[receiver])
		if taken == nil {
			continue
		}
		next[assignment][side] = edge.To
		next[assignment][1-side] = taken
		timers.Started |= edge.Started
		timers.Expired = append(timers.Expired, edge.Expired...)
		if edge.Expired == nil {
			needsNoExpiry = true
		}
	}
	if needsNoExpiry {
		timers.Expired = nil
	}
	return next, timers
}

// afterPrimitive returns what is known after both ends have been given a signal that neither sent.
func (p *procedures) afterPrimitive(est *estimate, s [2]follow.Symbol) (next estimate) {
	for assignment, ends := range est {
		if ends[0] == nil {
			continue
		}
		for side, node := range ends {
			end := endOf(assignment, side)
			ends[side] = p.ends[end].AfterInput(node, s[end])
		}
		if ends[0] != nil && ends[1] != nil {
			next[assignment] = ends
		}
	}
	return next
}

// explain says what a side could have sent in place of a message.
func (p *procedures) explain(v *Violation, est *estimate, side int, m *message) {
	var states []*model.State
	var allowed []follow.Message
	for assignment, ends := range est {
		if node := ends[side]; node != nil {
			states = append(states, node.Summary().States...)
			allowed = append(allowed, p.ends[endOf(assignment, side)].Allowed(node, p.line)...)
		}
	}
	// Supervision is allowed nearly always, and would bury the rest. Primitives are never seen.
	allowed = slices.DeleteFunc(allowed, func(other follow.Message) bool { return other.Port != p.line && other.Signal != m.kind.signal })
	v.Allowed = allowedNames(allowed, m.kind.signal, p.fields(m.kind, m.signal))
	v.cite(p.table, states, rowsSending(p.table, states, m.kind.port, m.kind.signal), p.recommendation)
}
