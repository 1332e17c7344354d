package explore

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/checks/sim"
	"github.com/sigtab/sigtab/internal/gen/model"
)

// space translates between a system's states and packed ones.
//
// A state has these components, in order: each instance's local state, each queue's contents,
// and the losses left to each "loss N" link. The first two kinds are stored as their numbers.
type space struct {
	system *model.System
	wiring *sim.Wiring
	duties sim.Duties
	layout layout

	numbers  []numbering // by component; a queue's contents are a list of numbers from messages
	messages []numbering // by queue: the index of the receiver's input, then the signal's fields
	events   []numbering // by instance: an observer's inputs, in the same form
	budgets  []*model.Link
	firstRow []int // by instance: where its rows start in a list of all rows
	rows     []*model.Row
}

func newSpace(sys *model.System) *space {
	sp := &space{system: sys, wiring: sim.NewWiring(sys), duties: sim.NewDuties(sys)}
	sp.numbers = make([]numbering, len(sys.Instances)+len(sp.wiring.Queues))
	sp.messages = make([]numbering, len(sp.wiring.Queues))
	sp.events = make([]numbering, len(sys.Instances))
	for q := range sp.wiring.Queues {
		sp.numbers[sp.queueComponent(q)].number(nil) // so that 0 is the empty queue
	}
	for _, link := range sys.Links {
		if link.Lossy && link.Losses > 0 {
			sp.budgets = append(sp.budgets, link)
		}
	}
	for _, inst := range sys.Instances {
		sp.firstRow = append(sp.firstRow, len(sp.rows))
		sp.rows = append(sp.rows, inst.Machine.Rows...)
	}
	sp.layout = newLayout(sp.needs(), 1)
	return sp
}

func (sp *space) queueComponent(queue int) int { return len(sp.system.Instances) + queue }

// budgetComponent returns the component that counts a link's losses, or -1.
func (sp *space) budgetComponent(link *model.Link) int {
	if i := slices.Index(sp.budgets, link); i >= 0 {
		return len(sp.numbers) + i
	}
	return -1
}

// needs returns the bits that each component's numbers take so far.
func (sp *space) needs() []int {
	var needs []int
	for c := range sp.numbers {
		needs = append(needs, bits.Len(uint(max(sp.numbers[c].count()-1, 0))))
	}
	for _, link := range sp.budgets {
		needs = append(needs, bits.Len(uint(link.Losses)))
	}
	return needs
}

// packInitial packs a state whose queues are empty. It returns nil if the layout is too narrow.
func (sp *space) packInitial(state *sim.State) []uint64 {
	packed := make([]uint64, sp.layout.words)
	for i, local := range state.Locals {
		f, id := sp.layout.fields[i], sp.numbers[i].number(local)
		if id > f.mask {
			return nil
		}
		f.change(packed, 0, id)
	}
	for _, link := range sp.budgets {
		sp.layout.fields[sp.budgetComponent(link)].change(packed, 0, uint32(link.Losses))
	}
	return packed
}

func (sp *space) unpack(packed []uint64) *sim.State {
	state := &sim.State{Queues: make([][]sim.Message, len(sp.wiring.Queues)), Losses: make([]int, len(sp.system.Links))}
	for c := range sp.system.Instances {
		state.Locals = append(state.Locals, sp.component(packed, c))
	}
	for q, queue := range sp.wiring.Queues {
		for _, id := range sp.component(packed, sp.queueComponent(q)) {
			message := sp.messages[q].value(nil, uint32(id))
			input := queue.To.Instance.Machine.Inputs[message[0]]
			state.Queues[q] = append(state.Queues[q], sim.Message{Signal: input.Signal, Fields: message[1:]})
		}
	}
	for _, link := range sp.budgets {
		state.Losses[link.Index] = int(sp.layout.fields[sp.budgetComponent(link)].get(packed))
	}
	return state
}

func (sp *space) component(packed []uint64, c int) model.Value {
	return sp.numbers[c].value(nil, sp.layout.fields[c].get(packed))
}

// compare orders states by what they hold, never by their numbers.
// Wherever several states would do, the least is taken, so that the output is the same in every run.
func (sp *space) compare(a, b []uint64) int {
	for c, f := range sp.layout.fields {
		x, y := f.get(a), f.get(b)
		switch queue := c - len(sp.system.Instances); {
		case x == y:
		case queue < 0:
			return sp.numbers[c].compare(x, y)
		case queue < len(sp.messages):
			first, second := sp.component(a, c), sp.component(b, c)
			return cmp.Or(cmp.Compare(len(first), len(second)), slices.CompareFunc(first, second, func(m, n int64) int {
				return sp.messages[queue].compare(uint32(m), uint32(n))
			}))
		default:
			return cmp.Compare(y, x)
		}
	}
	return 0
}

// packedWorld lets claims read a packed state.
type packedWorld struct {
	space *space
	state []uint64
}

func (w packedWorld) Local(inst *model.Instance) model.Value {
	return w.space.component(w.state, inst.Index)
}

func (w packedWorld) Empty(end model.End) bool {
	queue, linked := w.space.wiring.To[end]
	return !linked || w.space.layout.fields[w.space.queueComponent(queue)].get(w.state) == 0
}
