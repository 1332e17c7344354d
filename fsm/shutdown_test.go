package fsm_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"sync"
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

func wholeCall() []isnMessage {
	return []isnMessage{
		{Port: isupPort, Signal: iam()}, {Port: biccPort, Signal: isup.NewACM()}, {Port: biccPort, Signal: &isup.ANM{}},
		{Port: isupPort, Signal: isup.NewREL()}, {Port: biccPort, Signal: &isup.RLC{}},
	}
}

// requireNoStuckCircuit moves the calls to a new host, whose neighbours then do all that they can to free the circuits.
func requireNoStuckCircuit(t *testing.T, old *exchange) {
	t.Helper()
	clock := fsm.NewFakeClock(epoch)
	next := newExchange(t, isnConfig{Clock: clock})
	move(t, old, next)
	for range 3 {
		for _, key := range next.Keys() {
			for _, signal := range []fsm.Signal{&isup.RSC{}, &isup.RLC{}} {
				_ = next.Deliver(key, isupPort, signal) // not every state takes these
				_ = next.Deliver(key, biccPort, signal)
			}
		}
		clock.Advance(time.Hour)
	}
	require.Empty(t, next.Keys())
}

func TestHandOverUnderLoad(t *testing.T) {
	for range 20 {
		old := newExchange(t, isnConfig{Linger: -1})
		var load sync.WaitGroup
		for first := 0; first < 400; first += 100 {
			load.Go(func() {
				for i := 0; ; i++ {
					for _, m := range wholeCall() {
						if old.Deliver(first+i%100, m.Port, m.Signal) != nil {
							return
						}
					}
				}
			})
		}
		time.Sleep(2 * time.Millisecond)
		require.NoError(t, old.Shutdown(t.Context()))
		requireNoStuckCircuit(t, old)
		load.Wait()
	}
}

func TestShutdownTakesTheAnswersOfItsOwnDrain(t *testing.T) {
	for name, schedule := range map[string]func(give func()){
		"from the handler": nil,
		"from a goroutine": func(give func()) { go give() },
		"a little later":   func(give func()) { time.AfterFunc(90*time.Millisecond, give) },
		"while Output waits": func(give func()) {
			var helper sync.WaitGroup
			helper.Go(give)
			helper.Wait()
		},
	} {
		for _, stall := range []time.Duration{0, time.Minute} {
			t.Run(name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					old := newExchange(t, isnConfig{Output: func(int, isnPort, fsm.Signal) { time.Sleep(stall) }})
					old.schedule = schedule
					go func() { assert.NoError(t, old.Deliver(1, isupPort, iam())) }()
					synctest.Wait()
					require.NoError(t, old.Shutdown(t.Context()))
					m, _ := old.Machine(1)
					require.Equal(t, isn.IncomingISNStateAwaitingACM, m.State()) // after two answers, one leading to the other
					requireNoStuckCircuit(t, old)
				})
			})
		}
	}
}

func TestWhatShutdownRefuses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		r := newRig(t, lineConfig{Linger: time.Second, Logger: slog.New(slog.NewTextHandler(&log, nil))})
		for key := range 4 {
			r.call(key)
		}
		go func() { assert.NoError(t, r.Shutdown(t.Context())) }()
		synctest.Wait()
		require.ErrorIs(t, r.Deliver(9, user, &line.Setup{}), fsm.ErrClosed, "a new call")
		require.ErrorIs(t, r.Deliver(0, user, &line.Clear{}), fsm.ErrClosed, "nothing was sent to the user")
		r.give(0, net, &line.Answer{})
		require.ErrorIs(t, r.Deliver(0, user, &line.Info{}), fsm.ErrClosed, "it would overtake the Clear")
		require.ErrorIs(t, r.Deliver(0, net, &line.Info{}), fsm.ErrClosed, "the one Setup has had its answer")

		time.Sleep(2 * time.Second)
		require.ErrorIs(t, r.Deliver(1, net, &line.Answer{}), fsm.ErrClosed, "it is too late to pass for an answer")
		require.NoError(t, r.Answer(2, net, &line.Answer{}))
		require.NoError(t, r.Snapshot(io.Discard))
		require.ErrorIs(t, r.Answer(3, net, &line.Answer{}), fsm.ErrClosed)

		r.expect("0 user.Answer", "2 user.Answer")
		require.EqualValues(t, 6, r.Stats().Refused)
		require.Contains(t, log.String(), `msg="answer came after the snapshot" machine=Line key=3 input=net.Answer`)
	})
}

