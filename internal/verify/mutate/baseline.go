package mutate

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// maxRecordBytes bounds what is recorded of one system. Past it, the system is searched for every mutant.
const maxRecordBytes = 128 << 20

// baseline is the search of a system without any edit, and every step that it asked of a product machine.
// A mutant that answers all those steps alike gives the very same search, so it need not be run.
type baseline struct {
	system *model.System
	result *result.System

	mu    sync.Mutex
	steps map[situation]map[string]struct{} // local states, each followed by the trigger's values
	bytes int
}

// situation decides which rows a step can involve.
type situation struct {
	machine *model.Machine
	state   int
	input   *model.Input
	row     *model.Row
}

func (b *baseline) supply(m *model.Machine) step.Stepper {
	if m.Role != model.Product {
		return interp.New(m)
	}
	return &recorder{Stepper: interp.New(m), baseline: b, machine: m}
}

type recorder struct {
	step.Stepper
	baseline *baseline
	machine  *model.Machine
	key      []byte
}

func (r *recorder) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	r.Stepper.Step(local, trigger, out)
	r.key = sim.AppendValue(sim.AppendValue(r.key[:0], local), trigger.Args)
	at, b := situation{r.machine, int(local[0]), trigger.Input, trigger.Row}, r.baseline

	b.mu.Lock()
	defer b.mu.Unlock()
	if _, known := b.steps[at][string(r.key)]; known || b.bytes > maxRecordBytes {
		return
	}
	if b.steps[at] == nil {
		b.steps[at] = map[string]struct{}{}
	}
	const overhead = 32
	b.steps[at][string(r.key)], b.bytes = struct{}{}, b.bytes+len(r.key)+overhead
}

// mayTell reports whether the edit could change the search of this system.
func (b *baseline) mayTell(ed *edited) bool {
	m := ed.original
	if ed.retimings != nil && !b.system.Timed {
		return false
	}
	if b.bytes > maxRecordBytes {
		return slices.ContainsFunc(b.system.Instances, func(inst *model.Instance) bool { return inst.Machine == m })
	}
	dispatch, original, mutant := model.NewDispatch(m), interp.New(m), ed.supply(m)
	var values model.Value
	var before, after step.Outcome
	for at, steps := range b.steps {
		if at.machine != m || at.row != nil && !ed.reaches(at.row) ||
			at.row == nil && !slices.ContainsFunc(dispatch.Candidates(at.state, at.input), ed.reaches) {
			continue
		}
		for key := range steps {
			values = appendDecoded(values[:0], []byte(key))
			trigger := step.Trigger{Input: at.input, Row: at.row, Args: values[m.Size:]}
			original.Step(values[:m.Size], trigger, &before)
			mutant.Step(values[:m.Size], trigger, &after)
			// A restart leaves the local state as it is, but puts the expiry off.
			timers := func(out *step.Outcome) []step.TimerChange {
				return step.TimerEvents(m, values[:m.Size], at.input, out)
			}
			if !alike(&before, &after) || before.Result == step.Done && !slices.Equal(timers(&before), timers(&after)) {
				return true
			}
		}
	}
	return false
}

func appendDecoded(v model.Value, key []byte) model.Value {
	for len(key) > 0 {
		n, size := binary.Varint(key)
		v, key = append(v, n), key[size:]
	}
	return v
}

func alike(a, b *step.Outcome) bool {
	urgent := func(o *step.Outcome) bool { return o.Row != nil && o.Row.Priority }
	return a.Result == b.Result && urgent(a) == urgent(b) && slices.Equal(a.Next, b.Next) &&
		slices.EqualFunc(a.Sends, b.Sends, func(x, y step.Send) bool {
			return x.Port == y.Port && x.Signal == y.Signal && slices.Equal(x.Fields, y.Fields)
		})
}
