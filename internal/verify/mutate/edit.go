package mutate

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
)

// swap puts one node of a machine in the place of another. A nil replacement removes a row or an action.
type swap[T model.Row | model.Action | model.Expr] struct{ old, now *T }

// edit is a change to a machine: one of its fields is set.
type edit struct {
	row       swap[model.Row]
	action    swap[model.Action]
	exprs     []swap[model.Expr]
	retimings []retiming
}

// edited is a machine with an edit made. It shares with the original whatever the edit does not reach.
type edited struct {
	edit
	original, machine *model.Machine
	rows              []*model.Row // by the original's index; nil if deleted

	conditions map[*model.Condition]*model.Condition
	procedures map[*model.Procedure]*model.Procedure
}

func (e edit) apply(m *model.Machine) *edited {
	machine := *m
	ed := &edited{edit: e, original: m, machine: &machine,
		conditions: map[*model.Condition]*model.Condition{}, procedures: map[*model.Procedure]*model.Procedure{}}
	for _, c := range m.Conditions {
		if body := ed.rewriteExpr(c.Body); body != c.Body {
			changed := *c
			changed.Body, ed.conditions[c] = body, &changed
		}
	}
	for _, p := range m.Procedures {
		if body := ed.rewriteActions(p.Body); !slices.Equal(body, p.Body) {
			changed := *p
			changed.Body, ed.procedures[p] = body, &changed
		}
	}
	for _, row := range m.Rows {
		ed.rows = append(ed.rows, ed.rewriteRow(row))
	}
	machine.Rows = slices.DeleteFunc(slices.Clone(ed.rows), func(row *model.Row) bool { return row == nil })
	return ed
}

func (ed *edited) rewriteRow(row *model.Row) *model.Row {
	if row == ed.row.old {
		return ed.row.now
	}
	changed := *row
	changed.Guard, changed.Actions = ed.rewriteExpr(row.Guard), ed.rewriteActions(row.Actions)
	if changed.Guard == row.Guard && slices.Equal(changed.Actions, row.Actions) {
		return row
	}
	return &changed
}

func (ed *edited) rewriteActions(actions []*model.Action) (rewritten []*model.Action) {
	for _, a := range actions {
		if a = ed.rewriteAction(a); a != nil {
			rewritten = append(rewritten, a)
		}
	}
	return rewritten
}

func (ed *edited) rewriteAction(a *model.Action) *model.Action {
	if a == ed.action.old {
		return ed.action.now
	}
	b := *a
	b.Target, b.Expr, b.Args = ed.rewriteExpr(a.Target), ed.rewriteExpr(a.Expr), ed.rewriteExprs(a.Args)
	b.Then, b.Else = ed.rewriteActions(a.Then), ed.rewriteActions(a.Else)
	if p := ed.procedures[a.Procedure]; p != nil {
		b.Procedure = p
	}
	if b.Target == a.Target && b.Expr == a.Expr && b.Procedure == a.Procedure &&
		slices.Equal(b.Args, a.Args) && slices.Equal(b.Then, a.Then) && slices.Equal(b.Else, a.Else) {
		return a
	}
	return &b
}

func (ed *edited) rewriteExprs(list []*model.Expr) []*model.Expr {
	rewritten := make([]*model.Expr, len(list))
	for i, e := range list {
		rewritten[i] = ed.rewriteExpr(e)
	}
	return rewritten
}

func (ed *edited) rewriteExpr(e *model.Expr) *model.Expr {
	if e == nil {
		return nil
	}
	for _, s := range ed.exprs {
		if e == s.old {
			return s.now
		}
	}
	args, condition := ed.rewriteExprs(e.Args), ed.conditions[e.Condition]
	if condition == nil && slices.Equal(args, e.Args) {
		return e
	}
	changed := *e
	if changed.Args = args; condition != nil {
		changed.Condition = condition
	}
	return &changed
}

// reaches reports whether the edit changed one of the original's rows.
func (ed *edited) reaches(row *model.Row) bool {
	retimed := func(r retiming) bool { return mayStart(row.Actions, r.timer) }
	return ed.rows[row.Index] != row || slices.ContainsFunc(ed.retimings, retimed)
}

// supply runs the edited machine wherever a system has the original.
func (ed *edited) supply(m *model.Machine) step.Stepper {
	if m != ed.original {
		return interp.New(m)
	}
	return editedStepper{interp.New(ed.machine), ed.rows, ed.retimings}
}

type editedStepper struct {
	step.Stepper
	rows      []*model.Row
	retimings []retiming
}

// Step takes triggers that name the original's rows.
func (s editedStepper) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	if trigger.Row != nil {
		if trigger.Row = s.rows[trigger.Row.Index]; trigger.Row == nil {
			*out = step.Outcome{Result: step.Disabled}
			return
		}
	}
	s.Stepper.Step(local, trigger, out)
	retime(s.retimings, out)
}
