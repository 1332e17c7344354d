package mutate

import (
	"context"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

const (
	// A mutant may have far more states than the original. A search is put off until the other systems have been
	// tried once it has growthFactor times the original's states, and leastStates.
	growthFactor = 10
	leastStates  = 100_000
	// Once a built-in check has failed, the further search for a failing claim gets as much for all systems together,
	// but no more than claimStates.
	claimStates = 500_000
)

func allowance(originalStates uint64) uint64 { return max(growthFactor*originalStates, leastStates) }

// trial is the judging of one mutant.
type trial struct {
	Result
	edited  *edited
	options Options

	differs    bool // some system asks a step that the mutant does otherwise
	undecided  bool // a search left some verdict unknown
	unsettled  bool // a search for a failing claim was cut short
	byClaim    bool
	statesLeft uint64 // for seekClaim
}

func try(ctx context.Context, m Mutant, baselines []*baseline, options Options) (Result, error) {
	var states uint64
	for _, b := range baselines {
		states += b.result.States
	}
	t := &trial{
		Result:     Result{ID: m.ID, Place: result.PlaceOf(m.origin.Pos), Clause: m.origin.Clause, Status: Unknown},
		edited:     m.edit.apply(m.machine),
		options:    options,
		statesLeft: min(allowance(states), claimStates),
	}
	putOff, err := t.round(ctx, baselines, !options.Thorough)
	if err == nil {
		_, err = t.round(ctx, putOff, false)
	}
	if err != nil {
		return t.Result, fmt.Errorf("%s: %w", m.ID, err)
	}
	t.conclude()
	return t.Result, nil
}

// round searches the systems in turn. If it is bounded, it returns those that grew too large.
func (t *trial) round(ctx context.Context, baselines []*baseline, bounded bool) (putOff []*baseline, err error) {
	for _, b := range baselines {
		if t.byClaim && !t.options.Thorough {
			return nil, nil
		}
		outOfTime := ctx.Err() != nil
		if outOfTime {
			t.undecided = true
			t.unsettled = true
			break
		}
		if !b.mayTell(t.edited) {
			continue
		}
		t.differs = true
		grown := false
		if len(t.KilledBy) == 0 || t.options.Thorough {
			grown, err = t.seekFailure(ctx, b, bounded)
		} else {
			err = t.seekClaim(ctx, b)
		}
		if err != nil {
			return nil, err
		}
		if grown {
			putOff = append(putOff, b)
		}
	}
	return putOff, nil
}

// seekFailure searches a system for any failure, and reports whether it grew too large to be searched yet.
func (t *trial) seekFailure(ctx context.Context, b *baseline, bounded bool) (grown bool, err error) {
	search := t.options.Search
	bound := allowance(b.result.States)
	bounded = bounded && (search.MaxStates == 0 || bound < search.MaxStates)
	if bounded {
		search.MaxStates = bound
	}
	// A timer that is far too short may repeat for almost ever, so even the last try has an end.
	search.MaxZones = allowance(b.result.Zones)
	if !bounded {
		search.MaxZones *= growthFactor
	}
	checked, err := prove.System(ctx, b.system, t.edited.supply, search)
	if err != nil {
		return false, err
	}
	t.record(b.system, checked, true)
	switch {
	case len(t.KilledBy) == 0 && bounded && checked.Stopped == result.MaxStates:
		return true, nil
	case len(t.KilledBy) > 0 && !t.byClaim && !checked.Complete && !t.options.Thorough:
		return false, t.seekClaim(ctx, b)
	}
	unknown := slices.ContainsFunc(checked.Checks, func(c result.Check) bool { return c.Verdict == result.Unknown })
	t.undecided = t.undecided || !checked.Complete || unknown
	t.unsettled = t.unsettled || checked.Stopped != ""
	return false, nil
}

// seekClaim searches a system for a failing claim, when a built-in check has killed the mutant already.
func (t *trial) seekClaim(ctx context.Context, b *baseline) error {
	if len(b.system.Properties) == 0 {
		return nil
	}
	if t.statesLeft == 0 {
		t.unsettled = true
		return nil
	}
	search := t.options.Search
	search.PastBuiltins = true
	search.MaxZones = t.statesLeft
	if search.MaxStates == 0 || t.statesLeft < search.MaxStates {
		search.MaxStates = t.statesLeft
	}
	checked, err := prove.System(ctx, b.system, t.edited.supply, search)
	if err != nil {
		return err
	}
	t.record(b.system, checked, false)
	t.statesLeft -= min(max(checked.States, checked.Zones), t.statesLeft)
	t.unsettled = t.unsettled || checked.Stopped != ""
	return nil
}

// record notes the checks that failed; the built-in ones only if they are wanted.
func (t *trial) record(sys *model.System, checked *result.System, builtins bool) {
	// That a defect on record has gone says nothing about the claims, so it is no kill.
	kills := func(c result.Check) bool { return c.Verdict == result.Fail && c.Outcome() == result.Fail }
	faulty := slices.ContainsFunc(checked.Checks, func(c result.Check) bool {
		return kills(c) && c.Claim == "" && c.Name != string(model.Deadlock)
	})
	for _, check := range checked.Checks {
		// A faulty step has no successor, so a state may be out of reach for that reason alone.
		cutOff := faulty && slices.ContainsFunc(sys.Properties, func(p *model.Property) bool {
			return p.Name == check.Name && p.Kind == model.Reachable
		})
		if !kills(check) || cutOff || check.Claim == "" && !builtins {
			continue
		}
		t.KilledBy = append(t.KilledBy, Killer{sys.Name, Claim{check.Name, check.Place}})
		t.byClaim = t.byClaim || check.Claim != ""
	}
}

func (t *trial) conclude() {
	switch {
	case t.byClaim:
		t.Status = Killed
		t.Kill = ByClaim
	case len(t.KilledBy) > 0 && t.unsettled:
		t.Status = Killed
		t.Kill = ByBuiltinFirst
	case len(t.KilledBy) > 0:
		t.Status = Killed
		t.Kill = ByBuiltin
	case t.undecided:
		t.Status = Unknown
	case t.differs:
		t.Status = Survived
	default:
		t.Status = Indistinct
	}
}
