package symbolic

import (
	"cmp"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// The order of the levels decides the size of a diagram, by any factor. Machines that exchange signals must be near
// each other. The orders here come from the links and the names alone, so the order of a table's rows plays no part.

// A link ties its ends together more than an observer ties the instances that it watches.
const (
	linkWeight     = 8
	observerWeight = 2
	// An order is improved by so many passes at most.
	maxPasses = 8
)

// network is the machines of a system, numbered by name, and the ties between them.
type network struct {
	machines []*model.Instance
	ties     [][]tie // by machine, the strongest first
}

type tie struct{ other, weight int }

func newNetwork(sys *model.System) *network {
	n := &network{}
	for _, inst := range sys.Instances {
		if inst.Machine.Role != model.Observer {
			n.machines = append(n.machines, inst)
		}
	}
	slices.SortFunc(n.machines, func(a, b *model.Instance) int { return cmp.Compare(a.Name, b.Name) })
	n.ties = make([][]tie, len(n.machines))
	for _, link := range sys.Links {
		n.join(link.A.Instance, link.B.Instance, linkWeight)
	}
	for _, inst := range sys.Instances {
		watched := watchedBy(inst)
		for i, a := range watched {
			for _, b := range watched[:i] {
				n.join(a, b, observerWeight/(len(watched)-1))
			}
		}
	}
	for _, ties := range n.ties {
		slices.SortFunc(ties, func(a, b tie) int { return cmp.Or(b.weight-a.weight, a.other-b.other) })
	}
	return n
}

func (n *network) join(a, b *model.Instance, weight int) {
	ends := [2]int{slices.Index(n.machines, a), slices.Index(n.machines, b)}
	if a == b || weight == 0 {
		return
	}
	for side, end := range ends {
		other := ends[1-side]
		if i := slices.IndexFunc(n.ties[end], func(t tie) bool { return t.other == other }); i >= 0 {
			n.ties[end][i].weight += weight
		} else {
			n.ties[end] = append(n.ties[end], tie{other, weight})
		}
	}
}

// orders returns the orders of the machines that are worth a try, from the top down, the most promising first.
func orders(sys *model.System) (all [][]*model.Instance) {
	n := newNetwork(sys)
	walks := [][]int{n.improved(n.walk(false)), n.improved(n.walk(true))}
	slices.SortStableFunc(walks, func(a, b []int) int { return n.length(a) - n.length(b) })
	for _, walk := range walks {
		var order []*model.Instance
		for _, machine := range walk {
			order = append(order, n.machines[machine])
		}
		if startsHigh(order) {
			slices.Reverse(order)
		}
		reversed := slices.Clone(order)
		slices.Reverse(reversed)
		for _, candidate := range [][]*model.Instance{order, reversed} {
			if !slices.ContainsFunc(all, func(known []*model.Instance) bool { return slices.Equal(known, candidate) }) {
				all = append(all, candidate)
			}
		}
	}
	return all
}

// startsHigh reports whether the machines that can act first are nearer the top than the bottom. They do better
// at the bottom, where saturation begins: it then has all that they can do in hand before it goes on to their peers.
func startsHigh(order []*model.Instance) bool {
	lean := 0
	for place, inst := range order {
		if len(model.NewDispatch(inst.Machine).Spontaneous(0)) > 0 {
			lean += 2*place - (len(order) - 1)
		}
	}
	return lean < 0
}

// walk lists the machines, one connected part after another, each from one of its far ends.
// Depth first, a ring is cut open; breadth first, it is folded in two.
func (n *network) walk(breadthFirst bool) (order []int) {
	for machine := range n.machines {
		if slices.Contains(order, machine) {
			continue
		}
		part := n.spread(machine)
		end := part[len(part)-1]
		if breadthFirst {
			order = append(order, n.spread(end)...)
		} else {
			order = n.descend(order, end)
		}
	}
	return order
}

// spread lists the machines that links join to one, the nearest first.
func (n *network) spread(from int) []int {
	found := []int{from}
	for i := 0; i < len(found); i++ {
		for _, t := range n.ties[found[i]] {
			if t.weight >= linkWeight && !slices.Contains(found, t.other) {
				found = append(found, t.other)
			}
		}
	}
	return found
}

func (n *network) descend(order []int, machine int) []int {
	order = append(order, machine)
	for _, t := range n.ties[machine] {
		if t.weight >= linkWeight && !slices.Contains(order, t.other) {
			order = n.descend(order, t.other)
		}
	}
	return order
}

// length is the weighted sum of the distances between tied machines.
func (n *network) length(order []int) (sum int) {
	places := make([]int, len(order))
	for place, machine := range order {
		places[machine] = place
	}
	for machine, ties := range n.ties {
		for _, t := range ties {
			sum += t.weight * max(places[machine]-places[t.other], 0)
		}
	}
	return sum
}

// improved moves single machines next to those that they are tied to, while that shortens the order.
func (n *network) improved(order []int) []int {
	best := n.length(order)
	for range maxPasses {
		before := best
		for machine, ties := range n.ties {
			for _, t := range ties {
				rest := slices.DeleteFunc(slices.Clone(order), func(m int) bool { return m == machine })
				for side := range 2 {
					moved := slices.Insert(slices.Clone(rest), slices.Index(rest, t.other)+side, machine)
					if length := n.length(moved); length < best {
						best = length
						order = moved
					}
				}
			}
		}
		if best == before {
			break
		}
	}
	return order
}
