package promela

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// builtinChecks judges what shows in next. Faults of a row's actions are found by its step.
func (s *system) builtinChecks() code {
	noneIs := func(outcome term) term {
		all := yes
		for _, duty := range s.duties {
			all = and(all, binary(next(duty), "!=", outcome))
		}
		return all
	}
	moving, finished := no, yes
	out := code{"/* The built-in checks. */"}
	if s.expects(model.Range) {
		out.add(s.surveyProgress()...)
		moving = variable("found")
	}
	for _, duty := range s.duties {
		if !s.expects(model.Range) || !s.isActs(duty) {
			moving = or(moving, binary(next(duty), "!=", nothing))
		}
	}
	for _, q := range s.queues {
		finished = and(finished, binary(q.count(), "==", number(0)))
	}
	for _, inst := range s.instances {
		finished = and(finished, s.resting(inst))
	}
	return append(out,
		s.check(model.Deadlock, or(moving, finished)),
		s.check(model.Unexpected, noneIs(unexpected)),
		s.check(model.Ambiguous, noneIs(ambiguous)),
		s.check(model.Range, noneIs(outside)),
	)
}

func (s *system) judgeClaim(c claim) code {
	r := s.newForecast()
	p, q := scope{run: r}.term(c.P), no
	if c.Q != nil {
		q = scope{run: r}.term(c.Q)
	}
	evaluates := not(r.failing())
	if inst := c.P.Instance; inst != nil && inst.Machine.Unevaluable != nil {
		observer := s.instances[inst.Index]
		evaluates = not(observer.machine.in(s.now(observer.local[0]), []*model.State{inst.Machine.Unevaluable}))
	}

	title := c.Name + ": " + c.Text
	if c.ExpectFail {
		title += " (expected to fail)"
	}
	out := append(code{comment(title)}, s.parts.needed(evaluates.text, p.text, q.text)...)
	switch c.Kind {
	case model.Always:
		return append(out, check(c.check, and(evaluates, p)))
	case model.Never:
		return append(out, check(c.check, and(evaluates, not(p))))
	case model.LeadsTo:
		out.add("#ifdef LIVENESS", assignment(variable(c.p), and(evaluates, p)), assignment(variable(c.q), and(evaluates, q)))
	case model.AlwaysReachable:
		out.add("/* No formula of SPIN's says this. A witness shows only that the state is reachable from the start. */")
		fallthrough
	case model.Reachable:
		out.add("#ifdef WITNESS", check(c.unseen, not(and(evaluates, p))))
	}
	out.add("#endif")
	if !evaluates.is(1) {
		out.add(check(c.check, evaluates))
	}
	return out
}

// fairness moves turn past all that is not owed. next has one element more than there are duties, which never is,
// so that only the survey completes a round.
func (s *system) fairness() code {
	return code{
		"#ifdef LIVENESS",
		"turn = (turn == ROUND -> 0 : turn);",
		"do",
		":: turn != OFF && turn != ROUND && (next[turn] == NOTHING || next[turn] == OPTIONAL) -> turn++;",
		":: else -> break;",
		"od;",
		"#endif",
	}
}

func (s *system) livenessClaims() code {
	out := code{"#ifdef LIVENESS", "/* With pan -N safety, the assertions alone are checked, in two states more than the tables have. */",
		"never safety { do :: turn == OFF od }"}
	for _, c := range s.claims {
		if c.Kind == model.LeadsTo {
			out.add(fmt.Sprintf("ltl %s { ([] <> (turn == ROUND)) -> [] (%s -> <> %s) }", c.leads, c.p, c.q))
		}
	}
	return append(out, "#endif", "")
}

// claimVariables declares what the checks assert. Those that are hidden are no part of a state.
func (s *system) claimVariables() code {
	var out, liveness code
	for _, builtin := range model.Builtins {
		out.add("hidden byte " + s.checks[builtin] + ";")
	}
	for _, c := range s.claims {
		switch c.Kind {
		case model.Reachable, model.AlwaysReachable:
			out.add("hidden byte " + c.check + ", " + c.unseen + ";")
			continue
		case model.LeadsTo:
			liveness.add("bit " + c.p + ", " + c.q + ";")
		}
		out.add("hidden byte " + c.check + ";")
	}
	return slices.Concat(out,
		code{"#ifdef LIVENESS", "#define OFF (-1)", fmt.Sprintf("#define ROUND %d", len(s.duties)+1), "short turn = OFF;"},
		liveness, code{"#endif", ""})
}
