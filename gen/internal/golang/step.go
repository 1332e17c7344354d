package golang

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// contest is the rows that compete for an input in some states.
type contest struct {
	states []string
	rows   []*model.Row
}

// handler is the method for one input.
type handler struct {
	name, doc string
	signal    string // the Go type; "" for a timer
	contests  []contest
}

// sharedRow is a row that several contests have, and that is therefore a method of its own.
type sharedRow struct {
	name      string
	usesInput bool
}

func (w *machineWriter) newHandler(name, doc, signal string, candidates func(state int) []*model.Row) *handler {
	h := &handler{name: w.methods.claim(name), doc: doc, signal: signal}
	for state, constant := range w.m.states {
		rows := candidates(state)
		if i := slices.IndexFunc(h.contests, func(c contest) bool { return slices.Equal(c.rows, rows) }); i >= 0 {
			h.contests[i].states = append(h.contests[i].states, constant)
		} else if len(rows) > 0 {
			h.contests = append(h.contests, contest{[]string{constant}, rows})
		}
	}
	return h
}

func (w *machineWriter) arrivalHandler(dispatch *model.Dispatch, a arrival) *handler {
	if a.row == nil {
		return w.newHandler("receive"+camel(a.input.String()), "takes "+a.input.String(), w.signalType(a),
			func(state int) []*model.Row { return dispatch.Candidates(state, a.input) })
	}
	return w.newHandler("act"+camel(a.spelling), "runs a row whose input is none", w.signalType(a), func(state int) []*model.Row {
		if slices.Contains(dispatch.Spontaneous(state), a.row) {
			return []*model.Row{a.row}
		}
		return nil
	})
}

func (w *machineWriter) writeSteps() {
	dispatch := model.NewDispatch(w.m.Machine)
	handlers := slices.Concat(w.writeReceive(dispatch), w.writeExpire(dispatch))
	w.sharedRows = map[*model.Row]*sharedRow{}
	seen := map[*model.Row]bool{}
	for _, h := range handlers {
		for _, c := range h.contests {
			for _, row := range c.rows {
				if seen[row] && len(row.Actions) > 0 {
					w.sharedRows[row] = &sharedRow{}
				}
				seen[row] = true
			}
		}
	}
	for _, h := range handlers {
		w.writeHandler(h)
	}
}

// branch is a case of a switch.
type branch struct{ value, body string }

// switchOn writes a switch, or an if where that will do.
func switchOn(tag string, branches []branch) string {
	switch len(branches) {
	case 0:
		return ""
	case 1:
		return "if " + tag + " == " + branches[0].value + " {\n" + branches[0].body + "}\n"
	}
	return cases(tag, branches)
}

func cases(header string, branches []branch) string {
	var b strings.Builder
	for _, c := range branches {
		b.WriteString("case " + c.value + ":\n" + c.body)
	}
	return "switch " + header + " {\n" + b.String() + "}\n"
}

func (w *machineWriter) writeReceive(dispatch *model.Dispatch) (handlers []*handler) {
	var ports []branch
	for _, p := range w.m.ports {
		var signals []branch
		for _, a := range p.arrivals {
			h := w.arrivalHandler(dispatch, a)
			handlers, signals = append(handlers, h), append(signals, branch{"*" + h.signal, "return m." + h.name + "(in, out)\n"})
		}
		if len(signals) == 1 {
			ports = append(ports, branch{p.constant, "if in, ok := signal.(" + signals[0].value + "); ok {\n" + signals[0].body + "}\n"})
		} else if len(signals) > 1 {
			ports = append(ports, branch{p.constant, cases("in := signal.(type)", signals)})
		}
	}
	body := switchOn("port", ports)
	w.expand(`// Receive runs the row for a signal at a port, and overwrites out, which must not be where the signal is kept.
// If it returns one of fsm's errors, nothing has changed and nothing is sent.
func (m *$M) Receive($port fsm.Port[$M], $signal fsm.Signal, out *$Output) error {
out.$tally = $tally{}
$bodyreturn fsm.ErrInvalid
}
`, "$port", blankUnless(body != "", "port"), "$signal", blankUnless(body != "", "signal"), "$body", body)
	return handlers
}

func (w *machineWriter) writeExpire(dispatch *model.Dispatch) (handlers []*handler) {
	var timers []branch
	for _, t := range w.m.Timers {
		h := w.newHandler("expire"+camel(t.Name), "takes the expiry of "+t.Name, "",
			func(state int) []*model.Row { return dispatch.Candidates(state, w.m.TimerInput(t)) })
		handlers, timers = append(handlers, h), append(timers, branch{w.m.timers[t.Index], "err = m." + h.name + "(out)\n"})
	}
	if len(handlers) == 0 {
		w.expand(`// Expire returns fsm.ErrInvalid, since the machine has no timers.
func (m *$M) Expire(_ fsm.Timer[$M], out *$Output) error {
out.$tally = $tally{}
return fsm.ErrInvalid
}
`)
		return nil
	}
	w.expand(`// Expire stops a running timer, runs its row, and overwrites out.
// If it returns one of fsm's errors, nothing has changed and nothing is sent.
func (m *$M) Expire(timer fsm.Timer[$M], out *$Output) (err error) {
out.$tally = $tally{}
if int(timer) >= len(m.running) || !m.running[timer] {
return fsm.ErrInvalid
}
m.running[timer] = false
$switchif err != nil {
m.running[timer] = true
}
return err
}
`, "$switch", switchOn("timer", timers))
	return handlers
}

