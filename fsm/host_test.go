package fsm_test

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
)

func TestInstanceLivesAsLongAsItsCall(t *testing.T) {
	r := newRig(t, lineConfig{})
	goroutines := runtime.NumGoroutine()
	for key := range 100 {
		r.talk(key)
	}
	require.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
	require.Equal(t, fsm.Stats{Instances: 100, Timers: 100, Steps: 200, Sent: 200}, r.Stats())

	r.give(7, user, &line.Clear{})
	r.expect("7 net.Clear")
	_, held := r.Machine(7)
	require.False(t, held)
	require.True(t, r.Remove(8))
	require.False(t, r.Remove(8))
	require.Equal(t, fsm.Stats{Instances: 98, Timers: 98, Steps: 201, Sent: 201}, r.Stats())
}

func TestConfigIsChecked(t *testing.T) {
	type durations = map[fsm.Timer[line.Line]]time.Duration
	for want, spoil := range map[string]func(*lineConfig){
		"are required":                           func(c *lineConfig) { c.Output = nil },
		"cannot be negative":                     func(c *lineConfig) { c.MaxQueue = -1 },
		"T1 of Line must last from 10s to 20s":   func(c *lineConfig) { c.Durations = durations{line.LineTimerT1: 21 * time.Second} },
		"T2 of Line must last from 1m0s to 1m0s": func(c *lineConfig) { c.Durations = durations{line.LineTimerT2: 0} },
		"Line has no Timer(9)":                   func(c *lineConfig) { c.Durations = durations{9: time.Second} },
	} {
		config := lineConfig{New: newLine, Output: func(int, linePort, fsm.Signal) {}}
		spoil(&config)
		_, err := fsm.NewHost(config)
		require.ErrorContains(t, err, want)
	}
}

func TestNewMayRefuseAKey(t *testing.T) {
	unequipped := errors.New("unequipped")
	r := newRig(t, lineConfig{New: func(key int) (line.Line, error) {
		if key == 3 {
			panic("no such circuit")
		}
		return line.Line{}, map[int]error{1: unequipped}[key]
	}})
	for key, want := range map[int]error{1: unequipped, 2: fsm.ErrInvalid, 3: fsm.ErrPanic} {
		require.ErrorIs(t, r.Deliver(key, user, &line.Setup{}), want)
	}
	require.Equal(t, fsm.Stats{Panics: 1}, r.Stats())
}

func TestSavedSignalsComeBackInOrder(t *testing.T) {
	r := newRig(t, lineConfig{})
	r.call(1)
	info := &line.Info{}
	for _, info.Units = range []uint8{2, 9, 3} { // the caller may reuse its signal
		r.give(1, user, info)
	}
	r.give(1, user, &line.Alarm{})
	r.expect()
	require.Equal(t, 4, r.Stats().Saved)

	r.give(1, net, &line.Answer{})
	r.expect("1 user.Answer", "1 net.Alarm", "1 net.Info{2}", "1 net.Info{3}")
	require.Len(t, r.faults, 1)
	require.ErrorIs(t, r.faults[0], fsm.ErrRange)
	require.ErrorContains(t, r.faults[0], "Line 1: user.Info in state Talking (line.md:")
	require.Zero(t, r.Stats().Saved)
}

func TestHandlerMayDeliver(t *testing.T) {
	var r *rig
	r = newRig(t, lineConfig{Output: func(key int, _ linePort, signal fsm.Signal) {
		if signal.SignalName() == "Timeout" {
			r.give(key, user, &line.Setup{Number: "again"})
			r.give(key+1, user, &line.Echo{ID: 1})
		}
	}})
	r.call(1)
	r.clock.Advance(10 * time.Second)
	r.expect("1 user.Timeout", "2 user.Echo{1}", "1 net.Clear", "1 net.Setup{again}")
}

