package promela

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/gen/diag"
	"github.com/sigtab/sigtab/internal/gen/model"
)

// step is a row as one instance runs it on one input.
type step struct {
	system *system
	self   *instance
	duty   term
	row    *model.Row
	input  *model.Input // nil for a none row
	queue  *queue       // nil unless the input is a signal
}

// enter returns the scope of the step's guards and actions. A timer has stopped by then.
func (st step) enter(r *run, choices map[*model.Choice]value) scope {
	s := scope{run: r, self: st.self, choices: choices}
	switch {
	case st.queue != nil:
		for _, field := range st.system.signal(st.input.Signal).fields {
			s.input = append(s.input, variable(st.queue.head()+"."+field))
		}
	case st.input != nil:
		r.assign(st.self.local[st.input.Timer.Offset:][:1], value{no})
	}
	return s
}

func (st step) perform(s scope) {
	if st.input != nil {
		s.observe(*st.input, s.input)
	}
	s.runRow(st.row)
}

// outlook is what would come of a step.
type outlook struct {
	guard  term // it holds, or cannot be evaluated
	held   term // a wait queue stops the step
	faults []fault
}

func (st step) outlook(choices map[*model.Choice]value) outlook {
	r := st.system.newForecast()
	s, o := st.enter(r, choices), outlook{guard: yes}
	if st.row.Guard != nil {
		r.known = s.term(st.row.Guard)
		if o.guard = or(r.failing(), r.known); st.input != nil {
			r.faults = nil // the survey has found that they do not happen
		}
	}
	st.perform(s)

	waits, overflows := no, no
	for _, q := range st.system.queues {
		sent, ok := r.sent[q]
		if !ok {
			continue
		}
		room := q.Link.Capacity
		if q == st.queue {
			room++
		}
		if full := binary(q.count(), ">", binary(number(room), "-", sent)); q.Link.Wait {
			waits = or(waits, full)
		} else {
			overflows = or(overflows, full)
		}
	}
	if !waits.is(0) {
		failing := no
		for _, f := range r.faults {
			failing = st.system.parts.shortened(or(failing, f.when))
		}
		waits = st.system.parts.shortened(and(not(failing), waits))
	}
	o.held = waits
	o.faults = slices.Concat(r.faults, []fault{{model.Overflow, overflows}}, r.observed)
	return o
}

// body runs the step, unless it commits a fault. That is reported, and leaves the state as it is.
func (st step) body(o outlook, choices map[*model.Choice]value) code {
	r := &run{system: st.system, path: yes}
	st.perform(st.enter(r, choices))
	if st.queue != nil {
		r.code.add(st.queue.name + ".taken = true;")
	}
	r.code.add("SERVE(" + st.duty.text + ");")

	var arms []arm
	var last model.Builtin
	for _, f := range o.faults {
		if f.kind != last {
			arms, last = append(arms, arm{no, code{st.system.check(f.kind, no)}}), f.kind
		}
		arms[len(arms)-1].when = st.system.parts.shortened(or(arms[len(arms)-1].when, f.when))
	}
	return firstOf(arms, r.code)
}

func (s *system) check(kind model.Builtin, holds term) string { return check(s.checks[kind], holds) }

func check(name string, holds term) string { return "CHECK(" + name + ", " + holds.text + ");" }

// title quotes the row.
func (st step) title() string {
	text := st.row.Text
	title := fmt.Sprintf("%s, %s: %s", st.self.Name, st.row.Pos.Row(), strings.Join([]string{text.State, text.Input, text.Guard, text.Actions, text.Next}, " | "))
	if st.row.Clause != "" {
		title += " [" + st.row.Clause + "]"
	}
	return comment(title)
}

// transition is an option of the main loop.
func transition(title string, guard term, body code) code {
	lines := indivisible(append(code{guard.text + " ->"}, body...))
	lines[0] = ":: " + lines[0] + " " + title
	return append(lines[:1:1], lines[1:].indented()...)
}

// reactions returns the transitions of steps that share a duty, and the condition that the one on offer is held back.
// Steps of one row that do the same share a transition.
func reactions(steps []step) (transitions code, held term) {
	type variant struct {
		step
		held    term
		body    code
		signals []term
	}
	var variants []*variant
	count := map[*model.Row]int{}
	for _, st := range steps {
		o := st.outlook(nil)
		body := st.body(o, nil)
		i := slices.IndexFunc(variants, func(v *variant) bool { return v.row == st.row && v.held.same(o.held) && slices.Equal(v.body, body) })
		if i < 0 {
			i, variants = len(variants), append(variants, &variant{step: st, held: o.held, body: body})
			count[st.row]++
		}
		if st.queue != nil {
			variants[i].signals = append(variants[i].signals, st.offered())
		}
	}

	held = no
	for _, v := range variants {
		guard := binary(next(v.duty), "==", v.system.row(v.self.machine, v.row))
		if count[v.row] > 1 {
			guard = and(guard, or(v.signals...))
		}
		transitions.add(transition(v.title(), guard, v.system.parts.before(v.body))...)
		held = v.system.parts.shortened(or(held, and(guard, v.held)))
	}
	return transitions, held
}

