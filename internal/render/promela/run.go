package promela

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// run goes through a step's actions for one of two purposes. A forecast finds what the step would do,
// in terms of the state before it. Otherwise it writes the statements that do it, given that nothing fails.
type run struct {
	system   *system
	forecast bool

	// Of a forecast.
	known  term            // holds before the step
	path   term            // the condition on which the present action runs
	memory map[string]term // the variables that have been assigned
	faults []fault         // in order
	sent   map[*queue]term // how many signals

	// Of statements.
	code        code
	temporaries int
	taking      *queue // the queue that the step takes a signal from, if any
}

type fault struct {
	kind model.Builtin
	when term
}

func (s *system) newForecast() *run {
	return &run{system: s, forecast: true, known: yes, path: yes, memory: map[string]term{}, sent: map[*queue]term{}}
}

func (r *run) fail(kind model.Builtin, when term) {
	if !r.forecast {
		return
	}
	if when = and(r.path, when); !and(r.known, when).is(0) {
		r.faults = append(r.faults, fault{kind, r.system.parts.shortened(when)})
	}
}

// failing is the condition that the machine commits a fault.
func (r *run) failing() term {
	all := no
	for _, f := range r.faults {
		all = r.system.parts.shortened(or(all, f.when))
	}
	return all
}

func (r *run) assuming(condition term, body func()) {
	outer := r.path
	if r.forecast {
		r.path = r.system.parts.shortened(and(outer, condition))
	}
	body()
	r.path = outer
}

// branch is what a run does on a condition.
type branch struct {
	when term
	body func()
}

// choose runs the branch whose condition holds, of which there is one at most, or else otherwise.
func (r *run) choose(branches []branch, otherwise func()) {
	before, none := r.code, yes
	written := func(when term, body func()) code {
		if r.code = nil; !when.is(0) {
			r.assuming(when, body)
		}
		return r.code
	}
	var arms []arm
	for _, b := range branches {
		arms, none = append(arms, arm{b.when, written(b.when, b.body)}), r.system.parts.shortened(and(none, not(b.when)))
	}
	r.code = slices.Concat(before, r.system.parts.selecting(arms, selection(arms, written(none, otherwise))))
}

func (r *run) read(cells value) value {
	v := slices.Clone(cells)
	for i, cell := range cells {
		if assigned, ok := r.memory[cell.text]; ok {
			v[i] = assigned
		} else {
			v[i] = r.system.now(cell)
		}
	}
	return v
}

// assign gives cells their new values all at once.
func (r *run) assign(cells, v value) {
	if r.forecast {
		for i, assigned := range eitherValue(r.path, v, r.read(cells)) {
			r.memory[cells[i].text] = r.system.parts.shortened(assigned)
		}
		return
	}
	var changed []string
	var statements code
	for i, cell := range cells {
		if !v[i].same(r.system.now(cell)) {
			r.system.facts.assigned(cell, v[i])
			statements.add(assignment(cell, r.kept(v[i], changed)))
			changed = append(changed, cell.text)
		}
	}
	r.code.add(r.system.parts.before(statements)...)
}

func assignment(cell, t term) string { return cell.text + " = " + t.text + ";" }

// kept returns a term for the value that t has now, even once variables with these names have changed.
func (r *run) kept(t term, changing []string) term {
	if r.forecast || t.constant || !slices.ContainsFunc(changing, func(name string) bool { return strings.Contains(t.text, name) }) {
		return t
	}
	temporary := r.newTemporary()
	r.code.add(r.system.parts.before(code{assignment(temporary, t)})...)
	return temporary.among(t.options)
}

func (r *run) newTemporary() term {
	temporary := variable(fmt.Sprintf("temporary[%d]", r.temporaries))
	r.temporaries++
	r.system.temporaries = max(r.system.temporaries, r.temporaries)
	return temporary
}

func (s scope) runRow(row *model.Row) {
	s.perform(row.Actions)
	if row.Next != nil {
		s.assign(s.self.local[:1], value{s.self.machine.states[row.Next.Index]})
	}
}

func (s scope) perform(actions []*model.Action) {
	for _, a := range actions {
		switch a.Kind {
		case model.Assign:
			s.assignTo(a.Target, s.eval(a.Expr))
		case model.Send:
			s.send(a.Port, a.Signal, s.eval(a.Expr))
		case model.Start, model.Stop:
			if a.Expr != nil {
				s.eval(a.Expr) // only its range check matters without time
			}
			s.assign(s.self.local[a.Timer.Offset:][:1], value{truth(a.Kind == model.Start)})
			if a.Kind == model.Start {
				s.noteStart(a.Timer)
				s.code.add(serve(s.self.timers[a.Timer.Index]))
			}
		case model.Call:
			called := s
			called.arguments = s.evalAll(a.Args)
			for i, argument := range called.arguments {
				called.arguments[i] = s.kept(argument, []string{s.self.name + ".var", s.self.name + ".timer", "part["})
			}
			called.perform(a.Procedure.Body)
		case model.If:
			s.choose([]branch{{s.term(a.Expr), func() { s.perform(a.Then) }}}, func() { s.perform(a.Else) })
		}
	}
}

