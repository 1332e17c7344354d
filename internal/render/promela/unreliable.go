package promela

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// slotFields names the parts of a slot that hold a signal.
func (s *system) slotFields(q *queue) []string {
	fields := []string{"signal"}
	for i := range s.columns(q) {
		fields = append(fields, column(i))
	}
	return fields
}

func (q *queue) at() term { return variable(q.name + ".at") }

func (q *queue) field(position, name string) term {
	return variable(fmt.Sprintf("%s.slot[%s].%s", q.name, position, name))
}

// anyPosition makes HEAD any one of the signals of a queue that is not empty.
func (q *queue) anyPosition() code {
	return code{assignment(q.at(), number(0)), countUp(q.at().text, binary(q.count(), "-", number(1))), "skip;"}
}

func (l *loop) lose(q *queue) {
	if q.Link.Lossy {
		l.linkFault(q, "lost", yes, q.losses, code{q.name + ".taken = true;"})
	}
}

func (l *loop) duplicate(q *queue) {
	if !q.Link.Duplicates {
		return
	}
	var shift code
	for _, name := range l.slotFields(q) {
		shift.add(assignment(q.field("found", name), q.field("found - 1", name)))
	}
	found := variable("found")
	copying := slices.Concat(
		code{assignment(found, q.count())},
		while(binary(found, ">", q.at()), append(shift, "found--;")),
		code{q.count().text + "++;", assignment(q.at(), number(0))},
	)
	l.linkFault(q, "duplicated", binary(q.count(), "<", number(q.Link.Capacity)), q.copies, indivisible(copying))
}

// linkFault adds the step in which something happens to any one of a queue's signals. Budget may be empty.
func (l *loop) linkFault(q *queue, what string, possible term, budget string, effect code) {
	guard := and(binary(q.count(), ">", number(0)), possible)
	body := append(q.anyPosition(), effect...)
	if budget != "" {
		guard = and(guard, binary(variable(budget), ">", number(0)))
		body.add(budget + "--;")
	}
	l.steps.add(":: " + guard.text + " -> " + comment("a signal to "+q.To.String()+" is "+what))
	l.steps.add(body.indented()...)
}

// sort orders the queue of a link that reorders, so that the order of sending makes no new state.
func (s *system) sort(q *queue) code {
	if !q.Link.Reorders {
		return nil
	}
	at := q.at()
	spare := variable("best")
	var swap code
	misplaced := no
	for _, name := range slices.Backward(s.slotFields(q)) {
		earlier := q.field(at.text+" - 1", name)
		later := q.field(at.text, name)
		misplaced = or(binary(earlier, ">", later), and(binary(earlier, "==", later), misplaced))
		swap.add(assignment(spare, earlier), assignment(earlier, later), assignment(later, spare))
	}
	swapping := arm{and(binary(at, ">", number(0)), misplaced), append(swap, at.text+"--;")}
	return slices.Concat(
		code{comment("Sort the signals to " + q.To.String() + "."), assignment(at, number(0))},
		while(binary(at, "<", q.count()), selection([]arm{swapping}, code{at.text + "++;"})),
		code{assignment(at, number(0))},
	)
}

// receiveAny adds the steps that take a signal from any place in a queue. The survey notes in each slot which row would.
func (l *loop) receiveAny(inst *instance, q *queue) {
	row := step{queue: q}.next()
	var arms []arm
	var steps []step
	var transitions code
	for _, st := range l.arrivals(inst, q) {
		dispatch, more := st.dispatch(row)
		arms = append(arms, arm{st.offered(), dispatch})
		steps = append(steps, more...)
		transitions.add(st.drop()...)
	}
	taking, held := reactions(steps)
	transitions.add(taking...)

	l.steps.add(":: " + binary(next(q.duty), "!=", nothing).text + " -> " + comment(q.To.String()+" receives any of its signals"))
	l.steps.add(slices.Concat(q.anyPosition(), code{"if"}, transitions, code{":: skip /* perhaps not this one */", "fi;"}).indented()...)

	each := slices.Concat(
		selection(arms, nil),
		withdraw(row, binary(row, "==", saved)),
		l.parts.before(withdraw(row, held)),
		code{
			l.check(model.Unexpected, binary(row, "!=", unexpected)),
			l.check(model.Ambiguous, binary(row, "!=", ambiguous)),
			l.check(model.Range, binary(row, "!=", outside)),
		},
		onlyIf(binary(row, "!=", nothing), code{assignment(next(q.duty), owed)}),
		code{q.at().text + "++;"},
	)
	l.survey = append(l.survey, slices.Concat(
		code{comment("What " + q.To.String() + " could receive."), assignment(next(q.duty), nothing)},
		while(binary(q.at(), "<", q.count()), each),
		code{assignment(q.at(), number(0))},
	))
}
