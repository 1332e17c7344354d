package fsm_test

import (
	"context"
	"io"
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
)

// tripwire stands in for each kind of the product's code, and panics at one use of any of them.
type tripwire struct{ left atomic.Int64 }

func (w *tripwire) use() {
	if w.left.Add(-1) == 0 {
		panic("tripped")
	}
}

func (w *tripwire) Now() time.Time { w.use(); return time.Now() }

func (w *tripwire) AfterFunc(d time.Duration, f func()) func() {
	w.use()
	timer := time.AfterFunc(d, f)
	return func() { w.use(); timer.Stop() }
}

func (w *tripwire) Write(b []byte) (int, error)               { w.use(); return len(b), nil }
func (w *tripwire) Enabled(context.Context, slog.Level) bool  { w.use(); return true }
func (w *tripwire) Handle(context.Context, slog.Record) error { w.use(); return nil }
func (w *tripwire) WithAttrs([]slog.Attr) slog.Handler        { return w }
func (w *tripwire) WithGroup(string) slog.Handler             { return w }

var keyWire tripwire

type wiredKey string

func (k wiredKey) MarshalText() ([]byte, error)     { keyWire.use(); return []byte(k), nil }
func (k *wiredKey) UnmarshalText(text []byte) error { keyWire.use(); *k = wiredKey(text); return nil }

func TestNoPanicLosesACallOrItsTimer(t *testing.T) {
	w := &keyWire
	for trip, tripped := int64(1), true; tripped; trip++ {
		synctest.Test(t, func(t *testing.T) {
			w.left.Store(0)
			var timeouts atomic.Int64
			var hosts [2]*fsm.Host[wiredKey, line.Line]
			for i := range hosts {
				var err error
				hosts[i], err = fsm.NewHost(fsm.Config[wiredKey, line.Line]{
					New: func(wiredKey) (line.Line, error) { w.use(); return newLine(0) },
					Output: func(_ wiredKey, _ linePort, signal fsm.Signal) {
						if signal.SignalName() == "Timeout" {
							timeouts.Add(1)
						}
						w.use()
					},
					Fault: func(wiredKey, error) { panic("and again") }, Freed: func(wiredKey) { w.use() },
					Restored: func(wiredKey, []byte) { w.use() }, Migrate: func(*fsm.Stored) error { w.use(); return nil },
					Data:  func(wiredKey) ([]byte, error) { w.use(); return nil, nil },
					Clock: w, Trace: w, Logger: slog.New(w),
				})
				require.NoError(t, err)
			}
			// A call that fails has changed nothing, and so can be made again.
			retry := func(call func() error) {
				if err := call(); err != nil {
					require.ErrorIs(t, err, fsm.ErrPanic)
					require.NoError(t, call())
				}
			}
			w.left.Store(trip)
			retry(func() error { return hosts[0].Deliver("a", user, &line.Setup{}) })
			time.Sleep(5 * time.Second)
			retry(func() error { return hosts[0].Deliver("b", user, &line.Setup{}) })
			time.Sleep(6 * time.Second)
			require.EqualValues(t, 1, timeouts.Load(), trip)
			require.NoError(t, hosts[0].Shutdown(t.Context()))
			var snapshot strings.Builder
			retry(func() error { snapshot.Reset(); return hosts[0].Snapshot(&snapshot) })
			retry(func() error { return hosts[1].Restore(strings.NewReader(snapshot.String())) })
			time.Sleep(6 * time.Second)
			require.EqualValues(t, 2, timeouts.Load(), trip)
			require.Empty(t, hosts[1].Keys())
			tripped = w.left.Load() <= 0
			require.True(t, tripped || trip > 50, "the run has only %d uses", trip)
		})
	}
}

type brokenSignal struct{ line.Clear }

func (*brokenSignal) SignalName() string { panic("no name") }

func TestBadKeyOrSignalLeavesTheHostUsable(t *testing.T) {
	host, err := fsm.NewHost(fsm.Config[any, line.Line]{
		New: func(any) (line.Line, error) { return newLine(0) }, Output: func(any, linePort, fsm.Signal) {}, Clock: fsm.NewFakeClock(epoch),
	})
	require.NoError(t, err)
	unhashable := []byte{1}
	require.ErrorIs(t, host.Deliver(unhashable, user, &line.Setup{}), fsm.ErrPanic)
	require.False(t, host.Remove(unhashable))
	require.Panics(t, func() { host.Machine(unhashable) })
	require.ErrorIs(t, host.Deliver("a", user, &brokenSignal{}), fsm.ErrPanic)
	require.NoError(t, host.Deliver("a", user, &line.Setup{}))
	require.NoError(t, host.Snapshot(io.Discard))
	require.EqualValues(t, 3, host.Stats().Panics)
}
