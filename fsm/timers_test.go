package fsm_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
)

func TestTimerRunsForItsDuration(t *testing.T) {
	for duration, config := range map[time.Duration]lineConfig{
		10 * time.Second: {},
		17 * time.Second: {Durations: map[fsm.Timer[line.Line]]time.Duration{line.LineTimerT1: 17 * time.Second}},
	} {
		r := newRig(t, config)
		r.talk(2) // a later deadline is set first
		r.call(1)
		r.clock.Advance(duration - 1)
		r.expect()
		r.clock.Advance(1)
		r.expect("1 user.Timeout", "1 net.Clear")
	}
}

func TestRestartedTimerRunsAfresh(t *testing.T) {
	r := newRig(t, lineConfig{})
	r.talk(1)
	r.clock.Advance(59 * time.Second)
	r.give(1, user, &line.Info{})
	r.clock.Advance(59 * time.Second)
	r.expect("1 net.Info{0}")
	r.clock.Advance(61 * time.Second)
	r.expect("1 user.Timeout", "1 user.Timeout")
}

func TestStoppedTimerNeverFiresEvenWhenDue(t *testing.T) {
	var r *rig
	r = newRig(t, lineConfig{Output: func(_ int, _ linePort, signal fsm.Signal) {
		if signal.SignalName() == "Timeout" { // the host is working through the expiries, and key 2's is next
			r.give(2, net, &line.Answer{})
		}
	}})
	r.call(1)
	r.call(2)
	r.clock.Advance(30 * time.Second)
	r.expect("1 user.Timeout", "2 user.Answer", "1 net.Clear")
}

func TestExpiryWithoutARowIsReportedOnce(t *testing.T) {
	r := newRig(t, lineConfig{})
	r.talk(1)
	r.give(1, user, &line.Info{Units: 8})
	r.clock.Advance(time.Hour)
	require.Len(t, r.faults, 1)
	require.ErrorIs(t, r.faults[0], fsm.ErrUnexpected)
	m, _ := r.Machine(1)
	require.False(t, m.Running(line.LineTimerT2))
	require.Equal(t, fsm.Stats{Instances: 1, Steps: 3, Sent: 3, Expired: 1, Faults: 1}, r.Stats())
}

func TestSystemClockCarriesOnPastAStuckHandler(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start, gate, timeouts := time.Now(), make(chan struct{}), make(chan time.Duration, 2)
		host, err := fsm.NewHost(lineConfig{New: newLine, Output: func(_ int, _ linePort, signal fsm.Signal) {
			if signal.SignalName() == "Timeout" {
				timeouts <- time.Since(start)
				<-gate
			}
		}})
		require.NoError(t, err)
		require.NoError(t, host.Deliver(1, user, &line.Setup{}))
		require.NoError(t, host.Deliver(2, user, &line.Setup{}))
		require.Equal(t, 10*time.Second, <-timeouts)
		require.Equal(t, 10*time.Second, <-timeouts)
		close(gate)
		require.NoError(t, host.Shutdown(t.Context()))
	})
}
