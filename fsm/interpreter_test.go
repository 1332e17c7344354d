package fsm_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/models/gvns"
	"github.com/sigtab/sigtab/models/ieps"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/mcid"
	"github.com/sigtab/sigtab/models/threeparty"
)

func TestHostFollowsTheInterpreter(t *testing.T) {
	follow[line.Line](t, "internal/line/line.md")
	follow[isn.IncomingISN](t, "isn")
	follow[isn.OutgoingISN](t, "isn")
	follow[threeparty.ThreePartyNetwork](t, "threeparty")
	follow[mcid.McidControl](t, "mcid")
	follow[ieps.IepsCall](t, "ieps")
	follow[ieps.IepsPool](t, "ieps")
	follow[gvns.GvnsFE1](t, "gvns")
}

func follow[M fsm.Machine[M]](t *testing.T, path string) {
	definition := (*new(M)).Definition()
	t.Run(definition.Name, func(t *testing.T) {
		spec, diagnostics := source.Load(source.Disk, path, nil)
		require.NotNil(t, spec, "%s", diagnostics)
		m := spec.Machines[slices.IndexFunc(spec.Machines, func(m *model.Machine) bool { return m.Name == definition.Name })]
		dispatch, stepper, restored := model.NewDispatch(m), interp.New(m), 0
		rapid.Check(t, func(t *rapid.T) {
			f := &follower[M]{
				definition: definition, model: m, dispatch: dispatch, stepper: stepper, clock: fsm.NewFakeClock(epoch),
				durations: map[fsm.Timer[M]]time.Duration{},
			}
			for _, timer := range m.Timers {
				f.durations[fsm.Timer[M](timer.Index)] = time.Duration(rapid.Int64Range(int64(timer.Min), int64(timer.Max)).Draw(t, timer.Name))
			}
			for key := range f.calls {
				var options model.Value
				for _, p := range m.Parameters {
					options = drawValue(t, options, p.Type)
				}
				initial := slices.Clone(stepper.Initial(options))
				f.calls[key] = &call[M]{initial: initial, local: initial, deadlines: map[string]time.Time{}}
			}
			f.startHost(t)
			t.Repeat(map[string]func(*rapid.T){
				"deliver": f.deliver, "deliver more": f.deliver, "deliver again": f.deliver, "wait": f.wait, "": f.compare,
				"restore": func(t *rapid.T) {
					f.restore(t)
					restored += f.host.Stats().Instances
				},
			})
		})
		require.Positive(t, restored)
	})
}

// call is what the interpreter makes of one key.
type call[M fsm.Machine[M]] struct {
	initial, local model.Value
	saved          []step.Trigger
	deadlines      map[string]time.Time

	want       []step.Send
	got        []fsm.Message[M]
	unreported int // the faults that Config.Fault is still to hear of
}

type follower[M fsm.Machine[M]] struct {
	definition *fsm.Definition[M]
	model      *model.Machine
	dispatch   *model.Dispatch
	stepper    step.Stepper
	durations  map[fsm.Timer[M]]time.Duration
	calls      [2]*call[M]

	host  *fsm.Host[int, M]
	clock *fsm.FakeClock
	trace bytes.Buffer
}

func (f *follower[M]) startHost(t *rapid.T) {
	var err error
	f.host, err = fsm.NewHost(fsm.Config[int, M]{
		New: func(key int) (M, error) { return f.machine(f.calls[key].initial), nil },
		Output: func(key int, port fsm.Port[M], signal fsm.Signal) {
			f.calls[key].got = append(f.calls[key].got, fsm.Message[M]{Port: port, Signal: signal})
		},
		Fault:     func(key int, _ error) { f.calls[key].unreported-- },
		Durations: f.durations, Clock: f.clock, Trace: &f.trace, MaxQueue: 1 << 20,
	})
	require.NoError(t, err)
}

