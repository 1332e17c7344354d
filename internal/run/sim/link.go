package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// NotQueued is the place of a signal that leaves the system, or is lost by an overflow.
const NotQueued = -1

// CompareMessages is the order in which the queue of a link that reorders is kept, so that two states which differ
// only in the order of sending are one. Equal messages stand oldest first.
func CompareMessages(a, b Message) int {
	return cmp.Or(cmp.Compare(a.Signal.Name, b.Signal.Name), slices.Compare(a.Fields, b.Fields))
}

// enqueue adds a message that the step sends to a queue of next, and reports false if the queue holds the step back.
func (s *Sim) enqueue(next *State, st *Step, q model.Queue, m Message) bool {
	queue := next.Queues[q.Index]
	if len(queue) >= q.Link.Capacity {
		if q.Link.Wait {
			return false
		}
		st.Fault = model.Overflow
		st.Detail = fmt.Sprintf("the queue from %s to %s would exceed its capacity of %d", q.From, q.To, q.Link.Capacity)
		if _, expected := s.System.ExpectedFailures[model.Overflow]; expected {
			st.Places = append(st.Places, NotQueued)
			return true
		}
	}
	place := len(queue)
	for q.Link.Reorders && place > 0 && CompareMessages(queue[place-1], m) > 0 {
		place--
	}
	st.Places = append(st.Places, place)
	next.Queues[q.Index] = inserted(queue, place, m)
	return true
}

// inserted leaves the list as it is, since states share their parts.
func inserted[T any](list []T, place int, item T) []T {
	return slices.Insert(slices.Clip(list), place, item)
}

func (s *Sim) losses(steps []Step, state *State) []Step {
	for _, q := range s.Wiring.Queues {
		limited := q.Link.Losses > 0
		if !q.Link.Lossy || limited && state.Losses[q.Link.Index] == 0 {
			continue
		}
		for position, m := range state.Queues[q.Index] {
			next := state.without(q.Index, position)
			if limited {
				next.Losses[q.Link.Index]--
			}
			steps = append(steps, Step{Kind: Lose, Instance: q.To.Instance, Queue: q.Index, Position: position, Message: m, Next: next})
		}
	}
	return steps
}

func (s *Sim) duplications(steps []Step, state *State) []Step {
	for _, q := range s.Wiring.Queues {
		queue := state.Queues[q.Index]
		if !MayDuplicate(q.Link, state) || len(queue) >= q.Link.Capacity {
			continue
		}
		for position, m := range queue {
			next := state.clone()
			next.Queues[q.Index] = inserted(queue, position+1, m)
			if q.Link.Copies > 0 {
				next.Copies[q.Link.Index]--
			}
			steps = append(steps, Step{Kind: Duplicate, Instance: q.To.Instance, Queue: q.Index, Position: position, Message: m, Next: next})
		}
	}
	return steps
}

// MayDuplicate reports whether a link duplicates, and has not spent its budget. If one of its queues is then full,
// that capacity bounds the verdicts.
func MayDuplicate(link *model.Link, state *State) bool {
	return link.Duplicates && (link.Copies == 0 || state.Copies[link.Index] > 0)
}

// Carry follows a step with something that is known of each queued signal, such as its age. Before has an item for
// each, by queue and position, and is not changed. Sent makes the item of st.Sends[i], and copied that of a duplicate.
func Carry[T any](w *Wiring, before [][]T, st *Step, sent func(i int) T, copied func(original T) T) [][]T {
	after := slices.Clone(before)
	switch st.Kind {
	case Receive, Lose:
		after[st.Queue] = slices.Concat(before[st.Queue][:st.Position], before[st.Queue][st.Position+1:])
	case Duplicate:
		after[st.Queue] = inserted(before[st.Queue], st.Position+1, copied(before[st.Queue][st.Position]))
	}
	for i, place := range st.Places {
		if place != NotQueued {
			q := w.From[model.End{Instance: st.Instance, Port: st.Sends[i].Port}]
			after[q] = inserted(after[q], place, sent(i))
		}
	}
	return after
}
