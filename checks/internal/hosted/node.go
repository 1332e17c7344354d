package hosted

import (
	"bytes"
	"context"
	"errors"
	"io"
	"reflect"
	"slices"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
)

// Machine is a generated machine type.
type Machine struct {
	name  string
	start func(nodeConfig) (node, error)
}

// Of returns the Machine for M.
func Of[M fsm.Machine[M]]() Machine {
	var zero M
	return Machine{zero.Definition().Name, startNode[M]}
}

// node is a host of any machine. It runs all of a system's instances of that machine, each keyed by its name.
type node interface {
	deliver(key string, port *model.Port, signal fsm.Signal) error
	runNoneRow(key string, row *model.Row, choices model.Value) error
	// local returns the key's machine as the checker would write it, also if the host has freed it.
	local(key string) model.Value
	remove(key string)
	stats() fsm.Stats
	// shutDown returns the host's last snapshot, and restart gives one to a new host.
	shutDown() ([]byte, error)
	restart(snapshot []byte) error
}

type nodeConfig struct {
	machine    *model.Machine
	durations  []time.Duration // by timer
	clock      fsm.Clock
	trace      io.Writer
	parameters func(key string) model.Value
	output     func(key string, port *model.Port, signal fsm.Signal)
}

type hostNode[M fsm.Machine[M]] struct {
	nodeConfig
	definition         *fsm.Definition[M]
	options, variables bridge.Layout
	host               *fsm.Host[string, M]
}

func startNode[M fsm.Machine[M]](config nodeConfig) (node, error) {
	var zero M
	n := &hostNode[M]{nodeConfig: config, definition: zero.Definition()}
	parts := n.definition.Parts(&zero)
	var optionsErr, variablesErr error
	n.options, optionsErr = bridge.OfVariables(reflect.TypeOf(parts.Options), n.machine.Parameters)
	n.variables, variablesErr = bridge.OfVariables(reflect.TypeOf(parts.Variables), n.machine.Variables)
	return n, errors.Join(optionsErr, variablesErr, n.newHost())
}

func (n *hostNode[M]) newHost() (err error) {
	durations := map[fsm.Timer[M]]time.Duration{}
	for i, duration := range n.durations {
		durations[fsm.Timer[M](i)] = duration
	}
	n.host, err = fsm.NewHost(fsm.Config[string, M]{
		New:       func(key string) (M, error) { return n.newMachine(key), nil },
		Output:    func(key string, port fsm.Port[M], signal fsm.Signal) { n.output(key, n.machine.Ports[port], signal) },
		Durations: durations,
		Clock:     n.clock,
		Trace:     n.trace,
	})
	return err
}

func (n *hostNode[M]) newMachine(key string) M {
	var m M
	n.options.Store(reflect.ValueOf(n.definition.Parts(&m).Options).UnsafePointer(), n.parameters(key), nil)
	return n.definition.Initial(&m)
}

func (n *hostNode[M]) deliver(key string, port *model.Port, signal fsm.Signal) error {
	return n.host.Deliver(key, fsm.Port[M](port.Index), signal)
}

func (n *hostNode[M]) runNoneRow(key string, row *model.Row, choices model.Value) error {
	port := slices.IndexFunc(n.definition.Ports, func(p fsm.PortDefinition) bool { return p.Spontaneous })
	pointer := reflect.TypeOf(n.definition.Ports[port].Receives[slices.Index(noneRows(n.machine), row)])
	layout, err := bridge.OfChoices(pointer, row.Choices)
	if err != nil {
		return err
	}
	value := reflect.New(pointer.Elem())
	layout.Store(value.UnsafePointer(), choices, nil)
	signal, _ := reflect.TypeAssert[fsm.Signal](value)
	return n.host.Deliver(key, fsm.Port[M](port), signal)
}

func noneRows(m *model.Machine) []*model.Row {
	return slices.DeleteFunc(slices.Clone(m.Rows), func(row *model.Row) bool { return !row.Spontaneous })
}

func (n *hostNode[M]) local(key string) model.Value {
	m, held := n.host.Machine(key)
	if !held {
		m = n.newMachine(key)
	}
	parts := n.definition.Parts(&m)
	local := make(model.Value, n.machine.Size)
	local[0] = int64(*parts.State) - 1
	n.options.Load(reflect.ValueOf(parts.Options).UnsafePointer(), local[1:], nil)
	n.variables.Load(reflect.ValueOf(parts.Variables).UnsafePointer(), local[1+len(n.options):], nil)
	for _, timer := range n.machine.Timers {
		if parts.Running[timer.Index] {
			local[timer.Offset] = 1
		}
	}
	return local
}

func (n *hostNode[M]) remove(key string) { n.host.Remove(key) }

func (n *hostNode[M]) stats() fsm.Stats { return n.host.Stats() }

func (n *hostNode[M]) shutDown() ([]byte, error) {
	if err := n.host.Shutdown(context.Background()); err != nil {
		return nil, err
	}
	var snapshot bytes.Buffer
	err := n.host.Snapshot(&snapshot)
	return snapshot.Bytes(), err
}

func (n *hostNode[M]) restart(snapshot []byte) error {
	if err := n.newHost(); err != nil {
		return err
	}
	return n.host.Restore(bytes.NewReader(snapshot))
}
