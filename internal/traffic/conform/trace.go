package conform

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/run/tracefile"
)

var (
	cutShort              = &Skipped{Reason: "the last line, which is incomplete", Blind: true}
	unseenStart           = &Skipped{Reason: "lines of instances that were restored, or that started before the trace", Blind: true}
	tooManyConfigurations = &Skipped{Reason: "lines of instances whose hidden options and steps allow too much to be followed", Blind: true}
	unsentAtEnd           = &Skipped{Reason: "instances that still had a signal to send when the trace ended", Blind: true}
)

// trace checks the lines of one trace.
type trace struct {
	*findings
	seed      maphash.Seed
	machines  map[string]*tracedMachine
	instances map[[2]string]*instance // by machine and key
	// texts gives back the strings of recent opaque values, if they are to be shown.
	texts map[int64]string
	// unknownKeys are those that the format does not have, and firstUnknown is where the first stood.
	unknownKeys  []string
	firstUnknown Where
}

type tracedMachine struct {
	*model.Machine
	step.Stepper
	dispatch *model.Dispatch
	signals  []*model.Signal
}

// entry is a line with its names looked up.
type entry struct {
	*tracefile.Line
	port   *model.Port
	signal *model.Signal
	fields model.Value
	timer  *model.Timer
	row    *model.Row
	// arrival says that a signal received may have been saved rather than taken.
	arrival bool
}

func checkTrace(ctx context.Context, lines *tracefile.Reader, f *findings) error {
	t := &trace{
		findings: f, seed: maphash.MakeSeed(),
		machines: map[string]*tracedMachine{}, instances: map[[2]string]*instance{}, texts: map[int64]string{},
	}
	defer t.warnOfKeys()
	for ctx.Err() == nil {
		line, err := lines.Next()
		switch {
		case errors.Is(err, io.EOF):
			t.finish()
			return nil
		case errors.Is(err, tracefile.ErrCutShort):
			t.skip(cutShort, lines.Lines())
			return nil
		case err != nil:
			return err
		}
		if err := t.take(line); err != nil {
			return lines.Locate(err)
		}
	}
	t.skip(interrupted, lines.Lines()+1)
	return nil
}

func (t *trace) finish() {
	for _, inst := range t.instances {
		if inst.abandoned == nil && !slices.ContainsFunc(inst.configurations, configuration.allSent) {
			t.skip(unsentAtEnd, inst.history[len(inst.history)-1].Number)
		}
	}
}

func (t *trace) take(line *tracefile.Line) error {
	m, err := t.machine(line.Machine)
	if err != nil {
		return err
	}
	e, err := t.resolve(m, line)
	if err != nil {
		return err
	}
	var key bytes.Buffer
	_ = json.Compact(&key, line.Key) // it fails only for a key that was left out
	id := [2]string{m.Name, unquoteNumber(key.String())}
	t.noteKeys(line)
	inst := t.instances[id]
	if inst != nil && (line.Event == tracefile.Start || line.Event == tracefile.Restore) {
		// A key that starts again ends its last instance.
		t.judge(inst, &entry{Line: &tracefile.Line{Number: line.Number, Time: line.Time, Event: tracefile.End}})
		inst = nil
	}
	if inst == nil {
		if inst, err = t.newInstance(m, key.String(), line); err != nil {
			return err
		}
		t.instances[id] = inst
	}
	if line.Event == tracefile.Receive || line.Event == tracefile.Send {
		t.Messages++
		t.Counts[e.signal.Name]++
	}
	t.judge(inst, e)
	if line.Event == tracefile.End {
		delete(t.instances, id)
	}
	return nil
}

// unquoteNumber makes "5" the same key as 5, since loggers write numbers either way.
func unquoteNumber(key string) string {
	inner := strings.TrimSuffix(strings.TrimPrefix(key, `"`), `"`)
	if digits := strings.TrimPrefix(inner, "-"); digits != "" && strings.Trim(digits, "0123456789") == "" {
		return inner
	}
	return key
}

func (t *trace) noteKeys(line *tracefile.Line) {
	const maxNamed = 10
	for _, key := range line.Unknown {
		if len(t.unknownKeys) == 0 {
			t.firstUnknown = Where{Frame: line.Number, Time: line.Time, Circuit: line.Machine, Node: line.Machine}
		}
		if len(t.unknownKeys) < maxNamed {
			t.unknownKeys = appendNew(t.unknownKeys, strconv.Quote(key))
		}
	}
}

