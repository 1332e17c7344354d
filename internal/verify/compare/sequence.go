package compare

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Sequence is a run on which two versions respond alike until its last input.
type Sequence struct {
	Parameters [2]model.Value
	Steps      []Step
}

// Step is an input, and what each version does with it.
type Step struct {
	// Triggers has no Input for a none row, or in a version that lacks the input.
	Triggers  [2]step.Trigger
	Input     string
	Responses [2]string
	Rows      [2]*model.Row // nil if no row was chosen
}

// taken is a step whose values are still in a position's given lists, from the indexes in at.
type taken struct {
	in        *trigger
	responses [2]*response
	at        [2]int
}

// sequence follows the way to a node again, this time keeping all that is given and sent.
func (s *search) sequence(last node) *Sequence {
	s.ctx, s.steps = context.WithoutCancel(s.ctx), math.MaxUint64
	var way []node
	for n := last; n.parent >= 0; n = s.nodes[n.parent] {
		way = append(way, n)
	}
	p := s.start()
	var steps []taken
	for _, n := range slices.Backward(way) {
		t, skip := taken{in: s.triggers[n.trigger]}, n.outcome
		p = s.settle(p)
		s.offer(s.give(p, t.in.types()), t.in, func(at position, c class, among []class) bool {
			if skip--; skip < 0 {
				p = t.record(at, c, among)
			}
			return skip >= 0
		})
		steps = append(steps, t)
	}
	p.locals = [2][]model.Value{}
	p = s.settle(p)
	sequence := &Sequence{Parameters: [2]model.Value{p.given[older][0], p.given[newer][0]}}
	for _, t := range steps {
		sequence.Steps = append(sequence.Steps, t.step(p))
	}
	return sequence
}

func (t *taken) record(p position, c class, among []class) position {
	p.locals = c.locals()
	for side := range c {
		// A version that cannot respond like the other shows what it does instead, unless it could also do that.
		instead := slices.IndexFunc(among, func(other class) bool { return other[side] != nil && other.oneSided() })
		if c[side] != nil {
			t.responses[side] = &c[side][0]
		} else if instead >= 0 {
			t.responses[side] = &among[instead][side][0]
		}
		t.at[side] = len(p.given[side]) - 1
		if t.responses[side] != nil {
			for _, sent := range t.responses[side].sends {
				p.given[side] = append(slices.Clip(p.given[side]), sent.Fields)
			}
		}
	}
	return p
}

// settle gives its usual value to each symbol that can no longer matter. It numbers the others as the search did,
// so that outcomes come in the same order.
func (s *search) settle(p position) position {
	_, live := pack(p.locals)
	for {
		given := slices.Concat(slices.Concat(p.given[:]...)...)
		i := slices.IndexFunc(given, func(n int64) bool { return isSymbol(n) && !slices.Contains(live, n) })
		if i < 0 {
			break
		}
		p = p.with(given[i], s.usual(given[i]))
	}
	s.made = int64(len(live))
	return p.changed(func(_ int, v model.Value) model.Value {
		v = slices.Clone(v)
		for i, n := range v {
			if isSymbol(n) {
				v[i] = numbered(n, int64(slices.Index(live, n)))
			}
		}
		return v
	})
}

func (t *taken) step(p position) Step {
	st := Step{Input: t.in.name}
	for side, in := range t.in.inputs {
		values := p.given[side][t.at[side]:]
		st.Triggers[side] = step.Trigger{Input: in, Args: values[0]}
		if in != nil && t.in.signal {
			st.Input = in.Port.Name + "." + in.Signal.Format(values[0])
		}
		st.Responses[side] = "cannot do that"
		if r := t.responses[side]; r != nil {
			st.Responses[side], st.Rows[side] = r.describe(values[1:]), r.row
		}
	}
	return st
}

var resultWords = map[step.Result]string{
	step.Saved: "saves it", step.Unexpected: "has no row for it", step.Ambiguous: "has several rows for it", step.OutOfRange: "fails the range check",
}

func (r *response) describe(fields []model.Value) string {
	var parts []string
	if r.priority {
		parts = append(parts, "takes it with priority")
	}
	if r.result != step.Done {
		parts = append(parts, resultWords[r.result])
	}
	for i, sent := range r.sends {
		parts = append(parts, "sends "+sent.Port.Name+"."+sent.Signal.Format(fields[i]))
	}
	if parts = append(parts, r.timers...); len(parts) == 0 {
		return "sends nothing"
	}
	return strings.Join(parts, "; ")
}
