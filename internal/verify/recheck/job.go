package recheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Job is a system to check.
type Job struct {
	Spec   *model.Spec
	System *model.System
	// only names the systems that were asked for, unless all were.
	only []string
}

// Jobs lists the systems with the given names, or all if there are no names.
func Jobs(specs []*model.Spec, only []string) ([]Job, error) {
	var jobs []Job
	var names []string
	for _, spec := range specs {
		for _, sys := range spec.Systems {
			names = append(names, sys.Name)
			if len(only) == 0 || slices.Contains(only, sys.Name) {
				jobs = append(jobs, Job{spec, sys, only})
			}
		}
	}
	for _, name := range only {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no system %s; there are: %s", name, strings.Join(names, ", "))
		}
	}
	return jobs, nil
}

// Part makes the job's share of a report, without the warnings that a system which was left out might have answered.
func (j Job) Part(checked *result.System) result.Part {
	part := result.NewPart(j.Spec, j.System, checked)
	if len(j.only) == 0 {
		return part
	}
	// The other systems may fire the rows, and offer the inputs.
	part.Idle = nil
	part.Coverage = nil
	for _, other := range j.Spec.Systems {
		if !slices.Contains(j.only, other.Name) {
			part.Skip(other)
		}
	}
	return part
}
