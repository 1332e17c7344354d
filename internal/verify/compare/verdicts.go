package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

func (s *System) check(ctx context.Context, options prove.Options) (err error) {
	for side, sys := range s.Versions {
		if s.Versions[newer] != nil && sys != nil && err == nil {
			s.Results[side], err = prove.System(ctx, sys, interp.New, options)
		}
	}
	return err
}

// stopped names the limit that cut either search short, if one did.
func (s *System) stopped() (limit result.Limit) {
	for _, r := range s.Results {
		if r != nil {
			limit = cmp.Or(limit, r.Stopped)
		}
	}
	return limit
}

// changedChecks leaves out a verdict that is unknown only because a search was cut short.
func (s *System) changedChecks() [][2]*result.Check {
	if slices.Contains(s.Results[:], nil) {
		return nil
	}
	var checks [2][]*result.Check
	for side, r := range s.Results {
		for i := range r.Checks {
			checks[side] = append(checks[side], &r.Checks[i])
		}
	}
	var changed [][2]*result.Check
	for _, c := range pairs(checks[older], checks[newer], func(c *result.Check) string { return c.Name }) {
		cutShort := func(side int) bool { return c[side].Verdict == result.Unknown && !s.Results[side].Complete }
		if slices.Contains(c[:], nil) || verdictText(c[older]) != verdictText(c[newer]) && !cutShort(older) && !cutShort(newer) {
			changed = append(changed, c)
		}
	}
	return changed
}

func verdictText(c *result.Check) string {
	if c == nil {
		return "not claimed"
	}
	text := string(c.Verdict)
	if c.Vacuous {
		text += " (vacuous)"
	}
	if c.Unevaluable {
		text += " (cannot be evaluated)"
	}
	if c.Expect == result.Fail {
		text += " (expected to fail)"
	}
	return text
}
