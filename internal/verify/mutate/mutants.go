package mutate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Mutant is one small wrong edit to a product machine.
type Mutant struct {
	// ID says where and what in words, without line numbers, so that it outlasts edits to other rows.
	ID string

	machine *model.Machine
	origin  model.Origin
	edit    edit
}

// Mutants returns the mutants of the spec's own product machines, always in the same order.
func Mutants(spec *model.Spec) []Mutant {
	g := generator{repeats: map[string]int{}, mistaken: map[*model.Row]map[mistake]bool{}}
	for _, m := range spec.Machines {
		if m.Role != model.Product {
			continue
		}
		g.machine = m
		g.siblings = siblings(m)
		g.running = runningTimers(m)
		for _, c := range m.Conditions {
			if g.origin = c.Origin; c.Type.Kind == model.Bool {
				g.where = "condition " + c.Name
				g.test(c.Body, "")
			} else {
				g.where = "function " + c.Name
				g.value(c.Body.String(), "the result", c.Body, c.Type)
				g.dropCopiedFields(c.Body.String(), "the result", c.Body)
			}
			g.dropDisjuncts(c.Body, nil)
			g.argumentMistakes(c.Body)
		}
		for _, p := range m.Procedures {
			g.origin, g.where = p.Origin, "procedure "+p.Name
			g.actions(p.Body, nil)
		}
		for _, row := range m.Rows {
			g.origin, g.where = row.Origin, strings.TrimSuffix(row.Text.State+" | "+row.Text.Input+" | "+row.Text.Guard, " | ")
			g.row(row)
		}
		if isTimed(spec, m) {
			g.wrongDurations()
		}
	}
	return g.mutants
}

type generator struct {
	mutants []Mutant
	repeats map[string]int
	machine *model.Machine
	origin  model.Origin
	where   string

	siblings [][]*model.Row
	running  [][]bool
	mistaken map[*model.Row]map[mistake]bool // those made so far, by the first of some siblings
}

func (g *generator) add(change string, e edit) {
	id := strings.Join(strings.Fields(fmt.Sprintf("%s [%s] %s", g.machine.Name, g.where, change)), " ")
	if g.repeats[id]++; g.repeats[id] > 1 {
		id += fmt.Sprintf(" (%d)", g.repeats[id])
	}
	g.mutants = append(g.mutants, Mutant{id, g.machine, g.origin, e})
}

func (g *generator) replace(change string, old, now *model.Expr) {
	g.add(change, edit{exprs: []swap[model.Expr]{{old, now}}})
}

func (g *generator) row(row *model.Row) {
	g.add("delete the row", edit{row: swap[model.Row]{old: row}})
	if row.Guard != nil {
		g.test(row.Guard, " the guard")
		g.dropDisjuncts(row.Guard, row)
		g.guardMistakes(row)
	}
	g.actions(row.Actions, g.siblings[row.Index])
	g.restartTimers(row)

	changed, change := *row, "stay instead of going to "
	switch states := g.machine.States; {
	case row.Save:
		changed.Save, changed.Ignore, change = false, true, "ignore instead of save"
	case row.Next != nil && slices.ContainsFunc(row.States, func(s *model.State) bool { return s != row.Next }):
		changed.Next, change = nil, change+row.Next.Name
	case len(states) > 1 && len(row.States) > 0:
		changed.Next = states[(row.States[0].Index+1)%len(states)]
		change = "go to " + changed.Next.Name
	default:
		return
	}
	g.add(change, edit{row: swap[model.Row]{row, &changed}})
}

// test negates a guard, and weakens it by each of its terms in turn.
func (g *generator) test(e *model.Expr, name string) {
	g.replace("negate"+name, e, negation(e))
	always := &model.Expr{Op: model.OpConst, Type: model.BoolType, Value: model.Value{1}}
	if terms := conjuncts(e); len(terms) > 1 {
		for _, term := range terms {
			g.replace(fmt.Sprintf("drop the term `%s`", term), term, always)
		}
	} else if e.Op != model.OpConst {
		g.replace("make"+name+" always true", e, always)
	}
}

