// Package native runs generated Go where the checker would otherwise interpret tables.
package native

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Machine is a generated machine type.
type Machine struct {
	name string
	bind func(*model.Machine) (func() step.Stepper, error)
}

// Of returns the Machine for M.
func Of[M fsm.Machine[M]]() Machine {
	var zero M
	return Machine{zero.Definition().Name, bind[M]}
}

// Name is the machine's name in the tables.
func (m Machine) Name() string { return m.name }

// Supplier runs each of the system's machines and declared observers by the generated machine of its name.
// An environment or observer that has none is interpreted, as are the observers that stand for ordering claims.
// A product that has none is an error, since a pass would then say nothing of the code that ships.
func Supplier(sys *model.System, machines []Machine) (step.Supplier, error) {
	makers := map[*model.Machine]func() step.Stepper{}
	for _, inst := range sys.Instances {
		m := inst.Machine
		i := slices.IndexFunc(machines, func(g Machine) bool { return g.name == m.Name })
		if inst.Implicit || i < 0 && m.Role != model.Product {
			makers[m] = func() step.Stepper { return interp.New(m) }
			continue
		}
		if i < 0 {
			return nil, fmt.Errorf("there is no generated code for %s", m.Name)
		}
		var err error
		if makers[m], err = machines[i].bind(m); err != nil {
			return nil, fmt.Errorf("the generated %s does not fit its tables: %w", m.Name, err)
		}
	}
	return func(m *model.Machine) step.Stepper { return makers[m]() }, nil
}