func TestLimits(t *testing.T) {
	r := newRig(t, lineConfig{MaxInstances: 1, MaxQueue: 2})
	r.call(1)
	require.ErrorIs(t, r.Deliver(2, user, &line.Setup{}), fsm.ErrTooManyInstances)
	r.give(2, user, &line.Clear{}) // needs no instance
	r.give(1, user, &line.Info{})
	r.give(1, user, &line.Info{})
	require.ErrorIs(t, r.Deliver(1, user, &line.Info{}), fsm.ErrQueueFull)
	r.expect("2 net.Clear")
	require.Equal(t, fsm.Stats{Instances: 1, Timers: 1, Saved: 2, Steps: 2, Sent: 2, Refused: 2}, r.Stats())
}

// stalledRig returns a rig whose handler is stuck on an Echo for key 1, until release is called.
func stalledRig(t *testing.T, config lineConfig) (r *rig, release func()) {
	stuck, gate := make(chan struct{}), make(chan struct{})
	config.Output = func(_ int, _ linePort, signal fsm.Signal) {
		if echo, ok := signal.(*line.Echo); ok && echo.ID == 0 {
			close(stuck)
			<-gate
		}
	}
	r = newRig(t, config)
	var delivering sync.WaitGroup
	delivering.Go(func() { _ = r.Deliver(1, user, &line.Echo{}) })
	<-stuck
	r.take()
	return r, func() {
		close(gate)
		delivering.Wait()
	}
}

func TestSlowHandlerHoldsUpOnlyItsOwnKey(t *testing.T) {
	r, release := stalledRig(t, lineConfig{MaxQueue: 2})
	r.give(1, user, &line.Setup{Number: "1"})
	r.give(1, user, &line.Echo{ID: 1})
	require.ErrorIs(t, r.Deliver(1, user, &line.Echo{ID: 2}), fsm.ErrQueueFull)
	r.give(2, user, &line.Setup{Number: "2"})
	r.clock.Advance(11 * time.Second)
	r.expect("2 net.Setup{2}", "2 user.Timeout", "2 net.Clear")

	release()
	r.expect("1 net.Setup{1}", "1 user.Echo{1}", "1 user.Timeout", "1 net.Clear")
}

func TestPanickingHandlerHarmsNoCall(t *testing.T) {
	r := newRig(t, lineConfig{Output: func(key int, _ linePort, signal fsm.Signal) {
		if key == 1 && signal.SignalName() == "Timeout" {
			panic("handler's bug")
		}
	}})
	r.call(1)
	r.call(2)
	r.clock.Advance(10 * time.Second)
	r.expect("1 user.Timeout", "1 net.Clear", "2 user.Timeout", "2 net.Clear")
	require.Len(t, r.faults, 1)
	require.ErrorIs(t, r.faults[0], fsm.ErrPanic)
	require.ErrorContains(t, r.faults[0], "handler's bug")
	require.EqualValues(t, 1, r.Stats().Panics)
}

func TestHandlerThatEndsItsGoroutineLosesNoOutput(t *testing.T) {
	r := newRig(t, lineConfig{Output: func(_ int, _ linePort, signal fsm.Signal) {
		if signal.SignalName() == "Timeout" {
			runtime.Goexit()
		}
	}})
	r.call(1)
	var advancing sync.WaitGroup
	advancing.Go(func() { r.clock.Advance(10 * time.Second) })
	advancing.Wait()
	require.NoError(t, r.Shutdown(t.Context()))
	r.expect("1 user.Timeout", "1 net.Clear")
}

func TestShutdown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, release := stalledRig(t, lineConfig{})
		r.give(1, user, &line.Setup{Number: "1"})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		require.ErrorIs(t, r.Shutdown(ctx), context.DeadlineExceeded)
		require.ErrorIs(t, r.Deliver(1, user, &line.Clear{}), fsm.ErrClosed)
		require.ErrorIs(t, r.Deliver(2, user, &line.Clear{}), fsm.ErrClosed)

		time.AfterFunc(time.Second, release)
		require.NoError(t, r.Shutdown(t.Context()))
		r.clock.Advance(time.Hour)
		r.expect("1 net.Setup{1}")
		require.Equal(t, 1, r.Stats().Instances)
	})
}
