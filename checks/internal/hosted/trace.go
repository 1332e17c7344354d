package hosted

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/run/tracefile"
)

// event is a line of a trace in the tables' terms, with the signals that its step sent.
type event struct {
	tracefile.Line
	instance *model.Instance
	queue    int         // Receive and Save
	message  sim.Message // Receive and Save
	choices  model.Value // Act
	sends    []step.Send
}

func (e *event) String() string {
	return fmt.Sprintf("%s: %s %s%s%s (%s)", e.instance.Name, e.Event, e.Timer, e.Signal, e.Fields, e.Row)
}

// tokens reads the strings that package bridge writes for opaque values.
var tokens = tracefile.Decoder{Opaque: func(text string) int64 {
	token, _ := model.ParseToken(text)
	return token
}}

// readEvents reads part of the network's trace.
func readEvents(n *network, text []byte) ([]*event, error) {
	var events []*event
	for line := range bytes.Lines(text) {
		e := &event{}
		var key string
		if err := json.Unmarshal(line, &e.Line); err != nil {
			return nil, err
		}
		if err := json.Unmarshal(e.Key, &key); err != nil {
			return nil, err
		}
		e.instance = n.instance(key)
		var err error
		switch e.Event {
		case tracefile.Send:
			var sent step.Send
			sent, err = e.signal()
			cause := events[len(events)-1]
			cause.sends = append(cause.sends, sent)
		case tracefile.Receive, tracefile.Save:
			var received step.Send
			received, err = e.signal()
			e.queue = n.wiring.To[model.End{Instance: e.instance, Port: received.Port}]
			e.message = sim.Message{Signal: received.Signal, Fields: received.Fields}
		case tracefile.Act:
			e.choices, err = e.readChoices()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e, err)
		}
		if e.Event != tracefile.Send {
			events = append(events, e)
		}
	}
	return events, nil
}

func (e *event) signal() (step.Send, error) {
	for _, port := range e.instance.Machine.Ports {
		for _, signal := range slices.Concat(port.Sends, port.Receives) {
			if port.Name == e.Port && signal.Name == e.Signal {
				fields, err := tokens.Append(nil, signal.Type, e.Fields)
				return step.Send{Port: port, Signal: signal, Fields: fields}, err
			}
		}
	}
	return step.Send{}, fmt.Errorf("the tables have no %s.%s", e.Port, e.Signal)
}

// readChoices returns nothing if the host chose no row.
func (e *event) readChoices() (model.Value, error) {
	for _, row := range e.instance.Machine.Rows {
		if source(row) != e.Row {
			continue
		}
		var fields []*model.Field
		for i, name := range row.ChoiceNames() {
			fields = append(fields, &model.Field{Name: name, Type: row.Choices[i].Type})
		}
		return tokens.Append(nil, model.NewRecord("", fields), e.Fields)
	}
	return nil, nil
}

// sameInput reports whether the checker's step is for the event's input.
func (e *event) sameInput(st sim.Step) bool {
	switch {
	case st.Instance != e.instance:
		return false
	case st.Kind == sim.Receive:
		return e.Event == tracefile.Receive && st.Queue == e.queue && sameMessage(st.Message, e.message)
	case st.Kind == sim.Expire:
		return e.Event == tracefile.Expire && st.Input.Timer.Name == e.Timer
	case st.Kind == sim.Spontaneous && e.Row == "": // its guard could not be evaluated
		return e.Event == tracefile.Act && string(st.Fault) == e.Error
	case st.Kind == sim.Spontaneous:
		return e.Event == tracefile.Act && st.Row != nil && source(st.Row) == e.Row && slices.Equal(st.Choices, e.choices)
	}
	return false
}

// sameOutcome reports whether the checker's step does what the host's did. A host knows nothing of capacities.
func (e *event) sameOutcome(st sim.Step) bool {
	if e.Error != "" {
		return string(st.Fault) == e.Error
	}
	return (st.Fault == "" || st.Fault == model.Overflow) && source(st.Row) == e.Row && slices.EqualFunc(st.Sends, e.sends, sameSend)
}

func sameMessage(a, b sim.Message) bool {
	return a.Signal == b.Signal && slices.Equal(a.Fields, b.Fields)
}

func sameSend(a, b step.Send) bool {
	return a.Port == b.Port && a.Signal == b.Signal && slices.Equal(a.Fields, b.Fields)
}

// source is how a trace names a row.
func source(row *model.Row) string { return filepath.Base(row.Pos.Row()) }
