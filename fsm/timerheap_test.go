package fsm

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

type noMachine struct{}

func (noMachine) Definition() *Definition[noMachine] { return nil }

func TestHeapKeepsTheEarliestFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var heap timerHeap[int, noMachine]
	var running []*timer[int, noMachine]
	for range 3000 {
		if len(running) == 0 || random.IntN(9) < 5 {
			started := &timer[int, noMachine]{deadline: time.Duration(random.IntN(500))}
			heap.push(started)
			running = append(running, started)
		} else {
			gone := heap.first()
			if random.IntN(2) == 0 {
				gone = running[random.IntN(len(running))]
			}
			heap.remove(gone)
			running = slices.DeleteFunc(running, func(t *timer[int, noMachine]) bool { return t == gone })
		}
		require.Len(t, heap.timers, len(running))
		if len(running) > 0 {
			earliest := slices.MinFunc(running, func(a, b *timer[int, noMachine]) int { return int(a.deadline - b.deadline) })
			require.Equal(t, earliest.deadline, heap.first().deadline)
		}
	}
}
