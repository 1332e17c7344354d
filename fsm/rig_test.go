package fsm_test

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
)

// TestMain fixes rapid's seed, except in a deep run. Flags on the command line still win.
func TestMain(m *testing.M) {
	defaults := map[string]string{"rapid.checks": "40", "rapid.seed": "1", "rapid.steps": "60"}
	if os.Getenv("SIGTAB_DEEP") != "" {
		defaults["rapid.checks"], defaults["rapid.seed"] = "2000", "0"
	}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

const (
	user = line.LinePortUser
	net  = line.LinePortNet
)

type (
	lineConfig = fsm.Config[int, line.Line]
	linePort   = fsm.Port[line.Line]
)

var epoch = time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)

func newLine(int) (line.Line, error) { return line.NewLine(line.LineOptions{Limit: 5}) }

// rig is a host of lines on a fake clock, with a record of what it has put out.
type rig struct {
	*fsm.Host[int, line.Line]
	t     testing.TB
	clock *fsm.FakeClock

	mu     sync.Mutex
	sent   []string
	faults []error
}

// newRig fills in what the config lacks. Its Output, if any, is called after the signal has been recorded.
func newRig(t testing.TB, config lineConfig) *rig {
	t.Helper()
	r := &rig{t: t, clock: fsm.NewFakeClock(epoch)}
	output := config.Output
	config.Output = func(key int, port linePort, signal fsm.Signal) {
		r.mu.Lock()
		r.sent = append(r.sent, fmt.Sprint(key, " ", port, ".", spell(signal)))
		r.mu.Unlock()
		if output != nil {
			output(key, port, signal)
		}
	}
	config.Fault = func(_ int, err error) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.faults = append(r.faults, err)
	}
	if config.New == nil {
		config.New = newLine
	}
	if config.Clock == nil {
		config.Clock = r.clock
	}
	var err error
	r.Host, err = fsm.NewHost(config)
	require.NoError(t, err)
	return r
}

func spell(signal fsm.Signal) string {
	if setup, ok := signal.(*line.Setup); ok {
		return "Setup{" + string(setup.Number) + "}"
	}
	if fields := reflect.ValueOf(signal).Elem(); fields.NumField() > 0 {
		return fmt.Sprint(signal.SignalName(), fields)
	}
	return signal.SignalName()
}

func (r *rig) give(key int, port linePort, signal fsm.Signal) {
	r.t.Helper()
	require.NoError(r.t, r.Deliver(key, port, signal))
}

// expect requires exactly these outputs since it was last called.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	require.Equal(r.t, want, r.take())
}

func (r *rig) take() (sent []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	sent, r.sent = r.sent, nil
	return sent
}

func (r *rig) call(key int) {
	r.t.Helper()
	r.give(key, user, &line.Setup{Number: "12"})
	r.take()
}

func (r *rig) talk(key int) {
	r.t.Helper()
	r.call(key)
	r.give(key, net, &line.Answer{})
	r.take()
}
