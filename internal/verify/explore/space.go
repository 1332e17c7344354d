package explore

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// space translates between a system's states and packed ones.
//
// A state has these components, in order: each instance's local state, each queue's contents,
// and what is left of each link's budgets. The first two kinds are stored as their numbers.
type space struct {
	system   *model.System
	wiring   *sim.Wiring
	duties   sim.Duties
	services *services
	layout   layout

	locals   []interner // by instance: its local states
	contents []contents // by queue: lists of numbers from messages
	messages []interner // by queue: the index of the receiver's input, then the signal's fields
	events   []interner // by instance: an observer's inputs, in the same form
	budgets  []budget
	firstRow []int // by instance: where its rows start in a list of all rows
	rows     []*model.Row
}

// budget is how often a link may commit a fault.
type budget struct {
	link  *model.Link
	fault sim.Kind
	count int
}

func newSpace(sys *model.System, afford func(bytes int) bool) *space {
	sp := &space{system: sys, wiring: sim.NewWiring(sys), duties: sim.NewDuties(sys)}
	sp.services = newServices(sp.duties)
	sp.locals = newInterners(len(sys.Instances), afford)
	sp.contents = make([]contents, len(sp.wiring.Queues))
	sp.messages = newInterners(len(sp.wiring.Queues), afford)
	sp.events = newInterners(len(sys.Instances), afford)
	for _, q := range sp.wiring.Queues {
		sp.contents[q.Index].capacity = uint32(q.Link.Capacity)
	}
	for _, link := range sys.Links {
		if link.Lossy && link.Losses > 0 {
			sp.budgets = append(sp.budgets, budget{link, sim.Lose, link.Losses})
		}
		if link.Duplicates && link.Copies > 0 {
			sp.budgets = append(sp.budgets, budget{link, sim.Duplicate, link.Copies})
		}
	}
	for _, inst := range sys.Instances {
		sp.locals[inst.Index].direct = newDirect(inst.Machine, sys.Tokens)
		sp.firstRow = append(sp.firstRow, len(sp.rows))
		sp.rows = append(sp.rows, inst.Machine.Rows...)
	}
	sp.layout = newLayout(sp.needs(), 1)
	return sp
}

func (sp *space) queueComponent(queue int) int { return len(sp.system.Instances) + queue }

// budgetComponent returns the component that counts a link's faults of one kind, or -1.
func (sp *space) budgetComponent(link *model.Link, fault sim.Kind) int {
	if i := slices.IndexFunc(sp.budgets, func(b budget) bool { return b.link == link && b.fault == fault }); i >= 0 {
		return len(sp.locals) + len(sp.contents) + i
	}
	return -1
}

// needs returns the bits that each component's numbers take so far.
func (sp *space) needs() []int {
	var needs []int
	for c := range sp.locals {
		needs = append(needs, sp.locals[c].bits())
	}
	for q := range sp.contents {
		needs = append(needs, bits.Len64(uint64(max(sp.contents[q].nodesEnd.Load(), 1)-1)))
	}
	for _, b := range sp.budgets {
		needs = append(needs, bits.Len(uint(b.count)))
	}
	return needs
}

// withHeadroom adds to the needs what they will likely come to: a bit more, and what others of the same kind need already.
func (sp *space) withHeadroom(needs []int) []int {
	// A bit more for each of many would cost whole words, and they outgrow their fields together anyway.
	const manyAlike = 8
	type kind struct {
		machine *model.Machine
		port    *model.Port
	}
	kinds := make([]kind, len(needs))
	most := map[kind]int{}
	members := map[kind]int{}
	for _, inst := range sp.system.Instances {
		kinds[inst.Index] = kind{machine: inst.Machine}
	}
	for _, q := range sp.wiring.Queues {
		kinds[sp.queueComponent(q.Index)] = kind{port: q.To.Port}
	}
	for c, k := range kinds {
		most[k] = max(most[k], needs[c])
		members[k]++
	}
	wants := make([]int, len(needs))
	for c, k := range kinds {
		wants[c] = most[k]
		if members[k] < manyAlike {
			wants[c] = min(max(needs[c]+1, most[k]), maxFieldBits)
		}
	}
	return wants
}

// packInitial packs a state whose queues are empty. It returns nil if the layout is too narrow.
func (sp *space) packInitial(state *sim.State) []uint64 {
	packed := make([]uint64, sp.layout.words)
	for i, local := range state.Locals {
		f := sp.layout.fields[i]
		id := sp.locals[i].intern(local)
		if id > f.mask {
			return nil
		}
		f.change(packed, 0, id)
	}
	for _, b := range sp.budgets {
		sp.layout.fields[sp.budgetComponent(b.link, b.fault)].change(packed, 0, uint32(b.count))
	}
	return packed
}

func (sp *space) unpack(packed []uint64) *sim.State {
	state := &sim.State{Queues: make([][]sim.Message, len(sp.wiring.Queues))}
	state.Losses = make([]int, len(sp.system.Links))
	state.Copies = make([]int, len(sp.system.Links))
	for c := range sp.system.Instances {
		state.Locals = append(state.Locals, sp.local(packed, c))
	}
	for q, queue := range sp.wiring.Queues {
		for _, id := range sp.queued(packed, q) {
			message := sp.messages[q].value(nil, id)
			input := queue.To.Instance.Machine.Inputs[message[0]]
			state.Queues[q] = append(state.Queues[q], sim.Message{Signal: input.Signal, Fields: message[1:]})
		}
		if queue.Link.Reorders {
			slices.SortFunc(state.Queues[q], sim.CompareMessages)
		}
	}
	for _, b := range sp.budgets {
		left := int(sp.layout.fields[sp.budgetComponent(b.link, b.fault)].get(packed))
		if b.fault == sim.Lose {
			state.Losses[b.link.Index] = left
		} else {
			state.Copies[b.link.Index] = left
		}
	}
	return state
}

// queued returns a queue's messages, in an order that does not depend on their numbers.
func (sp *space) queued(packed []uint64, queue int) []uint32 {
	messages := sp.contents[queue].messages(nil, sp.layout.fields[sp.queueComponent(queue)].get(packed))
	if sp.wiring.Queues[queue].Link.Reorders {
		slices.SortFunc(messages, sp.messages[queue].compare)
	}
	return messages
}

func (sp *space) local(packed []uint64, c int) model.Value {
	return sp.locals[c].value(nil, sp.layout.fields[c].get(packed))
}

// compare orders states by what they hold, never by their numbers.
// Wherever several states would do, the least is taken, so that the output is the same in every run.
func (sp *space) compare(a, b []uint64) int {
	for c, f := range sp.layout.fields {
		x := f.get(a)
		y := f.get(b)
		queue := c - len(sp.system.Instances)
		switch {
		case x == y:
		case queue < 0:
			return sp.locals[c].compare(x, y)
		case queue < len(sp.messages):
			first := sp.queued(a, queue)
			second := sp.queued(b, queue)
			return cmp.Or(cmp.Compare(len(first), len(second)), slices.CompareFunc(first, second, sp.messages[queue].compare))
		default:
			return cmp.Compare(y, x) // the state that has spent less comes first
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
	return w.space.local(w.state, inst.Index)
}

func (w packedWorld) Empty(end model.End) bool {
	queue, linked := w.space.wiring.To[end]
	return !linked || w.space.layout.fields[w.space.queueComponent(queue)].get(w.state) == 0
}
