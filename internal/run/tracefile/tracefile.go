// Package tracefile reads and writes traces of signals in JSON Lines, the format that fsm.Host writes.
package tracefile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	version      = 1
	maxLineBytes = 1 << 20
)

// Event says what a line records.
type Event string

// The events.
const (
	Start   Event = "start"
	Restore Event = "restore"
	Receive Event = "receive"
	Save    Event = "save"
	Expire  Event = "expire"
	Act     Event = "act"
	Send    Event = "send"
	End     Event = "end"
)

var events = []Event{Start, Restore, Receive, Save, Expire, Act, Send, End}

// Line is one line of a trace.
type Line struct {
	Number  int             `json:"-"`
	Version int             `json:"version"`
	Time    time.Time       `json:"time,omitzero"`
	Machine string          `json:"machine"`
	Key     json.RawMessage `json:"key,omitempty"`
	Event   Event           `json:"event"`
	Options json.RawMessage `json:"options,omitempty"`
	Port    string          `json:"port,omitempty"`
	Signal  string          `json:"signal,omitempty"`
	Fields  json.RawMessage `json:"fields,omitempty"`
	Timer   string          `json:"timer,omitempty"`
	Row     string          `json:"row,omitempty"`
	State   string          `json:"state,omitempty"`
	Error   string          `json:"error,omitempty"`
	// Unknown names the keys of the line that the format does not have, in order.
	Unknown []string `json:"-"`
}

var keys = []string{"version", "time", "machine", "key", "event", "options", "port", "signal", "fields", "timer", "row", "state", "error"}

var (
	// ErrFormat says that the input does not even start like a trace.
	ErrFormat = errors.New("not a trace")
	// ErrCutShort says that the file ends within a line.
	ErrCutShort = errors.New("the last line is incomplete")
)

// Reader streams the lines of a trace.
type Reader struct {
	name    string
	in      *bufio.Reader
	number  int
	started bool
}

// NewReader reads UTF-8, or what a byte-order mark announces. Errors begin with name and the line.
func NewReader(name string, r io.Reader) *Reader {
	return &Reader{name: name, in: bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxLineBytes)}
}

// Lines is the number of lines read.
func (r *Reader) Lines() int { return r.number }

// Locate puts the file and the last line that was read in front of an error.
func (r *Reader) Locate(err error) error { return fmt.Errorf("%s:%d: %w", r.name, r.number, err) }

// Next returns the next line that is not blank, or io.EOF.
func (r *Reader) Next() (*Line, error) {
	for {
		text, err := r.in.ReadSlice('\n')
		text, r.number = bytes.TrimSpace(text), r.number+1
		ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		switch {
		case len(text) == 0 && err == nil:
			continue
		case !r.started && !bytes.HasPrefix(text, []byte("{")):
			return nil, ErrFormat
		case len(text) == 0 && errors.Is(err, io.EOF):
			return nil, io.EOF
		case r.started && ended && !json.Valid(text):
			return nil, ErrCutShort
		case errors.Is(err, bufio.ErrBufferFull):
			return nil, r.Locate(fmt.Errorf("a line may have %d MiB at most", maxLineBytes>>20))
		case err != nil && !ended:
			return nil, r.Locate(err)
		}
		line, err := parse(text)
		if err != nil {
			return nil, r.Locate(err)
		}
		line.Number, r.started = r.number, true
		return line, nil
	}
}

// timestamp reads the forms of ISO 8601 that logs commonly have. Without a zone, it is in UTC.
type timestamp time.Time

var errTime = errors.New("time must be written like 2025-01-31T12:00:00.5Z")

func (t *timestamp) UnmarshalText(text []byte) error {
	for _, zone := range []string{"Z07:00", "Z0700", ""} {
		if parsed, err := time.Parse("2006-01-02T15:04:05"+zone, strings.Replace(string(text), " ", "T", 1)); err == nil {
			*t = timestamp(parsed)
			return nil
		}
	}
	return errTime
}

// parse passes over unknown keys, which loggers add. Looking for them is slow, so it is done only for a line that needs it.
func parse(text []byte) (*Line, error) {
	if line, err := decode(text, true); err == nil {
		return line, nil
	}
	line, err := decode(text, false)
	if err != nil {
		return nil, err
	}
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil {
		return nil, err
	}
	line.Unknown = slices.DeleteFunc(slices.Sorted(maps.Keys(object)), func(key string) bool {
		return slices.Contains(keys, strings.ToLower(key))
	})
	return line, nil
}

func decode(text []byte, strict bool) (*Line, error) {
	line := &Line{Version: version}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if strict {
		decoder.DisallowUnknownFields()
	}
	err := decoder.Decode(&struct {
		*Line
		Time *timestamp `json:"time"`
	}{line, (*timestamp)(&line.Time)})
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case line.Version != version:
		return nil, fmt.Errorf("the trace has version %d, and this sigtab reads version %d", line.Version, version)
	case isMistyped && mistyped.Field != "":
		return nil, fmt.Errorf("%s cannot be a JSON %s", strings.TrimPrefix(mistyped.Field, "Line."), mistyped.Value)
	case errors.Is(err, errTime):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("each line of a trace must be one JSON object: %s", strings.TrimPrefix(err.Error(), "json: "))
	case decoder.InputOffset() < int64(len(text)):
		return nil, errors.New("each line of a trace must be one JSON object, and nothing else")
	case line.Machine == "":
		return nil, errors.New("machine is missing")
	case !slices.Contains(events, line.Event):
		return nil, fmt.Errorf("event is %q, and must be one of %s", line.Event, events)
	}
	return line, nil
}