func negation(e *model.Expr) *model.Expr {
	if e.Op == model.OpConst {
		return &model.Expr{Op: model.OpConst, Type: model.BoolType, Value: model.Value{1 - e.Value[0]}}
	}
	return &model.Expr{Op: model.OpNot, Type: model.BoolType, Args: []*model.Expr{e}}
}

func conjuncts(e *model.Expr) []*model.Expr {
	if e.Op != model.OpAnd {
		return []*model.Expr{e}
	}
	return append(conjuncts(e.Args[0]), conjuncts(e.Args[1])...)
}

// actions edits those of a procedure, or of a row, whose siblings are then given.
func (g *generator) actions(actions []*model.Action, siblings []*model.Row) {
	model.WalkActions(actions, func(a *model.Action) {
		for _, e := range append([]*model.Expr{a.Expr}, a.Args...) {
			g.dropDisjuncts(e, nil)
			g.mistakes(e, []*model.Expr{e}, map[mistake]bool{})
		}
		if a.Kind == model.If {
			g.test(a.Expr, fmt.Sprintf(" `if %s`", a.Expr))
			return
		}
		g.add(fmt.Sprintf("drop `%s`", a.Text), edit{action: swap[model.Action]{old: a}})
		switch a.Kind {
		case model.Assign:
			g.value(a.Text, a.Target.String(), a.Expr, a.Target.Type)
			g.dropCopiedFields(a.Text, a.Target.String(), a.Expr)
		case model.Send:
			g.fields(a.Text, a.Signal.Name, a.Expr)
			g.dropCopiedFields(a.Text, a.Port.Name+"."+a.Signal.Name, a.Expr)
			g.swapSignal(a, siblings)
		case model.Start:
			g.fixDuration(a)
		case model.Call:
			for i, argument := range a.Procedure.Arguments {
				g.value(a.Text, a.Procedure.Name+"'s "+argument.Name, a.Args[i], argument.Type)
				g.dropCopiedFields(a.Text, a.Procedure.Name+"'s "+argument.Name, a.Args[i])
			}
		}
	})
}

// fields changes each field of a record that the text names. Those copied or left to their defaults are not in the row.
func (g *generator) fields(text, name string, record *model.Expr) {
	if record.Op != model.OpRecord {
		return
	}
	for i, f := range record.Type.Fields {
		if namesField(text, f) {
			g.value(text, name+"."+f.Name, record.Args[i], f.Type)
		}
	}
}

func namesField(text string, f *model.Field) bool {
	return regexp.MustCompile(`[(, ]` + regexp.QuoteMeta(f.Name) + ` ?=`).MatchString(text)
}

// value puts a wrong value of type t in the place of e.
func (g *generator) value(text, name string, e *model.Expr, t *model.Type) {
	var wrong *model.Expr
	switch {
	case e.Op == model.OpWrap:
		g.value(text, name, e.Args[0], t.Elem)
	case e.Op == model.OpIf && e.Args[0].Op != model.OpPresent:
		g.replace(fmt.Sprintf("negate `if %s`", e.Args[0]), e.Args[0], negation(e.Args[0]))
		g.value(text, name, e.Args[1], t)
		g.value(text, name, e.Args[2], t)
	case e.Op == model.OpRecord:
		g.fields(text, name, e)
	case t.Kind == model.Bool:
		wrong = negation(e)
	case t.Duration:
		wrong = wrongDuration(e, t)
	case t.Count() > 1:
		wrong = &model.Expr{Op: model.OpConst, Type: t, Value: t.AppendNth(nil, 0)}
		if e.Op == model.OpConst && t.IsScalar() {
			wrong.Value = t.AppendNth(nil, (t.Rank(e.Value)+1)%t.Count())
		} else if e.Op == model.OpConst && slices.Equal(e.Value, wrong.Value) {
			wrong.Value = t.AppendNth(nil, 1)
		}
	}
	if wrong != nil {
		g.replace(fmt.Sprintf("make %s `%s` instead of `%s`", name, wrong, e), e, wrong)
	}
}
