package native

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/internal/run/step"
)

// binding ties a machine's tables to its generated type. The steppers share it.
type binding[M fsm.Machine[M]] struct {
	model              *model.Machine
	definition         *fsm.Definition[M]
	options, variables bridge.Layout
	// entries has one for each of the machine's Inputs, followed by one for each of its Rows.
	entries []entry[M]
}

// entry says how a trigger is given to the generated machine. It is zero for a machine's own timers.
type entry[M fsm.Machine[M]] struct {
	port   fsm.Port[M]
	signal reflect.Type
	fields bridge.Layout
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
	b.options, optionsErr = bridge.OfVariables(reflect.TypeOf(parts.Options), m.Parameters)
	b.variables, variablesErr = bridge.OfVariables(reflect.TypeOf(parts.Variables), m.Variables)
	return b.newStepper, errors.Join(optionsErr, variablesErr, b.bindInputs(), b.bindRows())
}

func (b *binding[M]) bindInputs() (err error) {
	for _, in := range b.model.Inputs {
		layoutOf := func(pointer reflect.Type) (bridge.Layout, error) {
			if in.Timer != nil {
				return bridge.OfVariables(pointer, nil) // the signal for a timer's event has no fields
			}
			return bridge.OfRecord(pointer, in.Signal.Type)
		}
		switch e := &b.entries[in.Index]; {
		case in.Subject != nil && in.Timer != nil:
			*e, err = b.find(in.Index, in.Timer.Name, layoutOf)
		case in.Subject != nil:
			*e, err = b.find(in.Index, in.Signal.Name, layoutOf)
		case in.Signal != nil:
			*e, err = b.find(in.Port.Index, in.Signal.Name, layoutOf)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *binding[M]) bindRows() error {
	for _, row := range b.model.Rows {
		if !row.Spontaneous {
			continue
		}
		layoutOf := func(pointer reflect.Type) (bridge.Layout, error) { return bridge.OfChoices(pointer, row.Choices) }
		e, err := b.find(len(b.model.Ports), row.SignalName(), layoutOf)
		if err != nil {
			return err
		}
		b.entries[len(b.model.Inputs)+row.Index] = e
	}
	return nil
}

func (b *binding[M]) find(port int, name string, layoutOf func(pointer reflect.Type) (bridge.Layout, error)) (entry[M], error) {
	if port < len(b.definition.Ports) {
		for _, signal := range b.definition.Ports[port].Receives {
			if signal.SignalName() == name {
				fields, err := layoutOf(reflect.TypeOf(signal))
				return entry[M]{fsm.Port[M](port), reflect.TypeOf(signal), fields}, err
			}
		}
	}
	return entry[M]{}, fmt.Errorf("it does not receive %s", name)
}
