package tracefile

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Write traces the instances of some machines in a run, each under its name as the key. A run has no times.
func Write(w io.Writer, s *sim.Sim, run *sim.Run, machines []*model.Machine) error {
	r := &recorder{machines: machines, shown: make([][]*model.Row, len(s.Wiring.Queues))}
	for _, inst := range s.System.Instances {
		options := []byte{'{'}
		for _, p := range inst.Machine.Parameters {
			options = appendMember(options, p.Name, p.Type, p.Of(run.Start.Locals[inst.Index]))
		}
		r.add(inst, Line{Event: Start, Options: append(options, '}'), State: inst.Machine.States[0].Name})
	}
	for _, st := range run.Steps {
		if st.Fault != "" {
			break
		}
		r.shown = sim.Carry(s.Wiring, r.shown, &st, func(int) *model.Row { return nil }, func(*model.Row) *model.Row { return nil })
		if !st.Kind.IsLinkFault() {
			r.add(st.Instance, cause(st))
		}
		for _, send := range st.Sends {
			r.add(st.Instance, signalLine(Send, send.Port, sim.Message{Signal: send.Signal, Fields: send.Fields}))
		}
		for _, save := range s.Saves(st.Next) {
			r.save(save, st.Next)
		}
	}
	encoder := json.NewEncoder(w)
	for _, line := range r.lines {
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}

type recorder struct {
	machines []*model.Machine
	lines    []Line
	shown    [][]*model.Row // by queue and position: the row that was last shown to save the signal
}

func (r *recorder) add(inst *model.Instance, line Line) {
	if slices.Contains(r.machines, inst.Machine) {
		line.Version, line.Machine, line.Key = version, inst.Machine.Name, strconv.AppendQuote(nil, inst.Name)
		r.lines = append(r.lines, line)
	}
}

func (r *recorder) save(save sim.Save, state *sim.State) {
	shown := r.shown[save.Queue.Index]
	if shown[save.Position] != save.Row {
		shown[save.Position] = save.Row
		line := signalLine(Save, save.Queue.To.Port, state.Queues[save.Queue.Index][save.Position])
		line.Row = save.Row.Pos.Row()
		r.add(save.Queue.To.Instance, line)
	}
}

func signalLine(event Event, port *model.Port, m sim.Message) Line {
	return Line{Event: event, Port: port.Name, Signal: m.Signal.Name, Fields: appendJSON(nil, m.Signal.Type, m.Fields)}
}

func cause(st sim.Step) (line Line) {
	switch st.Kind {
	case sim.Expire:
		line = Line{Event: Expire, Timer: st.Input.Timer.Name}
	case sim.Spontaneous:
		line = Line{Event: Act, Signal: ActType(st.Row).Name, Fields: appendJSON(nil, ActType(st.Row), st.Choices)}
	default:
		line = signalLine(Receive, st.Input.Port, st.Message)
	}
	line.Row, line.State = st.Row.Pos.Row(), st.Instance.Machine.States[st.Next.Locals[st.Instance.Index][0]].Name
	return line
}

// ActType is the record of a none row's choices. Its name is the signal that stands for the row.
func ActType(row *model.Row) *model.Type {
	var fields []*model.Field
	for i, name := range row.ChoiceNames() {
		fields = append(fields, &model.Field{Name: name, Type: row.Choices[i].Type})
	}
	return model.NewRecord(row.SignalName(), fields)
}