func (f *follower[M]) deliver(t *rapid.T) {
	key := rapid.IntRange(0, len(f.calls)-1).Draw(t, "key")
	c := f.calls[key]
	// Most inputs lead nowhere in most states, so those that do are favoured.
	inputs := slices.DeleteFunc(slices.Clone(f.model.Inputs), func(in *model.Input) bool { return in.Signal == nil })
	useful := slices.DeleteFunc(slices.Clone(inputs), func(in *model.Input) bool {
		return !slices.ContainsFunc(f.dispatch.Candidates(int(c.local[0]), in), func(row *model.Row) bool { return !row.Ignore && !row.AnyState })
	})
	if len(useful) > 0 && rapid.IntRange(0, 3).Draw(t, "at random") < 3 {
		inputs = useful
	}
	in := inputs[rapid.IntRange(0, len(inputs)-1).Draw(t, "input")]
	trigger := step.Trigger{Input: in, Args: drawValue(t, nil, in.Signal.Type)}
	t.Log(key, in, in.Signal.Format(trigger.Args))

	receives := f.definition.Ports[in.Port.Index].Receives
	kind := receives[slices.IndexFunc(receives, func(s fsm.Signal) bool { return s.SignalName() == in.Signal.Name })]
	err := f.host.Deliver(key, fsm.Port[M](in.Port.Index), signalLike(kind, in.Signal, trigger.Args))

	result := f.run(c, trigger, f.clock.Now())
	require.ErrorIs(t, err, map[step.Result]error{step.Unexpected: fsm.ErrUnexpected, step.Ambiguous: fsm.ErrAmbiguous, step.OutOfRange: fsm.ErrRange}[result])
	if result == step.Saved {
		c.saved = append(c.saved, trigger)
	}
	f.takeSaved(c, f.clock.Now())
}

func (f *follower[M]) run(c *call[M], trigger step.Trigger, now time.Time) step.Result {
	var out step.Outcome
	if f.stepper.Step(c.local, trigger, &out); out.Result == step.Done {
		c.local = slices.Clone(out.Next)
	}
	for _, send := range out.Sends {
		send.Fields = slices.Clone(send.Fields)
		c.want = append(c.want, send)
	}
	for _, change := range out.Timers {
		if delete(c.deadlines, change.Timer.Name); change.Start {
			c.deadlines[change.Timer.Name] = now.Add(f.durations[fsm.Timer[M](change.Timer.Index)])
		}
	}
	return out.Result
}

func (f *follower[M]) takeSaved(c *call[M], now time.Time) {
	oldest := func(fits func(step.Outcome) bool) int {
		return slices.IndexFunc(c.saved, func(trigger step.Trigger) bool {
			var out step.Outcome
			f.stepper.Step(c.local, trigger, &out)
			return out.Result != step.Saved && fits(out)
		})
	}
	i := oldest(func(out step.Outcome) bool { return out.Row != nil && out.Row.Priority })
	if i < 0 {
		i = oldest(func(step.Outcome) bool { return true })
	}
	if i >= 0 {
		if f.run(c, c.saved[i], now) != step.Done {
			c.unreported++
		}
		c.saved = slices.Delete(c.saved, i, i+1)
		f.takeSaved(c, now)
	}
}

// wait reads the order of expiries from the trace, since timers that are due together may expire in any order.
func (f *follower[M]) wait(t *rapid.T) {
	f.trace.Reset()
	f.clock.Advance(rapid.SampledFrom([]time.Duration{time.Second, 7 * time.Second, 30 * time.Second, 6 * time.Minute}).Draw(t, "for"))
	for decoder := json.NewDecoder(&f.trace); ; {
		var e struct {
			Key          int
			Event, Timer string
			Time         time.Time
		}
		if err := decoder.Decode(&e); err != nil {
			require.ErrorIs(t, err, io.EOF)
			return
		}
		if c := f.calls[e.Key]; e.Event == "expire" {
			require.Equal(t, c.deadlines[e.Timer], e.Time, "the expiry of %s", e.Timer)
			delete(c.deadlines, e.Timer)
			timer := f.model.Timers[slices.IndexFunc(f.model.Timers, func(timer *model.Timer) bool { return timer.Name == e.Timer })]
			if f.run(c, step.Trigger{Input: f.model.TimerInput(timer)}, e.Time) != step.Done {
				c.local[timer.Offset] = 0
				c.unreported++
			}
			f.takeSaved(c, e.Time)
		}
	}
}

