// Package compare says how two versions of a spec differ: in what they declare, in what their rows do,
// in what their machines can be seen to do, and in their verdicts.
package compare

import (
	"context"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// The two versions, as indexes of a pair.
const (
	older = iota
	newer
)

// Differences is all that has changed.
type Differences struct {
	Globals  []Change
	Machines []*Machine
	Systems  []*System
}

// Machine is a machine or observer that has changed, or uses a type or constant that has.
type Machine struct {
	Name     string
	Versions [2]*model.Machine // one is nil if it was added or removed
	Changes  []Change
	Rows     []*RowChange
	// Behaviour is nil for an observer, and unless there are two versions.
	Behaviour *Behaviour
}

// System is a system that has changed, or has a machine that has.
type System struct {
	Name     string
	Versions [2]*model.System
	Changes  []Change
	Results  [2]*result.System
}

// Specs compares two versions of a spec, together with what they import.
func Specs(ctx context.Context, specs [2]*model.Spec, options prove.Options) (*Differences, error) {
	d := &Differences{Globals: changes(globalFacts(specs[older]), globalFacts(specs[newer]))}
	changed := map[string]bool{}
	for _, versions := range pairs(machinesOf(specs[older]), machinesOf(specs[newer]), func(m *model.Machine) string { return m.Name }) {
		if m := machines(ctx, versions, d.Globals, options); m != nil {
			d.Machines, changed[m.Name] = append(d.Machines, m), true
		}
	}
	for _, versions := range pairs(specs[older].Systems, specs[newer].Systems, func(s *model.System) string { return s.Name }) {
		s := &System{Name: either(versions).Name, Versions: versions}
		if versions[older] != nil && versions[newer] != nil {
			s.Changes = changes(systemFacts(versions[older]), systemFacts(versions[newer]))
			touched := slices.ContainsFunc(versions[newer].Instances, func(i *model.Instance) bool { return changed[i.Machine.Name] })
			if s.Changes == nil && !touched && d.Globals == nil {
				continue
			}
		}
		if err := s.check(ctx, options); err != nil {
			return nil, err
		}
		d.Systems = append(d.Systems, s)
	}
	return d, nil
}

func machines(ctx context.Context, versions [2]*model.Machine, globals []Change, options prove.Options) *Machine {
	m := &Machine{Name: either(versions).Name, Versions: versions}
	if slices.Contains(versions[:], nil) {
		return m
	}
	m.Changes, m.Rows = changes(machineFacts(versions[older]), machineFacts(versions[newer])), rowChanges(versions)
	if m.Changes == nil && m.Rows == nil && !usesAny(versions[older], globals) && !usesAny(versions[newer], globals) {
		return nil
	}
	if versions[older].Role != model.Observer && versions[newer].Role != model.Observer {
		m.Behaviour = Distinguish(ctx, versions, options.MaxStates)
	}
	return m
}

func machinesOf(spec *model.Spec) []*model.Machine {
	var all []*model.Machine
	for _, s := range spec.Closure() {
		all = append(all, s.Machines...)
	}
	return all
}

// pairs matches two lists by name. What only one of them has is paired with nil.
func pairs[T model.Machine | model.System | model.Input | model.Field | model.Variable | result.Check | Fact](
	before, after []*T, name func(*T) string,
) [][2]*T {
	var list [][2]*T
	place := map[string]int{}
	for i, item := range before {
		list, place[name(item)] = append(list, [2]*T{item}), i
	}
	for _, item := range after {
		if i, ok := place[name(item)]; ok {
			list[i][newer] = item
		} else {
			list = append(list, [2]*T{nil, item})
		}
	}
	return list
}

func either[T model.Machine | model.System | model.Input | result.Check | Fact](versions [2]*T) *T {
	if versions[newer] != nil {
		return versions[newer]
	}
	return versions[older]
}

// Outcome is Fail if behaviour or a verdict is known to differ, and Pass if none does.
func (d *Differences) Outcome() result.Verdict {
	outcome := result.Pass
	for _, m := range d.Machines {
		switch b := m.Behaviour; {
		case slices.Contains(m.Versions[:], nil), b != nil && (b.Sequence != nil || b.Partial):
			return result.Fail
		case b != nil && (b.Stopped != "" || b.ShortOfTokens || b.Sampled):
			outcome = result.Unknown
		}
	}
	for _, s := range d.Systems {
		if slices.Contains(s.Versions[:], nil) || s.changedChecks() != nil {
			return result.Fail
		}
		if s.stopped() != "" {
			outcome = result.Unknown
		}
	}
	return outcome
}