// warnOfKeys gives one warning for all the unknown keys, as the first in the list: one may be a misspelt key that matters.
func (t *trace) warnOfKeys() {
	if len(t.unknownKeys) == 0 {
		return
	}
	warning := Warning{Where: t.firstUnknown, Message: "keys that a trace does not have were passed over: " + strings.Join(t.unknownKeys, ", ")}
	t.WarningCount++
	t.Warnings = slices.Insert(t.Warnings, 0, warning)
	t.Warnings = t.Warnings[:min(len(t.Warnings), t.MaxFindings)]
}

func (t *trace) machine(name string) (*tracedMachine, error) {
	if m := t.machines[name]; m != nil {
		return m, nil
	}
	hint := ""
	if len(t.Specs) == 0 {
		for _, embedded := range load.EmbeddedNames() {
			if spec, _ := embeddedSpecs[embedded](); spec != nil {
				t.Specs = append(t.Specs, spec)
			}
		}
	}
	var names []string
	for _, spec := range t.Specs {
		if spec.Embedded {
			hint = "; name your own tables with --spec"
		}
		for _, m := range spec.Machines {
			names = append(names, m.Name)
		}
		if m := machineIn(spec, name); m != nil {
			traced := &tracedMachine{Machine: m, Stepper: interp.New(m), dispatch: model.NewDispatch(m)}
			for _, part := range m.Spec.Closure() {
				traced.signals = append(traced.signals, part.Signals...)
			}
			t.machines[name] = traced
			return traced, nil
		}
	}
	return nil, fmt.Errorf("the tables have no machine %q%s%s", name, spell.Hint(name, slices.Values(names)), hint)
}

// find looks a name up, or says what might have been meant.
func find[T any](m *tracedMachine, what, name string, list []*T, nameOf func(*T) string) (*T, error) {
	names := make([]string, len(list))
	for i, item := range list {
		names[i] = nameOf(item)
		if names[i] == name {
			return item, nil
		}
	}
	return nil, fmt.Errorf("%s has no %s %q%s", m.Name, what, name, spell.Hint(name, slices.Values(names)))
}

func (t *trace) resolve(m *tracedMachine, line *tracefile.Line) (e *entry, err error) {
	e = &entry{Line: line}
	switch line.Event {
	case tracefile.Expire:
		e.timer, err = find(m, "timer", line.Timer, m.Timers, func(t *model.Timer) string { return t.Name })
	case tracefile.Act:
		rows := slices.DeleteFunc(slices.Clone(m.Rows), func(r *model.Row) bool { return !r.Spontaneous })
		if e.row, err = find(m, "none row", line.Signal, rows, func(r *model.Row) string { return tracefile.ActType(r).Name }); err == nil {
			e.fields, err = t.decode(tracefile.ActType(e.row), line.Fields)
		}
	case tracefile.Receive, tracefile.Save, tracefile.Send:
		if e.port, err = find(m, "port", line.Port, m.Ports, func(p *model.Port) string { return p.Name }); err != nil {
			return nil, err
		}
		if e.signal, err = find(m, "signal", line.Signal, m.signals, func(s *model.Signal) string { return s.Name }); err == nil {
			e.fields, err = t.decode(e.signal.Type, line.Fields)
		}
	}
	return e, err
}

func (t *trace) decode(record *model.Type, data json.RawMessage) (model.Value, error) {
	v, err := tracefile.Decoder{Opaque: t.opaque}.Append(model.Value{}, record, data)
	if err != nil {
		return nil, fmt.Errorf("the fields of %s: %w", record.Name, err)
	}
	return v, nil
}

// opaque numbers a string by its hash, so that nothing has to be remembered. The tables' tokens keep their numbers.
func (t *trace) opaque(text string) int64 {
	const maxTexts = 1 << 16
	n, isToken := model.ParseToken(text)
	if !isToken {
		n = int64(maphash.String(t.seed, text))
	}
	if t.ShowNumbers {
		if len(t.texts) >= maxTexts {
			clear(t.texts)
		}
		t.texts[n] = text
	}
	return n
}

// fieldText masks every opaque value, since a user's tables do not say which are numbers.
func (t *trace) fieldText() fieldText {
	return fieldText{func(_ *model.Type, n int64) string {
		if text, ok := t.texts[n]; ok {
			return t.number(text)
		}
		return masked
	}}
}
