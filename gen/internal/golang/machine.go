package golang

import (
	"strconv"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// machineWriter writes one machine.
type machineWriter struct {
	*file
	m      *machine
	public bool

	most                             effects
	tally, rows, sources, definition string // unexported names
	senders                          map[*model.Signal]string

	methods       scope
	conditions    map[*model.Condition]string
	procedures    map[*model.Procedure]string
	sharedRows    map[*model.Row]*sharedRow
	later         []func() // each writes a method that has been called
	starts, stops bool
	startsFor     bool // some start names a duration

	// About the method being written.
	arguments     map[*model.Variable]string
	usedArguments map[*model.Variable]bool
	usedInput     bool
}

// declareMachine writes a machine. Only a public one gets a constructor and accessors.
func (f *file) declareMachine(m *model.Machine, public bool) {
	w := &machineWriter{file: f, m: f.pkg.machines[m], public: public}
	claim := func(suffix string) string { return w.pkg.scope.claim(unexported(w.m.name) + suffix) }
	w.tally, w.rows, w.definition = claim("Tally"), claim("Rows"), claim("Definition")
	w.sources = claim("Sources")
	w.most = w.pkg.analysis.mostEffects(w.m.Machine)
	w.methods = newScope("state", "options", "vars", "running", "start", "startFor", "stop")
	w.conditions, w.procedures = map[*model.Condition]string{}, map[*model.Procedure]string{}

	w.writeValue()
	w.writeParts()
	w.writeOutput()
	w.writeSteps()
	for len(w.later) > 0 {
		next := w.later[0]
		w.later = w.later[1:]
		next()
	}
	w.writeTimerActions()
	w.writeDefinition()
	w.writeRows()
	w.writeSources()
}

// expand writes a template that speaks of the machine.
func (w *machineWriter) expand(text string, pairs ...string) {
	w.fsm("")
	w.template(text, append(pairs,
		"$State", w.m.stateType, "$Options", w.m.options, "$Variables", w.m.vars, "$Output", w.m.output, "$New", w.m.constructor,
		"$tally", w.tally, "$rows", w.rows, "$sources", w.sources, "$definition", w.definition, "$M", w.m.name,
	)...)
}

func (w *machineWriter) writeValue() {
	kind := map[model.Role]string{model.Product: "machine", model.Environment: "environment machine", model.Observer: "observer"}[w.m.Role]
	w.comment(w.m.name, "is the", kind, "in", sentence(sourceFile(w.m.Origin)), "It is a plain value, which can be copied and compared.")
	var initial []string
	for i, v := range w.m.Variables {
		if v.From != nil {
			initial = append(initial, w.m.varFields[i].name+": "+w.fromParameter(v).text)
		} else if !isZero(v.Type, v.Initial) || v.Type.Kind == model.Enum {
			initial = append(initial, w.m.varFields[i].name+": "+w.literal(v.Type, v.Initial).text)
		}
	}
	w.expand(`type $M struct {
state $State
running [$timers]bool
options $Options
vars $Variables
}

// initial returns a machine with m's options that has taken no step.
func (m *$M) initial() $M {
return $M{
state: $first,
options: m.options,
vars: $Variables{$initial},
}
}
`, "$timers", itoa(len(w.m.Timers)), "$first", w.m.states[0], "$initial", list(initial))
	if !w.public {
		return
	}
	w.expand(`// $New returns a machine in its first state, or fsm.ErrInvalid if an option is outside its type.
func $New(options $Options) ($M, error) {
if !options.Valid() {
return $M{}, fsm.ErrInvalid
}
m := $M{options: options}
return m.initial(), nil
}

// State returns the machine's state.
func (m $M) State() $State { return m.state }

// Options returns what the machine was made with.
func (m $M) Options() $Options { return m.options }

// Variables returns a copy of the machine's variables.
func (m $M) Variables() $Variables { return m.vars }

// Running reports whether the timer is running.
func (m $M) Running(timer fsm.Timer[$M]) bool { return int(timer) < len(m.running) && m.running[timer] }
`)
}

// fromParameter writes the first value of a variable that starts from a parameter.
func (w *machineWriter) fromParameter(v *model.Variable) code {
	parameter := &model.Expr{Op: model.OpVariable, Type: v.From.Type, Variable: v.From}
	if v.Wraps() {
		return w.some(v.Type.Elem, w.value(parameter, v.Type.Elem))
	}
	return w.value(parameter, v.Type)
}

func (w *machineWriter) writeParts() {
	m := w.m
	w.comment(m.options, "holds the parameters of", m.name+".")
	w.declareStruct(m.options, m.optionFields)
	w.comment(m.vars, "holds the variables of", m.name+".")
	w.declareStruct(m.vars, m.varFields)

	var spellings, notes []string
	for _, s := range m.States {
		spellings, notes = append(spellings, s.Name), append(notes, remarks(s.Origin))
	}
	w.comment(m.stateType, "is a state of", m.name+". Only the zero", m.name, "is in state 0, and it takes no input.")
	w.declareEnum(m.stateType, "uint16", 1, m.states, spellings, notes)

	var ports, portNotes, timerNotes []string
	for _, p := range m.ports {
		ports, portNotes = append(ports, p.constant), append(portNotes, p.note)
	}
	w.declareConstants("The ports of "+m.name+".", w.fsm("Port")+"["+m.name+"] = iota", ports, portNotes)
	for _, t := range m.Timers {
		lasts := t.Min.String()
		if t.Max != t.Min {
			lasts += " to " + t.Max.String()
		}
		timerNotes = append(timerNotes, sentence(lasts)+" "+remarks(t.Origin))
	}
	w.declareConstants("The timers of "+m.name+".", w.fsm("Timer")+"["+m.name+"] = iota", m.timers, timerNotes)

	for _, p := range m.ports {
		for _, a := range p.arrivals {
			switch {
			case a.made == "":
				continue
			case a.row != nil:
				w.comment(a.made, "is the signal that runs this row of", sourceFile(a.row.Origin)+":", cells(a.row))
			default:
				w.comment(a.made, "is the signal that stands for the event", sentence(a.input.String()))
			}
			w.declareSignal(a.made, a.spelling, a.members)
		}
	}
}

func (w *machineWriter) signalType(a arrival) string {
	if a.made != "" {
		return a.made
	}
	return w.typeName(a.input.Signal.Type)
}

// writeOutput gives the output room for the most that one row can do, so that no step allocates.
func (w *machineWriter) writeOutput() {
	var slots, counters, senders strings.Builder
	names := newScope()
	w.senders = map[*model.Signal]string{}
	for _, port := range w.m.Ports {
		for _, signal := range port.Sends {
			count := w.most.signals[signal]
			if count == 0 || w.senders[signal] != "" {
				continue
			}
			name, typeName := names.claim(exported(signal.Name)), w.typeName(signal.Type)
			w.senders[signal] = "send" + name
			senders.WriteString("func (o *" + w.m.output + ") send" + name + "(port fsm.Port[" + w.m.name + "], signal " + typeName + ") {\n")
			if count == 1 {
				slots.WriteString("last" + name + " " + typeName + "\n")
				senders.WriteString("o.last" + name + " = signal\no.add(port, &o.last" + name + ")\n}\n\n")
				continue
			}
			slots.WriteString("last" + name + " [" + itoa(count) + "]" + typeName + "\n")
			counters.WriteString("count" + name + " " + integerFor(0, int64(count)).name + "\n")
			slot := "o.last" + name + "[o.count" + name + "]"
			senders.WriteString(slot + " = signal\no.add(port, &" + slot + ")\no.count" + name + "++\n}\n\n")
		}
	}
	w.expand(`// $Output receives what a step of $M does. Its zero value is ready; use it for step after step, and do not copy it.
type $Output struct {
$tally
messages [$sends]fsm.Message[$M]
changes [$changes]fsm.TimerChange[$M]
$slots}

// $tally is the part of an output that each step clears.
type $tally struct {
row $rowType
sent, changed $countType
failed bool
$counters}

// Sent returns the signals sent, in order. The next step overwrites them.
func (o *$Output) Sent() []fsm.Message[$M] { return o.messages[:o.sent] }

// Timers returns the starts and stops of timers, in order. The next step overwrites them.
func (o *$Output) Timers() []fsm.TimerChange[$M] { return o.changes[:o.changed] }

// Row returns the row that was chosen, if one was.
func (o *$Output) Row() fsm.Row {
row := $rows[o.row]
row.Source = $sources[o.row]
return row
}
`, "$sends", itoa(w.most.sends), "$changes", itoa(w.most.timers), "$slots", slots.String(), "$counters", counters.String(),
		"$rowType", integerFor(0, int64(len(w.m.Rows))).name, "$countType", integerFor(0, int64(max(w.most.sends, w.most.timers))).name)
	if w.most.sends > 0 {
		w.expand(`func (o *$Output) add(port fsm.Port[$M], signal fsm.Signal) {
o.messages[o.sent] = fsm.Message[$M]{Port: port, Signal: signal}
o.sent++
}
`)
	}
	w.line(senders.String())
	if w.most.canFail {
		w.expand(`// undo takes back a row that has failed.
func (m *$M) undo(before *$M, out *$Output) error {
*m, out.sent, out.changed = *before, 0, 0
return fsm.ErrRange
}
`)
	}
}

func (w *machineWriter) writeTimerActions() {
	const action = `func (m *$M) $verb(out *$Output, timer fsm.Timer[$M]) {
m.running[timer] = $running
out.changes[out.changed] = fsm.TimerChange[$M]{Timer: timer, Start: $running}
out.changed++
}
`
	if w.starts {
		w.expand(action, "$verb", "start", "$running", "true")
	}
	if w.startsFor {
		w.expand(`func (m *$M) startFor(out *$Output, timer fsm.Timer[$M], duration $Duration) {
m.running[timer] = true
out.changes[out.changed] = fsm.TimerChange[$M]{Timer: timer, Start: true, Duration: duration}
out.changed++
}
`, "$Duration", w.qualified("time", "Duration"))
	}
	if w.stops {
		w.expand(action, "$verb", "stop", "$running", "false")
	}
}

func (w *machineWriter) writeDefinition() {
	var states, ports, timers []string
	for _, s := range w.m.States {
		states = append(states, strconv.Quote(s.Name))
	}
	for _, p := range w.m.ports {
		var signals []string
		for _, a := range p.arrivals {
			signals = append(signals, "(*"+w.signalType(a)+")(nil)")
		}
		fields := "Name: " + strconv.Quote(p.spelling)
		if p.spontaneous {
			fields += ", Spontaneous: true"
		}
		if len(signals) > 0 {
			fields += ", Receives: []fsm.Signal{" + list(signals) + "}"
		}
		ports = append(ports, "{"+fields+"}")
	}
	for _, t := range w.m.Timers {
		timers = append(timers, "{Name: "+strconv.Quote(t.Name)+", Min: "+w.duration(t.Min)+", Max: "+w.duration(t.Max)+"}")
	}
	w.expand(`// Definition describes the machine to an fsm.Host.
func ($M) Definition() *fsm.Definition[$M] { return &$definition }

var $definition = fsm.Definition[$M]{
Name: $name,
States: []string{$states},
Ports: []fsm.PortDefinition{$ports},
Timers: []fsm.TimerDefinition{$timers},
$defaultsInitial: (*$M).initial,
Parts: func(m *$M) fsm.Parts {
return fsm.Parts{State: (*uint16)(&m.state), Options: &m.options, Variables: &m.vars, Running: m.running[:]}
},
NewOutput: func() fsm.Output[$M] { return new($Output) },
Receive: func(m *$M, port fsm.Port[$M], signal fsm.Signal, out fsm.Output[$M]) error {
return m.Receive(port, signal, out.(*$Output))
},
Expire: func(m *$M, timer fsm.Timer[$M], out fsm.Output[$M]) error {
return m.Expire(timer, out.(*$Output))
},
}
`, "$name", strconv.Quote(w.m.Name), "$states", list(states), "$ports", list(ports), "$timers", list(timers), "$defaults", w.defaults())
}

func (f *file) duration(d time.Duration) string {
	for _, unit := range []struct {
		name   string
		length time.Duration
	}{{"Hour", time.Hour}, {"Minute", time.Minute}, {"Second", time.Second}, {"Millisecond", time.Millisecond}} {
		if d%unit.length == 0 {
			return itoa(int64(d/unit.length)) + " * " + f.qualified("time", unit.name)
		}
	}
	return itoa(int64(d))
}
