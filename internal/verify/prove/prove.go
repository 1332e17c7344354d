// Package prove is the way in to the checker: it picks the search for a system, and runs it.
package prove

import (
	"cmp"
	"context"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/symbolic"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

// Options limit a search.
type Options = engine.Options

// Progress says how far a search has got.
type Progress = engine.Progress

// System checks one system, whose machines are run by the supplier. When the context ends, so does the search,
// and the result says what is known. An error means that sigtab cannot do the job, never that a check failed.
func System(ctx context.Context, sys *model.System, supplier step.Supplier, options Options) (*result.System, error) {
	if sys.Timed {
		return timed.System(ctx, sys, supplier, options)
	}
	checked, err := searchFor(sys, options)(ctx, sys, supplier, options)
	if err != nil {
		return nil, err
	}
	timed.MarkUntimely(ctx, sys, supplier, checked)
	return checked, nil
}

type searchFunc func(context.Context, *model.System, step.Supplier, Options) (*result.System, error)

func searchFor(sys *model.System, options Options) searchFunc {
	switch cmp.Or(options.Engine, sys.Engine) {
	case model.Explicit:
		return explore.System
	case model.Symbolic:
		return symbolic.System
	}
	return auto
}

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
