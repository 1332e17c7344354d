package promela

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

func (s *system) expects(check model.Builtin) bool {
	_, expected := s.ExpectedFailures[check]
	return expected
}

// refusal is what a step comes to if the machine refuses it with a fault that is expected: the input is dropped.
func (st step) refusal() code {
	r := &run{system: st.system, path: yes}
	s := st.enter(r, nil)
	if st.input != nil {
		s.observe(*st.input, s.input)
	}
	return append(r.code, st.finish()...)
}

// drop returns the transition that drops the step's input, if no one row takes it and that fault is expected.
func (st step) drop() code {
	refused := no
	outcomes := map[model.Builtin]term{model.Unexpected: unexpected, model.Ambiguous: ambiguous, model.Range: outside}
	for _, check := range model.Builtins {
		if outcome, ok := outcomes[check]; ok && st.system.expects(check) {
			refused = or(refused, binary(st.next(), "==", outcome))
		}
	}
	if refused.is(0) {
		return nil
	}
	if st.queue != nil {
		refused = and(refused, st.offered())
	}
	return transition(comment(st.self.Name+" drops "+st.input.String()), refused, st.refusal())
}

// orLost runs the code that adds a signal to a queue. If overflows are expected, a signal that does not fit is lost.
func (r *run) orLost(q *queue, adding code) code {
	if q.Link.Wait || !r.system.expects(model.Overflow) {
		return adding
	}
	fits := binary(q.count(), "<", number(q.room(r.taking)))
	return selection([]arm{{fits, adding}}, code{r.system.check(model.Overflow, no)})
}

// room is how many signals a queue may hold during a step, which removes the one that it takes only at its end.
func (q *queue) room(taking *queue) int {
	if q == taking {
		return q.Link.Capacity + 1
	}
	return q.Link.Capacity
}

// reactOrMiss runs an observer's row for an input, unless that commits a fault. See sim.AfterEvent.
func (s scope) reactOrMiss(in *model.Input) {
	trial := s
	trial.run = s.system.newForecast()
	trial.react(in)

	var branches []branch
	earlier := no
	for _, f := range s.system.merged(trial.faults) {
		missed := func() {
			s.code.add(s.system.check(f.kind, no))
			if state := s.self.Machine.Unevaluable; state != nil {
				s.assign(s.self.local[:1], value{s.self.machine.states[state.Index]})
			}
		}
		branches = append(branches, branch{s.system.parts.shortened(and(not(earlier), f.when)), missed})
		earlier = s.system.parts.shortened(or(earlier, f.when))
	}
	s.choose(branches, func() { s.react(in) })
}

// merged joins neighbouring faults of one kind.
func (s *system) merged(faults []fault) []fault {
	var all []fault
	for _, f := range faults {
		last := len(all) - 1
		if last >= 0 && all[last].kind == f.kind {
			all[last].when = s.parts.shortened(or(all[last].when, f.when))
		} else {
			all = append(all, f)
		}
	}
	return all
}

// surveyProgress returns code that sets found to whether some none row can run without being refused.
// It is needed only if range faults are expected: a row that is refused then changes nothing, and hides no deadlock.
func (s *system) surveyProgress() code {
	found := variable("found")
	out := code{assignment(found, no)}
	runs := func(o outlook) term { return and(not(o.held), not(o.refused)) }
	for _, inst := range s.instances {
		for _, row := range spontaneousRows(inst.Machine) {
			st := step{system: s, self: inst, duty: inst.acts, row: row}
			choices, _ := st.choices()
			if enabled := st.enabled(choices); !enabled.is(0) {
				deciding := st.deciding(runs(st.outlook(choices)), choices)
				possible := and(enabled, st.forSome(deciding, choices, runs))
				out.add(s.parts.before(code{assignment(found, or(found, possible))})...)
			}
		}
	}
	return out
}

// isActs reports whether a duty is that of some instance's none rows.
func (s *system) isActs(duty term) bool {
	return slices.ContainsFunc(s.instances, func(inst *instance) bool { return inst.acts.text == duty.text })
}
