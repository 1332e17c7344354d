package promela

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// step is a row as one instance runs it on one input.
type step struct {
	system *system
	self   *instance
	duty   term
	row    *model.Row
	input  *model.Input // nil for a none row
	queue  *queue       // nil unless the input is a signal
	// overtakes says that the signal is the queue's oldest with priority, rather than its oldest that is not saved.
	overtakes bool
}

// position is the variable that says where in its queue the step's signal is.
func (st step) position() term {
	if st.overtakes {
		return variable(st.queue.name + ".priority_at")
	}
	return variable(st.queue.name + ".at")
}

func (st step) slot() string {
	if st.overtakes {
		return "PRIORITY(" + st.queue.name + ")"
	}
	return st.queue.head()
}

// next is the variable in which the survey notes what the step's input would do.
func (st step) next() term {
	if st.overtakes {
		return variable(st.queue.name + ".priority_row")
	}
	if st.queue != nil && st.queue.Link.Reorders {
		return variable(st.queue.head() + ".row")
	}
	return next(st.duty)
}

// enter returns the scope of the step's guards and actions. A timer has stopped by then.
func (st step) enter(r *run, choices map[*model.Choice]value) scope {
	s := scope{run: r, self: st.self, choices: choices}
	switch {
	case st.queue != nil:
		known := st.system.facts.queued[queued{st.queue, st.input.Signal}]
		for i, field := range st.system.signal(st.input.Signal).fields {
			s.input = append(s.input, variable(st.slot()+"."+field).among(known[i]))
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
	s.watched = s.watchTimers()
	s.runRow(st.row)
	s.observeTimers()
}

// outlook is what would come of a step.
type outlook struct {
	held    term // a wait queue stops the step
	refused term // the machine commits a fault
	faults  []fault
}

func (st step) outlook(choices map[*model.Choice]value) outlook {
	r := st.system.newForecast()
	s, o := st.enter(r, choices), outlook{}
	if st.row.Guard != nil {
		r.known = s.term(st.row.Guard)
		if st.input != nil {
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
		if full := binary(q.count(), ">", binary(number(q.room(st.queue)), "-", sent)); q.Link.Wait {
			waits = or(waits, full)
		} else if !st.system.expects(model.Overflow) {
			overflows = or(overflows, full)
		}
	}
	if !waits.is(0) {
		waits = st.system.parts.shortened(and(not(r.failing()), waits))
	}
	o.held = waits
	o.refused = r.failing()
	o.faults = slices.Concat(r.faults, []fault{{model.Overflow, overflows}})
	return o
}

// statements run the step, given that it commits no fault.
func (st step) statements(choices map[*model.Choice]value) code {
	r := &run{system: st.system, path: yes, taking: st.queue}
	st.perform(st.enter(r, choices))
	return append(r.code, st.finish()...)
}

// finish has the step's signal removed from its queue, and fulfils its duty.
func (st step) finish() code {
	var out code
	if st.overtakes {
		out.add(assignment(variable(st.queue.name+".at"), st.position()))
	}
	if st.queue != nil {
		out.add(st.queue.name + ".taken = true;")
	}
	return append(out, serve(st.duty))
}

func serve(duty term) string { return "SERVE(" + duty.text + ");" }

// body runs the step, unless it commits a fault. That is reported, and leaves the state as it is unless it is expected.
func (st step) body(o outlook, choices map[*model.Choice]value) code {
	var arms []arm
	for _, f := range st.system.merged(o.faults) {
		failing := code{st.system.check(f.kind, no)}
		if st.system.expects(f.kind) {
			failing.add(st.refusal()...)
		}
		arms = append(arms, arm{f.when, failing})
	}
	return st.system.parts.selecting(arms, firstOf(arms, st.statements(choices)))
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
		guard := binary(v.next(), "==", v.system.row(v.self.machine, v.row))
		if count[v.row] > 1 {
			guard = and(guard, or(v.signals...))
		}
		transitions.add(transition(v.title(), guard, v.body)...)
		held = v.system.parts.shortened(or(held, and(guard, v.held)))
	}
	return transitions, held
}

// offered is the condition that the queue offers this step's signal.
func (st step) offered() term {
	return binary(variable(st.slot()+".signal"), "==", st.system.signal(st.input.Signal).id)
}

// choices returns the variables for a none row's uses of "any", and the code that gives them values.
func (st step) choices() (choices map[*model.Choice]value, choosing code) {
	choices = map[*model.Choice]value{}
	used := 0
	for _, c := range st.row.Choices {
		for i, cell := range st.system.cells(c.Type) {
			choices[c] = append(choices[c], st.system.choice(used, cell).among(choiceOptions(c, i)))
			used++
		}
		choosing.add(st.system.choose(st.row.Pos, choices[c], c)...)
	}
	return choices, choosing
}

// enabled is the condition that a none row covers the state, and that its guard holds or cannot be evaluated.
func (st step) enabled(choices map[*model.Choice]value) term {
	covered := st.self.machine.in(st.system.now(st.self.local[0]), st.row.States)
	if st.row.Guard == nil {
		return covered
	}
	r := st.system.newForecast()
	holds := st.enter(r, choices).term(st.row.Guard)
	return and(covered, or(r.failing(), holds))
}

// spontaneous returns the transition of a none row, and the condition that it can be taken.
func (st step) spontaneous() (lines code, possible term) {
	choices, choosing := st.choices()
	enabled, parts := st.enabled(choices), &st.system.parts
	if enabled.is(0) {
		return nil, no
	}
	o := st.outlook(choices)
	body, free := st.body(o, choices), not(o.held)
	deciding := st.deciding(free, choices)

	guard := binary(next(st.duty), "!=", nothing)
	if possible = and(enabled, free); len(deciding) == 0 && len(parts.needed(possible.text)) == 0 {
		guard = and(guard, possible)
	} else {
		// A guard cannot tell whether the step can be taken. If it cannot, the state stays as it was.
		guard = and(guard, st.self.machine.in(st.self.local[0], st.row.States))
		body = append(parts.needed(possible.text), onlyIf(possible, body)...)
		possible = and(enabled, st.forSome(deciding, choices, func(o outlook) term { return not(o.held) }))
	}
	switch {
	case possible.is(0):
		return nil, no
	case len(choosing) == 0:
		return transition(st.title(), guard, body), possible
	}
	return append(code{":: " + guard.text + " -> " + st.title()}, append(choosing, indivisible(body)...).indented()...), possible
}

// deciding returns the choices that a condition depends on.
func (st step) deciding(condition term, choices map[*model.Choice]value) []*model.Choice {
	spelledOut := condition.text + strings.Join(st.system.parts.needed(condition.text), "")
	return slices.DeleteFunc(slices.Clone(st.row.Choices), func(c *model.Choice) bool {
		return !slices.ContainsFunc(choices[c], func(t term) bool { return strings.Contains(spelledOut, t.text) })
	})
}

// forSome is the condition that the step's outlook is as wanted, for some values of the choices that decide that.
func (st step) forSome(deciding []*model.Choice, choices map[*model.Choice]value, wanted func(outlook) term) term {
	const most = 1 << 12
	offer := (&model.Row{Choices: deciding}).Offer(st.system.Tokens)
	combinations := offer.Combinations()
	if combinations > most {
		return variable(tooLong)
	}
	free := no
	for n := range combinations {
		for i, c := range offer {
			choices[deciding[i]], n = st.system.literal(st.row.Pos, c.Type, c.AppendNth(nil, n%c.Count())), n/c.Count()
		}
		free = st.system.parts.shortened(or(free, wanted(st.outlook(choices))))
	}
	return free
}
