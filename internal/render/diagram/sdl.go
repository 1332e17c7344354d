package diagram

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
)

// Sheet is the part of a process diagram under one state symbol, cut into strips that fit across a page.
type Sheet struct {
	Title  string
	Strips []svg.Picture
}

// reaction is what some states do on some inputs: the rows that compete there.
type reaction struct {
	states []int
	inputs []string
	rows   []*model.Row
}

// Process draws a machine as an SDL process diagram. Precedence between rows is already worked out,
// so a state symbol lists exactly the states in which the transitions below it apply.
func Process(m *model.Machine, link Linker) []Sheet {
	start := symbol(startShape, "", svg.Group{}).then(symbol(stateShape, m.States[0].Name, svg.Group{}))
	sheets := []Sheet{{"Start", []svg.Picture{start.picture("Start of " + m.Name)}}}
	for all := reactions(m); len(all) > 0; {
		states := all[0].states
		var columns []*block
		for ; len(all) > 0 && slices.Equal(all[0].states, states); all = all[1:] {
			columns = append(columns, all[0].draw(link))
		}
		sheet := Sheet{Title: stateText(m, states)}
		for _, strip := range strips(columns) {
			head := wideSymbol(stateShape, sheet.Title, 2*strip[0].left, svg.Group{})
			head.branch(strip)
			sheet.Strips = append(sheet.Strips, head.picture(m.Name+" in "+sheet.Title))
		}
		sheets = append(sheets, sheet)
	}

	var procedures []*block
	for _, p := range m.Procedures {
		head := symbol(procedureShape, Heading(p.Name, p.Arguments), svg.Group{Tip: p.Note})
		procedures = append(procedures, head.perform(p.Body, svg.Group{}).then(returnSymbol()).caption(p.Clause))
	}
	if len(procedures) > 0 {
		sheet := Sheet{Title: "Procedures"}
		for _, strip := range strips(procedures) {
			var all block
			for _, b := range strip {
				all.put(b, all.right+columnGap+b.left, 0)
			}
			sheet.Strips = append(sheet.Strips, all.picture("Procedures of "+m.Name))
		}
		sheets = append(sheets, sheet)
	}
	return sheets
}

// reactions lists those of single states first, then those that states share.
func reactions(m *model.Machine) []*reaction {
	var all []*reaction
	known := map[string]*reaction{}
	dispatch := model.NewDispatch(m)
	for s := range m.States {
		for _, r := range reactionsIn(m, dispatch, s) {
			key := fmt.Sprint(r.inputs, indexes(r.rows))
			if known[key] == nil {
				known[key], all = r, append(all, r)
			}
			known[key].states = append(known[key].states, s)
		}
	}
	slices.SortStableFunc(all, func(a, b *reaction) int {
		return cmp.Or(min(len(a.states), 2)-min(len(b.states), 2), slices.Compare(a.states, b.states), a.rows[0].Index-b.rows[0].Index)
	})
	return all
}

func reactionsIn(m *model.Machine, dispatch *model.Dispatch, state int) []*reaction {
	var all []*reaction
	known := map[string]*reaction{}
	for _, in := range m.Inputs {
		rows := dispatch.Candidates(state, in)
		if len(rows) == 0 {
			continue
		}
		key := fmt.Sprint(indexes(rows))
		if known[key] == nil {
			known[key] = &reaction{rows: rows}
			all = append(all, known[key])
		}
		if r := known[key]; rows[0].AnySignal {
			r.inputs = []string{"*"}
		} else {
			r.inputs = append(r.inputs, in.String())
		}
	}
	for _, row := range dispatch.Spontaneous(state) {
		all = append(all, &reaction{inputs: []string{row.NoneText()}, rows: []*model.Row{row}})
	}
	return all
}

func indexes(rows []*model.Row) []int {
	var all []int
	for _, row := range rows {
		all = append(all, row.Index)
	}
	return all
}

// stateText uses SDL's asterisk, with the exceptions in brackets, where that is shorter than a list.
func stateText(m *model.Machine, states []int) string {
	in, out := stateNames(m, states)
	switch {
	case len(in) == 1 || len(in) <= len(out)+1:
		return strings.Join(in, ", ")
	case len(out) == 0:
		return "*"
	}
	return "* (" + strings.Join(out, ", ") + ")"
}

