package explore

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// findings has, for each thing that the search looks for, the index of a state that shows it, or nowhere.
// They are the built-in checks, then for each predicate its telling value and its failure to evaluate.
type findings []uint32

const nowhere = math.MaxUint32

func newFindings(c *claims) findings {
	return slices.Repeat(findings{nowhere}, len(model.Builtins)+2*len(c.predicates))
}

func builtinFinding(check model.Builtin) int { return slices.Index(model.Builtins, check) }

func predicateFinding(p int, failure bool) int {
	if failure {
		return len(model.Builtins) + 2*p + 1
	}
	return len(model.Builtins) + 2*p
}

// unwatch ends the search for a finding.
func (c *claims) unwatch(finding int) {
	if n := finding - len(model.Builtins); n >= 0 {
		p := c.predicates[n/2]
		c.groups[p.group].watch &^= 1 << (p.bit + n%2*groupPredicates)
	}
}

func (w *worker) note(finding int, index uint32) {
	w.findings[finding] = w.search.least(w.findings[finding], index)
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
		for finding, index := range w.findings {
			if index != nowhere {
				s.found[finding], s.foundAt[finding] = s.least(s.found[finding], index), level
				s.claims.unwatch(finding)
				w.findings[finding] = nowhere
			}
		}
	}
}
