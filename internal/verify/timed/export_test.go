package timed

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// Zones returns how many zones the search of a system keeps.
func Zones(sys *model.System) int {
	s := newSearch(sys, interp.New, engine.Options{}.WithDefaults())
	s.run()
	zones := 0
	for _, chain := range s.sweep.kept {
		zones += len(chain.nodes)
	}
	return zones
}
