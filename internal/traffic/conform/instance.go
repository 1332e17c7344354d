package conform

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/run/tracefile"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// instance is what a trace records under one key.
type instance struct {
	*tracedMachine
	key string
	// complete says that every step is logged. Otherwise expiries and none rows may have been left out.
	complete       bool
	configurations []configuration
	history        []*entry
	abandoned      *Skipped // why it is no longer followed, or nil
}

func (t *trace) newInstance(m *tracedMachine, key string, first *tracefile.Line) (*instance, error) {
	inst := &instance{tracedMachine: m, key: key, complete: first.Event == tracefile.Start}
	if first.Event == tracefile.Restore || !inst.complete && first.Row != "" {
		inst.abandoned = unseenStart
		return inst, nil
	}
	var names []string
	for _, p := range m.Parameters {
		names = append(names, p.Name)
	}
	given, err := tracefile.Object(first.Options, names)
	if err != nil {
		return nil, fmt.Errorf("the options of %s: %w", m.Name, err)
	}
	known := map[*model.Variable]model.Value{}
	combinations := uint64(1) // of the options that were not given
	for _, p := range m.Parameters {
		if given[p.Name] == nil && len(first.Options) > 0 && p.Type.Kind == model.Optional {
			known[p] = make(model.Value, p.Type.Size) // absent: the tables have gained it since
			continue
		}
		if given[p.Name] == nil {
			combinations = model.Times(combinations, p.Type.Count())
			continue
		}
		known[p], err = tracefile.Decoder{Opaque: t.opaque}.Append(nil, p.Type, given[p.Name])
		if err != nil {
			return nil, fmt.Errorf("the option %s of %s: %w", p.Name, m.Name, err)
		}
	}
	t.Calls++
	if combinations > maxConfigurations {
		inst.abandoned = tooManyConfigurations
		return inst, nil
	}
	for _, parameters := range follow.Parameters(m.Machine, func(p *model.Variable) model.Value { return known[p] }) {
		inst.configurations = append(inst.configurations, configuration{local: slices.Clone(m.Initial(parameters))})
	}
	return inst, nil
}

// judge keeps the configurations that can explain the line.
func (t *trace) judge(inst *instance, e *entry) {
	before := inst.configurations
	e.arrival = !inst.complete && e.State == ""
	if inst.abandoned == nil && !inst.complete && e.Event != tracefile.End {
		before = inst.afterHiddenSteps(e.Time)
		if before == nil {
			inst.abandoned = tooManyConfigurations
		}
	}
	if inst.abandoned != nil {
		if e.Event != tracefile.End {
			t.skip(inst.abandoned, e.Number)
		}
		return
	}
	if e.Event == tracefile.Receive || e.Event == tracefile.Send {
		t.Judged++
	}
	inst.history = append(latest(inst.history, maxHistory-1), e)
	var after []configuration
	for _, s := range before {
		if next, ok := inst.explains(s, e); ok {
			after = append(after, next)
		}
	}
	switch {
	case len(after) > 0:
		t.warnOfTimers(inst, e, after)
		inst.configurations = distinct(after)
	case !inst.complete && inst.choosesOpaque(e):
		inst.abandoned = tooManyConfigurations
		t.skip(tooManyConfigurations, e.Number)
	default:
		t.violate(func() Violation { return t.explain(inst, before, e) })
		inst.abandoned = afterViolation
		inst.configurations = nil
		inst.history = nil
	}
}

// explains returns the configuration after a line, if the line can follow s.
func (m *tracedMachine) explains(s configuration, e *entry) (_ configuration, ok bool) {
	if e.Event == tracefile.Send {
		if s.allSent() || !s.unsent[0].is(e.port, e.signal, e.fields) {
			return s, false
		}
		s.unsent = s.unsent[1:]
		return s, true
	}
	if !s.allSent() || e.Error != "" {
		return s, false
	}
	ok = true
	switch e.Event {
	case tracefile.Expire:
		s, ok = m.expire(s, e.timer, e.Time, true)
	case tracefile.Act:
		s, ok = m.run(s, step.Trigger{Row: e.row, Args: e.fields}, e.Time, step.Done)
		ok = ok && offers(e.row, e.fields)
	case tracefile.Save:
		s, ok = m.run(s, m.trigger(e.signalAt()), e.Time, step.Saved)
	case tracefile.Receive:
		s, ok = m.receive(s, e.signalAt(), e.Time, e.arrival)
	}
	return s, ok && (e.State == "" || e.State == m.States[s.local[0]].Name)
}

func (e *entry) signalAt() signalAt { return signalAt{e.port, e.signal, e.fields} }

// offers reports whether the values are among those that a none row chooses from.
func offers(row *model.Row, values model.Value) bool {
	for _, c := range row.Choices {
		chosen := values[:c.Type.Size]
		values = values[c.Type.Size:]
		if c.Values != nil && !slices.ContainsFunc(c.Values, func(v model.Value) bool { return slices.Equal(v, chosen) }) {
			return false
		}
	}
	return true
}

// choosesOpaque reports whether a hidden choice of a string, which cannot be guessed, might explain the signal.
func (inst *instance) choosesOpaque(e *entry) bool {
	if e.Event != tracefile.Send || !hasOpaque(e.signal.Type) {
		return false
	}
	return slices.ContainsFunc(inst.Parameters, func(p *model.Variable) bool { return hasOpaque(p.Type) }) ||
		slices.ContainsFunc(inst.Rows, func(row *model.Row) bool { return hasOpaque(tracefile.ActType(row)) })
}

