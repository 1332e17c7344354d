package explore

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// checker evaluates the claims in one worker's states, and keeps what the worker has found in the current level.
type checker struct {
	search *search
	claims *claims
	memo   *memo // has the leaves of each local state

	groups     []groupMemo
	tableBytes int

	found []uint32 // by finding: the least state that shows it, or nowhere
}

// groupMemo is a worker's answers for a group.
type groupMemo struct {
	answers pairMap
	current uint64 // the answer in the state that was evaluated last
}

func newChecker(s *search, m *memo) checker {
	c := checker{
		search: s,
		claims: s.claims,
		memo:   m,
		groups: padded[groupMemo](len(s.claims.groups)),
		found:  slices.Repeat([]uint32{nowhere}, len(s.found)),
	}
	c.forget()
	return c
}

// forget drops the remembered answers, but not the findings.
func (c *checker) forget() {
	c.tableBytes = 0
	for i := range c.groups {
		c.groups[i].answers = newPairMap(firstMemoSlots)
	}
}

// evaluate works out every predicate in a state, and notes the findings that are still looked for.
func (c *checker) evaluate(state []uint64, index uint32) {
	m := c.memo
	for i := range c.groups {
		g := &c.claims.groups[i]
		if g.idle {
			continue
		}
		known := &c.groups[i]
		key := uint64(inUse)
		for _, owner := range g.instances {
			in := &m.instances[owner]
			m.focus(in, state)
			key |= m.leaves[int(in.current.leaves)+i]
		}
		for _, l := range g.queues {
			occupied := min(m.queues[l.owner].field.get(state), 1)
			key |= uint64(occupied) << l.shift
		}
		slot := known.answers.home(key)
		if slot.key != key {
			slot.value = c.answer(g, known, key, state)
		}
		known.current = slot.value
		for hits := (slot.value ^ g.invert) & g.watch; hits != 0; hits = withoutLowestBit(hits) {
			bit := bits.TrailingZeros64(hits)
			p := g.predicates[bit%groupPredicates]
			if bit < groupPredicates {
				c.note(engine.ValueFinding(p), index)
			} else {
				c.note(engine.ErrorFinding(p), index)
			}
		}
	}
}

func withoutLowestBit(x uint64) uint64 { return x & (x - 1) }

func (c *checker) answer(g *group, known *groupMemo, key uint64, state []uint64) uint64 {
	answer, ok := known.answers.get(key)
	if ok {
		return answer
	}
	for bit, p := range g.predicates {
		holds, err := interp.Holds(c.claims.predicates[p].expr, packedWorld{c.memo.space, state})
		if err != nil {
			answer |= 1 << (groupPredicates + bit)
		} else if holds {
			answer |= 1 << bit
		}
	}
	if g.keyBits <= groupKeyBits {
		c.tableBytes += known.answers.put(key, answer)
	}
	return answer
}

// truth returns 1 if predicate p holds in the state that was evaluated last, and otherwise 0.
func (c *checker) truth(p int) uint8 {
	pred := &c.claims.predicates[p]
	return uint8(c.groups[pred.group].current>>pred.bit) & 1
}

// noteFaults notes the built-in checks that fail in a state, unless an earlier level has shown them.
func (c *checker) noteFaults(faults uint8, index uint32) {
	for left := uint64(faults); left != 0; left = withoutLowestBit(left) {
		finding := bits.TrailingZeros64(left)
		if !c.search.found[finding].Exists() {
			c.note(finding, index)
		}
	}
}

func (c *checker) note(finding int, index uint32) {
	c.found[finding] = c.search.least(c.found[finding], index)
}

// least returns the index of the lesser state; either may be nowhere.
func (s *search) least(a, b uint32) uint32 {
	if a == nowhere || b != nowhere && s.compare(b, a) < 0 {
		return b
	}
	return a
}

func (s *search) compare(a, b uint32) int { return s.space.compare(s.store.state(a), s.store.state(b)) }

// gather takes over what the workers found in the level just expanded. Nothing deeper can improve on it.
func (s *search) gather(level int) {
	for _, w := range s.workers {
		for finding, index := range w.checker.found {
			if index != nowhere {
				s.found[finding] = engine.Location{Index: s.least(s.found[finding].Index, index), Level: level}
				s.claims.unwatch(finding)
				w.checker.found[finding] = nowhere
			}
		}
	}
}
