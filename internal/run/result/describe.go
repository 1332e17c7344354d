package result

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Describe turns a run that starts with empty queues into a trace.
func Describe(s *sim.Sim, run *sim.Run) *Trace {
	d := describer{sim: s, queued: make([][]Signal, len(s.Wiring.Queues))}
	t := &Trace{Run: run, Start: []Instance{}, Steps: []TraceStep{}, End: []Instance{}}
	for i, st := range run.Steps {
		t.Steps = append(t.Steps, d.step(run.Before(i), st))
	}
	for _, inst := range s.System.Instances {
		if m := inst.Machine; !inst.Implicit {
			t.Start = append(t.Start, describeInstance(inst, run.Start, m.Parameters))
			t.End = append(t.End, describeInstance(inst, run.End(), slices.Concat(m.Parameters, m.Variables)))
		}
	}
	if run.Until > run.Time(len(run.Steps)) {
		t.Until = MomentOf(run.Until)
	}
	t.Queued = slices.Concat(d.queued...)
	return t
}

func describeInstance(inst *model.Instance, state *sim.State, variables []*model.Variable) Instance {
	m, local := inst.Machine, state.Locals[inst.Index]
	current := m.States[local[0]]
	described := Instance{Name: inst.Name, Machine: m.Name, Observer: m.Role == model.Observer, State: current.Name, Rest: current.Rest}
	for _, v := range variables {
		if v.Mirrors == nil {
			described.Values = append(described.Values, Binding{v.Name, v.Type.Format(v.Of(local))})
		}
	}
	for _, t := range m.Timers {
		if local[t.Offset] != 0 {
			described.Timers = append(described.Timers, t.Name)
		}
	}
	return described
}

// describer follows signals through the queues, to pair each arrival with its sending.
type describer struct {
	sim    *sim.Sim
	queued [][]Signal
	sent   int
}

func (d *describer) step(before *sim.State, st sim.Step) TraceStep {
	m, local := st.Instance.Machine, before.Locals[st.Instance.Index]
	out := TraceStep{Kind: st.Kind, Instance: st.Instance.Name}
	if before.Clock != nil {
		out.Time = MomentOf(st.At)
	}
	out.Fault, out.Detail = describeFaults(st)
	switch st.Kind {
	case sim.Receive, sim.Lose, sim.Duplicate:
		signal := d.queued[st.Queue][st.Position]
		out.Signal = &signal
	case sim.Expire:
		out.Timer = st.Input.Timer.Name
	}
	out.Sends = d.sends(st)
	sent := func(i int) Signal { return out.Sends[i] }
	copied := func(signal Signal) Signal {
		d.sent++
		signal.ID = d.sent
		out.Copy = signal.ID
		return signal
	}
	d.queued = sim.Carry(d.sim.Wiring, d.queued, &st, sent, copied)
	if st.Kind.IsLinkFault() {
		return out
	}

	out.From = m.States[local[0]].Name
	if st.Row != nil {
		out.Place, out.Clause = PlaceOf(st.Row.Pos), st.Row.Clause
		values := st.Choices
		for _, c := range st.Row.Choices {
			out.Choices = append(out.Choices, Binding{c.Name, c.Type.Format(values[:c.Type.Size])})
			values = values[c.Type.Size:]
		}
	}
	out.Timers = timerChanges(slices.Clone(local), st)
	if st.Next != nil {
		out.To = m.States[st.Next.Locals[st.Instance.Index][0]].Name
		out.Changes = d.changes(before, st.Next)
	}
	return out
}

// describeFaults returns the first check that a step fails, and the story of all its faults.
func describeFaults(st sim.Step) (first model.Builtin, detail string) {
	faults := st.Faults()
	if len(faults) == 0 {
		return "", ""
	}
	detail = faults[0].Detail
	switch {
	case st.Fault == "" || st.Next == nil:
	case st.Fault == model.Overflow:
		detail += "; what does not fit is lost"
	case st.Kind == sim.Receive:
		detail += "; the signal is dropped"
	case st.Kind == sim.Expire:
		detail += "; the expiry is dropped"
	default:
		detail += "; nothing changes"
	}
	for _, fault := range faults[1:] {
		detail += "; " + string(fault.Check) + ": " + fault.Detail
	}
	return faults[0].Check, detail
}

func (d *describer) sends(st sim.Step) []Signal {
	var signals []Signal
	for _, send := range st.Sends {
		d.sent++
		signal := Signal{
			ID: d.sent, Name: send.Signal.Name, Fields: send.Signal.Type.FormatFields(send.Fields),
			From: st.Instance.Name, FromPort: send.Port.Name,
		}
		if q, linked := d.sim.Wiring.From[model.End{Instance: st.Instance, Port: send.Port}]; linked {
			to := d.sim.Wiring.Queues[q].To
			signal.To, signal.ToPort = to.Instance.Name, to.Port.Name
		}
		signals = append(signals, signal)
	}
	return signals
}

// timerChanges leaves out the stopping of timers that were not running. It uses local as scratch space.
func timerChanges(local model.Value, st sim.Step) []TimerChange {
	if st.Kind == sim.Expire {
		local[st.Input.Timer.Offset] = 0
	}
	var changes []TimerChange
	for _, c := range st.Timers {
		running := &local[c.Timer.Offset]
		if c.Start || *running != 0 {
			change := TimerChange{Timer: c.Timer.Name, Started: c.Start}
			if c.Duration != 0 {
				change.Duration = model.FormatDuration(c.Duration)
			}
			changes = append(changes, change)
		}
		if *running = 0; c.Start {
			*running = 1
		}
	}
	return changes
}

func (d *describer) changes(before, after *sim.State) []Change {
	var changes []Change
	for _, inst := range d.sim.System.Instances {
		if inst.Implicit {
			continue
		}
		m, old, now := inst.Machine, before.Locals[inst.Index], after.Locals[inst.Index]
		if m.Role == model.Observer && old[0] != now[0] {
			changes = append(changes, Change{Instance: inst.Name, From: m.States[old[0]].Name, To: m.States[now[0]].Name})
		}
		for _, v := range m.Variables {
			changes = appendChanges(changes, inst.Name, v.Name, v.Type, v.Of(old), v.Of(now))
		}
	}
	return changes
}

// appendChanges gives only the elements of an array that have changed, since it may be long.
func appendChanges(changes []Change, instance, name string, t *model.Type, old, now model.Value) []Change {
	if slices.Equal(old, now) {
		return changes
	}
	if t.Kind != model.Array {
		return append(changes, Change{instance, name, t.Format(old), t.Format(now)})
	}
	for i, size := 0, t.Elem.Size; i < t.Len(); i++ {
		element := name + "[" + t.Index.Format(model.Value{t.Index.Lo + int64(i)}) + "]"
		changes = appendChanges(changes, instance, element, t.Elem, old[i*size:][:size], now[i*size:][:size])
	}
	return changes
}
