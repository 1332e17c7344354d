package engine

import (
	"math"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// A finding is something that a search looks for, and that one state can show. Findings are numbered: first the
// failure of each built-in check, then DeadEndFinding, then two for each predicate. Predicates are numbered too,
// two for each property.

// PredicateP is the number of a property's P.
func PredicateP(property int) int { return 2 * property }

// PredicateQ is the number of its Q.
func PredicateQ(property int) int { return 2*property + 1 }

// BuiltinFinding is that a built-in check fails.
func BuiltinFinding(check model.Builtin) int { return slices.Index(model.Builtins, check) }

// DeadEndFinding is that a step has a fault which the system does not expect, and so has no successor.
func DeadEndFinding() int { return len(model.Builtins) }

func firstPredicateFinding() int { return DeadEndFinding() + 1 }

// ValueFinding is that a predicate has the value that decides its claim: false for always, true for never and reachable.
func ValueFinding(p int) int { return firstPredicateFinding() + 2*p }

// ErrorFinding is that a predicate cannot be evaluated.
func ErrorFinding(p int) int { return ValueFinding(p) + 1 }

// FindingPredicate undoes ValueFinding and ErrorFinding. It is not ok for any other finding.
func FindingPredicate(finding int) (p int, isError, ok bool) {
	n := finding - firstPredicateFinding()
	return n / 2, n%2 == 1, n >= 0
}

// Nowhere is the index of no state.
const Nowhere = math.MaxUint32

// Location names a state that the search has seen, or none.
type Location struct {
	Index uint32 // means something only to the search
	Level int    // the fewest steps to it from an initial state
}

// Exists reports whether the location names a state.
func (l Location) Exists() bool { return l.Index != Nowhere }

// NothingFound returns a location for each finding about that many predicates, none of which exists.
func NothingFound(predicates int) []Location {
	return slices.Repeat([]Location{{Index: Nowhere}}, ValueFinding(predicates))
}