// offered is the condition that the queue offers this step's signal.
func (st step) offered() term {
	return binary(variable(st.queue.head()+".signal"), "==", st.system.signal(st.input.Signal).id)
}

// spontaneous returns the transition of a none row, and the condition that it can be taken.
func (st step) spontaneous() (lines code, possible term) {
	choices := map[*model.Choice]value{}
	var choosing code
	used := 0
	for _, c := range st.row.Choices {
		for _, cell := range st.system.cells(c.Type) {
			choices[c] = append(choices[c], st.system.choice(used, cell))
			used++
		}
		choosing.add(st.system.choose(st.row.Pos, choices[c], c)...)
	}

	o := st.outlook(choices)
	body, free := st.body(o, choices), not(o.held)
	enabled := and(st.self.machine.in(st.self.local[0], st.row.States), o.guard)
	parts := st.system.parts.needed(free.text)
	deciding := slices.DeleteFunc(slices.Clone(st.row.Choices), func(c *model.Choice) bool {
		return !slices.ContainsFunc(choices[c], func(t term) bool { return strings.Contains(free.text+strings.Join(parts, ""), t.text) })
	})
	guard := and(binary(next(st.duty), "!=", nothing), enabled)
	if len(deciding) > 0 || len(parts) > 0 {
		// The guard cannot tell whether the step is held back. If it is, the state stays as it was.
		body, free = onlyIf(free, body), st.freeForSome(deciding, choices)
	} else {
		guard = and(guard, free)
	}
	if possible = and(enabled, free); possible.is(0) {
		return nil, no
	}

	body = st.system.parts.before(body)
	if len(choosing) == 0 {
		return transition(st.title(), guard, body), possible
	}
	return append(code{":: " + guard.text + " -> " + st.title()}, append(choosing, indivisible(body)...).indented()...), possible
}

// freeForSome is the condition that no wait queue stops the step, for some values of the choices that decide that.
func (st step) freeForSome(deciding []*model.Choice, choices map[*model.Choice]value) term {
	const most = 1 << 12
	combinations := (&model.Row{Choices: deciding}).Combinations()
	if combinations > most {
		return variable(tooLong)
	}
	free := no
	for n := range combinations {
		for _, c := range deciding {
			choices[c], n = st.system.literal(st.row.Pos, c.Type, c.AppendNth(nil, n%c.Count())), n/c.Count()
		}
		free = st.system.parts.shortened(or(free, not(st.outlook(choices).held)))
	}
	return free
}

// choice returns the variable for the ith number that a step chooses, having made room in it for the cell.
func (s *system) choice(i int, c cell) term {
	if i == len(s.choices) {
		s.choices = append(s.choices, cell{})
	}
	s.choices[i].widen(c)
	return variable(choiceName(i))
}

func choiceName(i int) string { return "chosen." + choiceField(i) }

// choiceField ends in a letter, so that no name contains another.
func choiceField(i int) string { return fmt.Sprintf("any%d_value", i) }

func (c *cell) widen(to cell) { c.lo, c.hi = min(c.lo, to.lo), max(c.hi, to.hi) }

// choose gives cells, which are zero, any one of a choice's values.
func (s *system) choose(pos diag.Pos, cells value, c *model.Choice) code {
	if c.Values == nil {
		return s.chooseAny(pos, cells, c.Type)
	}
	var options []code
	for _, v := range c.Values {
		r := &run{system: s}
		r.assign(cells, s.literal(pos, c.Type, v))
		options = append(options, r.code)
	}
	return anyOf(options)
}

func (s *system) chooseAny(pos diag.Pos, cells value, t *model.Type) code {
	const mostListed = 8
	var out code
	switch {
	case t.Kind == model.Record:
		for _, f := range t.Fields {
			out.add(s.chooseAny(pos, cells[f.Offset:], f.Type)...)
		}
	case t.Kind == model.Array:
		for i := range t.Len() {
			out.add(s.chooseAny(pos, cells[i*t.Elem.Size:], t.Elem)...)
		}
	case t.Kind == model.Optional:
		return anyOf([]code{nil, append(code{assignment(cells[0], yes)}, s.chooseAny(pos, cells[1:], t.Elem)...)})
	case t.Count() > mostListed:
		s.fit(pos, t.Lo, t.Hi)
		return code{assignment(cells[0], number(t.Lo)), countUp(cells[0].text, number(t.Hi)), "skip;"}
	default:
		var options []code
		for n := range t.Count() {
			options = append(options, code{assignment(cells[0], s.literal(pos, t, t.AppendNth(nil, n))[0])})
		}
		return anyOf(options)
	}
	return out
}

// countUp raises a variable to any value up to a limit.
func countUp(name string, limit term) string {
	return fmt.Sprintf("do :: %s < %s -> %s++ :: break od;", name, limit.text, name)
}

func anyOf(options []code) code {
	if len(options) == 1 {
		return options[0]
	}
	out := code{"if"}
	for _, body := range options {
		if len(body) == 0 {
			body = code{"skip;"}
		}
		out.add(":: " + body[0])
		out.add(body[1:].indented()...)
	}
	return append(out, "fi;")
}
