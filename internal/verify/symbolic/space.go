package symbolic

import (
	"iter"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// What some things cost, in the forest's units of work.
const (
	stepWork     = 400 // asking a machine for a step, and making a move of it
	valueWork    = 120 // working out an operation or a leaf for one value
	contentsWork = 400 // making a queue's contents, of which there may be too many for the processor's cache
)

// space translates between a system's states and the forest's vectors, and learns its steps.
type space struct {
	system *model.System
	wiring *sim.Wiring
	duties sim.Duties
	forest *mdd.Forest
	layout *layout

	instances []*instance
	queues    []*queue
	lists     numbering // of the messages that a move sends to one queue, and of the events that it shows one observer

	moves   []*move
	effects []effect // by the Tag of an operation
	ops     map[effect]*mdd.Op

	// steps has the steps that are known so far, and receipts says where a signal can be received.
	// Only quiet timers need the latter.
	steps    *graph
	receipts *mdd.Relation
	lessons  []lesson // by level
	// learning is set while a local state has only some of its moves. To begin it again would add those twice.
	learning bool
}

// instance is a machine or an observer. Its level holds the number of its local state.
type instance struct {
	*model.Instance
	level    int
	stepper  step.Stepper
	dispatch *model.Dispatch
	locals   numbering
	learnt   bitSet    // the local states whose none rows and expiries are known
	events   numbering // an observer's inputs
}

func newSpace(sys *model.System, supplier step.Supplier, l *layout, collectAt int) *space {
	sp := &space{
		system: sys,
		wiring: sim.NewWiring(sys),
		duties: sim.NewDuties(sys),
		forest: mdd.New(l.levels, collectAt),
		layout: l,
		ops:    map[effect]*mdd.Op{},
	}
	sp.lists.number(nil) // so that noList is the empty one
	for i, inst := range sys.Instances {
		in := &instance{Instance: inst, level: l.instances[i], stepper: supplier(inst.Machine), dispatch: model.NewDispatch(inst.Machine)}
		sp.instances = append(sp.instances, in)
	}
	for i, q := range sp.wiring.Queues {
		sp.queues = append(sp.queues, newQueue(q, l.queues[i], sp.instances[q.To.Instance.Index]))
	}
	sp.steps = sp.newGraph(nil, sp.linkFaults(true), sp.taking)
	sp.steps.free.Learn = sp.learn
	sp.receipts = sp.forest.NewRelation(nil)
	sp.planLessons()
	return sp
}

// initial returns the initial states: one for each combination of parameters.
func (sp *space) initial() mdd.Set {
	start := make([]uint32, sp.layout.levels+1)
	for _, link := range sp.system.Links {
		// Element 0 takes the budgets that have no level.
		start[sp.layout.losses[link.Index]] = uint32(link.Losses)
		start[sp.layout.copies[link.Index]] = uint32(link.Copies)
	}
	states := sp.forest.Single(start)
	for _, in := range sp.instances {
		states = sp.start(states, in, make([]model.Value, 0, len(in.Arguments)))
	}
	return states
}

// start gives an instance its initial states. It first splits the set by the parameters that the instance takes
// from earlier ones: given has the values so far, with nil for an argument that is a choice.
func (sp *space) start(states mdd.Set, in *instance, given []model.Value) mdd.Set {
	if len(given) == len(in.Arguments) {
		return sp.forest.Assign(states, in.level, sp.choose(nil, in, given, nil))
	}
	arg := in.Arguments[len(given)]
	if arg.Choice != nil {
		return sp.start(states, in, append(given, nil))
	}
	source := sp.instances[arg.Instance.Index]
	parameter := func(local uint32) (model.Value, bool) { return arg.Parameter.Of(source.locals.value(local)), true }
	started := mdd.Empty
	for _, part := range sp.splitAt(states, source.level, parameter).parts {
		started = sp.forest.Union(started, sp.start(part.states, in, append(given, part.value)))
	}
	return started
}

// choose appends an initial state for each way to fill in the choices, after those in parameters.
func (sp *space) choose(locals []uint32, in *instance, given []model.Value, parameters model.Value) []uint32 {
	if len(given) == 0 {
		sp.forest.Spend(stepWork)
		return append(locals, in.locals.number(in.stepper.Initial(parameters)))
	}
	choice := in.Arguments[len(in.Arguments)-len(given)].Choice
	if choice == nil {
		return sp.choose(locals, in, given[1:], append(parameters, given[0]...))
	}
	for n := range choice.Count() {
		locals = sp.choose(locals, in, given[1:], choice.AppendNth(parameters, n))
	}
	return locals
}

// plain returns the state that a vector stands for.
func (sp *space) plain(vector []uint32) *sim.State {
	state := &sim.State{}
	for _, in := range sp.instances {
		state.Locals = append(state.Locals, in.locals.value(vector[in.level]))
	}
	for _, q := range sp.queues {
		var messages []sim.Message
		for _, message := range q.contents.value(vector[q.level]) {
			trigger := q.trigger(message)
			messages = append(messages, sim.Message{Signal: trigger.Input.Signal, Fields: trigger.Args})
		}
		if q.Link.Reorders {
			slices.SortFunc(messages, sim.CompareMessages)
		}
		state.Queues = append(state.Queues, messages)
	}
	left := func(level int) int {
		if level == noLevel {
			return 0
		}
		return int(vector[level])
	}
	for i := range sp.system.Links {
		state.Losses = append(state.Losses, left(sp.layout.losses[i]))
		state.Copies = append(state.Copies, left(sp.layout.copies[i]))
	}
	return state
}

func (sp *space) expects(check model.Builtin) bool {
	_, expected := sp.system.ExpectedFailures[check]
	return expected
}

// bitSet is a set of small numbers.
type bitSet []uint64

func (s *bitSet) add(n uint32) {
	for int(n/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[n/64] |= 1 << (n % 64)
}

func (s bitSet) has(n uint32) bool { return int(n/64) < len(s) && s[n/64]&(1<<(n%64)) != 0 }

func (s bitSet) all() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for n := range uint32(64 * len(s)) {
			if s.has(n) && !yield(n) {
				return
			}
		}
	}
}
