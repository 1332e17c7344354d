// Package follow tracks a machine from the outside, by the signals that pass a tap on some of its ports.
//
// Its parameters, timers, spontaneous steps and other ports are hidden, and a signal that has passed the tap may not
// have arrived yet. So the package estimates the machine's state by a subset construction: a configuration is a local
// state with the signals in flight each way, and a Node is a set of configurations that explain what was seen. Nodes and
// the edges between them are built when first needed, which makes a message that has been met before cost one look-up.
//
// Invariants:
//   - A Node is never empty. A nil Node means that nothing explains what was seen.
//   - A Node's configurations are sorted, distinct and never changed, so any number of instances may share it.
//   - A Node is not closed under hidden steps. A step is put off until an output needs it or the inbox is too long,
//     so whatever asks where the machine may be has to search onwards.
//   - No inbox in a Node holds more than MaxInFlight signals.
//   - Signals keep their order within a wire, and have none between wires. A queue is therefore sorted by wire,
//     so that two interleavings of the same signals are one queue.
//   - Symbols and local states are interned for the life of the Automaton. Nodes and edges are only a cache:
//     evicting them changes no answer, and Nodes that callers hold stay valid.
//   - A step that commits a fault explains nothing.
package follow

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

const (
	// MaxInFlight is how many signals may be on their way from the tap to the machine.
	MaxInFlight = 8
	// maxUnsent is how many signals may be on their way from the machine to the tap when it takes a further step.
	maxUnsent = 3
	// maxCached bounds the configurations in all remembered nodes; beyond it they are evicted and built again.
	maxCached = 1 << 18
	// maxPaths bounds one search, since a user's tables may have any number of states.
	maxPaths = 1 << 21
)

// View says what can be seen of a machine.
type View struct {
	Machine *model.Machine
	Ports   []*model.Port
	// Unused lists the hidden ports at which nothing is taken to arrive.
	Unused []*model.Port
	// OneWire says that all the Ports share a wire. Otherwise each has its own.
	OneWire bool
	// Known gives the values of parameters by name. Of the others, optional ones are absent, and the rest may have any value.
	Known map[string]model.Value
	// InputMask and OutputMask choose the parts of a signal that count, when the machine receives it and when it sends it.
	// OutputMask returns nil for a signal that is ignored.
	InputMask  func(*model.Port, *model.Signal) Mask
	OutputMask func(*model.Signal, model.Value) Mask
}

// Symbol stands for a signal at a port, with those of its fields that count.
type Symbol int32

// Ignored is the Symbol of a signal that does not count at all.
const Ignored Symbol = -1

// Message is what a Symbol stands for.
type Message struct {
	Port   *model.Port
	Signal *model.Signal
	Fields model.Value
	Mask   Mask
	wire   int
}

func (v *View) wire(port *model.Port) int {
	if v.OneWire {
		return 0
	}
	return port.Index
}

// Timers is a set of the machine's first 64 timers, by their index.
type Timers uint64

// AllTimers is the set from which an intersection starts.
const AllTimers = ^Timers(0)

// Lowest returns the least index in a set that is not empty.
func (s Timers) Lowest() int { return bits.TrailingZeros64(uint64(s)) }

// WithoutLowest returns the rest of the set. Subtracting 1 flips the lowest bit that is set, and only zeros besides.
func (s Timers) WithoutLowest() Timers { return s & (s - 1) }

// Has reports whether the set holds t.
func (s Timers) Has(t *model.Timer) bool { return s>>t.Index&1 != 0 }

// Automaton follows any number of instances of one machine, for one goroutine.
type Automaton struct {
	View
	stepper  step.Stepper
	dispatch *model.Dispatch

	messages []Message
	symbols  map[string]Symbol
	locals   []*local
	localIDs map[string]int32
	inputs   map[*model.Input][]model.Value // the values of its fields that InputMask tells apart

	nodes  map[string]*Node
	cached int    // the size of nodes, counted as for maxCached
	key    []byte // scratch space of Symbol

	// Initial is the machine in its initial state. Unknown is the machine after a past that the tap did not see.
	Initial, Unknown *Node
	// Exhausted says that a search was cut short, after which no answer can be trusted.
	Exhausted bool
}

// Node is what is known of an instance.
type Node struct {
	configurations []configuration
	// The rest is filled in on demand. The two lists are indexed by Symbol.
	afterInput   []*Node
	afterOutput  []*Edge
	synchronized *Node
	automaton    *Automaton
	summary      *Summary
}

// Summary describes an instance once it has taken everything that has passed the tap.
type Summary struct {
	States  []*model.State // none while its past is unknown
	Running Timers         // in every configuration, and the tap would see them expire
	Idle    bool           // it may be in its first state
}

// Summary is worked out when it is first asked for.
func (n *Node) Summary() *Summary {
	if n.summary == nil {
		n.summary = n.automaton.summarize(n)
	}
	return n.summary
}

