package resolve

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// This file warns where one row silently takes away what another provides.

// warnHiddenByGuards finds an observer's guarded rows that hide a * row and may all fail, so that the event
// passes by unseen. In a machine the search reports the same slip as unexpected.
func (r *resolver) warnHiddenByGuards(m *model.Machine) {
	if m.Role != model.Observer {
		return
	}
	dispatch := model.NewDispatch(m)
	tokens := r.mostTokens(m)
	reported := map[*model.Row]bool{}
	for _, star := range m.Rows {
		if !star.AnyState {
			continue
		}
		for _, state := range star.States {
			for _, in := range star.Inputs {
				rows := dispatch.Candidates(state.Index, in)
				if rows[0].AnyState || reported[rows[0]] || oneAlwaysHolds(rows, tokens) {
					continue
				}
				reported[rows[0]] = true
				r.diags.Warn(rows[0].Pos, fmt.Sprintf("if no guard holds, %s passes by in %s: this row hides the * row at %s; add a row with else",
					in, state.Name, star.Pos.Row()))
			}
		}
	}
}

// oneAlwaysHolds reports whether the rows' guards plainly leave no case out.
func oneAlwaysHolds(rows []*model.Row, tokens int) bool {
	texts := map[string]bool{}
	for _, row := range rows {
		if row.Guard == nil {
			return true
		}
		texts[row.Guard.String()] = true
	}
	covered := map[string]*big.Int{} // by operand
	for _, row := range rows {
		if opposite := negation(row.Guard); opposite != nil && texts[opposite.String()] {
			return true
		}
		t := truthTableOf(row.Guard, tokens)
		if t == nil {
			continue
		}
		if covered[t.operand] == nil {
			covered[t.operand] = new(big.Int)
		}
		values := covered[t.operand].Or(covered[t.operand], &t.holds)
		firstMissing := new(big.Int).Not(values).TrailingZeroBits()
		if uint64(firstMissing) == operandsOf(row.Guard, nil)[0].Type.WithTokens(tokens).Count() {
			return true
		}
	}
	return false
}

var opposites = map[model.Op]model.Op{
	model.OpNotEqual: model.OpEqual, model.OpLess: model.OpGreaterEqual, model.OpGreater: model.OpLessEqual,
}

// negation returns the guard that a writer would pair with this one, or nil. Of each pair it knows one way round.
func negation(guard *model.Expr) *model.Expr {
	if guard.Op == model.OpNot {
		return guard.Args[0]
	}
	if op, ok := opposites[guard.Op]; ok {
		return operation(op, model.BoolType, guard.Args...)
	}
	return nil
}

// warnUnlinked finds the ports that lose their link because a system's own link replaces an inherited one.
func (r *resolver) warnUnlinked(s *section, sys *model.System) {
	settings := s.tables[table.Settings]
	like := slices.IndexFunc(settings, func(w row) bool { return r.cell(w, "Setting").is("like") })
	if like < 0 {
		return
	}
	base := r.baseSystem(r.cell(settings[like], "Value"), s)
	inherited, _ := r.inherit(base, nil)
	linked := map[string]bool{}
	for _, l := range sys.Links {
		linked[l.A.String()] = true
		linked[l.B.String()] = true
	}
	for _, old := range inherited[table.Links] {
		ends := r.keys(table.Links, old)
		for i, end := range ends {
			if linked[end] || !hasPort(sys, end) {
				continue
			}
			other := ends[1-i]
			by := slices.IndexFunc(sys.Links, func(l *model.Link) bool { return l.A.String() == other || l.B.String() == other })
			if by >= 0 {
				r.diags.Warn(sys.Links[by].Pos, fmt.Sprintf("this link leaves %s unlinked, which %s links to %s; if that is meant, write %s without like",
					end, base.name, other, sys.Name))
			}
		}
	}
}

// hasPort reports whether "instance.port" exists. It may not, if the instance has been given another machine.
func hasPort(sys *model.System, end string) bool {
	instance, port, _ := strings.Cut(end, ".")
	return slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool {
		return inst.Name == instance && slices.ContainsFunc(inst.Machine.Ports, func(p *model.Port) bool { return p.Name == port })
	})
}
