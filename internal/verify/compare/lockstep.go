package compare

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// lockstepSteps bounds the attempt at a proof, after which the search takes over.
const lockstepSteps = 2_000_000

// inLockstep tries to prove the versions alike without a search: they start the same, and from any one local state,
// reachable or not, each input makes them respond alike and leaves them in one local state again.
// That settles most rewordings, even of a machine with too many states to visit.
func (s *search) inLockstep() bool {
	types := [2]*model.Type{localType(s.runners[older].Machine), localType(s.runners[newer].Machine)}
	same := func(a, b model.Value) bool {
		if a == nil || b == nil {
			return a == nil && b == nil
		}
		same, _ := equal(part{types[older], a}, part{types[newer], b})
		return same
	}
	first := s.start().locals
	if overlapOf(types[older], types[newer]) != whole || !same(first[older][0], first[newer][0]) {
		return false
	}
	defer func(steps uint64) {
		s.steps = steps
		s.stopped = ""
		s.sampled = false
	}(s.steps)
	s.steps = lockstepSteps
	p := s.give(position{}, types)
	p.locals = p.given
	for _, in := range s.triggers {
		kept := s.offer(s.give(p, in.types()), in, func(_ position, c class, _ []class) bool {
			next := c.locals()
			return slices.EqualFunc(next[older], next[newer], same)
		})
		if !kept || s.sampled {
			return false
		}
	}
	return true
}

// localType describes a local state as a record.
func localType(m *model.Machine) *model.Type {
	var states []string
	for _, state := range m.States {
		states = append(states, state.Name)
	}
	fields := []*model.Field{{Name: "the state", Type: model.NewEnum("", states)}}
	for _, p := range m.Parameters {
		fields = append(fields, &model.Field{Name: "parameter " + p.Name, Type: p.Type})
	}
	for _, v := range m.Variables {
		fields = append(fields, &model.Field{Name: "variable " + v.Name, Type: v.Type})
	}
	for _, t := range m.Timers {
		fields = append(fields, &model.Field{Name: "timer " + t.Name, Type: model.BoolType})
	}
	return model.NewRecord("", fields)
}
