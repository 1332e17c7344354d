package resolve

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// routine is a condition or a procedure.
type routine struct {
	lazy
	// These two are known before the body is resolved, so that a name can be looked up without forcing it.
	declaresArguments bool
	result            *model.Type // nil for a procedure

	// Forcing sets one of these, or neither if there is a mistake.
	condition *model.Condition
	procedure *model.Procedure
}

func (r *routine) takesArguments() bool { return r != nil && r.declaresArguments }

func (r *resolver) routines(m *machine) {
	finish := r.declareConditions(&m.conditions, m.section.tables, scope{machine: m})
	for _, w := range m.section.tables[table.Procedures] {
		finish = append(finish, r.declareProcedure(m, w))
	}
	for _, f := range finish {
		f()
	}
}

// declareRoutine declares a name now, and resolves its body when it is first used, or else when finish is called.
func (r *resolver) declareRoutine(in *namespace[routine], w row, c cell, result *model.Type, s scope, body func(*routine, *scope)) (finish func()) {
	entry := &routine{declaresArguments: !r.cell(w, "Arguments").blank(), result: result}
	name, _ := in.declare(c, entry)
	entry.resolve = func() {
		s.cell = r.cell(w, "Arguments")
		if s.declareArguments(w) {
			body(entry, &s)
			r.routineSizes[w.Pos] = s.cellSize
		}
	}
	return func() { entry.force(c, syntax.Name{Text: name}) }
}

// declareConditions declares a section's conditions and functions, which differ only in their result.
func (r *resolver) declareConditions(in *namespace[routine], t tables, outer scope) (finish []func()) {
	for _, w := range t[table.Conditions] {
		finish = append(finish, r.declareCondition(in, w, r.cell(w, "Condition"), r.cell(w, "Guard"), model.BoolType, outer))
	}
	for _, w := range t[table.Functions] {
		finish = append(finish, r.declareCondition(in, w, r.cell(w, "Function"), r.cell(w, "Value"), r.typeIn(r.cell(w, "Type")), outer))
	}
	return finish
}

func (r *resolver) declareCondition(in *namespace[routine], w row, c, value cell, result *model.Type, outer scope) (finish func()) {
	if outer.machine != nil && outer.machine.variables.reportTaken(c, syntax.Name{Text: c.Text}) {
		return func() {}
	}
	return r.declareRoutine(in, w, c, result, outer, func(entry *routine, s *scope) {
		s.cell = value
		body := s.valueIn(result)
		if body != nil {
			entry.condition = &model.Condition{Origin: w.Origin, Name: c.Text, Type: result, Arguments: s.arguments, Body: body}
			if s.machine != nil {
				s.machine.Conditions = append(s.machine.Conditions, entry.condition)
			}
		}
	})
}

func (r *resolver) declareProcedure(m *machine, w row) (finish func()) {
	c := r.cell(w, "Procedure")
	return r.declareRoutine(&m.procedures, w, c, nil, scope{machine: m}, func(entry *routine, s *scope) {
		s.cell = r.cell(w, "Actions")
		var body []*model.Action
		if !s.blank() {
			body = s.actionsIn()
		}
		if s.cellSize <= maxExpandedCell {
			entry.procedure = &model.Procedure{Origin: w.Origin, Name: c.Text, Arguments: s.arguments, Body: body}
			m.Procedures = append(m.Procedures, entry.procedure)
		}
	})
}

func (s *scope) declareArguments(w row) bool {
	fields, ok := s.r.fields(s.cell)
	offset := 0
	for _, f := range fields {
		v := &model.Variable{Origin: w.Origin, Name: f.Name.Text, Type: s.r.typeOf(s.cell, f.Type), Offset: offset}
		if f.Default != nil {
			s.fail(f.Default.At, "an argument cannot have a default")
		}
		if v.Type == nil || s.reportShadowing(f.Name) {
			ok = false
			continue
		}
		offset += v.Type.Size
		s.arguments = append(s.arguments, v)
	}
	return ok
}

// reportShadowing reports an error, and true, if an argument would have the name of a condition or a variable.
func (s *scope) reportShadowing(name syntax.Name) bool {
	if s.conditions().reportTaken(s.cell, name) {
		return true
	}
	return s.machine != nil && s.machine.variables.reportTaken(s.cell, name)
}
