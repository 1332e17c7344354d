package fsm

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"time"
)

const traceVersion = 1

// traceLine is a line of a trace. docs/embedding.md describes the format.
type traceLine struct {
	Version int             `json:"version"`
	Time    time.Time       `json:"time"`
	Machine string          `json:"machine"`
	Key     json.RawMessage `json:"key"`
	Event   string          `json:"event"`
	Options json.RawMessage `json:"options,omitempty"`
	Port    string          `json:"port,omitempty"`
	Signal  string          `json:"signal,omitempty"`
	Fields  json.RawMessage `json:"fields,omitempty"`
	Timer   string          `json:"timer,omitempty"`
	Row     string          `json:"row,omitempty"`
	State   string          `json:"state,omitempty"`
	Error   string          `json:"error,omitempty"`
}

var eventNames = [...]string{
	received: "receive", saved: "save", expired: "expire", started: "start", restored: "restore", ended: "end",
}

func (h *Host[K, M]) trace(key K, e *event[M]) {
	if h.tracer.ended.Load() {
		return
	}
	var lines bytes.Buffer
	var err error
	panicked := h.guard(func() { err = h.writeEvent(json.NewEncoder(&lines), key, e) })
	if failure := cmp.Or(panicked, err); failure != nil {
		h.tracer.end(key, failure)
		return
	}
	h.tracer.write(key, lines.Bytes())
}

func (h *Host[K, M]) writeEvent(encoder *json.Encoder, key K, e *event[M]) error {
	encodedKey, err := json.Marshal(key)
	if err != nil {
		return err
	}
	common := traceLine{Version: traceVersion, Time: e.time, Machine: h.definition.Name, Key: encodedKey}
	line := common
	line.Event, line.Row, line.State = eventNames[e.kind], e.row.Source, e.after
	switch e.kind {
	case started, restored:
		line.Options, line.State = encodeAll(h.definition.Parts(e.machine).Options), h.stateName(e.machine)
	case received, saved:
		e.message.describeIn(&line)
		if h.definition.Ports[e.message.Port].Spontaneous {
			line.Event, line.Port = "act", ""
		}
	case expired:
		line.Timer = e.timer.String()
	}
	if e.err != nil {
		line.State, line.Error = "", faultName(e.err)
	}
	if err := encoder.Encode(line); err != nil {
		return err
	}
	for _, message := range e.sent {
		line = common
		line.Event = "send"
		message.describeIn(&line)
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}

func (m Message[M]) describeIn(line *traceLine) {
	line.Port, line.Signal, line.Fields = m.Port.String(), m.Signal.SignalName(), encodeFields(m.Signal)
}

// faultName is the built-in check that a step's error would fail.
func faultName(err error) string {
	switch {
	case errors.Is(err, ErrUnexpected):
		return "unexpected"
	case errors.Is(err, ErrAmbiguous):
		return "ambiguous"
	}
	return "range"
}
