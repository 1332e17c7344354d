package promela

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// The prelude's values for next.
var (
	nothing    = named("NOTHING", 0)
	unexpected = named("UNEXPECTED", -1)
	ambiguous  = named("AMBIGUOUS", -2)
	outside    = named("OUTSIDE", -3)
	saved      = named("SAVED", -4)
	optional   = named("OPTIONAL", -5)
	owed       = named("OWED", -6)
)

// loop is the two halves of the process's loop, as they are collected.
type loop struct {
	*system
	steps  code
	survey []code // in order; each part may be a transition of its own
}

func (s *system) process() code {
	l := &loop{system: s}
	l.steps = append(code{":: !started -> /* the parameters */"}, append(s.parameters(), "started = true;").indented()...)
	for _, q := range s.queues {
		l.survey = append(l.survey, s.remove(q), s.sort(q))
	}
	for _, inst := range s.instances {
		l.receive(inst)
	}
	for _, inst := range s.instances {
		l.expire(inst)
		l.act(inst)
	}
	for _, q := range s.queues {
		l.lose(q)
		l.duplicate(q)
	}
	l.steps.add("#ifdef LIVENESS", ":: started /* standing still */", "#endif")
	l.survey = append(l.survey, s.forgetChoices(), s.builtinChecks())
	for _, c := range s.claims {
		l.survey = append(l.survey, s.judgeClaim(c))
	}
	l.survey = append(l.survey, s.fairness())

	turn := slices.Concat(code{"if"}, l.steps, code{"fi;", "", "/* The survey of the new state. */"}, packed(l.survey))
	return slices.Concat(
		code{"active proctype system() {", "end:", "  do", "  :: atomic {"},
		turn.indented().indented(),
		code{"  }", "#ifdef LIVENESS", "  :: d_step { !started && turn == OFF -> turn = 0 }", "#endif", "  od", "}", ""},
	)
}

// packed makes as few transitions of the parts as SPIN allows.
func packed(parts []code) code {
	var out, pending code
	flush := func() { out, pending = append(out, indivisible(append(pending, "skip;"))...), nil }
	for _, part := range parts {
		if len(pending) > 0 && pending.weight()+part.weight() >= stepLimit-1 {
			flush()
		}
		pending.add(part...)
	}
	flush()
	return out
}

// copiedParameters returns the cells of the variables that start from parameters, and those of the parameters.
func (inst *instance) copiedParameters() (variables, parameters value) {
	for _, v := range inst.Machine.Variables {
		if v.From != nil {
			size := v.From.Type.Size
			variables = append(variables, inst.local[v.Offset+v.Type.Size-size:][:size]...)
			parameters = append(parameters, inst.local[v.From.Offset:][:size]...)
		}
	}
	return variables, parameters
}

func (s *system) parameters() code {
	var out code
	for _, inst := range s.instances {
		for i, p := range inst.Machine.Parameters {
			cells := inst.local[p.Offset:][:p.Type.Size]
			if argument := inst.Arguments[i]; argument.Choice != nil {
				out.add(s.choose(inst.Pos, cells, argument.Choice)...)
			} else {
				out.add(settings(cells, s.instances[argument.Instance.Index].local[argument.Parameter.Offset:])...)
			}
		}
		out.add(settings(inst.copiedParameters())...)
	}
	return out
}

// remove takes out of a queue the signal that the step has received or lost.
func (s *system) remove(q *queue) code {
	var shift, wipe code
	fields := s.slotFields(q)
	if q.Link.Reorders {
		fields = append(fields, "row")
	}
	for _, field := range fields {
		shift.add(fmt.Sprintf("%s.%s = %s.slot[%s.at + 1].%s;", q.head(), field, q.name, q.name, field))
		wipe.add(fmt.Sprintf("%s.%s = 0;", q.head(), field))
	}
	return onlyIf(variable(q.name+".taken"), slices.Concat(
		code{q.name + ".taken = false;", q.count().text + "--;"},
		while(binary(variable(q.name+".at"), "<", q.count()), append(shift, q.name+".at++;")),
		wipe, code{q.name + ".at = 0;"},
	))
}

func while(condition term, body code) code {
	return slices.Concat(code{"do"}, option(condition.text, body), code{":: else -> break;", "od;"})
}

func (s *system) forgetChoices() code {
	var out code
	for i := range s.choices {
		out.add(assignment(variable(choiceName(i)), number(0)))
	}
	return out
}

// dispatch returns code that sets target to what the input would do now, and a step for each row that it might run.
func (st step) dispatch(target term) (code, []step) {
	r := st.system.newForecast()
	s := st.enter(r, nil)
	var arms []arm
	var steps []step
	for _, c := range s.contests(st.input) {
		r.faults = nil
		guards, several := s.judge(c.rows)
		outcome := st.winner(c.rows, guards)
		for i, row := range c.rows {
			if st.row = row; !row.Save && !guards[i].is(0) && !slices.ContainsFunc(steps, func(other step) bool { return other.row == st.row }) {
				steps = append(steps, st)
			}
		}
		outcome = either(r.failing(), outside, either(several, ambiguous, outcome))
		arms = append(arms, arm{c.when, st.system.parts.before(code{assignment(target, outcome)})})
	}
	return selection(arms, code{assignment(target, unexpected)}), steps
}