func (w *machineWriter) writeHandler(h *handler) {
	var body strings.Builder
	parameters := blankUnless(len(h.contests) > 0, "out") + " *" + w.m.output
	if h.signal != "" {
		parameters = "in *" + h.signal + ", " + parameters
		body.WriteString("if m.state == 0 || !in.Valid() {\nreturn fsm.ErrInvalid\n}\n")
	}
	switch {
	case len(h.contests) == 0:
		body.WriteString(unexpected)
	case len(h.contests[0].states) == len(w.m.states):
		body.WriteString(w.contest(h.contests[0].rows))
	default:
		body.WriteString("switch m.state {\n")
		for _, c := range h.contests {
			body.WriteString("case " + caseList(c.states) + ":\n" + w.contest(c.rows))
		}
		body.WriteString("default:\n" + unexpected + "}\n")
	}
	w.comment(h.name, sentence(h.doc))
	w.method(h.name+"("+parameters+") error", body.String())
}

const unexpected = "return fsm.ErrUnexpected\n"

func caseList(items []string) string {
	var lines []string
	for some := range slices.Chunk(items, 3) {
		lines = append(lines, strings.Join(some, ", "))
	}
	return strings.Join(lines, ",\n")
}

// contest writes statements that evaluate every guard and run the one row that they choose. They always return.
func (w *machineWriter) contest(rows []*model.Row) string {
	var guarded, others []*model.Row
	for _, row := range rows {
		if row.Else {
			others = append(others, row)
		} else {
			guarded = append(guarded, row)
		}
	}
	if len(rows) == 1 && rows[0].Guard == nil {
		return w.run(rows[0])
	}

	var b strings.Builder
	var guards []string
	locals := newScope()
	for _, row := range guarded {
		guard := "true"
		if row.Guard != nil {
			guard = w.expr(row.Guard).text
		}
		name := locals.claim(unexported(meaning(row)))
		guards = append(guards, name)
		b.WriteString(name + " := " + guard + "\n")
	}
	b.WriteString("switch {\n")
	if slices.ContainsFunc(guarded, func(row *model.Row) bool { return w.pkg.analysis.canFail(row.Guard) }) {
		b.WriteString("case out.failed:\nreturn fsm.ErrRange\n")
	}
	const ambiguous = "return fsm.ErrAmbiguous\n"
	if len(guards) == 2 {
		b.WriteString("case " + strings.Join(guards, " && ") + ":\n" + ambiguous)
	} else if len(guards) > 2 {
		b.WriteString("case " + call(w.helper("several"), list(guards)) + ":\n" + ambiguous)
	}
	for i, row := range guarded {
		b.WriteString("case " + guards[i] + ":\n" + w.run(row))
	}
	b.WriteString("default:\n")
	switch len(others) {
	case 0:
		b.WriteString(unexpected)
	case 1:
		b.WriteString(w.run(others[0]))
	default:
		b.WriteString(ambiguous)
	}
	return b.String() + "}\n"
}

// run writes the statements that run a row and return.
func (w *machineWriter) run(row *model.Row) string {
	mark := sourceFile(row.Origin)
	if row.Clause != "" {
		mark += ", clause " + row.Clause
	}
	shared := w.sharedRows[row]
	if shared == nil {
		return comment(sentence(mark)+" "+sentence(row.Note)) + w.rowBody(row)
	}
	if shared.name == "" {
		shared.name = w.methods.claim("run" + camel(meaning(row)))
		w.usedInput = false
		body, parameters := w.rowBody(row), "out *"+w.m.output
		if shared.usesInput = w.usedInput; shared.usesInput {
			parameters = "in *" + w.inputType(row) + ", " + parameters
		}
		w.later = append(w.later, func() {
			w.comment(shared.name, "is a row in", sentence(mark), sentence(row.Note))
			w.method(shared.name+"("+parameters+") error", body)
		})
	}
	if shared.usesInput {
		return comment(sentence(mark)) + "return m." + shared.name + "(in, out)\n"
	}
	return comment(sentence(mark)) + "return m." + shared.name + "(out)\n"
}

// inputType is for a row that reads its input, whose inputs are then all one signal.
func (w *machineWriter) inputType(row *model.Row) string {
	return w.typeName(row.Inputs[0].Signal.Type)
}

func (w *machineWriter) rowBody(row *model.Row) string {
	body := "out.row = " + itoa(row.Index+1) + "\n"
	if row.Save {
		return body + "return fsm.ErrSaved\n"
	}
	if w.pkg.analysis.effects(row.Actions).canFail {
		body += "before := *m\n" + w.actions(row.Actions) + "if out.failed {\nreturn m.undo(&before, out)\n}\n"
	} else {
		body += w.actions(row.Actions)
	}
	if row.Next != nil {
		body += "m.state = " + w.m.states[row.Next.Index] + "\n"
	}
	return body + "return nil\n"
}