// mediation is a host of calls and a host of pools, whose handlers feed each other through plain Deliver.
type mediation struct {
	calls *fsm.Host[ieps.IepsCallID, ieps.IepsCall]
	pools *fsm.Host[string, ieps.IepsPool]
}

func newMediation(t *testing.T, delay time.Duration) *mediation {
	m := &mediation{}
	var err error
	m.pools, err = fsm.NewHost(fsm.Config[string, ieps.IepsPool]{
		New: func(string) (ieps.IepsPool, error) {
			return ieps.NewIepsPool(ieps.IepsPoolOptions{Size: 1 << 20, Places: 8})
		},
		Output: func(_ string, _ fsm.Port[ieps.IepsPool], signal fsm.Signal) {
			assert.NoError(t, m.calls.Deliver(signal.(*ieps.CicGranted).ID, ieps.IepsCallPortPool, signal))
		},
	})
	require.NoError(t, err)
	m.calls, err = fsm.NewHost(fsm.Config[ieps.IepsCallID, ieps.IepsCall]{
		Clock: fsm.NewFakeClock(epoch), // no call times out
		New: func(id ieps.IepsCallID) (ieps.IepsCall, error) {
			return ieps.NewIepsCall(ieps.IepsCallOptions{ID: id, Node: ieps.IepsNodeCmn})
		},
		Output: func(id ieps.IepsCallID, port fsm.Port[ieps.IepsCall], signal fsm.Signal) {
			switch port {
			case ieps.IepsCallPortRouting:
				time.Sleep(delay)
				assert.NoError(t, m.calls.Deliver(id, port, &ieps.IepsRoute{}))
			case ieps.IepsCallPortPool:
				time.Sleep(delay)
				assert.NoError(t, m.pools.Deliver("abroad", ieps.IepsPoolPortCalls, signal))
			}
		},
	})
	require.NoError(t, err)
	return m
}

func TestHostsThatFeedEachOtherAreHandedOverInEitherOrder(t *testing.T) {
	for _, poolsFirst := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			old := newMediation(t, 7*time.Millisecond)
			for first := range ieps.IepsCallID(4) {
				go func() {
					for id := first; old.calls.Deliver(id, ieps.IepsCallPortUp, &isup.IAM{Category: isup.CategoryIeps}) == nil; {
						id += 4
					}
				}()
			}
			time.Sleep(30 * time.Millisecond)
			if poolsFirst { // it never falls quiet, since the calls go on
				require.NoError(t, old.pools.Shutdown(t.Context()))
			}
			require.NoError(t, old.calls.Shutdown(t.Context()))
			require.NoError(t, old.pools.Shutdown(t.Context()))

			next := newMediation(t, 0)
			move(t, old.calls, next.calls)
			move(t, old.pools, next.pools)
			pool, _ := next.pools.Machine("abroad")
			require.NotZero(t, pool.Variables().Busy)
			require.Len(t, next.calls.Keys(), int(pool.Variables().Busy))
			for _, id := range next.calls.Keys() {
				require.NoError(t, next.calls.Deliver(id, ieps.IepsCallPortUp, isup.NewREL()))
				require.NoError(t, next.calls.Deliver(id, ieps.IepsCallPortDown, &isup.RLC{}))
			}
			require.Empty(t, next.calls.Keys())
			require.Empty(t, next.pools.Keys())
		})
	}
}

func TestAnswerWaitsForARestoreUnderWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		snapshot := []byte(versionOne(t))
		r := newRig(t, lineConfig{})
		reader, writer := io.Pipe()
		go func() { assert.NoError(t, r.Restore(reader)) }()
		_, err := writer.Write(snapshot[:100])
		require.NoError(t, err)
		synctest.Wait()
		go func() { assert.NoError(t, r.Answer(2, user, &line.Info{Units: 1})) }()
		synctest.Wait()
		_, err = writer.Write(snapshot[100:])
		require.NoError(t, err)
		require.NoError(t, writer.Close())
		synctest.Wait()
		r.expect("2 net.Info{1}")
	})
}

func TestShutdownOfAnIdleHostNeedsNoTime(t *testing.T) {
	r := newRig(t, lineConfig{Linger: time.Hour})
	r.call(1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.NoError(t, r.Shutdown(ctx))
}
