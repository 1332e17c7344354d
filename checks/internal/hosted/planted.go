package hosted

import (
	"maps"
	"slices"

	"github.com/sigtab/sigtab/internal/run/result"
)

// Fault is a way in which the network breaks what a pass assumes of a product.
type Fault string

// The faults.
const (
	NoFault       Fault = ""
	Reorders      Fault = "a link reorders signals"
	LosesAnywhere Fault = "a reliable link loses signals"
	Hurries       Fault = "quiet timers expire with signals on their way"
	Dawdles       Fault = "a link is slower than its delay"
	ChangesOption Fault = "New gives a freed key other options"
	Removes       Fault = "an instance is removed"
	RestoresStale Fault = "an old snapshot is restored"
)

// Planted names a fault, and makes runs with it. Some system must show each up, or the judge is blind to it.
type Planted struct {
	Name string
	Run  func(proof Proof, machines []Machine, runs int) Report
}

// PlantedFaults returns the faults of the network, and two of the checker.
func PlantedFaults() []Planted {
	planted := []Planted{{"the checker passes false claims", passingClaims}, {"the explorer misses a state", missingState}}
	for _, fault := range []Fault{Reorders, LosesAnywhere, Hurries, Dawdles, ChangesOption, Removes, RestoresStale} {
		planted = append(planted, Planted{string(fault), func(proof Proof, machines []Machine, runs int) Report {
			return Run(proof, machines, runs, fault)
		}})
	}
	return planted
}

func passingClaims(proof Proof, machines []Machine, runs int) Report {
	proof.Result = new(*proof.Result)
	proof.Result.Checks = slices.Clone(proof.Result.Checks)
	for _, claim := range proof.System.Properties {
		proof.Result.Check(claim.Name).Verdict = result.Pass
	}
	return Run(proof, machines, runs, NoFault)
}

func missingState(proof Proof, machines []Machine, runs int) Report {
	if keys := slices.Sorted(maps.Keys(proof.Explored)); len(keys) > 0 {
		proof.Explored = maps.Clone(proof.Explored)
		delete(proof.Explored, keys[len(keys)/2])
	}
	return Run(proof, machines, runs, NoFault)
}
