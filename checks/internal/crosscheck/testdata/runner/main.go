// This program searches specs with their generated Go, and runs that on hosts. The test adds a main that calls check
// for each.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"
	"slices"

	"github.com/sigtab/sigtab/checks/internal/hosted"
	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/explore"
	"github.com/sigtab/sigtab/internal/verify/timed"
)

// answer is printed for each system.
type answer struct {
	Result  *result.System
	Hosted  []hosted.Report
	Planted map[string]string // how each planted fault showed, if it did
}

func check(path string, maxStates uint64, runs int, plant bool, machines []native.Machine, hosts []hosted.Machine) {
	spec, _ := source.Load(source.Disk, path, nil)
	for _, system := range spec.Systems {
		for _, inst := range system.Instances {
			compiled := slices.ContainsFunc(machines, func(m native.Machine) bool { return m.Name() == inst.Machine.Name })
			if !compiled && !inst.Implicit {
				log.Fatal(path, ": ", inst.Machine.Name, " is not compiled")
			}
		}
		supplier, err := native.Supplier(system, machines)
		if err != nil {
			log.Fatal(path, ": ", err)
		}
		proof := prove(system, supplier, maxStates)
		a := answer{Result: proof.Result, Planted: map[string]string{}}
		a.Hosted = append(a.Hosted, hosted.Run(proof, hosts, runs, hosted.NoFault))
		if tolerant := expectingFaults(proof); tolerant != nil {
			a.Hosted = append(a.Hosted, hosted.Run(prove(tolerant, supplier, maxStates), hosts, runs, hosted.NoFault))
		}
		if plant {
			for _, fault := range hosted.PlantedFaults() {
				a.Planted[fault.Name] = fault.Run(proof, hosts, runs/4).Failure
			}
		}
		if err := json.NewEncoder(os.Stdout).Encode(a); err != nil {
			log.Fatal(path, ": ", err)
		}
	}
}

func prove(system *model.System, supplier step.Supplier, maxStates uint64) hosted.Proof {
	search := explore.System
	if system.Timed {
		search = timed.System
	}
	found, err := search(context.Background(), system, supplier, explore.Options{MaxStates: maxStates})
	if err != nil {
		log.Fatal(system.Pos, ": ", err)
	}
	return hosted.NewProof(system, found)
}

// expectingFaults returns the system as it would be if its author had put the failed built-in checks on record,
// or nil if that changes nothing. Few random specs expect just the faults that they have.
func expectingFaults(proof hosted.Proof) *model.System {
	tolerant := *proof.System
	tolerant.ExpectedFailures = map[model.Builtin]model.Origin{}
	changed := false
	for _, fault := range []model.Builtin{model.Unexpected, model.Ambiguous, model.Overflow, model.Range} {
		if check := proof.Result.Check(string(fault)); check.Verdict == result.Fail {
			tolerant.ExpectedFailures[fault] = tolerant.Origin
			changed = changed || check.Expect != result.Fail
		}
	}
	if !changed {
		return nil
	}
	return &tolerant
}
