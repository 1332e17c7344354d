package cli

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/spell"
	"github.com/sigtab/sigtab/internal/render/promela"
)

func exportPromela(job exportJob) error {
	systems := job.spec.Systems
	if len(systems) == 0 {
		return fmt.Errorf("%s has no system to write as Promela", job.spec.Name)
	}
	if job.system != "" {
		var names []string
		for _, sys := range systems {
			names = append(names, sys.Name)
		}
		i := slices.Index(names, job.system)
		if i < 0 {
			return fmt.Errorf("%s has no system %s%s", job.spec.Name, job.system, spell.Hint(job.system, slices.Values(names)))
		}
		systems = systems[i : i+1]
	}
	text, err := promela.Render(systems...)
	if err != nil {
		return err
	}
	return atomicfile.Write(job.out, text)
}