// Edge is the outcome of the machine sending a signal.
type Edge struct {
	To      *Node // nil if nothing explains the signal
	Started Timers
	// Expired has a set of timers for each way to explain the signal. It is empty if one way needs no expiry.
	Expired []Timers
}

// configuration is one explanation of what was seen.
type configuration struct {
	local  int32 // an index into Automaton.locals
	unseen unseenPart
	inbox  queue // has passed the tap, and the machine has not taken it yet
	outbox queue // has been sent, and has not passed the tap yet
}

// unseenPart says what may still happen in a configuration without the tap seeing it, because the tap was opened late.
// Along a path it only decreases: an output that is seen ends the unseen prefix, and taking an input that was seen
// ends the unseen inputs.
type unseenPart uint8

const (
	unseenNothing unseenPart = iota
	unseenInputs             // signals that passed the tap before it was opened may still arrive
	unseenPrefix             // and the machine is still in the prefix of its run whose outputs passed before then
)

// New returns an automaton for the machine, which the supplier runs.
func New(view View, supplier step.Supplier) *Automaton {
	a := &Automaton{
		View: view, stepper: supplier(view.Machine), dispatch: model.NewDispatch(view.Machine),
		symbols: map[string]Symbol{}, localIDs: map[string]int32{}, inputs: map[*model.Input][]model.Value{}, nodes: map[string]*Node{},
	}
	known := func(p *model.Variable) model.Value {
		if view.Known[p.Name] == nil && p.Type.Kind == model.Optional {
			return make(model.Value, p.Type.Size)
		}
		return view.Known[p.Name]
	}
	var initial, unknown []configuration
	for _, parameters := range Parameters(view.Machine, known) {
		id := a.localID(a.stepper.Initial(parameters))
		initial = append(initial, configuration{local: id})
		unknown = append(unknown, configuration{local: id, unseen: unseenPrefix})
	}
	a.Initial = a.node(initial)
	a.Unknown = a.node(unknown)
	return a
}

// Parameters lists every way to give values to the machine's parameters for which known returns nil.
func Parameters(m *model.Machine, known func(*model.Variable) model.Value) []model.Value {
	all := []model.Value{nil}
	for _, p := range m.Parameters {
		values := []model.Value{known(p)}
		if values[0] == nil {
			values = Everything(p.Type).values(p.Type)
		}
		all = product(all, values)
	}
	return all
}

// Symbol returns the symbol for a signal that the machine sends, or else receives.
func (a *Automaton) Symbol(port *model.Port, signal *model.Signal, fields model.Value, sent bool) Symbol {
	mask := a.InputMask(port, signal)
	direction := byte(0)
	if sent {
		mask = a.OutputMask(signal, fields)
		if mask == nil {
			return Ignored
		}
		direction = 1
	}
	a.key = append(a.key[:0], signal.Name...)
	a.key = append(a.key, 0, direction, byte(port.Index)) // the 0 ends the name
	for i, counts := range mask {
		if counts {
			a.key = binary.AppendVarint(a.key, fields[i])
		}
	}
	symbol, known := a.symbols[string(a.key)]
	if !known {
		symbol = Symbol(len(a.messages))
		a.symbols[string(a.key)] = symbol
		a.messages = append(a.messages, Message{port, signal, mask.Apply(fields), mask, a.wire(port)})
	}
	return symbol
}

// AfterInput returns the node after a signal has passed the tap on its way to the machine.
// It is nil if too many have piled up that the machine cannot take.
func (a *Automaton) AfterInput(n *Node, s Symbol) *Node {
	if int(s) < len(n.afterInput) && n.afterInput[s] != nil {
		return n.afterInput[s]
	}
	configurations := slices.Clone(n.configurations)
	for i := range configurations {
		configurations[i].inbox = a.push(configurations[i].inbox, s)
	}
	next := a.node(a.drain(configurations))
	n.afterInput = put(n.afterInput, s, next)
	return next
}

// AfterOutput returns the outcome of a signal from the machine passing the tap.
func (a *Automaton) AfterOutput(n *Node, s Symbol) *Edge {
	if int(s) < len(n.afterOutput) && n.afterOutput[s] != nil {
		return n.afterOutput[s]
	}
	edge := &Edge{}
	var configurations []configuration
	wanted := func(sent Symbol) bool { return sent == s }
	a.nextSignals(n.configurations, a.messages[s].wire, wanted, func(_ Symbol, p path) {
		configurations = append(configurations, p.configuration)
		edge.Started |= p.started
		if !slices.Contains(edge.Expired, p.expired) {
			edge.Expired = append(edge.Expired, p.expired)
		}
	})
	if slices.Contains(edge.Expired, 0) {
		edge.Expired = nil
	}
	edge.To = a.node(configurations)
	n.afterOutput = put(n.afterOutput, s, edge)
	return edge
}

