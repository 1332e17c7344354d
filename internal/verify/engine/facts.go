package engine

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// decidingFacts lists the values that make a condition what it is in a state. Of "a and b" that is false because of
// b, it gives only what b reads.
func decidingFacts(plain *sim.Sim, condition *model.Expr, state *sim.State) string {
	var facts []string
	var visit func(e *model.Expr)
	visit = func(e *model.Expr) {
		if fact := factAbout(plain, e, state); fact != "" && !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
		for _, arg := range decidingArgs(plain, e, state) {
			visit(arg)
		}
	}
	visit(condition)
	return strings.Join(facts, ", ")
}

func decidingArgs(plain *sim.Sim, e *model.Expr, state *sim.State) []*model.Expr {
	is := func(arg *model.Expr, want bool) bool {
		holds, err := plain.Holds(arg, state)
		return err == nil && holds == want
	}
	switch {
	case e.Op == model.OpAnd && is(e.Args[0], false), e.Op == model.OpOr && is(e.Args[0], true), e.Op == model.OpImplies && is(e.Args[0], false):
		return e.Args[:1]
	case e.Op == model.OpAnd && is(e.Args[1], false), e.Op == model.OpOr && is(e.Args[1], true), e.Op == model.OpImplies && is(e.Args[1], true):
		return e.Args[1:]
	case e.Op == model.OpIf && is(e.Args[0], true):
		return e.Args[:2]
	case e.Op == model.OpIf && is(e.Args[0], false):
		return []*model.Expr{e.Args[0], e.Args[2]}
	}
	return e.Args
}

// whyNot adds to a reason the values for which a goal is false at the end of a run.
func whyNot(plain *sim.Sim, goal *model.Expr, end *sim.State) string {
	facts := decidingFacts(plain, goal, end)
	if facts == "" {
		return ""
	}
	return "; at the end, " + facts
}
