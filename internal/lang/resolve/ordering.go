package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// ordering builds the observer that an ordering claim stands for. It has a variable for each event that must
// have been seen, and goes to the state Broken at an event that comes too soon.
type ordering struct {
	*scope
	observer *machine
	instance *model.Instance
	first    syntax.Name  // the instance that "it" means
	failed   bool         // the claim has a mistake
	tracked  []occurrence // the events of "after", each with its variable
}

// occurrence is an event of the claim.
type occurrence struct {
	input *model.Input
	where *model.Expr     // nil for always
	seen  *model.Variable // only for the events of "after"
}

func (s *scope) newOrdering(p *model.Property, first syntax.Name) *ordering {
	o := &ordering{scope: s, first: first}
	o.observer = newMachine(&section{kind: table.InObserver, name: p.Name, origin: p.Origin})
	o.instance = &model.Instance{Origin: p.Origin, Name: p.Name, Machine: o.observer.Machine, Implicit: true}
	return o
}

// ordering returns the condition that the claim is broken.
func (s *scope) ordering(p *model.Property, claim *syntax.Claim) *model.Expr {
	o := s.newOrdering(p, claim.Events[0].Instance)
	constrained := o.occurrences(claim.Events)
	allowed := o.history(claim.After)
	resets := o.occurrences(claim.Since)
	if o.failed {
		return nil
	}
	size := len(o.observer.Inputs) * len(o.tracked) * (1 + len(resets))
	if !s.chargeCell(size) {
		return nil
	}
	o.observer.addState(watching)
	broken := o.observer.addState("Broken")
	o.observer.Unevaluable = o.observer.addState("Unevaluable")
	for _, in := range o.observer.Inputs {
		o.rows(in, constrained, allowed, resets)
	}
	o.observer.Lay()
	s.claims.orderings = append(s.claims.orderings, o.instance)
	return &model.Expr{Op: model.OpInState, Type: model.BoolType, Pos: s.Pos, Instance: o.instance, States: []*model.State{broken}}
}

func (o *ordering) occurrences(events []*syntax.Event) []occurrence {
	var list []occurrence
	for _, event := range events {
		list = append(list, o.occurrence(event))
	}
	return list
}

func (o *ordering) occurrence(event *syntax.Event) occurrence {
	like, ok := o.eventOf(o.subject(event.Instance), event)
	if !ok {
		o.failed = true
		return occurrence{}
	}
	found := occurrence{input: o.observer.internInput(like)}
	if event.Where != nil {
		s := &scope{cell: o.cell, machine: o.observer, input: like.Signal, whereSubject: like.Subject}
		found.where = s.validated(s.truth(event.Where))
		o.failed = o.failed || found.where == nil
	}
	return found
}

func (o *ordering) subject(name syntax.Name) *model.Subject {
	if strings.EqualFold(name.Text, "it") && name.Subscript == nil && o.claims.instances.entries[name.Text] == nil {
		name = o.first
	} else if name.Text == "it" && name.Subscript == nil && o.first.Text != "it" {
		o.fail(name.At, fmt.Sprintf("it is ambiguous: it could be %s or the instance named it", o.first.Text))
	}
	name, ok := o.cell.member(name)
	if !ok {
		return nil
	}
	if subject := o.observer.subjects.entries[name.Text]; subject != nil {
		return subject
	}
	instance := o.claims.instances.find(o.cell, name)
	if instance == nil || instance.Machine == nil {
		return nil
	}
	if instance.Machine.Role == model.Observer {
		o.fail(name.At, name.Text+" is an observer, which has no signals")
		return nil
	}
	subject := &model.Subject{Origin: o.observer.Origin, Name: name.Text, Index: len(o.observer.Subjects), Machine: instance.Machine}
	o.observer.subjects.put(name.Text, o.Pos, subject)
	o.observer.Subjects = append(o.observer.Subjects, subject)
	o.instance.Subjects = append(o.instance.Subjects, instance)
	return subject
}

// history returns the condition that the events have been seen.
func (o *ordering) history(h *syntax.History) *model.Expr {
	if h.Event == nil {
		var args []*model.Expr
		for _, arg := range h.Args {
			args = append(args, o.history(arg))
		}
		if h.Operator == "not" {
			return operation(model.OpNot, model.BoolType, args...)
		}
		return operation(operators[h.Operator], model.BoolType, args...)
	}
	found := o.occurrence(h.Event)
	name := "seen_" + h.Event.What.Second.Text
	for n := 2; slices.ContainsFunc(o.observer.Variables, func(v *model.Variable) bool { return v.Name == name }); n++ {
		name = fmt.Sprintf("seen_%s_%d", h.Event.What.Second.Text, len(o.tracked)+n-1)
	}
	found.seen = &model.Variable{Origin: o.observer.Origin, Name: name, Type: model.BoolType, Initial: model.Value{0}}
	o.observer.Variables = append(o.observer.Variables, found.seen)
	o.tracked = append(o.tracked, found)
	return o.read(found.seen)
}

