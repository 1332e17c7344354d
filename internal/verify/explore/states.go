package explore

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// States searches a system as System does, and returns the states that the search stored, so that other code can be
// held to them. It is for small systems, and returns nil if there are more than limit.
func States(sys *model.System, supplier step.Supplier, limit uint64) []*sim.State {
	s := newSearch(sys, supplier, Options{Workers: 1, MaxStates: limit}.WithDefaults())
	defer s.free()
	if !s.run() {
		return nil
	}
	var states []*sim.State
	for _, stored := range s.spans {
		for index := stored.start; index < stored.end; index++ {
			states = append(states, s.space.unpack(s.store.state(index)))
		}
	}
	return states
}
