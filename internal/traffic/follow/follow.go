// Package follow tracks a machine from the outside, by the signals that pass a tap on some of its ports.
//
// Its parameters, timers, spontaneous steps and other ports are hidden, and a signal that has passed the tap may not
// have arrived yet. So a Node is the set of all situations that explain what was seen. Nodes and the edges between them
// are built when first needed, which makes a message that has been met before cost one look-up.
package follow

import (
	"cmp"
	"encoding/binary"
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
	// maxCached bounds the situations in all remembered nodes; beyond it they are forgotten and built again.
	maxCached = 1 << 18
)

// View says what can be seen of a machine.
type View struct {
	Machine *model.Machine
	Ports   []*model.Port
	// Known gives the values of scalar parameters by name. The others may have any value.
	Known map[string]int64
	// Heard and Said choose the parts of a signal that count, when the machine receives it and when it sends it.
	// Said returns nil for a signal that the tap overlooks.
	Heard func(*model.Port, *model.Signal) Mask
	Said  func(*model.Signal, model.Value) Mask
}

// Symbol stands for a signal at a port, with those of its fields that count.
type Symbol int32

// Overlooked is the Symbol of a signal that does not count at all.
const Overlooked Symbol = -1

// Message is what a Symbol stands for.
type Message struct {
	Port   *model.Port
	Signal *model.Signal
	Fields model.Value
	Mask   Mask
}

// Timers is a set of the machine's first 64 timers, by their index.
type Timers uint64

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
	inputs   map[*model.Input][]model.Value

	nodes  map[string]*Node
	cached int
	key    []byte

	// Fresh is the machine in its initial state. Unknown is the machine after a past that the tap did not see.
	Fresh, Unknown *Node
}

// Node is what is known of an instance.
type Node struct {
	situations []situation
	heard      []*Node
	said       []*Edge
	settled    *Node
	automaton  *Automaton
	standing   *Standing
}

// Standing describes an instance once it has taken everything that has passed the tap.
type Standing struct {
	States  []*model.State // none while its past is unknown
	Running Timers         // in every situation, and the tap would see them expire
	Idle    bool           // it may be in its first state
}

// Standing is worked out when it is first asked for.
func (n *Node) Standing() *Standing {
	if n.standing == nil {
		n.standing = n.automaton.describe(n)
	}
	return n.standing
}

// Edge is the outcome of the machine sending a signal.
type Edge struct {
	To      *Node // nil if nothing explains the signal
	Started Timers
	// Expired has a set of timers for each way to explain the signal. It is empty if one way needs no expiry.
	Expired []Timers
}

// situation is one explanation of what was seen.
type situation struct {
	local  int32
	doubt  doubt
	inbox  queue
	outbox queue
}

// doubt says how much of a situation's history is missing.
type doubt uint8

const (
	certain      doubt = iota
	unseenInputs       // signals that passed the tap before it was opened may still arrive
	unseenPast         // and the machine may have sent signals then
)

// New returns an automaton for the machine, which the supplier runs.
func New(view View, supplier step.Supplier) *Automaton {
	a := &Automaton{
		View: view, stepper: supplier(view.Machine), dispatch: model.NewDispatch(view.Machine),
		symbols: map[string]Symbol{}, localIDs: map[string]int32{}, inputs: map[*model.Input][]model.Value{}, nodes: map[string]*Node{},
	}
	var fresh, unknown []situation
	for _, parameters := range Parameters(view.Machine, func(p *model.Variable) model.Value {
		if v, ok := view.Known[p.Name]; ok {
			return model.Value{v}
		}
		return nil
	}) {
		id := a.localID(a.stepper.Initial(parameters))
		fresh, unknown = append(fresh, situation{local: id}), append(unknown, situation{local: id, doubt: unseenPast})
	}
	a.Fresh, a.Unknown = a.node(fresh), a.node(unknown)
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
	mask, direction := a.Heard(port, signal), byte(0)
	if sent {
		if mask, direction = a.Said(signal, fields), 1; mask == nil {
			return Overlooked
		}
	}
	a.key = append(append(a.key[:0], signal.Name...), 0, direction, byte(port.Index))
	for i, counts := range mask {
		if counts {
			a.key = binary.AppendVarint(a.key, fields[i])
		}
	}
	symbol, known := a.symbols[string(a.key)]
	if !known {
		symbol = Symbol(len(a.messages))
		a.symbols[string(a.key)] = symbol
		a.messages = append(a.messages, Message{port, signal, mask.Apply(fields), mask})
	}
	return symbol
}

