package fsm_test

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/models/ieps"
)

const rounds = 30

func together(clients int, seed uint64, work func(client int, random *rand.Rand)) {
	var group sync.WaitGroup
	for client := range clients {
		group.Go(func() { work(client, rand.New(rand.NewPCG(seed, uint64(client)))) })
	}
	group.Wait()
}

// linesHistory has clients set up and clear two lines, which starts and stops T1, while another lets time pass.
func linesHistory(t *testing.T, newHost hostMaker[line.Line], seed uint64) *history[line.Line] {
	const clients, timekeeper = 4, 0
	initial, err := newLine(0)
	require.NoError(t, err)
	h := newHistory(t, newHost, initial)
	h.onOutput = func(key int, signal fsm.Signal) {
		// All that can be seen of an expiry is its output. It came at some time before that.
		if signal.SignalName() == "Timeout" {
			h.record(clients, 0, operation[line.Line]{key: key, timer: line.LineTimerT1}, nil)
		}
	}
	together(clients, seed, func(client int, random *rand.Rand) {
		for i := range 40 {
			switch key := random.IntN(2); {
			case client == timekeeper:
				h.clock.Advance(10 * time.Second)
				runtime.Gosched()
			case i%3 == 0:
				h.deliver(client, key, user, &line.Echo{ID: uint32(100*client + i)})
			case random.IntN(2) == 0:
				h.deliver(client, key, user, &line.Setup{Number: line.Digits(rune('a' + client))})
			default:
				h.deliver(client, key, user, &line.Clear{})
			}
		}
	})
	return h
}

// poolHistory has IEPS and ordinary calls seize and free the two CICs of a route. It also returns the most held at once.
func poolHistory(t *testing.T, newHost hostMaker[ieps.IepsPool], seed uint64) (*history[ieps.IepsPool], int) {
	const clients, attempts, calls = 5, 8, ieps.IepsPoolPortCalls
	initial, err := ieps.NewIepsPool(ieps.IepsPoolOptions{Size: 2, Places: 2})
	require.NoError(t, err)
	h := newHistory(t, newHost, initial)
	var granted [clients * attempts]atomic.Bool
	h.onOutput = func(_ int, signal fsm.Signal) {
		if grant, ok := signal.(*ieps.CicGranted); ok {
			granted[grant.ID].Store(true)
		}
	}
	var mu sync.Mutex
	var held, most int
	hold := func(change int) {
		mu.Lock()
		defer mu.Unlock()
		held += change
		most = max(most, held)
	}
	together(clients, seed, func(client int, random *rand.Rand) {
		var pending []ieps.IepsCallID // calls that gave up, whose grant may still be on its way
		for attempt := range attempts {
			id := ieps.IepsCallID(client*attempts + attempt)
			h.deliver(client, 0, calls, &ieps.SeizeCic{ID: id, Ieps: client%2 == 0})
			for patience := random.IntN(20); patience > 0 && !granted[id].Load(); patience-- {
				runtime.Gosched()
			}
			if !granted[id].Load() {
				h.deliver(client, 0, calls, &ieps.WithdrawCic{ID: id})
			}
			pending = append(pending, id)
			for _, id := range pending {
				if granted[id].Swap(false) {
					hold(1)
					runtime.Gosched()
					hold(-1)
					h.deliver(client, 0, calls, &ieps.FreeCic{ID: id})
				}
			}
		}
	})
	return h, most
}

func TestDeliveriesAndExpiriesAreLinearizable(t *testing.T) {
	var overlaps, expiries int
	for seed := range uint64(rounds) {
		h := linesHistory(t, realHost, seed)
		h.requireLinearizable(t)
		overlaps, expiries = overlaps+h.overlaps(), expiries+h.count("Timeout")
	}
	require.Greater(t, overlaps, rounds)
	require.Positive(t, expiries)
}

