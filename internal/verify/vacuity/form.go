package vacuity

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// formProbes needs no search. It looks for parts of a claim, and then the whole, that no behaviour could change.
func (p *Plan) formProbes(property *model.Property) []probe {
	var probes []probe
	add := func(complaint string) {
		probes = append(probes, probe{key: fmt.Sprint("form ", len(probes)), complaint: complaint, predicate: noPredicate, sound: complaint == ""})
	}
	for _, side := range sides(property) {
		side.Walk(func(e *model.Expr) {
			switch {
			case e.Op == model.OpEmpty:
				add(p.alwaysEmpty(model.End{Instance: e.Instance, Port: e.Port}))
			case isComparison(e) && !e.Implied:
				add(decidedByType(e))
			}
		})
	}
	holds := property.P
	switch property.Kind {
	case model.Never:
		holds = not(property.P)
	case model.LeadsTo:
		holds = not(and(property.P, not(property.Q)))
	}
	if isTautology(holds) {
		add("it is true by its form, whatever the machines do")
	} else {
		add("")
	}
	return probes
}

// alwaysEmpty says why nothing can wait at a port, if that is so.
func (p *Plan) alwaysEmpty(end model.End) string {
	queues := p.system.Queues()
	i := slices.IndexFunc(queues, func(q model.Queue) bool { return q.To == end })
	var cause string
	switch {
	case i < 0:
		cause = "the port is unlinked"
	case len(end.Port.Receives) == 0:
		cause = fmt.Sprintf("the port receives nothing; what it sends waits at %s", queues[i].From)
	case len(queues[i].From.Port.Sends) == 0:
		cause = fmt.Sprintf("%s sends nothing", queues[i].From)
	default:
		return ""
	}
	return fmt.Sprintf("`empty(%s)` is always true, because %s", end, cause)
}

func isComparison(e *model.Expr) bool { return e.Op >= model.OpEqual && e.Op <= model.OpIn }

// decidedByType says why a comparison has only one answer, if that is so.
func decidedByType(e *model.Expr) string {
	if !readsState(e) {
		return "" // constants, as where a condition tests its argument
	}
	truth, decided := decidedByBounds(e)
	switch {
	case decided:
	case isTautology(e):
		truth = true
	case !isTautology(not(e)):
		return ""
	}
	return fmt.Sprintf("`%s` is %t for every value of its type", e, truth)
}

func readsState(e *model.Expr) bool {
	return e.Instance != nil || slices.ContainsFunc(e.Args, readsState)
}

// decidedByBounds compares the ranges of two numbers, which may be too wide to try.
func decidedByBounds(e *model.Expr) (truth, decided bool) {
	if len(e.Args) != 2 || e.Args[0].Type.Kind != model.Int {
		return false, false
	}
	a := rangeOf(e.Args[0])
	b := rangeOf(e.Args[1])
	switch e.Op {
	case model.OpLess:
		return a.Hi < b.Lo, a.Hi < b.Lo || a.Lo >= b.Hi
	case model.OpLessEqual:
		return a.Hi <= b.Lo, a.Hi <= b.Lo || a.Lo > b.Hi
	case model.OpGreater:
		return a.Lo > b.Hi, a.Lo > b.Hi || a.Hi <= b.Lo
	case model.OpGreaterEqual:
		return a.Lo >= b.Hi, a.Lo >= b.Hi || a.Hi < b.Lo
	}
	return e.Op == model.OpNotEqual, a.Hi < b.Lo || b.Hi < a.Lo
}

func rangeOf(e *model.Expr) *model.Type {
	if e.Op == model.OpConst {
		return model.NewRange(e.Value[0], e.Value[0])
	}
	return e.Type
}
