package hosted

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// network is a product made of hosts and queues.
type network struct {
	system *model.System
	wiring *sim.Wiring
	random *rand.Rand
	tally  Tally
	fault  Fault

	clock      *fsm.FakeClock
	trace      bytes.Buffer      // shared by all hosts, so it is in the order of their steps
	instances  []*model.Instance // without the observers
	nodes      map[*model.Machine]node
	durations  map[*model.Timer]time.Duration
	parameters map[string]model.Value
	onTheWay   [][]fsm.Signal // by queue
	sentAt     [][]time.Time  // of those
	lossesMade map[*model.Link]int
	copiesMade map[*model.Link]int
	snapshots  map[node][]byte // the last of each

	// In some runs Output delivers at once, as a product does whose machines are all in one process.
	direct     bool
	directLeft int   // in this action, since machines may answer each other for ever
	directErr  error // of those deliveries
}

// mishap is a signal that a link has lost or duplicated, and its place among those on their way in a queue.
type mishap struct {
	kind            sim.Kind
	queue, position int
	signal          fsm.Signal
}

func newNetwork(wiring *sim.Wiring, random *rand.Rand, tally Tally, fault Fault) *network {
	return &network{
		wiring: wiring, random: random, tally: tally, fault: fault,
		clock:      fsm.NewFakeClock(epoch),
		nodes:      map[*model.Machine]node{},
		durations:  map[*model.Timer]time.Duration{},
		parameters: map[string]model.Value{},
		onTheWay:   make([][]fsm.Signal, len(wiring.Queues)),
		sentAt:     make([][]time.Time, len(wiring.Queues)),
		lossesMade: map[*model.Link]int{},
		copiesMade: map[*model.Link]int{},
		snapshots:  map[node][]byte{},
		direct:     random.IntN(4) == 0,
	}
}

// start makes a host for each machine. The instances get the parameters that they have in the state.
func (n *network) start(sys *model.System, machines []Machine, state *sim.State) error {
	n.system = sys
	n.direct = n.direct && !sys.Timed
	for _, inst := range sys.Instances {
		if inst.Machine.Role == model.Observer {
			continue
		}
		n.instances = append(n.instances, inst)
		for _, p := range inst.Machine.Parameters {
			n.parameters[inst.Name] = append(n.parameters[inst.Name], p.Of(state.Locals[inst.Index])...)
		}
		if n.nodes[inst.Machine] != nil {
			continue
		}
		if err := n.addNode(inst.Machine, machines); err != nil {
			return err
		}
	}
	return nil
}

func (n *network) addNode(m *model.Machine, machines []Machine) (err error) {
	i := slices.IndexFunc(machines, func(generated Machine) bool { return generated.name == m.Name })
	if i < 0 {
		return fmt.Errorf("there is no generated code for %s", m.Name)
	}
	config := nodeConfig{
		machine: m, clock: n.clock, trace: &n.trace, output: n.carry,
		parameters: func(key string) model.Value { return n.parameters[key] },
	}
	for _, timer := range m.Timers {
		n.durations[timer] = pick(n.random, []time.Duration{timer.Min, timer.Max})
		config.durations = append(config.durations, n.durations[timer])
	}
	n.nodes[m], err = machines[i].start(config)
	return err
}

func (n *network) instance(key string) *model.Instance {
	return n.instances[slices.IndexFunc(n.instances, func(inst *model.Instance) bool { return inst.Name == key })]
}

// carry is the hosts' Output.
func (n *network) carry(key string, port *model.Port, signal fsm.Signal) {
	q, linked := n.wiring.From[model.End{Instance: n.instance(key), Port: port}]
	if !linked {
		return
	}
	n.onTheWay[q] = append(n.onTheWay[q], signal)
	n.sentAt[q] = append(n.sentAt[q], n.clock.Now())
	if n.direct && n.directLeft > 0 {
		n.directLeft--
		n.tally[DirectDeliveries]++
		err := n.deliver(n.wiring.Queues[q])
		n.directErr = errors.Join(n.directErr, err)
	}
}

// act does one thing at random. It returns the mishap if that was one, since no trace shows it.
func (n *network) act() (*mishap, error) {
	n.directLeft = 8
	lost, err := n.choose()
	return lost, errors.Join(err, n.directErr)
}

func (n *network) choose() (*mishap, error) {
	busy := slices.DeleteFunc(slices.Clone(n.wiring.Queues), func(q model.Queue) bool { return len(n.onTheWay[q.Index]) == 0 })
	mayWait := len(busy) == 0 || !n.system.QuietTimers || n.fault == Hurries
	inst := pick(n.random, n.instances)
	switch percent := n.random.IntN(100); {
	case percent < 4:
		return nil, n.handOver(n.nodes[inst.Machine])
	case percent < 8 && n.fault != NoFault:
		n.meddle(inst)
		return nil, nil
	case percent < 16 && len(busy) > 0:
		q := pick(n.random, busy)
		if q.Link.Duplicates && n.random.IntN(2) == 0 {
			return n.duplicate(q), nil
		}
		return n.lose(q), nil
	case percent < 85 && n.system.Timed:
		return nil, n.chooseInTime(busy)
	case percent < 30 && mayWait:
		n.wait()
		return nil, nil
	case percent < 70 && len(busy) > 0:
		return nil, n.deliver(pick(n.random, busy))
	}
	return nil, n.runNoneRow(inst)
}

