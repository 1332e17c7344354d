package specgen

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// writeTimers declares a machine's timers. Those whose durations are computed may last from one to four whole seconds.
func (g *generator) writeTimers(m *machine) {
	if g.timed {
		g.table("Timer | Duration", each(m.timers, func(t string) string { return cells(t, timedRange(slices.Index(m.timers, t))) }))
		return
	}
	m.computed = len(m.timers) > 0 && g.chance(40)
	ranges := []string{"4s", "100ms..2min"}
	if m.computed {
		second := cmp.Or(g.second, "1s")
		ranges = []string{"1s..4s", second + "..4 * " + second}
	}
	g.table("Timer | Duration", each(m.timers, func(t string) string { return cells(t, pick(g, ranges)) }))
	if m.computed && g.chance(40) {
		m.pace = g.name("pace")
		g.table("Parameter | Type", []string{cells(m.pace, pick(g, []string{"duration", "1s..2s"}))})
	}
}

// duration writes one that fits its timer, unless the spec is risky.
func (g *generator) duration(m *machine, s scope) string {
	unit := pick(g, []string{"1s", cmp.Or(g.second, "2s"), cmp.Or(m.pace, "1000ms")})
	factor, found := g.find(s, func(t *typ) bool { return t.kind == model.Int && t.lo >= 0 && t.hi < 1000 })
	switch {
	case !found || g.chance(30):
		return pick(g, []string{unit, unit + " + 1s", "2 * " + unit, "if " + g.condition(s, 0) + " then " + unit + " else 3s"})
	case g.risky && g.chance(50):
		return unit + " * " + factor.text
	}
	return fmt.Sprintf(pick(g, []string{"%s * (%s mod 2 + 1)", "max(1s, min(%s * %s, 4s))"}), unit, factor.text)
}