func TestCallsSharingCICsAreLinearizable(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(rounds) {
		h, most := poolHistory(t, realHost, seed)
		h.requireLinearizable(t)
		require.LessOrEqual(t, most, 2)
		seen["overlap"] += h.overlaps()
		for _, output := range []string{"CicGranted", "CicQueued", "CicRefused", "CicWithdrawn"} {
			seen[output] += h.count(output)
		}
	}
	for what, count := range seen {
		require.Positive(t, count, what)
	}
}

type flaw int

const (
	noFlaw          flaw = iota
	losesUpdates         // steps a copy of the machine without the lock
	reordersOutputs      // lets go of the lock before the outputs are out
	firesAfterStop       // does not look again at a timer that it has found due
)

// plainHost is the simplest host that could work, with one flaw. It has no data race, so only the history can tell.
type plainHost[M fsm.Machine[M]] struct {
	fsm.Config[int, M]
	flaw     flaw
	mu       sync.Mutex
	machines map[int]M
}

func flawed[M fsm.Machine[M]](f flaw) hostMaker[M] {
	return func(config fsm.Config[int, M]) (host[M], error) {
		return &plainHost[M]{Config: config, flaw: f, machines: map[int]M{}}, nil
	}
}

func (h *plainHost[M]) Deliver(key int, port fsm.Port[M], signal fsm.Signal) error {
	return h.step(key, func(m *M, out fsm.Output[M]) error { return (*m).Definition().Receive(m, port, signal, out) })
}

func (h *plainHost[M]) letGoIf(f flaw) {
	if h.flaw == f {
		h.mu.Unlock()
		runtime.Gosched()
		h.mu.Lock()
	}
}

func (h *plainHost[M]) step(key int, run func(*M, fsm.Output[M]) error) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	m, ok := h.machines[key]
	if !ok {
		m, _ = h.New(key)
	}
	h.letGoIf(losesUpdates)
	out := m.Definition().NewOutput()
	err := run(&m, out)
	h.machines[key] = m
	for _, change := range out.Timers() {
		if change.Start {
			h.Clock.AfterFunc(m.Definition().Timers[change.Timer].Min, func() { h.expire(key, change.Timer, m) })
		}
	}
	for _, sent := range out.Sent() {
		h.letGoIf(reordersOutputs)
		h.Output(key, sent.Port, sent.Signal)
	}
	return err
}

func (h *plainHost[M]) expire(key int, timer fsm.Timer[M], asStarted M) {
	_ = h.step(key, func(m *M, out fsm.Output[M]) error { // a stopped timer is refused
		if h.flaw == firesAfterStop {
			*m = asStarted
		}
		return (*m).Definition().Expire(m, timer, out)
	})
}

func TestBrokenHostsAreJudgedIllegal(t *testing.T) {
	for seed := range uint64(5) {
		linesHistory(t, flawed[line.Line](noFlaw), seed).requireLinearizable(t)
	}
	type judge func(*testing.T, string) (porcupine.CheckResult, string)
	for name, run := range map[string]func(seed uint64) judge{
		"lost update":       func(seed uint64) judge { return linesHistory(t, flawed[line.Line](losesUpdates), seed).judge },
		"reordered outputs": func(seed uint64) judge { return linesHistory(t, flawed[line.Line](reordersOutputs), seed).judge },
		"stopped timer":     func(seed uint64) judge { return linesHistory(t, flawed[line.Line](firesAfterStop), seed).judge },
		"CIC granted twice": func(seed uint64) judge {
			h, _ := poolHistory(t, flawed[ieps.IepsPool](losesUpdates), seed)
			return h.judge
		},
	} {
		verdict, picture := porcupine.Ok, ""
		for seed := uint64(0); verdict == porcupine.Ok && seed < 10*rounds; seed++ {
			verdict, picture = run(seed)(t, t.TempDir())
		}
		require.Equal(t, porcupine.Illegal, verdict, name)
		require.FileExists(t, picture)
	}
}
