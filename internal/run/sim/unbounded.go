package sim

import (
	"math"
	"slices"
)

// OnHeldBack returns a Sim whose Steps reports each step that a full wait queue holds back.
func (s *Sim) OnHeldBack(report func(Step)) *Sim {
	reporting := *s
	reporting.heldBack = report
	return &reporting
}

// Unbounded returns a stepper for the same system in which no wait queue is ever full.
// It shows which steps those queues hold back.
func (s *Sim) Unbounded() *Sim {
	wiring := *s.Wiring
	wiring.Queues = slices.Clone(wiring.Queues)
	for i, q := range wiring.Queues {
		if q.Link.Wait {
			link := *q.Link
			link.Capacity = math.MaxInt
			wiring.Queues[i].Link = &link
		}
	}
	unbounded := *s
	unbounded.Wiring = &wiring
	return &unbounded
}
