package fsm_test

import (
	"bytes"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/models/isup"
)

func TestStalledLinkDelaysNoOtherTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const stalledCalls = 100
		start, gate, fired := time.Now(), make(chan struct{}), make(chan time.Duration, 1)
		x := newExchange(t, isnConfig{Output: func(key int, port isnPort, signal fsm.Signal) {
			if _, ok := signal.(*isup.REL); !ok || port != isupPort {
				return
			}
			if key < stalledCalls {
				<-gate
			} else {
				fired <- time.Since(start)
			}
		}})
		for key := range stalledCalls + 1 {
			require.NoError(t, x.Deliver(key, isupPort, &isup.IAM{Continuity: isup.ContinuityPreviousCircuit}))
		}
		require.Equal(t, 10*time.Second, <-fired) // T8
		close(gate)
		require.NoError(t, x.Shutdown(t.Context()))
	})
}

// slowWriter is not safe for concurrent use.
type slowWriter struct {
	bytes.Buffer
	delay time.Duration
}

func (w *slowWriter) Write(b []byte) (int, error) {
	time.Sleep(w.delay)
	return w.Buffer.Write(b)
}

func TestSlowTraceHoldsUpNoOtherKeyAndLosesNoLine(t *testing.T) {
	for name, c := range map[string]struct {
		delay     time.Duration
		alongside bool
	}{
		"stalled under another key":     {time.Minute, true},
		"slow, with one caller for all": {10 * time.Millisecond, false},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				writer := &slowWriter{delay: c.delay}
				r := newRig(t, lineConfig{Trace: writer})
				var first sync.WaitGroup
				first.Go(func() { assert.NoError(t, r.Deliver(0, user, &line.Setup{})) })
				synctest.Wait()
				if !c.alongside {
					first.Wait()
				}
				start := time.Now()
				for key := 1; key < 100; key++ {
					r.call(key)
				}
				require.LessOrEqual(t, time.Since(start), 100*time.Millisecond)

				require.NoError(t, r.Shutdown(t.Context()))
				require.Equal(t, 300, strings.Count(writer.String(), "\n"))
				require.Empty(t, r.faults)
			})
		})
	}
}

func TestTraceEndsWhenItIsTooFarBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, lineConfig{Trace: &slowWriter{delay: time.Minute}})
		go func() { assert.NoError(t, r.Deliver(0, user, &line.Setup{})) }()
		synctest.Wait()
		setup := &line.Setup{Number: line.Digits(strings.Repeat("1", 4<<20))}
		for key := 1; key < 12; key++ {
			r.give(key, user, setup)
		}
		require.NoError(t, r.Shutdown(t.Context()))
		require.Len(t, r.faults, 1)
		require.ErrorContains(t, r.faults[0], "the trace ends here: its writer is 64 MiB behind")
	})
}
