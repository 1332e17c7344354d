package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/sigtab/sigtab/bench/generated/call"
	"github.com/sigtab/sigtab/bench/generated/counters"
	"github.com/sigtab/sigtab/internal/checks/explore"
	"github.com/sigtab/sigtab/internal/checks/interp"
	"github.com/sigtab/sigtab/internal/checks/native"
	"github.com/sigtab/sigtab/internal/checks/step"
	"github.com/sigtab/sigtab/internal/gen/source"
)

func compareExplorers() {
	machines := []native.Machine{native.Of[call.Caller](), native.Of[call.Transit](), native.Of[call.Callee](), native.Of[counters.Counters]()}
	fmt.Printf("%-22s %10s %12s %12s %12s\n", "explorer", "states", "interpreter", "generated", "times as long")
	for _, path := range []string{"../checks/testdata/bench/chain-4.md", "generated/counters/counters.md"} {
		spec, diagnostics := source.Load(source.Disk, path, nil)
		if spec == nil {
			check(errors.New(diagnostics.String()))
			return
		}
		sys, states := spec.Systems[0], uint64(0)
		search := func(supplier step.Supplier) func() {
			return func() {
				checked := must(explore.System(context.Background(), sys, supplier, explore.Options{}))
				if !checked.Complete || states != 0 && states != checked.States {
					check(errors.New("the searches do not agree"))
				}
				states = checked.States
			}
		}
		seconds := medians(5, search(interp.New), search(must(native.Supplier(sys, machines))))
		fmt.Printf("%-22s %10d %10.2f s %10.2f s %12.2f\n", spec.Name, states, seconds[0], seconds[1], seconds[1]/seconds[0])
	}
	fmt.Println()
}