func (o *ordering) read(v *model.Variable) *model.Expr {
	return &model.Expr{Op: model.OpVariable, Type: v.Type, Pos: o.Pos, Variable: v}
}

// rows adds the rows for one input. An event may stand in all three parts of "A only after B since C". It is then
// checked as an A first, resets the history as a C next, and is recorded as a B last.
func (o *ordering) rows(in *model.Input, constrained []occurrence, allowed *model.Expr, resets []occurrence) {
	var actions []*model.Action
	if where, ok := matching(resets, in); ok {
		actions = o.when(where, o.reset())
	}
	for _, s := range o.tracked {
		if s.input == in {
			actions = append(actions, o.when(s.where, []*model.Action{o.set(s.seen, 1)})...)
		}
	}
	where, isConstrained := matching(constrained, in)
	if isConstrained {
		guard := operation(model.OpNot, model.BoolType, allowed)
		if where != nil {
			guard = operation(model.OpAnd, model.BoolType, where, guard)
		}
		o.addRow(in, &model.Row{Guard: guard, Actions: o.reset(), Next: o.observer.States[1]})
		// This row may do nothing. That it fires shows that the claim was put to the test.
		inOrder := allowed
		if where != nil {
			inOrder = operation(model.OpAnd, model.BoolType, where, allowed)
		}
		o.addRow(in, &model.Row{Guard: inOrder, Actions: actions})
	}
	if actions != nil && (!isConstrained || where != nil) {
		o.addRow(in, &model.Row{Else: isConstrained, Actions: actions})
	}
}

// matching returns the condition on which an input is one of the occurrences, which is nil if it always is.
func matching(list []occurrence, in *model.Input) (where *model.Expr, found bool) {
	for _, o := range list {
		switch {
		case o.input != in:
		case o.where == nil:
			return nil, true
		case where == nil:
			where = o.where
		default:
			where = operation(model.OpOr, model.BoolType, where, o.where)
		}
	}
	return where, where != nil
}

func (o *ordering) addRow(in *model.Input, t *model.Row) {
	m := o.observer
	t.Origin = m.Origin
	t.Index = len(m.Rows)
	t.States = m.States[:1]
	t.Inputs = []*model.Input{in}
	t.Text = model.RowText{State: watching, Input: in.String(), Actions: actionsText(t.Actions)}
	if t.Else {
		t.Text.Guard = "else"
	}
	if t.Guard != nil {
		t.Text.Guard = t.Guard.String()
	}
	if t.Next != nil {
		t.Text.Next = t.Next.Name
	}
	m.Rows = append(m.Rows, t)
}

// reset returns the actions that forget every event seen.
func (o *ordering) reset() []*model.Action {
	var actions []*model.Action
	for _, s := range o.tracked {
		actions = append(actions, o.set(s.seen, 0))
	}
	return actions
}

func (o *ordering) set(v *model.Variable, truth int64) *model.Action {
	value := constant(model.BoolType, truth)
	return &model.Action{Kind: model.Assign, Pos: o.Pos, Text: v.Name + " := " + value.String(), Target: o.read(v), Expr: value}
}

func (o *ordering) when(where *model.Expr, then []*model.Action) []*model.Action {
	if where == nil {
		return then
	}
	text := fmt.Sprintf("if %s then %s end", where, actionsText(then))
	return []*model.Action{{Kind: model.If, Pos: o.Pos, Text: text, Expr: where, Then: then}}
}

func actionsText(actions []*model.Action) string {
	texts := make([]string, len(actions))
	for i, a := range actions {
		texts[i] = a.Text
	}
	return strings.Join(texts, "; ")
}

// addImplicit puts an ordering claim's observer into a system, under a name that no other instance has.
func addImplicit(sys *model.System, instance *model.Instance) {
	for slices.ContainsFunc(sys.Instances, func(other *model.Instance) bool { return other.Name == instance.Name }) {
		instance.Name += "_"
	}
	instance.Index = len(sys.Instances)
	instance.Arguments = nil
	for _, p := range instance.Machine.Parameters {
		instance.Arguments = append(instance.Arguments, mirrored(instance, p))
	}
	sys.Instances = append(sys.Instances, instance)
}

// mirrored ties an observer's parameter to the subject's parameter that it stands for.
func mirrored(observer *model.Instance, p *model.Variable) model.Argument {
	return model.Argument{Instance: observer.Subjects[p.Subject.Index], Parameter: p.Mirrors}
}