func (r *reaction) draw(link Linker) *block {
	group := func(row *model.Row) svg.Group {
		return svg.Group{Link: link(row), Tip: strings.TrimSpace(row.Pos.Row() + "\n" + row.Note)}
	}
	first, inputs := r.rows[0], strings.Join(r.inputs, ", ")
	plain := len(r.rows) == 1 && first.Guard == nil
	finish := func(b *block, row *model.Row) *block {
		if row.Save {
			return b.then(symbol(saveShape, inputs, group(row))).caption(row.Clause)
		}
		next := "–"
		if row.Next != nil {
			next = row.Next.Name
		}
		b.perform(row.Actions, group(row))
		b.height += 4
		b.line(0, b.height-4, 0, b.height)
		b.canvas.Head(svg.Point{}, svg.Point{Y: b.height + flowLength})
		return b.then(symbol(stateShape, next, group(row))).caption(row.Clause)
	}
	if plain && first.Save {
		return symbol(saveShape, inputs, group(first)).caption(first.Clause)
	}
	shape := inputShape
	if slices.ContainsFunc(r.rows, func(row *model.Row) bool { return row.Priority }) {
		shape = priorityShape
	}
	b := symbol(shape, inputs, group(first))
	switch {
	case plain:
		return finish(b, first)
	case first.Spontaneous:
		return finish(b.then(symbol(conditionShape, first.Text.Guard, group(first))), first)
	}

	question, answers := decision(r.rows)
	var branches []*block
	for i, row := range r.rows {
		branches = append(branches, finish(symbol(answerShape, answers[i], group(row)), row))
	}
	return b.then(symbol(decisionShape, question, group(first))).fan(branches)
}

// decision asks the guard itself if there is only one. Otherwise the guards are the answers.
func decision(rows []*model.Row) (question string, answers []string) {
	guarded := slices.DeleteFunc(slices.Clone(rows), func(row *model.Row) bool { return row.Else })
	single := len(guarded) == 1 && guarded[0].Guard != nil
	question = "?"
	if single {
		question = guarded[0].Text.Guard
	}
	for _, row := range rows {
		switch {
		case single:
			answers = append(answers, fmt.Sprintf("(%t)", !row.Else))
		case row.Else:
			answers = append(answers, "else")
		default:
			answers = append(answers, "("+cmp.Or(row.Text.Guard, "true")+")")
		}
	}
	return question, answers
}

// perform continues the flow with actions. Assignments and timer actions in a row share a task symbol.
func (b *block) perform(actions []*model.Action, g svg.Group) *block {
	var tasks []string
	flush := func() {
		if len(tasks) > 0 {
			b.then(symbol(taskShape, strings.Join(tasks, ",\n"), g))
		}
		tasks = nil
	}
	for _, a := range actions {
		_, operand, _ := strings.Cut(a.Text, " ")
		switch a.Kind {
		case model.Assign:
			tasks = append(tasks, a.Text)
		case model.Start:
			expiry := ""
			if a.Expr != nil {
				_, written, _ := strings.Cut(a.Text, "(")
				expiry = "now + " + strings.TrimSuffix(written, ")") + ", "
			}
			tasks = append(tasks, "set("+expiry+a.Timer.Name+")")
		case model.Stop:
			tasks = append(tasks, "reset("+a.Timer.Name+")")
		case model.Send:
			flush()
			b.then(symbol(outputShape, operand, g))
		case model.Call:
			flush()
			b.then(symbol(callShape, operand, g))
		case model.If:
			flush()
			b.then(symbol(decisionShape, a.Expr.String(), g))
			b.join(b.branch([]*block{
				symbol(answerShape, "(true)", g).perform(a.Then, g),
				symbol(answerShape, "(false)", g).perform(a.Else, g),
			}))
		}
	}
	flush()
	return b
}

// Heading gives a procedure's or condition's name, with the names of its arguments.
func Heading(name string, arguments []*model.Variable) string {
	var names []string
	for _, a := range arguments {
		names = append(names, a.Name)
	}
	return strings.TrimSuffix(name+"("+strings.Join(names, ", ")+")", "()")
}