func (n *network) deliver(q model.Queue) error {
	position := 0
	if n.fault == Reorders {
		position = len(n.onTheWay[q.Index]) - 1
	}
	if q.Link.Reorders {
		position = n.random.IntN(len(n.onTheWay[q.Index]))
		n.tally.countIf(position > 0, Reorderings)
	}
	signal := n.onTheWay[q.Index][position]
	n.onTheWay[q.Index] = slices.Delete(n.onTheWay[q.Index], position, position+1)
	n.sentAt[q.Index] = slices.Delete(n.sentAt[q.Index], position, position+1)
	return unlessTraced(n.nodes[q.To.Instance.Machine].deliver(q.To.Instance.Name, q.To.Port, signal))
}

// unlessTraced drops the errors that are the tables' faults, which the judge finds in the trace.
func unlessTraced(err error) error {
	if errors.Is(err, fsm.ErrUnexpected) || errors.Is(err, fsm.ErrAmbiguous) || errors.Is(err, fsm.ErrRange) {
		return nil
	}
	return err
}

// runNoneRow offers any none row, whatever its state and guard, and now and then a value that it does not list.
func (n *network) runNoneRow(inst *model.Instance) error {
	rows := noneRows(inst.Machine)
	if len(rows) == 0 || n.congested(inst) && n.random.IntN(10) > 0 {
		return nil
	}
	row := pick(n.random, rows)
	unlisted := n.random.IntN(5) == 0
	var choices model.Value
	for _, c := range row.Offer(n.system.Tokens) {
		if unlisted {
			choices = c.Type.AppendNth(choices, n.random.Uint64N(c.Type.Count()))
		} else {
			choices = c.AppendNth(choices, n.random.Uint64N(c.Count()))
		}
	}
	err := n.nodes[inst.Machine].runNoneRow(inst.Name, row, choices)
	if unlisted && errors.Is(err, fsm.ErrInvalid) {
		return nil
	}
	return unlessTraced(err)
}

// congested reports whether one more signal from the instance might end the run, which would then show little.
func (n *network) congested(inst *model.Instance) bool {
	return slices.ContainsFunc(n.wiring.Queues, func(q model.Queue) bool {
		return q.From.Instance == inst && len(n.onTheWay[q.Index]) >= q.Link.Capacity
	})
}

func (n *network) lose(q model.Queue) *mishap {
	spent := q.Link.Losses > 0 && n.lossesMade[q.Link] == q.Link.Losses
	if (!q.Link.Lossy || spent) && n.fault != LosesAnywhere {
		return nil
	}
	n.lossesMade[q.Link]++
	position := n.random.IntN(len(n.onTheWay[q.Index]))
	lost := &mishap{sim.Lose, q.Index, position, n.onTheWay[q.Index][position]}
	n.onTheWay[q.Index] = slices.Delete(n.onTheWay[q.Index], position, position+1)
	n.sentAt[q.Index] = slices.Delete(n.sentAt[q.Index], position, position+1)
	return lost
}

func (n *network) duplicate(q model.Queue) *mishap {
	if q.Link.Copies > 0 && n.copiesMade[q.Link] == q.Link.Copies {
		return nil
	}
	n.copiesMade[q.Link]++
	position := n.random.IntN(len(n.onTheWay[q.Index]))
	signal := n.onTheWay[q.Index][position]
	n.onTheWay[q.Index] = slices.Insert(n.onTheWay[q.Index], position, signal)
	n.sentAt[q.Index] = slices.Insert(n.sentAt[q.Index], position, n.sentAt[q.Index][position])
	return &mishap{sim.Duplicate, q.Index, position, signal}
}

// wait moves the clock by some timer's duration, or half of it.
func (n *network) wait() {
	timers := pick(n.random, n.instances).Machine.Timers
	if len(timers) == 0 {
		return
	}
	span := n.durations[pick(n.random, timers)] / time.Duration(1+n.random.IntN(2))
	// The shortest duration is the longest stride in which no timer can expire twice.
	stride := span
	for _, duration := range n.durations {
		stride = min(stride, duration)
	}
	before := n.trace.Len()
	for ; span > 0 && (n.trace.Len() == before || n.random.IntN(2) == 0 && !n.system.QuietTimers); span -= stride {
		n.clock.Advance(min(stride, span))
	}
}

// handOver moves a host's instances to a new host, as docs/embedding.md describes.
func (n *network) handOver(host node) error {
	stats := host.stats()
	n.tally.countIf(stats.Timers > 0, HandOvers)
	n.tally.countIf(stats.Saved > 0, HandOversSaved)
	snapshot, err := host.shutDown()
	if err != nil {
		return err
	}
	if n.fault == RestoresStale && n.snapshots[host] != nil {
		snapshot = n.snapshots[host]
	}
	n.snapshots[host] = snapshot
	return host.restart(snapshot)
}

// meddle commits the planted faults that are actions of their own.
func (n *network) meddle(inst *model.Instance) {
	if n.fault == Removes {
		n.nodes[inst.Machine].remove(inst.Name)
	}
	if n.fault == ChangesOption {
		n.parameters[inst.Name] = nil
		for _, p := range inst.Machine.Parameters {
			n.parameters[inst.Name] = p.Type.AppendNth(n.parameters[inst.Name], n.random.Uint64N(p.Type.Count()))
		}
	}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
