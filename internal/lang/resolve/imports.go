package resolve

import (
	"errors"
	"fmt"
	"slices"
)

// Importer returns the spec that an Import cell names. Neither a unit nor an error means that there is
// nothing to add, and ErrReported that the imported spec has errors of its own.
type Importer func(name string) (*Unit, error)

// ErrReported is an Importer's error for a spec whose own errors have been reported.
var ErrReported = errors.New("the imported spec has errors")

// imports brings in the names of other specs, and returns those specs, each after its own imports.
func (r *resolver) imports(rows []row, importer Importer) []*Unit {
	var closure []*Unit
	for _, w := range rows {
		c := r.cell(w, "Import")
		unit, err := importer(c.Text)
		if err != nil && !errors.Is(err, ErrReported) {
			c.fail(0, err.Error())
		}
		r.importFailed = r.importFailed || err != nil
		if unit == nil || slices.Contains(r.spec.Imports, unit.Spec) {
			continue
		}
		r.spec.Imports = append(r.spec.Imports, unit.Spec)
		for _, u := range unit.closure {
			if !slices.Contains(closure, u) {
				closure = append(closure, u)
				r.merge(c, u)
			}
		}
	}
	r.imported = closure
	return closure
}

func (r *resolver) merge(c cell, u *Unit) {
	r.all.types.merge(c, &u.own.types)
	r.all.signals.merge(c, &u.own.signals)
	r.all.constants.merge(c, &u.own.constants)
	r.all.machines.merge(c, &u.own.machines)
	for _, t := range u.Spec.Types {
		r.addValues(t)
	}
}

func (s *namespace[T]) merge(c cell, from *namespace[T]) {
	for _, name := range slices.Sorted(from.names()) {
		if pos, taken := s.places[name]; taken {
			c.fail(0, fmt.Sprintf("%s is declared both at %s and at %s", name, pos.Row(), from.places[name].Row()))
		} else {
			s.put(name, from.places[name], from.entries[name])
		}
	}
}
