// This program searches specs with their generated Go. The test adds a main that calls check for each.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

func check(path string, maxStates uint64, machines []native.Machine) {
	spec, _ := source.Load(source.Disk, path, nil)
	for _, system := range spec.Systems {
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