func (s scope) assignTo(target *model.Expr, v value) {
	var branches []branch
	for _, p := range s.places(target) {
		branches = append(branches, branch{p.when, func() { s.assign(p.cells, v) }})
	}
	s.choose(branches, func() {})
}

func (s scope) send(port *model.Port, sig *model.Signal, fields value) {
	if q := s.system.queueFrom(s.self, port); q != nil && s.forecast {
		before, ok := s.sent[q]
		if !ok {
			before = number(0)
		}
		s.sent[q] = s.system.parts.shortened(binary(before, "+", either(s.path, number(1), number(0))))
	} else if q != nil {
		names, tail := s.system.signal(sig), "TAIL("+q.name+")."
		s.system.facts.sent(queued{q, sig}, fields)
		filling := code{assignment(variable(tail+"signal"), names.id)}
		for i, t := range fields {
			if !t.is(0) {
				filling.add(assignment(variable(tail+names.fields[i]), t))
			}
		}
		s.code.add(s.orLost(q, append(s.system.parts.before(filling), q.count().text+"++;"))...)
	}
	s.observe(model.Input{Port: port, Signal: sig, Sent: true}, fields)
}

// observe shows an event of this instance to each observer that has an input for it.
func (s scope) observe(event model.Input, fields value) {
	if s.forecast {
		return // nothing that an observer does can change the step
	}
	for _, observer := range s.system.instances {
		for _, in := range observer.Machine.Inputs {
			if in.Subject != nil && observer.Subjects[in.Subject.Index] == s.self.Instance &&
				in.Port == event.Port && in.Signal == event.Signal && in.Timer == event.Timer && in.Sent == event.Sent &&
				in.TimerEvent == event.TimerEvent {
				scope{run: s.run, self: observer, input: fields}.reactOrMiss(in)
			}
		}
	}
}

// react runs an observer's row for an input, if it has one.
func (s scope) react(in *model.Input) {
	var branches []branch
	for _, c := range s.contests(in) {
		s.assuming(c.when, func() {
			guards, ambiguous := s.judge(c.rows)
			s.fail(model.Ambiguous, ambiguous)
			for i, row := range c.rows {
				branches = append(branches, branch{and(c.when, guards[i]), func() { s.runRow(row) }})
			}
		})
	}
	s.choose(branches, func() {})
}

// contest is the rows that compete for an input in some states.
type contest struct {
	when term
	rows []*model.Row
}

// contests groups the states by their candidate rows, leaving out those that have none.
func (s scope) contests(in *model.Input) []contest {
	m := s.self.machine
	var all []contest
	var states [][]*model.State
	for _, state := range m.States {
		rows := m.dispatch.Candidates(state.Index, in)
		if i := slices.IndexFunc(all, func(c contest) bool { return slices.Equal(c.rows, rows) }); i >= 0 {
			states[i] = append(states[i], state)
		} else if len(rows) > 0 {
			all, states = append(all, contest{rows: rows}), append(states, []*model.State{state})
		}
	}
	for i := range all {
		all[i].when = m.in(s.read(s.self.local[:1])[0], states[i])
	}
	return slices.DeleteFunc(all, func(c contest) bool { return c.when.is(0) })
}

// judge returns the condition on which each row's guard holds, and that on which several do.
func (s scope) judge(rows []*model.Row) (guards []term, ambiguous term) {
	guards, none := make([]term, len(rows)), yes
	for i, row := range rows {
		if guards[i] = yes; row.Guard != nil {
			guards[i] = s.term(row.Guard)
		}
		if !row.Else {
			none = s.system.parts.shortened(and(none, not(guards[i])))
		}
	}
	var guarded, elses []term
	for i, row := range rows {
		if row.Else {
			guards[i], elses = none, append(elses, none)
		} else {
			guarded = append(guarded, guards[i])
		}
	}
	return guards, or(several(guarded), several(elses))
}

// several is the condition that more than one of these holds.
func several(conditions []term) term {
	if len(conditions) < 2 {
		return no
	}
	if len(conditions) == 2 {
		return and(conditions...)
	}
	count := number(0)
	for _, c := range conditions {
		count = binary(count, "+", c)
	}
	return binary(count, ">", number(1))
}
