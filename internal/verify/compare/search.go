package compare

import (
	"context"
	"errors"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

const (
	// defaultMaxStates bounds the search for a distinguishing sequence, if the caller does not.
	defaultMaxStates = 200_000
	// stepsPerState bounds the steps tried in all, which a wide range could otherwise multiply without end.
	stepsPerState = 200
)

// Behaviour says whether two versions of a machine can be told apart from outside.
type Behaviour struct {
	// Sequence is a shortest one that ends in a difference, or nil.
	Sequence *Sequence
	// Without one, Stopped says why the search is incomplete. No sequence up to Depth inputs long makes a difference.
	Stopped result.Limit
	Depth   int
	// ShortOfTokens is set if a search without a Sequence may have had too few opaque values to find one.
	ShortOfTokens bool
	// Sampled is set if only some values of a duration were tried, so that a search without a Sequence proves nothing.
	Sampled bool
	// Partial is set if the signals or parameters have changed: only the values that both versions have were tried.
	Partial bool
	// Incomparable is set too if some parameter or field has no such value. Then there is no search.
	Incomparable bool
}

// trigger is an input of either version, or the chance to run a none row.
type trigger struct {
	name   string
	signal bool
	inputs [2]*model.Input
}

// node is a position, and the way there: the how-manyth outcome of which trigger it is.
type node struct {
	packed           string
	parent           int
	trigger, outcome int
}

type search struct {
	symbols
	ctx      context.Context
	runners  [2]*runner
	tokens   tokenPlan
	named    int // the fresh values that the sequence has given tokens to
	triggers []*trigger
	nodes    []node
	seen     map[string]bool
	steps    uint64 // that may still be tried
	stopped  result.Limit
	sampled  bool
}

// Distinguish searches breadth first, over all parameters and all inputs in any order, for a difference in
// what the versions send, in their timers, or in whether they take, save or fail on an input.
func Distinguish(ctx context.Context, versions [2]*model.Machine, maxStates uint64) *Behaviour {
	if maxStates == 0 {
		maxStates = defaultMaxStates
	}
	tokens := planTokens(versions)
	s := &search{
		tokens:  tokens,
		symbols: symbols{known: map[shapeKey]int{}}, ctx: ctx, seen: map[string]bool{},
		runners: [2]*runner{newRunner(versions[older], tokens.plain), newRunner(versions[newer], tokens.plain)},
		steps:   model.Times(max(maxStates, defaultMaxStates/10), stepsPerState),
	}
	for _, inputs := range pairs(versions[older].Inputs, versions[newer].Inputs, (*model.Input).String) {
		s.triggers = append(s.triggers, &trigger{either(inputs).String(), either(inputs).Signal != nil, inputs})
	}
	s.triggers = append(s.triggers, &trigger{name: spontaneous})
	shared := interfaceOverlap(versions)
	b := &Behaviour{Partial: shared != whole, Incomparable: shared == disjoint}
	if b.Incomparable || !tokens.capped && s.inLockstep() {
		return b
	}
	s.add(s.start().locals, node{parent: -1})
	for i, levelEnd := 0, 1; i < len(s.nodes); i++ {
		if i == levelEnd {
			b.Depth, levelEnd = b.Depth+1, len(s.nodes)
		}
		if uint64(i) == maxStates {
			s.stopped = result.MaxStates
		}
		if tokens.plain > 0 && s.shortOfTokens(s.unpack(s.nodes[i].packed)) {
			b.ShortOfTokens = true
		}
		if last, found := s.expand(i, maxStates); found {
			b.Sequence = s.sequence(last)
			break
		}
		if b.Stopped = s.stopped; b.Stopped != "" {
			break
		}
	}
	b.Sampled = s.sampled
	return b
}

func parameters(m *model.Machine) *model.Type {
	var fields []*model.Field
	for _, p := range m.Parameters {
		fields = append(fields, &model.Field{Name: p.Name, Type: p.Type})
	}
	return model.NewRecord("", fields)
}

func interfaceOverlap(versions [2]*model.Machine) overlap {
	signals := func(m *model.Machine) map[string]*model.Type {
		types := map[string]*model.Type{}
		for _, port := range m.Ports {
			for _, signal := range slices.Concat(port.Receives, port.Sends) {
				types[signal.Name] = signal.Type
			}
		}
		return types
	}
	after, least := signals(versions[newer]), overlapOf(parameters(versions[older]), parameters(versions[newer]))
	for name, t := range signals(versions[older]) {
		if after[name] != nil {
			least = max(least, overlapOf(t, after[name]))
		}
	}
	return least
}

// give adds any value of the types to what has been given.
func (s *search) give(p position, types [2]*model.Type) position {
	var parts [2]part
	for side, t := range types {
		if t != nil {
			parts[side] = part{t, make(model.Value, t.Size)}
		}
		p.given[side] = append(slices.Clip(p.given[side]), parts[side].value)
	}
	if types != [2]*model.Type{} {
		s.fill(parts, 0)
	}
	return p
}

func (s *search) start() position {
	p := s.give(position{}, [2]*model.Type{parameters(s.runners[older].Machine), parameters(s.runners[newer].Machine)})
	for side, r := range s.runners {
		p.locals[side] = []model.Value{r.stepper.Initial(p.given[side][0])}
	}
	return p
}

func (t *trigger) types() (types [2]*model.Type) {
	for side, in := range t.inputs {
		if in != nil && t.signal {
			types[side] = in.Signal.Type
		}
	}
	return types
}

// expand adds a node's successors, unless one is a difference.
func (s *search) expand(i int, maxStates uint64) (last node, found bool) {
	from := position{locals: s.unpack(s.nodes[i].packed)}
	for t, in := range s.triggers {
		last = node{parent: i, trigger: t}
		s.offer(s.give(from, in.types()), in, func(_ position, c class, _ []class) bool {
			if found = c.oneSided(); found {
				return false
			}
			// One node beyond the limit shows that the search is incomplete.
			if c.example().next != nil && uint64(len(s.nodes)) <= maxStates {
				s.add(c.locals(), last)
			}
			last.outcome++
			return true
		})
		if found {
			break
		}
	}
	return last, found
}

func (c class) locals() (locals [2][]model.Value) {
	for side, list := range c {
		for _, r := range list {
			locals[side] = append(locals[side], r.next)
		}
		slices.SortFunc(locals[side], slices.Compare)
		locals[side] = slices.CompactFunc(locals[side], slices.Equal)
	}
	return locals
}

// offer visits each way in which the versions may respond to the input given last, until visit returns false.
func (s *search) offer(p position, in *trigger, visit func(p position, c class, among []class) bool) bool {
	var responses [2][]response
	var classes []class
	var symbol int64
	for side := 0; side < len(responses) && symbol == 0; side++ {
		responses[side], symbol = s.runners[side].respond(p.locals[side], in, side, p.given[side][len(p.given[side])-1])
	}
	// Grouping the responses takes a comparison for each pair.
	if n := uint64(len(responses[older]) + len(responses[newer])); !s.spend(1 + n*n/4) {
		return false
	}
	if symbol == 0 {
		classes, symbol = classify(responses)
	}
	if symbol == 0 {
		return !slices.ContainsFunc(classes, func(c class) bool { return !visit(p, c, classes) })
	}
	if s.shape(symbol).opaque {
		for _, n := range s.opaqueCases(p) {
			if !s.offer(p.with(symbol, [2]model.Value{{n}, {n}}), in, visit) {
				return false
			}
		}
		return true
	}
	s.sampled = s.sampled || s.shape(symbol).samples != nil
	for n := range s.shape(symbol).count {
		if !s.offer(p.with(symbol, s.nth(symbol, n)), in, visit) {
			return false
		}
	}
	return true
}

func (s *search) spend(steps uint64) bool {
	switch err := s.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		s.stopped = result.Timeout
	case err != nil:
		s.stopped = result.Interrupted
	case s.steps < steps:
		s.stopped = result.MaxStates
	default:
		s.steps -= steps
	}
	return s.stopped == ""
}

func (s *search) add(locals [2][]model.Value, n node) {
	if n.packed, _ = pack(locals); !s.seen[n.packed] {
		s.seen[n.packed], s.nodes = true, append(s.nodes, n)
	}
}
