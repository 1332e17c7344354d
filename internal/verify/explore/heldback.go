package explore

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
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

// heldBack says which steps would be possible in a state but for a full wait queue.
func heldBack(plain *sim.Sim, state *sim.State) []string {
	var causes []string
	for _, st := range plain.Unbounded().Steps(state) {
		if st.Next == nil || st.Row == nil {
			continue
		}
		for _, q := range plain.Wiring.Queues {
			if !q.Link.Wait || len(st.Next.Queues[q.Index]) <= q.Link.Capacity {
				continue
			}
			cause := fmt.Sprintf("%s cannot %s [%s], because the wait queue from %s to %s, of capacity %d, has no room for what it would send",
				st.Instance.Name, deed(st), st.Row.Pos.Row(), q.From, q.To, q.Link.Capacity)
			if !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	return causes
}

func deed(st sim.Step) string {
	in := st.Input
	switch {
	case in == nil:
		return "run its none row"
	case in.Timer != nil:
		return "take the expiry of " + in.String()
	}
	return "take " + in.String()
}
