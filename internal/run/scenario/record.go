package scenario

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Record saves a run of a system.
func Record(system *model.System, run *sim.Run) *Scenario {
	s := &Scenario{Version: Version, System: system.Name, Parameters: Values{}, Steps: []Step{}}
	for _, inst := range system.Instances {
		for i, p := range inst.Machine.Parameters {
			if choice := inst.Arguments[i].Choice; choice != nil && choice.Count() > 1 {
				s.Parameters[inst.Name+"."+p.Name] = p.Type.Format(p.Of(run.Start.Locals[inst.Index]))
			}
		}
	}
	for i, st := range run.Steps {
		s.Steps = append(s.Steps, RecordStep(system, run.Before(i), st))
	}
	if run.Until > run.Time(len(run.Steps)) {
		s.Until = timeOf(run.Until)
	}
	return s
}

// RecordStep saves a step that is taken in the state before.
func RecordStep(system *model.System, before *sim.State, st sim.Step) Step {
	saved := Step{Instance: st.Instance.Name, Kind: st.Kind, Fault: st.Fault}
	if before.Clock != nil {
		saved.At = timeOf(st.At)
	}
	switch st.Kind {
	case sim.Receive, sim.Lose, sim.Duplicate:
		signal := recordSignal(system.Queues()[st.Queue].To.Port, st.Message.Signal, st.Message.Fields)
		saved.Signal = &signal
	case sim.Expire:
		saved.Timer = st.Input.Timer.Name
	}
	if st.Kind.IsLinkFault() || st.Kind == sim.Receive && system.Queues()[st.Queue].Link.Reorders {
		for _, m := range before.Queues[st.Queue][:st.Position] {
			if m.Signal == st.Message.Signal && slices.Equal(m.Fields, st.Message.Fields) {
				saved.Skip++
			}
		}
	}
	if st.Kind.IsLinkFault() || st.Next == nil || st.Refused() {
		return saved
	}

	m, old, now := st.Instance.Machine, before.Locals[st.Instance.Index], st.Next.Locals[st.Instance.Index]
	saved.State = m.States[now[0]].Name
	for _, send := range st.Sends {
		saved.Sends = append(saved.Sends, recordSignal(send.Port, send.Signal, send.Fields))
	}
	for _, t := range m.Timers {
		if now[t.Offset] != 0 {
			saved.Running = append(saved.Running, t.Name)
		}
	}
	slices.Sort(saved.Running)
	if st.Kind == sim.Spontaneous {
		saved.Sets = Values{}
		for _, v := range m.Variables {
			saved.Sets.add(v.Name, v.Type, v.Of(now), v.Of(old))
		}
	}
	return saved
}

func recordSignal(port *model.Port, signal *model.Signal, fields model.Value) Signal {
	saved := Signal{port.Name, signal.Name, Values{}}
	for _, f := range signal.Type.Fields {
		saved.Fields.add(f.Name, f.Type, f.Of(fields), f.Default)
	}
	return saved
}

// add records a value unless it is the usual one. Records are spread out, so the order of their fields plays no part.
func (v Values) add(name string, t *model.Type, value, usual model.Value) {
	if usual != nil && slices.Equal(value, usual) {
		return
	}
	if t.Kind == model.Optional && value[0] != 0 {
		t, value = t.Elem, value[1:]
	}
	entries := len(v)
	for _, f := range t.Fields {
		v.add(name+"."+f.Name, f.Type, f.Of(value), f.Default)
	}
	if len(v) == entries {
		v[name] = t.Format(value)
	}
}