// winner is the row whose guard holds, given that no two do.
func (st step) winner(rows []*model.Row, guards []term) term {
	id := func(row *model.Row) term {
		if row.Save {
			return saved
		}
		return st.system.row(st.self.machine, row)
	}
	winner := unexpected
	if i := slices.IndexFunc(rows, func(row *model.Row) bool { return row.Else }); i >= 0 {
		winner = id(rows[i])
	}
	for i, row := range slices.Backward(rows) {
		if !row.Else {
			winner = st.system.parts.shortened(either(guards[i], id(row), winner))
		}
	}
	return winner
}

func (l *loop) receive(inst *instance) {
	for _, q := range l.queuesTo(inst) {
		if q.Link.Reorders {
			l.receiveAny(inst, q)
			continue
		}
		l.receiveFrom(step{system: l.system, self: inst, duty: q.duty, queue: q})
		if !hasPriority(inst.Machine) {
			continue
		}
		overtaking := step{system: l.system, self: inst, duty: q.duty, queue: q, overtakes: true}
		l.receiveFrom(overtaking)
		onlyOvertaking := and(binary(next(q.duty), "==", nothing), binary(overtaking.next(), "!=", nothing))
		l.survey = append(l.survey, onlyIf(onlyOvertaking, code{assignment(next(q.duty), owed)}))
	}
}

// receiveFrom adds the steps that take a signal as this one does, which has neither input nor row.
func (l *loop) receiveFrom(taking step) {
	transitions, held := reactions(l.offer(taking))
	l.steps.add(transitions...)
	l.survey = append(l.survey, l.parts.before(withdraw(taking.next(), held)))
}

func hasPriority(m *model.Machine) bool {
	return slices.ContainsFunc(m.Rows, func(r *model.Row) bool { return r.Priority })
}

func withdraw(offer, when term) code { return onlyIf(when, code{assignment(offer, nothing)}) }

// urgent is the condition that a row is marked priority.
func (s *system) urgent(inst *instance, row term) term {
	among := no
	for _, r := range inst.Machine.Rows {
		if r.Priority && !r.Save {
			among = or(among, binary(row, "==", s.row(inst.machine, r)))
		}
	}
	return among
}

// offer adds to the survey which signal a queue offers and which row takes it, and returns the steps that may follow.
func (l *loop) offer(taking step) (steps []step) {
	inst := taking.self
	q := taking.queue
	// Without saves and priority it is the first. Otherwise the search goes from the last, and keeps the oldest that will do.
	searches := taking.overtakes || slices.ContainsFunc(inst.Machine.Rows, func(r *model.Row) bool { return r.Save })
	found := taking.next()
	if searches {
		found = variable("found")
	}
	var arms []arm
	for _, st := range l.arrivals(inst, q) {
		st.overtakes = taking.overtakes
		dispatch, more := st.dispatch(found)
		arms = append(arms, arm{st.offered(), dispatch})
		if st.overtakes {
			more = slices.DeleteFunc(more, func(other step) bool { return !other.row.Priority })
		} else {
			l.steps.add(st.drop()...)
		}
		steps = append(steps, more...)
	}

	title := "What " + q.To.String() + " would receive."
	better := binary(found, "!=", saved)
	if taking.overtakes {
		title = "What may overtake at " + q.To.String() + "."
		better = l.urgent(inst, found)
	}
	part := code{comment(title), assignment(taking.next(), nothing)}
	if searches {
		at := taking.position()
		best := variable("best")
		part.add(assignment(best, number(0)), assignment(at, q.count()))
		part.add(while(binary(at, ">", number(0)), slices.Concat(
			code{at.text + "--;"}, selection(arms, nil), onlyIf(better, code{assignment(taking.next(), found), assignment(best, at)}),
		))...)
		part.add(assignment(at, best))
	} else {
		part.add(selection(arms, nil)...)
	}
	l.survey = append(l.survey, part)
	return steps
}

func (l *loop) expire(inst *instance) {
	quiet := yes
	for _, q := range l.queues {
		if l.QuietTimers {
			quiet = and(quiet, binary(next(q.duty), "==", nothing))
		}
	}
	for _, st := range l.expiries(inst) {
		duty, t := st.duty, st.input.Timer
		dispatch, steps := st.dispatch(next(duty))
		transitions, held := reactions(steps)
		l.steps.add(st.drop()...)
		l.steps.add(transitions...)
		l.survey = append(l.survey, slices.Concat(
			code{comment("Whether " + inst.Name + "." + t.Name + " can expire.")},
			selection([]arm{{and(inst.local[t.Offset], quiet), dispatch}}, code{assignment(next(duty), nothing)}),
			l.parts.before(withdraw(next(duty), held)),
		))
	}
}

func (l *loop) act(inst *instance) {
	rows := spontaneousRows(inst.Machine)
	if len(rows) == 0 {
		return
	}
	part := code{comment("Whether " + inst.Name + " can run a none row."), "found = false;"}
	for _, row := range rows {
		lines, possible := step{system: l.system, self: inst, duty: inst.acts, row: row}.spontaneous()
		if lines == nil {
			continue
		}
		l.steps.add(lines...)
		part.add(l.parts.before(code{assignment(variable("found"), or(variable("found"), possible))})...)
	}
	part.add(assignment(next(inst.acts), either(variable("found"), either(l.resting(inst), optional, owed), nothing)))
	l.survey = append(l.survey, part)
}
