package conform

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// masked stands for a telephone number, whatever its length.
const masked = "****"

// fieldText writes fields as a table would, but with the strings that opaque values stand for.
type fieldText struct {
	// opaque returns "" for a value that is left out.
	opaque func(t *model.Type, n int64) string
}

func (f fieldText) fields(t *model.Type, v model.Value) string {
	var parts []string
	for _, field := range t.Fields {
		if field.Default != nil && slices.Equal(field.Default, field.Of(v)) {
			continue
		}
		if text := f.value(field.Type, field.Of(v)); text != "" {
			parts = append(parts, field.Name+" = "+text)
		}
	}
	return strings.Join(parts, ", ")
}

func (f fieldText) value(t *model.Type, v model.Value) string {
	switch {
	case t.Kind == model.Opaque:
		return f.opaque(t, v[0])
	case t.Kind == model.Record:
		return t.Name + "(" + f.fields(t, v) + ")"
	case t.Kind == model.Optional && v[0] != 0:
		return f.value(t.Elem, v[1:])
	case t.Kind == model.Array:
		elements := make([]string, t.Len())
		for i := range elements {
			elements[i] = f.value(t.Elem, v[i*t.Elem.Size:][:t.Elem.Size])
		}
		return "[" + strings.Join(elements, ", ") + "]"
	}
	return t.Format(v)
}

func (o Options) number(digits string) string {
	if o.ShowNumbers {
		return strconv.QuoteToASCII(digits)
	}
	return masked
}

// sends reports whether the actions can send the signal from the port.
func sends(actions []*model.Action, port *model.Port, signal *model.Signal) (found bool) {
	model.WalkActions(actions, func(a *model.Action) {
		direct := a.Kind == model.Send && a.Port == port && a.Signal == signal
		if direct || (a.Kind == model.Call && sends(a.Procedure.Body, port, signal)) {
			found = true
		}
	})
	return found
}

// rowsSending returns the rows that send the signal in one of the states or, if there are none, in any state.
func rowsSending(m *model.Machine, states []*model.State, port *model.Port, signal *model.Signal) []*model.Row {
	var near, all []*model.Row
	for _, row := range m.Rows {
		if !sends(row.Actions, port, signal) {
			continue
		}
		all = append(all, row)
		if slices.ContainsFunc(row.States, func(s *model.State) bool { return slices.Contains(states, s) }) {
			near = append(near, row)
		}
	}
	if len(near) > 0 {
		return near
	}
	return all
}

// cite fills in the machine, its states and the rows. One Recommendation matters most:
// bare clause numbers are its own, and others' clauses are named only if it has none.
func (v *Violation) cite(m *model.Machine, states []*model.State, rows []*model.Row, recommendation string) {
	v.Machine = m.Name
	v.States = []string{} // JSON has [] rather than null
	v.Rows = []Row{}
	for _, s := range m.States {
		if slices.Contains(states, s) {
			v.States = append(v.States, s.Name)
		}
	}
	var own, others []string
	for _, row := range rows {
		v.Rows = append(v.Rows, Row{result.PlaceOf(row.Pos), row.Text.State, row.Text.Input, row.Text.Guard, row.Clause})
		for _, clause := range row.Clauses() {
			if recommendation != "" && isBareNumber(clause) {
				clause = recommendation + " " + clause
			}
			if strings.HasPrefix(clause, recommendation) {
				own = appendNew(own, clause)
			} else {
				others = appendNew(others, clause)
			}
		}
	}
	if len(own) == 0 {
		own = others
	}
	v.Clause = strings.Join(own, ", ")
}

// isBareNumber reports whether a clause is one such as "2.1.4", which names no Recommendation or annex.
func isBareNumber(clause string) bool { return !strings.Contains(clause, " ") && clause[0] <= '9' }

// allowedNames names the messages. Of the kind that was seen it names the nearest, by the fields in which they differ.
func allowedNames(messages []follow.Message, seen *model.Signal, fields model.Value) []string {
	differences := make([][]string, len(messages))
	fewest := len(seen.Type.Fields)
	for i, m := range messages {
		if m.Signal != seen {
			continue
		}
		kept := m.Mask.Apply(fields)
		for _, f := range seen.Type.Fields {
			if !slices.Equal(f.Of(m.Fields), f.Of(kept)) {
				differences[i] = append(differences[i], f.Name+" = "+f.Type.Format(f.Of(m.Fields)))
			}
		}
		fewest = min(fewest, len(differences[i]))
	}
	names := []string{}
	for i, m := range messages {
		if len(differences[i]) <= fewest {
			names = appendNew(names, Event{Name: m.Signal.Name, Fields: strings.Join(differences[i], ", ")}.String())
		}
	}
	return names
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
