package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// RowChange is a replacement of some rows by others, in each of the places listed.
type RowChange struct {
	Places []Place
	Rows   [2][]*model.Row
}

// Place is a state and an input.
type Place struct{ State, Input string }

const spontaneous = "none"

// rowChanges compares what is done for each state and input, so that it does not matter how rows are
// ordered, split or joined, nor whether they use *.
func rowChanges(versions [2]*model.Machine) []*RowChange {
	tables := [2]*rowTable{newRowTable(versions[older]), newRowTable(versions[newer])}
	inputs := []string{spontaneous}
	for _, in := range pairs(versions[older].Inputs, versions[newer].Inputs, (*model.Input).String) {
		inputs = append(inputs, either(in).String())
	}
	var states []string
	for _, s := range slices.Concat(versions[newer].States, versions[older].States) {
		if tables[newer].states[s.Name] == s || tables[newer].states[s.Name] == nil {
			states = append(states, s.Name)
		}
	}
	var list []*RowChange
	byRows := map[string]*RowChange{}
	for _, state := range states {
		for _, input := range inputs {
			place := Place{state, input}
			rows := [2][]*model.Row{tables[older].without(tables[newer], place), tables[newer].without(tables[older], place)}
			if rows[older] == nil && rows[newer] == nil {
				continue
			}
			key := fmt.Sprint(rows) // of addresses
			if byRows[key] == nil {
				byRows[key] = &RowChange{Rows: rows}
				list = append(list, byRows[key])
			}
			byRows[key].Places = append(byRows[key].Places, place)
		}
	}
	return list
}

type rowTable struct {
	dispatch *model.Dispatch
	states   map[string]*model.State
	inputs   map[string]*model.Input
	effects  []string // of each row, but for its Next
}

func newRowTable(m *model.Machine) *rowTable {
	t := &rowTable{dispatch: model.NewDispatch(m), states: map[string]*model.State{}, inputs: map[string]*model.Input{}}
	for _, s := range m.States {
		t.states[s.Name] = s
	}
	for _, in := range m.Inputs {
		t.inputs[in.String()] = in
	}
	for _, row := range m.Rows {
		guard := ""
		if row.Guard != nil {
			guard = row.Guard.String()
		}
		t.effects = append(t.effects, fmt.Sprint(row.Name, "\n", row.Priority, row.Else, row.Save, guard, "\n", actionsText(row.Actions)))
	}
	return t
}

func (t *rowTable) rows(p Place) []*model.Row {
	state, in := t.states[p.State], t.inputs[p.Input]
	switch {
	case state != nil && p.Input == spontaneous:
		return t.dispatch.Spontaneous(state.Index)
	case state != nil && in != nil:
		return t.dispatch.Candidates(state.Index, in)
	}
	return nil
}

func (t *rowTable) meaning(row *model.Row, p Place) [2]string {
	if row.Next != nil {
		return [2]string{t.effects[row.Index], row.Next.Name}
	}
	return [2]string{t.effects[row.Index], p.State}
}

// without returns the rows for a place that have no counterpart in the other table.
func (t *rowTable) without(other *rowTable, p Place) []*model.Row {
	counterparts := map[[2]string]int{}
	for _, row := range other.rows(p) {
		counterparts[other.meaning(row, p)]++
	}
	var rest []*model.Row
	for _, row := range t.rows(p) {
		meaning := t.meaning(row, p)
		if counterparts[meaning]--; counterparts[meaning] < 0 {
			rest = append(rest, row)
		}
	}
	return rest
}

// actionsText writes actions in one way, however they were spelt.
func actionsText(actions []*model.Action) string {
	var texts []string
	for _, a := range actions {
		texts = append(texts, actionText(a))
	}
	return strings.Join(texts, "; ")
}

func actionText(a *model.Action) string {
	switch a.Kind {
	case model.Assign:
		return a.Target.String() + " := " + a.Expr.String()
	case model.Send:
		return "send " + a.Port.Name + "." + a.Signal.Name + strings.TrimSuffix("("+sentFields(a.Expr)+")", "()")
	case model.Start:
		if a.Expr != nil {
			return "start " + a.Timer.Name + "(" + a.Expr.String() + ")"
		}
		return "start " + a.Timer.Name
	case model.Stop:
		return "stop " + a.Timer.Name
	case model.Call:
		var args []string
		for _, arg := range a.Args {
			args = append(args, arg.String())
		}
		return "call " + a.Procedure.Name + strings.TrimSuffix("("+strings.Join(args, ", ")+")", "()")
	}
	text := "if " + a.Expr.String() + " then " + actionsText(a.Then)
	if a.Else != nil {
		text += " else " + actionsText(a.Else)
	}
	return text + " end"
}

// sentFields leaves out defaults, so that a new field with one changes the signal rather than each row that sends it.
func sentFields(e *model.Expr) string {
	if e.Op != model.OpRecord {
		return e.String()
	}
	var fields []string
	for i, f := range e.Type.Fields {
		if arg := e.Args[i]; f.Default == nil || arg.String() != f.Type.Format(f.Default) || arg.Op == model.OpVariable || arg.Op == model.OpArgument {
			fields = append(fields, f.Name+" = "+arg.String())
		}
	}
	return sorted(fields)
}