// Hear returns the node after a signal has passed the tap on its way to the machine.
// It is nil if too many have piled up that the machine cannot take.
func (a *Automaton) Hear(n *Node, s Symbol) *Node {
	if int(s) < len(n.heard) && n.heard[s] != nil {
		return n.heard[s]
	}
	situations := slices.Clone(n.situations)
	for i := range situations {
		situations[i].inbox = a.push(situations[i].inbox, s)
	}
	next := a.node(a.drain(situations))
	n.heard = put(n.heard, s, next)
	return next
}

// Say returns the outcome of a signal from the machine passing the tap.
func (a *Automaton) Say(n *Node, s Symbol) *Edge {
	if int(s) < len(n.said) && n.said[s] != nil {
		return n.said[s]
	}
	edge := &Edge{}
	var situations []situation
	a.nextSignals(n.situations, a.messages[s].Port, func(sent Symbol) bool { return sent == s }, func(_ Symbol, p path) {
		situations = append(situations, p.situation)
		edge.Started |= p.started
		if !slices.Contains(edge.Expired, p.expired) {
			edge.Expired = append(edge.Expired, p.expired)
		}
	})
	if slices.Contains(edge.Expired, 0) {
		edge.Expired = nil
	}
	edge.To = a.node(situations)
	n.said = put(n.said, s, edge)
	return edge
}

// Allowed lists what the machine could send next on the port. If it can have taken everything that has passed the tap,
// the list leaves out what could only cross that.
func (a *Automaton) Allowed(n *Node, port *model.Port) []Message {
	var symbols []Symbol
	from := a.caughtUp(n)
	if len(from) == 0 {
		from = n.situations
	}
	a.nextSignals(from, port, func(sent Symbol) bool { return !slices.Contains(symbols, sent) }, func(sent Symbol, _ path) {
		symbols = append(symbols, sent)
	})
	messages := make([]Message, len(symbols))
	for i, s := range symbols {
		messages[i] = a.messages[s]
	}
	slices.SortFunc(messages, func(x, y Message) int {
		return cmp.Or(slices.Index(port.Sends, x.Signal)-slices.Index(port.Sends, y.Signal), slices.Compare(x.Fields, y.Fields))
	})
	return messages
}

// Settle returns the node in which nothing is left over from before the tap was opened,
// unless it leaves the machine in its first state or one row away from returning there.
func (a *Automaton) Settle(n *Node) *Node {
	if n.settled == nil {
		situations := slices.Clone(n.situations)
		a.search(n.situations, func(m *move) bool { return m.cause == hiddenInput && m.sends == "" }, func(p path) bool {
			if a.windsDown(a.Machine.States[a.locals[p.local].value[0]]) {
				situations = append(situations, p.situation)
			}
			return true
		})
		n.settled = a.node(withoutDoubt(situations))
	}
	return n.settled
}

func (a *Automaton) windsDown(state *model.State) bool {
	first := a.Machine.States[0]
	return state == first || slices.ContainsFunc(a.Machine.Rows, func(row *model.Row) bool {
		return row.Next == first && !row.AnyState && slices.Contains(row.States, state)
	})
}

func withoutDoubt(situations []situation) []situation {
	situations = slices.Clone(situations)
	for i := range situations {
		situations[i].doubt = certain
	}
	return situations
}

func put[T Node | Edge](list []*T, s Symbol, item *T) []*T {
	list = append(list, make([]*T, max(0, int(s)+1-len(list)))...)
	list[s] = item
	return list
}

// node returns the one Node for a set of situations, or nil for none.
func (a *Automaton) node(situations []situation) *Node {
	if len(situations) == 0 {
		return nil
	}
	slices.SortFunc(situations, func(x, y situation) int {
		return cmp.Or(cmp.Compare(x.local, y.local), cmp.Compare(x.doubt, y.doubt), cmp.Compare(x.inbox, y.inbox), cmp.Compare(x.outbox, y.outbox))
	})
	situations = slices.Compact(situations)
	var key []byte
	for _, s := range situations {
		key = append(binary.AppendUvarint(key, uint64(s.local)), byte(s.doubt), byte(s.inbox.len()), byte(s.outbox.len()))
		key = append(append(key, s.inbox...), s.outbox...)
	}
	if n := a.nodes[string(key)]; n != nil {
		return n
	}
	const nodeOverhead = 16 // in situations' worth of memory
	if a.cached += nodeOverhead + len(situations); a.cached > maxCached {
		a.forget()
	}
	n := &Node{situations: slices.Clone(situations), automaton: a}
	a.nodes[string(key)] = n
	return n
}

// forget cuts every edge. Nodes that callers hold stay valid.
func (a *Automaton) forget() {
	for _, n := range a.nodes {
		n.heard, n.said, n.settled = nil, nil, nil
	}
	clear(a.nodes)
	a.cached = 0
}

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
