package fsm_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/models/isn"
)

// soak is the world round a node that is handed over again and again.
type soak struct {
	t        *testing.T
	circuits []*circuit
	node     atomic.Pointer[soakNode]
	ending   atomic.Bool

	calls, panics, stalls, restored, resent atomic.Int64
}

type soakNode struct {
	*fsm.Host[int, isn.IncomingISN]
	replaced chan struct{}
}

// circuit is what the two neighbours see of one key.
type circuit struct {
	heard chan string
}

// TestSoak has neighbours that never repeat a signal that the node has taken, and timers that never run out. So each
// call completes only if no signal and no answer is lost or doubled.
func TestSoak(t *testing.T) {
	circuits, handOvers := 20, 5
	if testenv.Deep() {
		circuits, handOvers = 300, 100
	}
	s := &soak{t: t}
	for range circuits {
		s.circuits = append(s.circuits, &circuit{heard: make(chan string, 16)})
	}
	s.node.Store(s.newNode())
	var neighbours sync.WaitGroup
	for key := range circuits {
		neighbours.Go(func() { s.makeCalls(key) })
	}
	var panics uint64
	for range handOvers {
		time.Sleep(rand.N(60 * time.Millisecond))
		old, next := s.node.Load(), s.newNode()
		require.NoError(t, old.Shutdown(t.Context()))
		move(t, old, next)
		require.ElementsMatch(t, old.Keys(), next.Keys())
		panics += old.Stats().Panics
		s.node.Store(next)
		close(old.replaced)
	}
	s.ending.Store(true)
	neighbours.Wait()

	last := s.node.Load()
	require.NoError(t, last.Shutdown(t.Context()))
	require.Empty(t, last.Keys())
	require.EqualValues(t, s.panics.Load(), panics+last.Stats().Panics)
	require.Positive(t, s.restored.Load())
	t.Logf("%d calls, %d hand-overs of %d instances in all, %d signals given again, %d stalls, %d panics",
		s.calls.Load(), handOvers, s.restored.Load(), s.resent.Load(), s.stalls.Load(), s.panics.Load())
}

func (s *soak) newNode() *soakNode {
	n := &soakNode{replaced: make(chan struct{})}
	data := func(key int) string { return fmt.Sprint("circuit ", key) }
	var err error
	n.Host, err = fsm.NewHost(isnConfig{
		New:    func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output: func(key int, port isnPort, signal fsm.Signal) { s.output(n, key, port, signal) },
		Fault:  func(_ int, err error) { assert.ErrorContains(s.t, err, "a handler panicked: soak") },
		Freed:  func(key int) { s.circuits[key].heard <- "freed" },
		Data:   func(key int) ([]byte, error) { return []byte(data(key)), nil },
		Restored: func(key int, got []byte) {
			assert.Equal(s.t, data(key), string(got))
			s.restored.Add(1)
		},
		Clock: fsm.NewFakeClock(epoch), Linger: 20 * time.Millisecond,
	})
	require.NoError(s.t, err)
	return n
}

func (s *soak) output(n *soakNode, key int, port isnPort, signal fsm.Signal) {
	if rand.N(200) == 0 {
		s.stalls.Add(1)
		time.Sleep(rand.N(100 * time.Millisecond))
	}
	answer := localAnswer(signal)
	switch {
	case port == isupPort || port == biccPort:
		s.circuits[key].heard <- port.String() + "." + signal.SignalName()
	case answer == nil:
	case rand.N(2) == 0:
		assert.NoError(s.t, n.Deliver(key, port, answer))
	default:
		time.AfterFunc(rand.N(5*time.Millisecond), func() { s.give(key, port, answer) })
	}
	if rand.N(50) == 0 {
		s.panics.Add(1)
		panic("soak")
	}
}

// give keeps a signal that is refused for the next node, as the manual asks.
func (s *soak) give(key int, port isnPort, signal fsm.Signal) {
	for {
		n := s.node.Load()
		err := n.DeliverWait(s.t.Context(), key, port, signal)
		if !errors.Is(err, fsm.ErrClosed) {
			assert.NoError(s.t, err)
			return
		}
		s.resent.Add(1)
		<-n.replaced
	}
}

func (s *soak) makeCalls(key int) {
	for !s.ending.Load() {
		expected := [][]string{{"bicc.IAM"}, {"isup.ACM"}, {"isup.ANM"}, {"bicc.REL", "isup.RLC"}, {"freed"}}
		for i, m := range wholeCall() {
			s.give(key, m.Port, m.Signal)
			for _, want := range expected[i] {
				if !assert.Equal(s.t, want, s.circuits[key].next(), "circuit %d", key) {
					return
				}
			}
			time.Sleep(rand.N(10 * time.Millisecond))
		}
		s.calls.Add(1)
	}
}

func (c *circuit) next() string {
	select {
	case signal := <-c.heard:
		return signal
	case <-time.After(time.Minute):
		return "nothing: the circuit is stuck"
	}
}
