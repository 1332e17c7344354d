package specgen

import (
	"fmt"
	"strconv"

	"pgregory.net/rapid"
)

// TimedSpecs generates specs with one timed system. Every duration is a few whole seconds, so that a search in whole
// seconds can check the search in zones.
func TimedSpecs() *rapid.Generator[Spec] { return specs(generator{saving: 20, timed: true}) }

// timedRanges has a range for each position in a Timer table, so that a start knows which durations fit.
var timedRanges = [][2]int{{1, 3}, {2, 2}, {3, 4}}

func timedRange(timer int) string {
	return fmt.Sprintf("%ds..%ds", timedRanges[timer][0], timedRanges[timer][1])
}

// timedAction starts or stops one of the machine's timers, sometimes for a duration that depends on its state.
func (g *generator) timedAction(m *machine, s scope) string {
	i := g.below(len(m.timers))
	seconds := func() int { return g.between(timedRanges[i][0], timedRanges[i][1]) }
	switch g.below(8) {
	case 0, 1:
		return "stop " + m.timers[i]
	case 2:
		return fmt.Sprintf("start %s(%ds)", m.timers[i], seconds())
	case 3:
		return fmt.Sprintf("start %s(1s * (if %s then %d else %d))", m.timers[i], g.condition(s, 0), seconds(), seconds())
	}
	return "start " + m.timers[i]
}

func (g *generator) writeTimedLinks() {
	delays := []string{"0s..1s", "0s..2s", "1s", "1s..2s", "2s..3s"}
	g.table("Link | Peer | Capacity | Full | Faults | Delay", each(g.links, func(link [2]end) string {
		full := "wait"
		if g.tight && g.chance(70) {
			full = "fail"
		}
		faults := pick(g, []string{"", "", "", "loss", "loss 1", "reorder", "duplicate 1", "duplicate", "loss, reorder, duplicate 1"})
		return cells(link[0].String(), link[1].String(), strconv.Itoa(pick(g, []int{1, 1, 2, 2})), full, faults, pick(g, append(delays, "", "")))
	}))
	g.table("Setting | Value", []string{"timers | timed", "delay | " + pick(g, delays)})
}

func (g *generator) timedClaim(p, q string) string {
	leadsTo := pick(g, []string{p + " leads to " + q, q + " leads to not " + q, "not " + q + " leads to " + q})
	return pick(g, []string{
		"always " + p + " or " + q, "never " + p + " and " + q, "reachable " + p + " and " + q,
		leadsTo, leadsTo, leadsTo, fmt.Sprintf("%s within %ds", leadsTo, g.below(4)), fmt.Sprintf("%s within %ds", leadsTo, g.between(2, 6)),
	})
}
