// Package scenario is the saved-run format. It holds names, never positions or line numbers,
// so a saved run outlives any edit that keeps the behaviour it shows.
package scenario

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Version is the version of the format that is written.
const Version = 1

// MaxBytes bounds the size of a saved run.
const MaxBytes = 16 << 20

// Scenario is a saved run.
type Scenario struct {
	Version int    `json:"version"`
	System  string `json:"system"`
	Title   string `json:"title,omitempty"`
	// Parameters has an entry for each "instance.parameter" that the system leaves open.
	Parameters Values `json:"parameters,omitempty"`
	// Until is set for a timed run that waits after its last step.
	Until Time   `json:"until,omitempty"`
	Steps []Step `json:"steps"`
}

// Values maps names to values as a table writes them. A record is spread over "name.field", less its defaults.
type Values map[string]string

// Step says what an instance took, and what it then did.
type Step struct {
	At       Time     `json:"at,omitempty"`
	Instance string   `json:"instance"`
	Kind     sim.Kind `json:"kind"`
	// Signal is what is received, lost or duplicated. Skip counts the equal signals that are ahead of it.
	Signal *Signal `json:"signal,omitempty"`
	Skip   int     `json:"skip,omitempty"`
	Timer  string  `json:"timer,omitempty"`
	// Sets has the variables that a spontaneous step changes. It only serves to tell similar steps apart.
	Sets Values `json:"sets,omitempty"`

	Sends   []Signal `json:"sends,omitempty"`
	State   string   `json:"state,omitempty"`
	Running []string `json:"running,omitempty"`
	// Fault is the check that the instance failed when the step was saved. It stands in place of Sends, State and
	// Running, except for an overflow that the run goes on from.
	Fault model.Builtin `json:"fault,omitempty"`
}

// Signal is a signal at a port of the step's instance.
type Signal struct {
	Port   string `json:"port"`
	Name   string `json:"name"`
	Fields Values `json:"fields,omitempty"`
}

func (v Values) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(v)) {
		parts = append(parts, name+" = "+v[name])
	}
	return strings.Join(parts, ", ")
}

func (s Signal) String() string {
	return strings.TrimSuffix(s.Port+"."+s.Name+"("+s.Fields.String()+")", "()")
}

// Cause says in words what sets the step off.
func (s Step) Cause() string {
	switch s.Kind {
	case sim.Receive:
		return "receives " + s.Signal.String()
	case sim.Lose:
		return "loses " + s.Signal.String()
	case sim.Duplicate:
		return "gets a duplicate of " + s.Signal.String()
	case sim.Expire:
		return "times out on " + s.Timer
	}
	return "acts"
}

// Effect says in words what the step does.
func (s Step) Effect() string {
	if s.Fault != "" {
		return "fails the " + string(s.Fault) + " check"
	}
	var parts []string
	if len(s.Sets) > 0 {
		parts = append(parts, "sets "+s.Sets.String())
	}
	for _, send := range s.Sends {
		parts = append(parts, "sends "+send.String())
	}
	if s.State != "" {
		parts = append(parts, "ends in "+s.State)
	}
	effect := strings.Join(parts, ", ")
	if len(s.Running) > 0 {
		effect += " with " + strings.Join(s.Running, ", ") + " running"
	}
	return effect
}

func (s Step) String() string {
	text := strings.TrimSuffix(s.Instance+" "+s.Cause()+", "+s.Effect(), ", ")
	if s.At != "" {
		return "at " + string(s.At) + " " + text
	}
	return text
}

// Marshal gives the file's contents, with a line for each step so that two versions compare well.
func (s *Scenario) Marshal() []byte {
	head := *s
	head.Steps = []Step{}
	text, _ := json.MarshalIndent(head, "", "  ") // strings and numbers always encode
	text = bytes.TrimSuffix(text, []byte("]\n}"))
	for i, st := range s.Steps {
		if i > 0 {
			text = append(text, ',')
		}
		line, _ := json.Marshal(st)
		text = append(append(text, "\n    "...), line...)
	}
	return append(text, "\n  ]\n}\n"...)
}

// ReadFile reads a saved run.
func ReadFile(path string) (*Scenario, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read from
	return Read(path, file)
}

// Read reads a saved run. Errors begin with name.
func Read(name string, r io.Reader) (*Scenario, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("%s: a saved run may have %d MiB at most", name, MaxBytes>>20)
	}
	text, err := table.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	data = []byte(text)

	// The version comes first, since another version may have other keys.
	var head struct{ Version int }
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, notARun(name, data, err)
	}
	switch {
	case head.Version == 0:
		return nil, fmt.Errorf("%s: not a saved run: it has no version", name)
	case head.Version != Version:
		return nil, fmt.Errorf("%s: the saved run has version %d, and this sigtab reads version %d", name, head.Version, Version)
	}
	var s Scenario
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&s); err != nil {
		return nil, notARun(name, data, err)
	}
	if s.System == "" || s.Steps == nil {
		return nil, fmt.Errorf("%s: a saved run needs a system and a list of steps", name)
	}
	if problem := s.Until.problem(); problem != "" {
		return nil, fmt.Errorf("%s: the end of the run %s", name, problem)
	}
	for i, st := range s.Steps {
		if problem := st.problem(); problem != "" {
			return nil, fmt.Errorf("%s: step %d %s", name, i+1, problem)
		}
	}
	return &s, nil
}

func notARun(name string, data []byte, err error) error {
	at := func(offset int64) string {
		return fmt.Sprintf("%s:%d", name, 1+bytes.Count(data[:offset], []byte("\n")))
	}
	cause := strings.TrimPrefix(err.Error(), "json: ")
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		name = at(syntax.Offset)
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		name, cause = at(mistyped.Offset), cmp.Or(mistyped.Field, "it")+" cannot be this "+mistyped.Value
	}
	return fmt.Errorf("%s: not a saved run: %s", name, cause)
}

func (s Step) problem() string {
	switch {
	case !slices.Contains([]sim.Kind{sim.Receive, sim.Expire, sim.Spontaneous, sim.Lose, sim.Duplicate}, s.Kind):
		return fmt.Sprintf("has the kind %q; the kinds are receive, expire, spontaneous, lose and duplicate", s.Kind)
	case s.Instance == "":
		return "names no instance"
	case (s.Kind == sim.Receive || s.Kind.IsLinkFault()) && s.Signal == nil:
		return "names no signal"
	case s.Kind == sim.Expire && s.Timer == "":
		return "names no timer"
	case !s.Kind.IsLinkFault() && s.State == "" && s.Fault == "":
		return "names no state"
	}
	return s.At.problem()
}