func hasOpaque(t *model.Type) bool {
	return t.Kind == model.Opaque || t.Elem != nil && hasOpaque(t.Elem) ||
		slices.ContainsFunc(t.Fields, func(f *model.Field) bool { return hasOpaque(f.Type) })
}

// warnOfTimers warns if no explanation keeps the timers within their ranges, and then clears their marks.
func (t *trace) warnOfTimers(inst *instance, e *entry, configurations []configuration) {
	for i := range configurations {
		if inst.complete {
			configurations[i].markOverdue(inst.Machine, e.Time)
		}
	}
	if !slices.ContainsFunc(configurations, func(s configuration) bool { return s.mistimed == nil }) {
		t.warn(inst.where(e), configurations[0].mistimed, configurations[0].mistimedAge)
	}
	for i := range configurations {
		configurations[i].mistimed = nil
	}
}

func (inst *instance) where(e *entry) Where {
	return Where{Frame: e.Number, Time: e.Time, Circuit: strings.TrimSpace(inst.Name + " " + inst.key), Node: inst.Name}
}

func (t *trace) explain(inst *instance, before []configuration, e *entry) Violation {
	v := Violation{Where: inst.where(e), Allowed: []string{}}
	for _, earlier := range inst.history {
		if event, ok := t.event(inst, earlier); ok || earlier == e {
			v.Call = append(v.Call, event)
		}
	}
	v.Seen = t.describe(e)
	var states []*model.State
	var rows []*model.Row
	for _, s := range inst.configurations {
		states = appendNew(states, inst.States[s.local[0]])
	}
	// What must be sent explains most. Failing that, the rows that take the input, or that send the signal.
	for _, s := range before {
		if !s.allSent() && (e.Event == tracefile.Send || !slices.ContainsFunc(before, configuration.allSent)) {
			v.Allowed = appendNew(v.Allowed, "send "+t.difference(s.unsent[0], e))
			rows = appendNew(rows, s.row)
		} else if s.allSent() && e.Event != tracefile.Send {
			allowed, competing := inst.alternatives(s, e)
			for _, text := range allowed {
				v.Allowed = appendNew(v.Allowed, text)
			}
			for _, row := range competing {
				rows = appendNew(rows, row)
			}
		}
	}
	if len(rows) == 0 && e.Event == tracefile.Send {
		rows = rowsSending(inst.Machine, states, e.port, e.signal)
	}
	v.cite(inst.Machine, states, rows, "")
	return v
}

// alternatives says what the tables would make of a step's input, or else which inputs they take.
func (m *tracedMachine) alternatives(s configuration, e *entry) (allowed []string, rows []*model.Row) {
	// The same input, without the state or the error that the line gives as its outcome.
	inputOnly := *e
	inputOnly.Line = &tracefile.Line{Event: e.Event, Time: e.Time}
	inputOnly.arrival = false
	if e.Event == tracefile.Save {
		inputOnly.Event = tracefile.Receive
	}
	if next, ok := m.explains(s, &inputOnly); ok && next.row != nil && inputOnly.Event != tracefile.Start {
		return []string{"a step to state " + m.States[next.local[0]].Name}, []*model.Row{next.row}
	}
	if e.row != nil {
		rows = append(rows, e.row)
	}
	for _, in := range m.Inputs {
		candidates := m.dispatch.Candidates(int(s.local[0]), in)
		switch {
		case in.Port == e.port && in.Signal == e.signal && in.Timer == e.timer:
			rows = candidates
		case len(candidates) == 0:
		case in.Timer == nil:
			allowed = append(allowed, "receive "+in.String())
		case s.local[in.Timer.Offset] != 0:
			allowed = append(allowed, "expire "+in.String())
		}
	}
	return allowed, rows
}

// difference names a signal. If the line has one of its kind, it adds the fields in which the two differ.
func (t *trace) difference(due signalAt, e *entry) string {
	var parts []string
	for _, f := range due.signal.Type.Fields {
		if due.signal == e.signal && !slices.Equal(f.Of(due.fields), f.Of(e.fields)) {
			parts = append(parts, f.Name+" = "+t.fieldText().value(f.Type, f.Of(due.fields)))
		}
	}
	return Event{Name: due.port.Name + "." + due.signal.Name, Fields: strings.Join(parts, ", ")}.String()
}

// event gives a line's place in the chart, if it has one.
func (t *trace) event(inst *instance, e *entry) (Event, bool) {
	event := Event{Frame: e.Number, Time: e.Time, From: inst.Name, To: inst.Name, Name: string(e.Event)}
	switch {
	case e.timer != nil:
		event.Name = e.timer.Name + " expires"
	case e.row != nil:
		event.Name = "none row at " + e.row.Pos.Row()
	case e.signal == nil || e.Event == tracefile.Save:
		return event, false
	default:
		event.Name = e.signal.Name
		event.Fields = t.fieldText().fields(e.signal.Type, e.fields)
		if e.Event == tracefile.Receive {
			event.From = e.port.Name
		} else {
			event.To = e.port.Name
		}
	}
	return event, true
}

func (t *trace) describe(e *entry) string {
	text := string(e.Event)
	switch {
	case e.timer != nil:
		text += " " + e.timer.Name
	case e.row != nil:
		text += " " + e.Signal
	case e.signal != nil:
		text += " " + Event{Name: e.port.Name + "." + e.signal.Name, Fields: t.fieldText().fields(e.signal.Type, e.fields)}.String()
	}
	if e.Error != "" {
		text += fmt.Sprintf(", with the error %q", e.Error)
	}
	if e.State != "" {
		text += fmt.Sprintf(", to state %q", e.State)
	}
	return text
}
