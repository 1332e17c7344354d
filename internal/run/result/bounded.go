package result

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Restriction is a way in which a system has fewer runs than the product that it stands for.
type Restriction string

// The restrictions.
const (
	ByCapacity    Restriction = "capacity"
	ByTokens      Restriction = "tokens"
	ByQuietTimers Restriction = "quiet-timers"
)

// Bounded counts the verdicts that hold only within some restriction. One verdict may be under several.
type Bounded struct {
	Verdicts int                 `json:"verdicts"`
	By       map[Restriction]int `json:"by"`
}

func (b *Bounded) add(sys *System) {
	for _, check := range sys.Checks {
		if len(check.Bounded) > 0 {
			b.Verdicts++
		}
		for _, r := range check.Bounded {
			b.By[r]++
		}
	}
}

// markBounded marks the verdicts that rest on there being no other runs. One that a run shows stands in any case.
func markBounded(sys *model.System, checked *System) {
	for _, q := range sys.Queues() {
		for i := range checked.Bounds {
			if checked.Bounds[i].From == q.From.String() {
				checked.Bounds[i].Duplicates = q.Link.Duplicates
			}
		}
	}
	var by []Restriction
	if len(checked.Bounds) > 0 {
		by = append(by, ByCapacity)
	}
	if checked.Tokens != nil {
		by = append(by, ByTokens)
	}
	hasTimers := slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool { return len(inst.Machine.Timers) > 0 })
	if sys.QuietTimers && hasTimers && len(sys.Links) > 0 {
		by = append(by, ByQuietTimers)
	}
	existential := map[string]bool{}
	for _, p := range sys.Properties {
		existential[p.Name] = p.Kind == model.Reachable
	}
	for i := range checked.Checks {
		check := &checked.Checks[i]
		exhaustive := check.Verdict == Pass
		if existential[check.Name] {
			exhaustive = check.Verdict == Fail && check.Steps == nil
		}
		if exhaustive {
			check.Bounded = by
		}
	}
}
