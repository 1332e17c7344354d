package native

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
)

// stepper copies a local state into a generated machine, calls it as a product would, and copies the result out.
type stepper[M fsm.Machine[M]] struct {
	*binding[M]
	machine                M
	parts                  fsm.Parts
	optionsAt, variablesAt unsafe.Pointer
	output                 fsm.Output[M]
	inputs                 []input    // by entry, made when first needed
	outputs                [][]output // by port, found when first sent

	next, fields model.Value
	sends        []step.Send
	timers       []step.TimerChange
	explainer    step.Stepper
}

type input struct {
	signal fsm.Signal
	value  reflect.Value
	at     unsafe.Pointer
}

type output struct {
	goType reflect.Type
	signal *model.Signal
	fields bridge.Layout
}

func (b *binding[M]) newStepper() step.Stepper {
	s := &stepper[M]{
		binding: b, output: b.definition.NewOutput(), next: make(model.Value, b.model.Size),
		inputs: make([]input, len(b.entries)), outputs: make([][]output, len(b.model.Ports)),
	}
	s.parts = b.definition.Parts(&s.machine)
	s.optionsAt, s.variablesAt = reflect.ValueOf(s.parts.Options).UnsafePointer(), reflect.ValueOf(s.parts.Variables).UnsafePointer()
	return s
}

func (s *stepper[M]) Initial(parameters model.Value) model.Value {
	s.machine = *new(M)
	s.options.Store(s.optionsAt, parameters, nil)
	s.machine = s.definition.Initial(&s.machine)
	return slices.Clone(s.loadLocal())
}

func (s *stepper[M]) storeLocal(local model.Value) {
	s.machine = *new(M)
	*s.parts.State = uint16(local[0] + 1)
	s.options.Store(s.optionsAt, local[1:], nil)
	s.variables.Store(s.variablesAt, local[1+len(s.options):], nil)
	for i, running := range local[len(local)-len(s.parts.Running):] {
		s.parts.Running[i] = running != 0
	}
}

func (s *stepper[M]) loadLocal() model.Value {
	local := s.next
	clear(local)
	local[0] = int64(*s.parts.State) - 1
	s.options.Load(s.optionsAt, local[1:], nil)
	s.variables.Load(s.variablesAt, local[1+len(s.options):], nil)
	for i, running := range s.parts.Running {
		if running {
			local[len(local)-len(s.parts.Running)+i] = 1
		}
	}
	return local
}

func (s *stepper[M]) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	s.storeLocal(local)
	err := s.call(trigger)
	*out = step.Outcome{Result: resultOf(err, trigger)}
	if number := s.output.Row().Number; number > 0 {
		out.Row = s.model.Rows[number-1]
	}
	switch {
	case err == nil:
		out.Next = s.loadLocal()
		s.loadEffects(out)
	case out.Result == step.Unexpected && s.model.Role == model.Observer:
	case out.Result.Fault() != "":
		if !slices.Equal(local, s.loadLocal()) || len(s.output.Sent())+len(s.output.Timers()) > 0 {
			panic(fmt.Sprintf("the generated %s acted, although it says %q", s.model.Name, err))
		}
		out.Detail = s.explain(local, trigger, out.Result, err)
	}
}

func (s *stepper[M]) call(trigger step.Trigger) error {
	var index int
	if trigger.Row != nil {
		index = len(s.model.Inputs) + trigger.Row.Index
	} else {
		index = trigger.Input.Index
	}
	e, in := &s.entries[index], &s.inputs[index]
	switch {
	case e.signal == nil:
		return s.definition.Expire(&s.machine, fsm.Timer[M](trigger.Input.Timer.Index), s.output)
	case in.signal == nil:
		pointer := reflect.New(e.signal.Elem())
		in.signal, _ = reflect.TypeAssert[fsm.Signal](pointer)
		in.value, in.at = pointer.Elem(), pointer.UnsafePointer()
	case len(e.fields) > 0:
		in.value.SetZero()
	}
	e.fields.Store(in.at, trigger.Args, nil)
	return s.definition.Receive(&s.machine, e.port, in.signal, s.output)
}

func resultOf(err error, trigger step.Trigger) step.Result {
	switch {
	case err == nil:
		return step.Done
	case errors.Is(err, fsm.ErrUnexpected) && trigger.Row != nil:
		return step.Disabled
	case errors.Is(err, fsm.ErrUnexpected):
		return step.Unexpected
	case errors.Is(err, fsm.ErrSaved):
		return step.Saved
	case errors.Is(err, fsm.ErrAmbiguous):
		return step.Ambiguous
	case errors.Is(err, fsm.ErrRange):
		return step.OutOfRange
	}
	// The checker offers only what the tables allow, and no verdict of its own could stand for this.
	panic(fmt.Sprintf("generated code refused an input that its tables allow: %v", err))
}

// explain borrows the interpreter's words for a fault, since a generated step spends nothing on them.
func (s *stepper[M]) explain(local model.Value, trigger step.Trigger, result step.Result, err error) string {
	if s.explainer == nil {
		s.explainer = interp.New(s.model)
	}
	var expected step.Outcome
	if s.explainer.Step(local, trigger, &expected); expected.Result == result {
		return expected.Detail
	}
	return fmt.Sprintf("the generated %s says %q, which its tables do not", s.model.Name, err)
}

func (s *stepper[M]) loadEffects(out *step.Outcome) {
	s.sends, s.timers, s.fields = s.sends[:0], s.timers[:0], s.fields[:0]
	for _, message := range s.output.Sent() {
		sent, start := s.outputFor(message), len(s.fields)
		s.fields = append(s.fields, make(model.Value, len(sent.fields))...)
		fields := slices.Clip(s.fields[start:])
		sent.fields.Load(reflect.ValueOf(message.Signal).UnsafePointer(), fields, nil)
		s.sends = append(s.sends, step.Send{Port: s.model.Ports[message.Port], Signal: sent.signal, Fields: fields})
	}
	for _, change := range s.output.Timers() {
		s.timers = append(s.timers, step.TimerChange{Timer: s.model.Timers[change.Timer], Start: change.Start, Duration: change.Duration})
	}
	out.Sends, out.Timers = s.sends, s.timers
}

func (s *stepper[M]) outputFor(message fsm.Message[M]) *output {
	goType, known := reflect.TypeOf(message.Signal), s.outputs[message.Port]
	for i := range known {
		if known[i].goType == goType {
			return &known[i]
		}
	}
	for _, signal := range s.model.Ports[message.Port].Sends {
		if fields, err := bridge.OfRecord(goType, signal.Type); err == nil && signal.Name == message.Signal.SignalName() {
			s.outputs[message.Port] = append(known, output{goType, signal, fields})
			return &s.outputs[message.Port][len(known)]
		}
	}
	panic(fmt.Sprintf("the generated %s sent a %s, which its tables do not let port %s send", s.model.Name, goType, message.Port))
}
