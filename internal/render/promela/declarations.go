package promela

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// declarations must follow the making of the process, which finds out what it needs.
func (s *system) declarations() code {
	var out code
	for _, m := range s.machines {
		out.add(s.machineType(m)...)
	}
	for _, inst := range s.instances {
		out.add(inst.machine.name + " " + inst.name + ";")
	}
	out.add("")
	for _, q := range s.queues {
		out.add(s.queueVariable(q)...)
	}
	declared := map[string]bool{"": true}
	for _, q := range s.queues {
		if !declared[q.losses] {
			out.add(fmt.Sprintf("%s = %d;", declare(q.losses, cell{hi: int64(q.Link.Losses)}), q.Link.Losses))
			declared[q.losses] = true
		}
		if !declared[q.copies] {
			out.add(fmt.Sprintf("%s = %d;", declare(q.copies, cell{hi: int64(q.Link.Copies)}), q.Link.Copies))
			declared[q.copies] = true
		}
	}

	out.add("bit started;", fmt.Sprintf("short next[%d];", len(s.duties)+1), "hidden int found, best;")
	if s.temporaries > 0 {
		out.add(fmt.Sprintf("hidden int temporary[%d];", s.temporaries))
	}
	if len(s.parts.terms) > 0 {
		out.add(fmt.Sprintf("hidden int part[%d]; /* of long expressions */", len(s.parts.terms)))
	}
	if len(s.choices) > 0 {
		out.add(structure("Choices", declareAll(s.choices, choiceField))...)
		out.add("Choices chosen; /* what the step in hand gives each \"any\" */")
	}
	return slices.Concat(s.defines, code{""}, out, s.claimVariables())
}

func declare(name string, c cell) string {
	if c.lo < 0 {
		return "int " + name
	}
	return fmt.Sprintf("unsigned %s : %d", name, max(1, bits.Len64(uint64(c.hi))))
}

func declareAll(cells []cell, name func(int) string) code {
	var out code
	for i, c := range cells {
		out.add(declare(name(i), c) + ";")
	}
	return out
}

func structure(name string, fields code) code {
	return slices.Concat(code{"typedef " + name + " {"}, fields.indented(), code{"}"})
}

// initialValue returns a machine's local state before its parameters are chosen.
func initialValue(m *model.Machine) model.Value {
	initial := make(model.Value, m.Size)
	for _, v := range m.Variables {
		switch {
		case v.From == nil:
			copy(v.Of(initial), scaledValue(v.Type, v.Initial))
		case v.Wraps():
			initial[v.Offset] = 1
		}
	}
	return initial
}

func (s *system) machineType(m *machine) code {
	initial := initialValue(m.Machine)
	s.fit(m.Pos, initial...)
	for _, v := range m.Variables {
		if v.From == nil {
			s.wholeMilliseconds(v.Pos, v.Type, v.Initial)
		}
	}
	var fields code
	for i, c := range m.cells {
		field := declare(m.fields[i], c)
		if initial[i] != 0 {
			field += fmt.Sprintf(" = %d", initial[i])
		}
		fields.add(field + ";")
	}
	return structure(m.name, fields)
}

// columns returns cells wide enough for the fields of any signal in the queue.
func (s *system) columns(q *queue) []cell {
	var columns []cell
	for _, sig := range s.facts.carried(q) {
		for i, c := range s.cells(sig.Type) {
			if i == len(columns) {
				columns = append(columns, cell{})
			}
			columns[i].widen(c)
		}
	}
	return columns
}

func (s *system) queueVariable(q *queue) code {
	// An instance that sends to itself does so before the signal that it took is removed.
	size := q.Link.Capacity
	if q.From.Instance == q.To.Instance {
		size++
	}
	slotType, queueType := s.names.make("slot", q.To.String()), s.names.make("queue", q.To.String())
	slot := append(code{declare("signal", cell{hi: int64(len(s.signals))}) + ";"}, declareAll(s.columns(q), column)...)
	if q.Link.Reorders {
		slot.add("short row;")
	}
	position := cell{hi: int64(size)}
	fields := code{declare("count", position) + ";", declare("at", position) + ";", "bit taken;"}
	if hasPriority(q.To.Instance.Machine) && !q.Link.Reorders {
		fields.add(declare("priority_at", position)+";", "short priority_row;")
	}
	fields.add(fmt.Sprintf("%s slot[%d];", slotType, size))
	return slices.Concat(
		code{comment(fmt.Sprintf("From %s to %s.", q.From, q.To))},
		structure(slotType, slot),
		structure(queueType, fields),
		code{queueType + " " + q.name + ";", ""},
	)
}
