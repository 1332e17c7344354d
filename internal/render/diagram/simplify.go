package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
)

// splitStays turns the transitions that end where they start into a few lines for each state's box.
func splitStays(m *model.Machine, all []transition) (moves []transition, stays [][]phrase) {
	stays = make([][]phrase, len(m.States))
	for _, t := range all {
		if t.from != t.to {
			moves = append(moves, t)
			continue
		}
		var inputs []string
		for _, same := range byInput(t.causes) {
			inputs = append(inputs, same[0].input)
		}
		if len(inputs) > 3 && len(m.States) > 3 {
			inputs = []string{fmt.Sprintf("%d inputs", len(inputs))}
		}
		for _, text := range svg.Wrap("stays: "+strings.Join(inputs, ", "), max(130, min(420, 900/len(m.States)-60))) {
			stays[t.from] = below(stays[t.from], phrase{text: text, Group: svg.Group{Class: "faint", Tip: describe(t.causes)}})
		}
	}
	return moves, stays
}

// sharedCauses lead from each of several states to the same one.
type sharedCauses struct {
	from   []int
	causes []cause
}

// A diagram with more arrows than this is thinned. So is the way into a state that more states than hubSources lead to.
const (
	plainArrows = 16
	hubSources  = 4
)

// splitCommon takes out what would bury a large diagram: inputs, such as a release, that lead to one state from many.
// It returns them by target. A state that would be left floating keeps one arrow in.
func splitCommon(m *model.Machine, moves []transition) (drawn []transition, common [][]sharedCauses) {
	common = make([][]sharedCauses, len(m.States))
	if len(moves) <= plainArrows {
		return moves, common
	}
	type way struct {
		input string
		to    int
	}
	sources, arrivals, departures := map[way][]int{}, map[int]int{}, map[int]int{}
	for _, t := range moves {
		arrivals[t.to]++
		departures[t.from]++
		for _, same := range byInput(t.causes) {
			w := way{same[0].input, t.to}
			sources[w] = append(sources[w], t.from)
		}
	}
	entered := map[int]bool{0: true}
	var spare []transition
	for _, t := range moves {
		own := transition{from: t.from, to: t.to}
		// Without its one way out, a state would look like a dead end.
		intoHub := arrivals[t.to] > hubSources && (departures[t.from] > 1 || len(byInput(t.causes)) > labelLines)
		for _, c := range t.causes {
			if from := sources[way{c.input, t.to}]; len(from) >= 3 || intoHub {
				common[t.to] = share(common[t.to], from, c)
			} else {
				own.causes = append(own.causes, c)
			}
		}
		if len(own.causes) == 0 {
			spare = append(spare, t)
			continue
		}
		drawn, entered[t.to] = append(drawn, own), true
	}
	for _, t := range slices.Backward(spare) {
		if !entered[t.to] && t.from < t.to {
			drawn, entered[t.to] = append(drawn, t), true
		}
	}
	for _, groups := range common {
		slices.SortStableFunc(groups, func(a, b sharedCauses) int { return len(b.from) - len(a.from) })
	}
	return drawn, common
}

func share(groups []sharedCauses, from []int, c cause) []sharedCauses {
	i := slices.IndexFunc(groups, func(g sharedCauses) bool { return slices.Equal(g.from, from) })
	if i < 0 {
		return append(groups, sharedCauses{from, []cause{c}})
	}
	if !slices.Contains(groups[i].causes, c) {
		groups[i].causes = append(groups[i].causes, c)
	}
	return groups
}

// ranks puts each state below those that lead to it, except on the way back round a cycle.
func ranks(m *model.Machine, moves, drawn []transition) []int {
	order := callOrder(m, moves)
	rank := make([]int, len(m.States))
	for i, s := range order {
		for _, t := range drawn {
			if other := t.from + t.to - s; (t.from == s || t.to == s) && slices.Contains(order[:i], other) {
				rank[s] = max(rank[s], rank[other]+1)
			}
		}
	}
	return rank
}

// callOrder lists the states as the table does, which is mostly the order of a call,
// but never one before all of the states that lead to it.
func callOrder(m *model.Machine, moves []transition) []int {
	var order []int
	entered, listed := make([]bool, len(m.States)), make([]bool, len(m.States))
	for range m.States {
		next := slices.Index(entered, true)
		if next < 0 {
			next = slices.Index(listed, false)
		}
		order, listed[next], entered[next] = append(order, next), true, false
		for _, t := range moves {
			if t.from == next && !listed[t.to] {
				entered[t.to] = true
			}
		}
	}
	return order
}
