package fsm_test

import (
	"context"
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/models/ieps"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

const maxQueue = 256 // the default

func TestCallersThatWaitShareAPool(t *testing.T) {
	const callers, calls = 4, 5000
	var granted atomic.Int64
	host, err := fsm.NewHost(fsm.Config[string, ieps.IepsPool]{
		New: func(string) (ieps.IepsPool, error) {
			return ieps.NewIepsPool(ieps.IepsPoolOptions{Size: 100, Places: 8})
		},
		Output: func(string, fsm.Port[ieps.IepsPool], fsm.Signal) {
			if granted.Add(1)%1000 == 1 {
				time.Sleep(5 * time.Millisecond) // so that the queue does fill
			}
		},
	})
	require.NoError(t, err)
	var load sync.WaitGroup
	for id := range ieps.IepsCallID(callers) {
		load.Go(func() {
			for range calls {
				assert.NoError(t, host.DeliverWait(t.Context(), "r", ieps.IepsPoolPortCalls, &ieps.SeizeCic{ID: id, Ieps: true}))
				assert.NoError(t, host.DeliverWait(t.Context(), "r", ieps.IepsPoolPortCalls, &ieps.FreeCic{ID: id}))
			}
		})
	}
	load.Wait()
	require.EqualValues(t, callers*calls, granted.Load())
	require.Equal(t, fsm.Stats{Steps: 2 * callers * calls, Sent: callers * calls}, host.Stats())
}

func TestWaitForRoomEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, lineConfig{})
		results := make(chan error)
		for key := range 3 {
			r.call(key)
			for range maxQueue {
				r.give(key, user, &line.Info{})
			}
			go func() { results <- r.DeliverWait(t.Context(), key, user, &line.Alarm{}) }()
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		err := r.DeliverWait(ctx, 0, user, &line.Alarm{})
		require.ErrorIs(t, err, fsm.ErrQueueFull)
		require.ErrorIs(t, err, context.DeadlineExceeded)

		r.give(0, net, &line.Answer{})
		require.NoError(t, <-results)
		require.Equal(t, "0 net.Alarm", r.take()[1+maxQueue])
		r.Remove(1)
		require.ErrorIs(t, <-results, fsm.ErrUnexpected)
		require.NoError(t, r.Shutdown(t.Context()))
		require.ErrorIs(t, <-results, fsm.ErrClosed)
	})
}

func TestBacklogDoesNotRefuseTheHandlersAnswer(t *testing.T) {
	var x *exchange
	x = newExchange(t, isnConfig{Clock: fsm.NewFakeClock(epoch), Trace: io.Discard, Output: func(key int, _ isnPort, signal fsm.Signal) {
		if _, ok := signal.(*isn.DisconnectPath); !ok {
			return
		}
		var peer sync.WaitGroup
		peer.Go(func() {
			for range maxQueue {
				assert.NoError(t, x.Deliver(key, biccPort, &isup.CPG{}))
			}
			assert.ErrorIs(t, x.Deliver(key, biccPort, &isup.CPG{}), fsm.ErrQueueFull)
			assert.NoError(t, x.Answer(key, biccPort, &isup.RLC{}))
		})
		peer.Wait()
	}})
	require.NoError(t, x.Deliver(1, isupPort, iam()))
	require.NoError(t, x.Deliver(1, isupPort, isup.NewREL()))
	require.Empty(t, x.Keys())
}

func TestAnswersSavedBeyondTheLimitSurviveAHandOver(t *testing.T) {
	var old *rig
	var deeply func(depth int)
	deeply = func(depth int) {
		if depth > 0 {
			deeply(depth - 1)
			return
		}
		old.give(1, net, &line.Info{})
	}
	old = newRig(t, lineConfig{Output: func(int, linePort, fsm.Signal) {
		for depth := range maxQueue + 10 {
			deeply(depth)
		}
	}})
	old.call(1)
	next := newRig(t, lineConfig{})
	move(t, old, next)
	require.Equal(t, maxQueue+10, next.Stats().Saved)
}
