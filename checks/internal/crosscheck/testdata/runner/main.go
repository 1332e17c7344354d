// This program searches specs with their generated Go. The test adds a main that calls check for each.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"
	"slices"

	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

func check(path string, maxStates uint64, machines []native.Machine) {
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
		found, err := explore.System(context.Background(), system, supplier, explore.Options{MaxStates: maxStates})
		if err == nil {
			err = json.NewEncoder(os.Stdout).Encode(found)
		}
		if err != nil {
			log.Fatal(path, ": ", err)
		}
	}
}
