package mutate

import (
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// fixDuration makes a start that names a duration always last the least that its timer permits, and always the most.
func (g *generator) fixDuration(start *model.Action) {
	if start.Expr == nil {
		return
	}
	permitted := model.NewDurations(start.Timer.Min, start.Timer.Max)
	for _, d := range slices.Compact([]time.Duration{start.Timer.Min, start.Timer.Max}) {
		if same, fixed := scalarOf(start.Expr); fixed && same == int64(d) {
			continue
		}
		wrong := constant(permitted, int64(d))
		g.replace(fmt.Sprintf("start %s for `%s` instead of `%s`", start.Timer.Name, wrong, start.Expr), start.Expr, wrong)
	}
}

// wrongDuration returns the least duration of a type or, if e is that, the most. A nanosecond more would go unseen.
func wrongDuration(e *model.Expr, t *model.Type) *model.Expr {
	same, fixed := scalarOf(e)
	switch {
	case t.Lo == t.Hi:
		return nil
	case fixed && same == t.Lo:
		return constant(t, t.Hi)
	}
	return constant(t, t.Lo)
}
