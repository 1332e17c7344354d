package sim

import (
	"encoding/binary"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// State is a state of a system. States share their parts, so treat them as read-only.
type State struct {
	Locals []model.Value // by instance
	Queues [][]Message   // by queue: oldest first or, if the link reorders, sorted by CompareMessages
	Losses []int         // by link: how many a "loss N" link has left
	Copies []int         // by link: how many a "duplicate N" link has left
	// Clock is nil unless the system is timed. A state without one has every step that time might allow.
	Clock *Clock
}

// Message is a signal with its fields.
type Message struct {
	Signal *model.Signal
	Fields model.Value
}

func (m Message) String() string { return m.Signal.Format(m.Fields) }

// Key returns a string that two states of one system share exactly if they are equal, their clocks aside.
func (s *State) Key() string {
	var key []byte
	for _, local := range s.Locals {
		key = AppendValue(key, local)
	}
	for _, queue := range s.Queues {
		key = binary.AppendUvarint(key, uint64(len(queue)))
		for _, m := range queue {
			key = AppendValue(append(append(key, m.Signal.Name...), 0), m.Fields)
		}
	}
	for _, left := range s.Losses {
		key = binary.AppendUvarint(key, uint64(left))
	}
	for _, left := range s.Copies {
		key = binary.AppendUvarint(key, uint64(left))
	}
	return string(key)
}

// AppendValue appends a compact form of v, which among values of one type is v's alone.
func AppendValue(key []byte, v model.Value) []byte {
	for _, n := range v {
		key = binary.AppendVarint(key, n)
	}
	return key
}

// clone leaves out the clock.
func (s *State) clone() *State {
	return &State{Locals: slices.Clone(s.Locals), Queues: slices.Clone(s.Queues), Losses: slices.Clone(s.Losses), Copies: slices.Clone(s.Copies)}
}

// without returns s less the message at that position of that queue.
func (s *State) without(queue, position int) *State {
	next := s.clone()
	next.Queues[queue] = slices.Concat(s.Queues[queue][:position], s.Queues[queue][position+1:])
	return next
}
