package explore

import (
	"context"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Specs checks every system of the specs with the interpreter.
func Specs(ctx context.Context, specs []*model.Spec, options Options) (*result.Report, error) {
	var systems []*result.System
	for _, spec := range specs {
		for _, sys := range spec.Systems {
			checked, err := System(ctx, sys, interp.New, options)
			if err != nil {
				return nil, err
			}
			systems = append(systems, checked)
		}
	}
	return result.NewReport(specs, systems), nil
}
