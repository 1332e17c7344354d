// Package hosted holds what the checker proves to what runs. It joins real hosts of generated Go by queues, as a system
// says, drives them at random on a fake clock, and follows their traces through the checker's semantics.
//
//   - The network plays the product. It uses the hosts' public API alone, and never asks the checker what may happen.
//   - The judge takes each step in the trace as a step of package sim, finds the state that it leads to among those that
//     the explorer stored, and evaluates there the safety claims that passed. Observers are run by sim.
//   - A checker's queue is the signals that the host has saved from it, followed by those still on their way.
//   - A run ends early only where the result has told its reader that it says no more: at a queue listed as a bound,
//     at a fault that fails the run, or where timers that are set to quiet expire with a signal on its way.
package hosted

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

// actionsPerRun is how many things the network does before it starts afresh.
const actionsPerRun = 60

// Proof is what the checker says of a system.
type Proof struct {
	System *model.System
	Result *result.System
	// Explored holds the key of each state that the search stored. It is nil if the search was cut short.
	Explored map[string]bool
}

// NewProof adds the explored states to a system's result.
func NewProof(sys *model.System, found *result.System) Proof {
	proof := Proof{System: sys, Result: found}
	if found.Complete && sys.Timed {
		proof.Explored = timed.StateKeys(sys, interp.New)
	} else if found.Complete {
		proof.Explored = map[string]bool{}
		for _, state := range explore.States(sys, interp.New, found.States+1) {
			proof.Explored[state.Key()] = true
		}
	}
	return proof
}

func (p Proof) passed(check string) bool { return p.Result.Check(check).Verdict == result.Pass }

// Report is what came of some runs.
type Report struct {
	Tally Tally
	// Failure tells of the first run that the proof does not cover, with the hosts' trace. It is empty if there is none.
	Failure string
}

// Run makes so many runs, the same ones every time, and stops at the first that the proof does not cover.
func Run(proof Proof, machines []Machine, runs int, fault Fault) Report {
	report := Report{Tally: Tally{}}
	plain := sim.New(proof.System, interp.New)
	starts := slices.Collect(plain.Initial())
	for seed := range uint64(runs) {
		random := rand.New(rand.NewPCG(seed, 0))
		start := starts[random.IntN(len(starts))]
		n := newNetwork(plain.Wiring, random, report.Tally, fault)
		j := newJudge(proof, plain, start, n)
		err := n.start(proof.System, machines, start)
		if err == nil {
			err = runOnce(n, j)
		}
		report.Tally[Runs]++
		if err != nil && !errors.Is(err, errBeyondProof) {
			report.Failure = fmt.Sprintf("system %s, run %d: %v\n%s", proof.System.Name, seed, err, strings.TrimSpace(n.trace.String()))
			break
		}
	}
	return report
}

func runOnce(n *network, j *judge) error {
	if err := j.checkState(); err != nil {
		return err
	}
	for range actionsPerRun {
		mishap, err := n.act()
		if err != nil {
			return err
		}
		if err := j.follow(mishap); err != nil {
			return err
		}
	}
	return nil
}
