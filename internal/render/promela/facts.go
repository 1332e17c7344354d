package promela

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// A system seldom uses all that its machines can do. So the translation first finds which values each variable,
// and each field of a queued signal, can ever be given, and then leaves out the code for all others.
// This is not a search: it looks at each variable alone, and only ever errs by keeping too much.

// options is a sorted set of values, or nil for any.
type options []int64

const mostOptions = 32

func (o options) with(p options) options {
	if o == nil || p == nil {
		return nil
	}
	if !slices.ContainsFunc(p, func(n int64) bool { return !slices.Contains(o, n) }) {
		return o
	}
	all := slices.Concat(o, p)
	slices.Sort(all)
	if all = slices.Compact(all); len(all) > mostOptions {
		return nil
	}
	return all
}

func (o options) excludes(p options) bool {
	return o != nil && p != nil && !slices.ContainsFunc(p, func(n int64) bool { return slices.Contains(o, n) })
}

// facts holds the options found so far.
type facts struct {
	variables map[string]options
	queued    map[queued][]options // by field; no entry if the signal is never sent
	grown     bool
}

type queued struct {
	queue  *queue
	signal *model.Signal
}

func (f *facts) widen(known, more options) options {
	wider := known.with(more)
	f.grown = f.grown || len(wider) != len(known)
	return wider
}

func (f *facts) assigned(cell, t term) {
	if known, ok := f.variables[cell.text]; ok {
		f.variables[cell.text] = f.widen(known, t.options)
	}
}

func (f *facts) sent(key queued, fields value) {
	known, ok := f.queued[key]
	if !ok {
		known, f.grown = slices.Repeat([]options{{}}, len(fields)), true
		f.queued[key] = known
	}
	for i, t := range fields {
		known[i] = f.widen(known[i], t.options)
	}
}

// carried returns the signals that a queue can hold.
func (f *facts) carried(q *queue) []*model.Signal {
	return slices.DeleteFunc(slices.Clone(q.From.Port.Sends), func(sig *model.Signal) bool {
		_, ok := f.queued[queued{q, sig}]
		return !ok
	})
}

// choiceOptions returns the options for the ith number of a choice's values.
func choiceOptions(c *model.Choice, i int) options {
	if c.Values == nil {
		return nil
	}
	all := options{}
	for _, v := range c.Values {
		all = all.with(options{scaledValue(c.Type, v)[i]})
	}
	return all
}

// start notes the values that an instance can begin with.
func (s *system) start(inst *instance) {
	known := s.facts.variables
	for i, n := range initialValue(inst.Machine) {
		known[inst.local[i].text] = options{n}
	}
	for i, p := range inst.Machine.Parameters {
		for j, cell := range inst.local[p.Offset:][:p.Type.Size] {
			if argument := inst.Arguments[i]; argument.Choice != nil {
				known[cell.text] = choiceOptions(argument.Choice, j)
			} else {
				known[cell.text] = known[s.instances[argument.Instance.Index].local[argument.Parameter.Offset+j].text]
			}
		}
	}
	variables, parameters := inst.copiedParameters()
	for i, cell := range variables {
		known[cell.text] = known[parameters[i].text]
	}
}

// now returns a variable's term with what is known about it.
func (s *system) now(cell term) term { return cell.among(s.facts.variables[cell.text]) }

// gatherFacts runs every step that might be possible, until that shows nothing new.
func (s *system) gatherFacts() {
	for s.facts.grown = true; s.facts.grown; {
		s.facts.grown = false
		for _, inst := range s.instances {
			for _, row := range spontaneousRows(inst.Machine) {
				st := step{system: s, self: inst, row: row}
				if choices, _ := st.choices(); !st.enabled(choices).is(0) {
					st.statements(choices)
				}
			}
			inputs := s.expiries(inst)
			for _, q := range s.queuesTo(inst) {
				inputs = append(inputs, s.arrivals(inst, q)...)
			}
			for _, input := range inputs {
				input.drop()
				_, steps := input.dispatch(variable("found"))
				for _, st := range steps {
					st.statements(nil)
				}
			}
		}
	}
	s.parts = newParts()
}

// arrivals returns a step, without its row, for each signal that a queue can hold.
func (s *system) arrivals(inst *instance, q *queue) (all []step) {
	for _, sig := range s.facts.carried(q) {
		all = append(all, step{system: s, self: inst, duty: q.duty, input: inst.Machine.SignalInput(q.To.Port, sig), queue: q})
	}
	return all
}

// expiries returns a step, without its row, for each timer that can run.
func (s *system) expiries(inst *instance) (all []step) {
	for i, t := range inst.Machine.Timers {
		if !s.now(inst.local[t.Offset]).is(0) {
			all = append(all, step{system: s, self: inst, duty: inst.timers[i], input: inst.Machine.TimerInput(t)})
		}
	}
	return all
}
