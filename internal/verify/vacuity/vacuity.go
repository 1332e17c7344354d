// Package vacuity finds passes that say nothing, for any search engine.
//
// Each claim has some probes: things that must be so for its pass to mean something. A probe is settled by the
// claim's form, by whether some state satisfies a predicate, or by whether some row fires. An engine reports which of
// Plan.Predicates it reached and which rows fired, and knows nothing else of vacuity.
//
// Probes add nothing to a state, so they change no count and no verdict.
package vacuity

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Plan holds the probes of one system.
type Plan struct {
	// Predicates are for the engine to look for. One that cannot be evaluated in a state does not hold there.
	Predicates []*model.Expr

	system   *model.System
	numbers  map[string]int // of the predicates, by their text
	probes   [][]probe      // by property
	backlogs []backlog
}

// probe is met if its predicate is reached, if one of its rows fires, or if its form is sound.
type probe struct {
	key       string // the same in each system that has the claim
	complaint string // if it is not met
	predicate int    // or noPredicate
	rows      []*model.Row
	sound     bool
}

const noPredicate = -1

// backlog is a queue whose signals might all be saved for ever.
type backlog struct {
	queue    model.Queue
	occupied int // a predicate
}

// New derives the probes from a system's claims.
func New(sys *model.System) *Plan {
	p := &Plan{system: sys, numbers: map[string]int{}}
	for _, property := range sys.Properties {
		var probes []probe
		if !property.ExpectFail {
			probes = slices.Concat(p.formProbes(property), p.searchProbes(property))
		}
		p.probes = append(p.probes, probes)
	}
	for _, q := range sys.Queues() {
		saves := slices.ContainsFunc(q.To.Instance.Machine.Rows, func(row *model.Row) bool { return row.Save && isFor(row, q.To.Port) })
		if saves && len(q.From.Port.Sends) > 0 {
			empty := &model.Expr{Op: model.OpEmpty, Type: model.BoolType, Instance: q.To.Instance, Port: q.To.Port}
			p.backlogs = append(p.backlogs, backlog{q, p.number(not(empty))})
		}
	}
	return p
}

func isFor(row *model.Row, port *model.Port) bool {
	return row.AnySignal || slices.ContainsFunc(row.Inputs, func(in *model.Input) bool { return in.Port == port })
}

func (p *Plan) number(e *model.Expr) int {
	text := e.String()
	n, known := p.numbers[text]
	if !known {
		n = len(p.Predicates)
		p.numbers[text] = n
		p.Predicates = append(p.Predicates, e)
	}
	return n
}

func not(e *model.Expr) *model.Expr {
	return &model.Expr{Op: model.OpNot, Type: model.BoolType, Args: []*model.Expr{e}}
}

// and returns the conjunction. The first part may be nil.
func and(a, b *model.Expr) *model.Expr {
	if a == nil {
		return b
	}
	return &model.Expr{Op: model.OpAnd, Type: model.BoolType, Args: []*model.Expr{a, b}}
}

func (p *Plan) searchProbes(property *model.Property) []probe {
	if ordering := property.P.Instance; ordering != nil && ordering.Implicit {
		// The rows with a guard are those that judge a first event.
		rows := slices.DeleteFunc(slices.Clone(ordering.Machine.Rows), func(row *model.Row) bool { return row.Guard == nil })
		return []probe{{key: "event", complaint: "its first event never happens", predicate: noPredicate, rows: rows}}
	}
	var probes []probe
	need := func(e *model.Expr, complaint string) {
		probes = append(probes, probe{key: fmt.Sprint("state ", len(probes)), complaint: complaint, predicate: p.number(e)})
	}
	switch property.Kind {
	case model.LeadsTo:
		need(property.P, "its left side is never true")
		need(and(property.P, not(property.Q)), "its right side is already true wherever its left side is")
	case model.AlwaysReachable:
		need(not(property.P), fmt.Sprintf("`%s` is true in every state", property.P))
	}
	var visit func(e, given *model.Expr)
	visit = func(e, given *model.Expr) {
		if e.Op != model.OpImplies {
			for _, arg := range e.Args {
				visit(arg, given)
			}
			return
		}
		left := and(given, e.Args[0])
		need(left, fmt.Sprintf("`%s`, on the left of implies, is never true", left))
		visit(e.Args[1], left)
	}
	for _, side := range sides(property) {
		visit(side, nil)
	}
	return probes
}

func sides(property *model.Property) []*model.Expr {
	if property.Q == nil {
		return []*model.Expr{property.P}
	}
	return []*model.Expr{property.P, property.Q}
}

// Judge adds the probes' results to a system's checks. Reached says, for each of Predicates, whether some state
// satisfies it. Only a pass after a complete search can leave a probe unmet.
func (p *Plan) Judge(checked *result.System, reached []bool) {
	fired := func(row *model.Row) bool { return checked.Fired[row] }
	record := func(check *result.Check, found result.Probe) {
		found.Met = found.Met || !checked.Complete || check.Verdict != result.Pass
		check.Probes = append(check.Probes, found)
		if !found.Met && check.Trivial == "" {
			check.Trivial = found.Complaint
		}
	}
	for i, property := range p.system.Properties {
		check := &checked.Checks[len(checked.Checks)-len(p.probes)+i]
		for _, pr := range p.probes[i] {
			met := pr.sound || pr.predicate != noPredicate && reached[pr.predicate] || slices.ContainsFunc(pr.rows, fired)
			record(check, result.Probe{Origin: property.Origin, Key: pr.key, Complaint: pr.complaint, Met: met})
		}
	}
	for _, b := range p.backlogs {
		to := b.queue.To
		taken := slices.ContainsFunc(to.Instance.Machine.Rows, func(row *model.Row) bool { return !row.Save && isFor(row, to.Port) && fired(row) })
		record(checked.Check(string(model.Deadlock)), result.Probe{
			Origin: b.queue.Link.Origin, Key: to.String(), Met: taken || !reached[b.occupied],
			Complaint: fmt.Sprintf("signals wait at %s and none is ever taken, while other steps go on", to),
		})
	}
}
