package timed

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// StateKeys searches a small system as System does, and returns the key of each state that it reached, so that other
// code can be held to them.
func StateKeys(sys *model.System, supplier step.Supplier) map[string]bool {
	s := newSearch(sys, supplier, engine.Options{}.WithDefaults())
	s.run()
	keys := map[string]bool{}
	for key, at := range s.graph.locations {
		for ; at != nil; at = at.twin {
			if at.opened() {
				keys[key] = true
			}
		}
	}
	return keys
}
