package explore

import (
	"slices"

	"github.com/sigtab/sigtab/internal/run/result"
)

// oversized is a step that sends more to a wait queue than it holds when empty.
type oversized struct {
	queue int
	row   int32 // in space.rows
}

// noteOversized looks at a move that a queue has held back.
func (e *expander) noteOversized(mv *move, q *queue) {
	count := 0
	for _, send := range e.effects[mv.sends:mv.sightings] {
		if int(send.target) == q.Index {
			count++
		}
	}
	if count <= q.Link.Capacity {
		return
	}
	if e.coverage.oversized == nil {
		e.coverage.oversized = map[oversized]int{}
	}
	key := oversized{q.Index, mv.row}
	e.coverage.oversized[key] = max(e.coverage.oversized[key], count)
}

// tallyOversized lists the workers' oversized steps, by queue and row.
func (s *search) tallyOversized(out *result.System) {
	most := map[oversized]int{}
	for _, w := range s.workers {
		for key, count := range w.expander.coverage.oversized {
			most[key] = max(most[key], count)
		}
	}
	for key, count := range most {
		out.Oversized = append(out.Oversized, result.Oversized{Queue: s.space.wiring.Queues[key.queue], Row: s.space.rows[key.row], Signals: count})
	}
	slices.SortFunc(out.Oversized, func(a, b result.Oversized) int {
		if a.Queue.Index != b.Queue.Index {
			return a.Queue.Index - b.Queue.Index
		}
		return a.Row.Index - b.Row.Index
	})
}
