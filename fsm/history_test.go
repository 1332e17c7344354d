package fsm_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
)

// host is the real Host, or a broken one.
type host[M fsm.Machine[M]] interface {
	Deliver(key int, port fsm.Port[M], signal fsm.Signal) error
}

type hostMaker[M fsm.Machine[M]] func(fsm.Config[int, M]) (host[M], error)

func realHost[M fsm.Machine[M]](config fsm.Config[int, M]) (host[M], error) {
	return fsm.NewHost(config)
}

// operation is a delivery or, without a signal, an expiry.
type operation[M fsm.Machine[M]] struct {
	key int
	fsm.Message[M]
	timer fsm.Timer[M]
}

// history records what goroutines do to a host. A step's outputs may reach the handler on any goroutine, so they are
// recorded by key, and an order of the operations is legal only if it explains their results and those outputs.
type history[M fsm.Machine[M]] struct {
	host    host[M]
	clock   *fsm.FakeClock
	initial M
	// onOutput, if set, lets a test react to an output.
	onOutput func(key int, signal fsm.Signal)

	ticks      atomic.Int64
	mu         sync.Mutex
	operations []porcupine.Operation
	outputs    map[int][]string
}

func newHistory[M fsm.Machine[M]](t *testing.T, newHost hostMaker[M], initial M) *history[M] {
	h := &history[M]{clock: fsm.NewFakeClock(epoch), initial: initial, outputs: map[int][]string{}}
	var err error
	h.host, err = newHost(fsm.Config[int, M]{
		New: func(int) (M, error) { return initial, nil }, Output: h.output, Clock: h.clock, MaxQueue: 1 << 20,
	})
	require.NoError(t, err)
	return h
}

func (h *history[M]) output(key int, port fsm.Port[M], signal fsm.Signal) {
	runtime.Gosched() // so that operations overlap even on one processor
	h.mu.Lock()
	h.outputs[key] = append(h.outputs[key], port.String()+"."+spell(signal))
	h.mu.Unlock()
	if h.onOutput != nil {
		h.onOutput(key, signal)
	}
}

func (h *history[M]) deliver(client, key int, port fsm.Port[M], signal fsm.Signal) {
	called := h.ticks.Add(1)
	runtime.Gosched()
	err := h.host.Deliver(key, port, signal)
	h.record(client, called, operation[M]{key: key, Message: fsm.Message[M]{Port: port, Signal: signal}}, err)
}

// record adds an operation that has just ended.
func (h *history[M]) record(client int, called int64, op operation[M], err error) {
	ended := h.ticks.Add(1)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.operations = append(h.operations, porcupine.Operation{ClientId: client, Input: op, Call: called, Output: err, Return: ended})
}

// sequential is the generated machine, and how many of its key's outputs it has explained.
type sequential[M fsm.Machine[M]] struct {
	machine   M
	explained int
}

// everyOutput is the last operation on a key: no output may be left unexplained.
type everyOutput struct{}

func (h *history[M]) step(state, input, result any) (bool, any) {
	s, op, definition := state.(sequential[M]), input.(operation[M]), h.initial.Definition()
	if result == (everyOutput{}) {
		return s.explained == len(h.outputs[op.key]), s
	}
	var want error
	out := definition.NewOutput()
	if op.Signal != nil {
		want = definition.Receive(&s.machine, op.Port, op.Signal, out)
	} else {
		want = definition.Expire(&s.machine, op.timer, out)
	}
	for _, sent := range out.Sent() {
		if seen := h.outputs[op.key]; s.explained == len(seen) || seen[s.explained] != sent.Port.String()+"."+spell(sent.Signal) {
			return false, s
		}
		s.explained++
	}
	got, _ := result.(error)
	return errors.Is(got, want), s
}

func (h *history[M]) model() porcupine.Model {
	return porcupine.Model{
		Init: func() any { return sequential[M]{machine: h.initial} },
		Step: h.step,
		Partition: func(all []porcupine.Operation) (parts [][]porcupine.Operation) {
			for _, op := range all {
				key := op.Input.(operation[M]).key
				parts = append(parts, make([][]porcupine.Operation, max(key+1-len(parts), 0))...)
				parts[key] = append(parts[key], op)
			}
			return parts
		},
		DescribeOperation: func(input, result any) string {
			switch op := input.(operation[M]); {
			case result == (everyOutput{}):
				return strings.Join(h.outputs[op.key], " ")
			case op.Signal == nil:
				return op.timer.String()
			default:
				return fmt.Sprint(op.Port, ".", spell(op.Signal), " -> ", result)
			}
		},
	}
}

// judge returns porcupine's verdict, and saves its picture in dir unless that is Ok.
func (h *history[M]) judge(t *testing.T, dir string) (verdict porcupine.CheckResult, picture string) {
	all, end := slices.Clone(h.operations), h.ticks.Add(1)
	for key := range h.outputs {
		all = append(all, porcupine.Operation{Input: operation[M]{key: key}, Call: end, Output: everyOutput{}, Return: end + 1})
	}
	verdict, info := porcupine.CheckOperationsVerbose(h.model(), all, time.Minute)
	if verdict != porcupine.Ok {
		picture = filepath.Join(dir, strings.ReplaceAll(t.Name(), "/", "-")+".html")
		require.NoError(t, os.MkdirAll(dir, 0o777))
		require.NoError(t, porcupine.VisualizePath(h.model(), info, picture))
	}
	return verdict, picture
}

func (h *history[M]) requireLinearizable(t *testing.T) {
	t.Helper()
	verdict, picture := h.judge(t, "../out/porcupine")
	require.Equal(t, porcupine.Ok, verdict, "see %s; Unknown means that time ran out, which is no pass", picture)
}

// overlaps counts the deliveries that began while another to the same key was under way.
func (h *history[M]) overlaps() (count int) {
	for _, a := range h.operations {
		if slices.ContainsFunc(h.operations, func(b porcupine.Operation) bool {
			x, y := a.Input.(operation[M]), b.Input.(operation[M])
			return x.Signal != nil && y.Signal != nil && x.key == y.key && b.Call < a.Call && a.Call < b.Return
		}) {
			count++
		}
	}
	return count
}

func (h *history[M]) count(output string) (n int) {
	for _, outputs := range h.outputs {
		n += strings.Count(strings.Join(outputs, " "), output)
	}
	return n
}
