// Package mutate measures a spec's claims: it makes small wrong edits to the product machines, and sees which are noticed.
package mutate

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// Options say how to try mutants.
type Options struct {
	Search prove.Options
	// Thorough searches every system to its end, to find all the checks that kill each mutant.
	Thorough bool
	// Tried, if set, is called after each mutant, from any goroutine.
	Tried func()
}

// UnsoundError says that a system does not pass as it is written, so that its failing would say nothing about a mutant.
type UnsoundError struct{ System *result.System }

func (e *UnsoundError) Error() string {
	return fmt.Sprintf("system %s does not pass before any edit, so mutants cannot be judged", e.System.Name)
}

// Try checks the spec's systems with each of the mutants, and returns what became of them, in order.
func Try(ctx context.Context, spec *model.Spec, mutants []Mutant, options Options) ([]Result, error) {
	if len(mutants) == 0 {
		return nil, nil
	}
	baselines, err := record(ctx, spec, options.Search)
	if err != nil {
		return nil, err
	}

	// Many small searches share processors better than one search does.
	workers := cmp.Or(options.Search.Workers, runtime.GOMAXPROCS(0))
	options.Search.Workers, options.Search.Progress, options.Search.VerdictsOnly = 1, nil, !options.Thorough
	results := make([]Result, len(mutants))
	var next atomic.Int64
	crew, ctx := errgroup.WithContext(ctx)
	for range workers {
		crew.Go(func() (err error) {
			for i := next.Add(1) - 1; i < int64(len(mutants)) && err == nil; i = next.Add(1) - 1 {
				if results[i], err = try(ctx, mutants[i], baselines, options); options.Tried != nil {
					options.Tried()
				}
			}
			return err
		})
	}
	return results, crew.Wait()
}

// record searches the unedited systems, and returns them from the smallest.
func record(ctx context.Context, spec *model.Spec, options prove.Options) ([]*baseline, error) {
	var baselines []*baseline
	for _, sys := range spec.Systems {
		b := &baseline{system: sys, steps: map[situation]map[string]struct{}{}}
		var err error
		if b.result, err = prove.System(ctx, sys, b.supply, options); err != nil {
			return nil, err
		}
		// If time ran out, the mutants are unknown, and what is known of other specs is still worth reporting.
		if outcome := b.result.Outcome(); outcome == result.Fail || outcome == result.Unknown && ctx.Err() == nil {
			return nil, &UnsoundError{b.result}
		}
		baselines = append(baselines, b)
	}
	slices.SortStableFunc(baselines, func(a, b *baseline) int { return cmp.Compare(a.result.States, b.result.States) })
	return baselines, nil
}
