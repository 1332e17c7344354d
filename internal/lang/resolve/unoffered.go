package resolve

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// unoffered reads the reasons why a machine's systems leave some inputs and values out.
// It comes last and only for sound tables, since it needs whole types.
func (r *resolver) unoffered(m *machine) {
	rows := m.section.tables[table.Unoffered]
	incomplete := func(port *model.Port) bool { return r.incompletePorts[port] }
	if len(rows) == 0 || r.diags.HasErrors() || slices.ContainsFunc(m.Ports, incomplete) {
		return
	}
	for _, w := range rows {
		what := r.cell(w, "Unoffered")
		reason := r.cell(w, "Reason")
		switch {
		case m.Role != model.Product:
			what.fail(0, "only a product machine is asked what it was never offered")
		case what.blank():
			what.fail(0, "name an input, such as line.IAM, or a field, such as line.IAM.test")
		case reason.blank():
			reason.fail(0, "say why no system offers this")
		default:
			for _, path := range listed(what) {
				r.unofferedPath(m, w, path)
			}
		}
	}
}

// listed splits a cell at its commas.
func listed(c cell) []string {
	if c.blank() {
		return nil
	}
	items := strings.Split(c.Text, ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

func (r *resolver) unofferedPath(m *machine, w row, path string) {
	what := r.cell(w, "Unoffered")
	var names []string
	for _, in := range m.Inputs {
		if in.Signal == nil {
			continue
		}
		names = append(names, in.String())
		entry := model.Unoffered{Origin: w.Origin, Input: in, Reason: r.cell(w, "Reason").Text}
		if path == in.String() {
			r.unofferedStates(m, w, entry)
			return
		}
		if field, ok := strings.CutPrefix(path, in.String()+"."); ok {
			r.unofferedValues(m, w, entry, field)
			return
		}
	}
	what.fail(0, fmt.Sprintf("%s receives no %.60q%s", m.Name, path, spell.Hint(path, slices.Values(names))))
}

func (r *resolver) unofferedStates(m *machine, w row, entry model.Unoffered) {
	if values := r.cell(w, "Values"); !values.blank() {
		values.fail(0, "values go with a field, and "+entry.Input.String()+" is a whole input")
		return
	}
	states := model.Slot{Range: model.Interval{Hi: int64(len(m.States) - 1)}}
	for _, state := range m.States {
		states.Labels = append(states.Labels, state.Name)
	}
	m.excuse(entry, r.cell(w, "State"), []model.Slot{states}, "a state of "+m.Name)
}

func (r *resolver) unofferedValues(m *machine, w row, entry model.Unoffered, field string) {
	if states := r.cell(w, "State"); !states.blank() {
		states.fail(0, "states go with a whole input, and "+field+" is a field")
		return
	}
	values := r.cell(w, "Values")
	var slots []model.Slot
	var fields []string
	for _, slot := range entry.Input.Signal.Slots() {
		fields = append(fields, slot.Field)
		wanted := slot.Field == field || values.blank() && (field == "*" || strings.HasPrefix(slot.Field, field+"."))
		if wanted && !slices.ContainsFunc(slots, func(s model.Slot) bool { return s.Facet == slot.Facet }) {
			slots = append(slots, slot)
		}
	}
	if slots == nil {
		message := fmt.Sprintf("%s has no field %.60q whose values are counted%s", entry.Input, field, spell.Hint(field, slices.Values(fields)))
		r.cell(w, "Unoffered").fail(0, message)
		return
	}
	m.excuse(entry, values, slots, "a value of "+field)
}

// excuse adds the entry for each value that the cell lists, or for all that the slots have if it is empty.
func (m *machine) excuse(entry model.Unoffered, c cell, slots []model.Slot, what string) {
	add := func(slot model.Slot, values model.Interval) {
		entry.Facet = slot.Facet
		entry.Values = values
		m.Unoffered = append(m.Unoffered, entry)
	}
	var labels []string
	for _, slot := range slots {
		labels = append(labels, slot.Labels...)
		if c.blank() {
			add(slot, slot.Range)
		}
	}
	for _, item := range listed(c) {
		before := len(m.Unoffered)
		for _, slot := range slots {
			if values, ok := valuesNamed(slot, item); ok {
				add(slot, values)
			}
		}
		if len(m.Unoffered) == before {
			c.fail(0, fmt.Sprintf("%.60q is not %s%s", item, what, spell.Hint(item, slices.Values(labels))))
		}
	}
}

// valuesNamed reads a label, a number or a range such as 3..7.
func valuesNamed(slot model.Slot, text string) (values model.Interval, ok bool) {
	if slot.Labels != nil {
		n := int64(slices.Index(slot.Labels, text))
		return model.Interval{Lo: n, Hi: n}, n >= 0
	}
	first, last, isRange := strings.Cut(text, "..")
	if !isRange {
		last = first
	}
	lo, errLo := strconv.ParseInt(strings.TrimSpace(first), 10, 64)
	hi, errHi := strconv.ParseInt(strings.TrimSpace(last), 10, 64)
	return model.Interval{Lo: lo, Hi: hi}, errLo == nil && errHi == nil && lo <= hi && slot.Range.Has(lo) && slot.Range.Has(hi)
}