// Allowed lists what the machine could send next on the port's wire. If it can have taken everything that has passed the tap,
// the list leaves out what could only cross that.
func (a *Automaton) Allowed(n *Node, port *model.Port) []Message {
	var symbols []Symbol
	from := a.caughtUp(n)
	if len(from) == 0 {
		from = n.configurations
	}
	isNew := func(sent Symbol) bool { return !slices.Contains(symbols, sent) }
	a.nextSignals(from, a.wire(port), isNew, func(sent Symbol, _ path) {
		symbols = append(symbols, sent)
	})
	messages := make([]Message, len(symbols))
	for i, s := range symbols {
		messages[i] = a.messages[s]
	}
	slices.SortFunc(messages, func(x, y Message) int {
		inPort := slices.Index(x.Port.Sends, x.Signal) - slices.Index(y.Port.Sends, y.Signal)
		return cmp.Or(x.Port.Index-y.Port.Index, inPort, slices.Compare(x.Fields, y.Fields))
	})
	return messages
}

// Synchronize returns the node once the unseen prefix is taken to be over, as it is when a new call starts.
// Inputs from that prefix are still tried, silently, if they leave the machine idle or clearing.
func (a *Automaton) Synchronize(n *Node) *Node {
	if n.synchronized == nil {
		configurations := slices.Clone(n.configurations)
		silentInput := func(m *move) bool { return m.cause == hiddenInput && m.sends == "" }
		a.search(n.configurations, silentInput, func(p path) bool {
			if a.idleOrClearing(a.Machine.States[a.locals[p.local].value[0]]) {
				configurations = append(configurations, p.configuration)
			}
			return true
		})
		n.synchronized = a.node(withNothingUnseen(configurations))
	}
	return n.synchronized
}

// idleOrClearing reports whether the state is the first, or one row away from returning there.
func (a *Automaton) idleOrClearing(state *model.State) bool {
	first := a.Machine.States[0]
	return state == first || slices.ContainsFunc(a.Machine.Rows, func(row *model.Row) bool {
		return row.Next == first && !row.AnyState && slices.Contains(row.States, state) && !a.usesLaterPort(row)
	})
}

// usesLaterPort reports whether a row takes or sends a signal at a port other than the first that is tapped.
// Such a row may end a call in any state, so it says nothing of how near the end is.
func (a *Automaton) usesLaterPort(row *model.Row) (uses bool) {
	later := a.Ports[1:]
	model.WalkActions(row.Actions, func(action *model.Action) { uses = uses || slices.Contains(later, action.Port) })
	return uses || slices.ContainsFunc(row.Inputs, func(in *model.Input) bool { return slices.Contains(later, in.Port) })
}

// withNothingUnseen returns copies in which nothing more can happen unseen.
func withNothingUnseen(configurations []configuration) []configuration {
	configurations = slices.Clone(configurations)
	for i := range configurations {
		configurations[i].unseen = unseenNothing
	}
	return configurations
}

// put sets list[s], and lengthens the list if need be.
func put[T Node | Edge](list []*T, s Symbol, item *T) []*T {
	list = append(list, make([]*T, max(0, int(s)+1-len(list)))...)
	list[s] = item
	return list
}

// node interns a set of configurations, which it reorders. It returns nil for none.
func (a *Automaton) node(configurations []configuration) *Node {
	if len(configurations) == 0 {
		return nil
	}
	slices.SortFunc(configurations, func(x, y configuration) int {
		return cmp.Or(cmp.Compare(x.local, y.local), cmp.Compare(x.unseen, y.unseen), cmp.Compare(x.inbox, y.inbox), cmp.Compare(x.outbox, y.outbox))
	})
	configurations = slices.Compact(configurations)
	var key []byte
	for _, s := range configurations {
		key = binary.AppendUvarint(key, uint64(s.local))
		key = append(key, byte(s.unseen), byte(s.inbox.len()), byte(s.outbox.len()))
		key = append(key, s.inbox...)
		key = append(key, s.outbox...)
	}
	if n := a.nodes[string(key)]; n != nil {
		return n
	}
	const nodeOverhead = 16 // in configurations' worth of memory
	a.cached += nodeOverhead + len(configurations)
	if a.cached > maxCached {
		a.evict()
	}
	n := &Node{configurations: slices.Clone(configurations), automaton: a}
	a.nodes[string(key)] = n
	return n
}

// evict empties the cache. It cuts every edge, or a Node that a caller holds would keep all the others alive.
func (a *Automaton) evict() {
	for _, n := range a.nodes {
		n.afterInput = nil
		n.afterOutput = nil
		n.synchronized = nil
	}
	clear(a.nodes)
	a.cached = 0
}

// localID interns a local state.
func (a *Automaton) localID(v model.Value) int32 {
	key := string(sim.AppendValue(nil, v))
	id, known := a.localIDs[key]
	if !known {
		id = int32(len(a.locals))
		a.localIDs[key] = id
		a.locals = append(a.locals, &local{value: slices.Clone(v), receives: map[Symbol]*move{}})
	}
	return id
}
