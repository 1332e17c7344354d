package explore

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// A finding is something that a search looks for, and that one state can show. Findings are numbered: first the
// failure of each built-in check, then deadEndFinding, then two for each predicate. Predicates are numbered too,
// two for each property.

func predicateP(property int) int { return 2 * property }
func predicateQ(property int) int { return 2*property + 1 }

func builtinFinding(check model.Builtin) int { return slices.Index(model.Builtins, check) }

// deadEndFinding is that a step has a fault which the system does not expect, and so has no successor.
func deadEndFinding() int { return len(model.Builtins) }

func firstPredicateFinding() int { return deadEndFinding() + 1 }

// valueFinding is that a predicate has the value that decides its claim: false for always, true for never and reachable.
func valueFinding(p int) int { return firstPredicateFinding() + 2*p }

// errorFinding is that a predicate cannot be evaluated.
func errorFinding(p int) int { return valueFinding(p) + 1 }

// findingPredicate undoes valueFinding and errorFinding. It is not ok for any other finding.
func findingPredicate(finding int) (p int, isError, ok bool) {
	n := finding - firstPredicateFinding()
	return n / 2, n%2 == 1, n >= 0
}

// nowhere is the index of no state.
const nowhere = math.MaxUint32

// location names a state that the search has seen, or none.
type location struct {
	index uint32 // means something only to the search
	level int    // the fewest steps to it from an initial state
}

func (l location) exists() bool { return l.index != nowhere }
