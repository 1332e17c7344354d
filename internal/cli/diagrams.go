package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/render/diagram"
)

// exportDiagrams makes a format of a function that draws machines.
func exportDiagrams(draw func([]*model.Machine) []byte) func(exportJob) error {
	return func(job exportJob) error {
		if job.system != "" {
			return errors.New("a diagram shows machines, not a system; choose them with --machine")
		}
		machines := diagram.Machines(job.spec)
		var names []string
		for _, m := range machines {
			names = append(names, m.Name)
		}
		for _, name := range job.machines {
			if !slices.Contains(names, name) {
				return fmt.Errorf("%s has no machine %s%s", job.path, name, spell.Hint(name, slices.Values(names)))
			}
		}
		if len(job.machines) > 0 {
			machines = slices.DeleteFunc(machines, func(m *model.Machine) bool { return !slices.Contains(job.machines, m.Name) })
		}
		if len(machines) == 0 {
			return fmt.Errorf("%s has no machine to draw", job.path)
		}
		return atomicfile.Write(job.out, draw(machines))
	}
}
