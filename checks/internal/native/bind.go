package native

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// binding ties a machine's tables to its generated type. The steppers share it.
type binding[M fsm.Machine[M]] struct {
	model              *model.Machine
	definition         *fsm.Definition[M]
	options, variables layout
	// entries has one for each of the machine's Inputs, followed by one for each of its Rows.
	entries []entry[M]
}

// entry says how a trigger is given to the generated machine. It is zero for a machine's own timers.
type entry[M fsm.Machine[M]] struct {
	port   fsm.Port[M]
	signal reflect.Type
	fields layout
}

func bind[M fsm.Machine[M]](m *model.Machine) (func() step.Stepper, error) {
	var zero M
	b := &binding[M]{model: m, definition: zero.Definition(), entries: make([]entry[M], len(m.Inputs)+len(m.Rows))}
	if !slices.EqualFunc(b.definition.States, m.States, func(name string, s *model.State) bool { return name == s.Name }) ||
		!slices.EqualFunc(b.definition.Timers, m.Timers, func(d fsm.TimerDefinition, t *model.Timer) bool { return d.Name == t.Name }) {
		return nil, errors.New("the states or timers differ")
	}
	parts := b.definition.Parts(&zero)
	var optionsErr, variablesErr error
	b.options, optionsErr = layoutOf(reflect.TypeOf(parts.Options), variableTypes(m.Parameters))
	b.variables, variablesErr = layoutOf(reflect.TypeOf(parts.Variables), variableTypes(m.Variables))
	return b.newStepper, errors.Join(optionsErr, variablesErr, b.bindInputs(), b.bindRows())
}

func variableTypes(variables []*model.Variable) []*model.Type {
	types := make([]*model.Type, len(variables))
	for i, v := range variables {
		types[i] = v.Type
	}
	return types
}

func (b *binding[M]) bindInputs() (err error) {
	for _, in := range b.model.Inputs {
		switch e := &b.entries[in.Index]; {
		case in.Subject != nil && in.Timer != nil:
			*e, err = b.find(in.Index, in.Timer.Name, nil)
		case in.Subject != nil:
			*e, err = b.find(in.Index, in.Signal.Name, fieldTypes(in.Signal.Type))
		case in.Signal != nil:
			*e, err = b.find(in.Port.Index, in.Signal.Name, fieldTypes(in.Signal.Type))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *binding[M]) bindRows() (err error) {
	for _, row := range b.model.Rows {
		if !row.Spontaneous {
			continue
		}
		var choices []*model.Type
		for _, c := range row.Choices {
			choices = append(choices, c.Type)
		}
		if b.entries[len(b.model.Inputs)+row.Index], err = b.find(len(b.model.Ports), fmt.Sprint("Row", row.Index+1), choices); err != nil {
			return err
		}
	}
	return nil
}

func (b *binding[M]) find(port int, name string, fields []*model.Type) (entry[M], error) {
	if port < len(b.definition.Ports) {
		for _, signal := range b.definition.Ports[port].Receives {
			if signal.SignalName() == name {
				l, err := layoutOf(reflect.TypeOf(signal), fields)
				return entry[M]{fsm.Port[M](port), reflect.TypeOf(signal), l}, err
			}
		}
	}
	return entry[M]{}, fmt.Errorf("it does not receive %s", name)
}