// restore hands the calls to a new host after a pause, which does not count against their timers.
func (f *follower[M]) restore(t *rapid.T) {
	var snapshot bytes.Buffer
	require.NoError(t, f.host.Shutdown(t.Context()))
	require.NoError(t, f.host.Snapshot(&snapshot))
	pause := time.Duration(rapid.IntRange(0, 100).Draw(t, "pause")) * time.Second
	f.clock.Advance(pause)
	for _, c := range f.calls {
		for name, deadline := range c.deadlines {
			c.deadlines[name] = deadline.Add(pause)
		}
	}
	f.startHost(t)
	require.NoError(t, f.host.Restore(&snapshot))
}

func (f *follower[M]) compare(t *rapid.T) {
	var timers, saved int
	for key, c := range f.calls {
		require.Len(t, c.got, len(c.want))
		for i, want := range c.want {
			require.EqualValues(t, want.Port.Index, c.got[i].Port)
			require.Equal(t, want.Signal.Name, c.got[i].Signal.SignalName())
			require.Equal(t, signalLike(c.got[i].Signal, want.Signal, want.Fields), c.got[i].Signal)
		}
		c.want, c.got = nil, nil
		m, held := f.host.Machine(key)
		if require.Equal(t, len(c.saved) > 0 || !slices.Equal(c.local, c.initial), held); held {
			require.Equal(t, f.machine(c.local), m)
		}
		require.Zero(t, c.unreported)
		require.False(t, slices.ContainsFunc(slices.Collect(maps.Values(c.deadlines)), func(d time.Time) bool { return !d.After(f.clock.Now()) }), "a timer is overdue")
		timers, saved = timers+len(c.deadlines), saved+len(c.saved)
	}
	require.Equal(t, [2]int{timers, saved}, [2]int{f.host.Stats().Timers, f.host.Stats().Saved})
}

func (f *follower[M]) machine(local model.Value) (m M) {
	parts := f.definition.Parts(&m)
	*parts.State = uint16(local[0] + 1)
	for record, variables := range map[fsm.Record][]*model.Variable{parts.Options: f.model.Parameters, parts.Variables: f.model.Variables} {
		if len(variables) > 0 {
			layout, err := bridge.OfVariables(reflect.TypeOf(record), variables)
			fill(reflect.ValueOf(record), layout, err, local[variables[0].Offset:])
		}
	}
	for i, timer := range f.model.Timers {
		parts.Running[i] = local[timer.Offset] != 0
	}
	return m
}

func signalLike(kind fsm.Signal, signal *model.Signal, fields model.Value) fsm.Signal {
	pointer := reflect.New(reflect.TypeOf(kind).Elem())
	layout, err := bridge.OfRecord(pointer.Type(), signal.Type)
	fill(pointer, layout, err, fields)
	return pointer.Interface().(fsm.Signal)
}

// fill gives opaque fields octets that are awkward for snapshots and traces.
func fill(pointer reflect.Value, layout bridge.Layout, layoutErr error, v model.Value) {
	if layoutErr != nil {
		panic(layoutErr)
	}
	layout.Store(pointer.UnsafePointer(), v, func(_ *bridge.Opaque, token int64) string { return fmt.Sprint("\x00%\"\xff", token) })
}

func drawValue(t *rapid.T, v model.Value, of *model.Type) model.Value {
	switch of.Kind {
	case model.Record:
		for _, f := range of.Fields {
			v = drawValue(t, v, f.Type)
		}
	case model.Array:
		for range of.Len() {
			v = drawValue(t, v, of.Elem)
		}
	case model.Optional:
		if !rapid.Bool().Draw(t, "present") {
			return append(v, make(model.Value, of.Size)...)
		}
		v = drawValue(t, append(v, 1), of.Elem)
	default:
		v = append(v, rapid.Int64Range(of.Lo, of.Hi).Draw(t, "value"))
	}
	return v
}
