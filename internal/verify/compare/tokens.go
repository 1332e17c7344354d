package compare

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// An opaque type has endless values, but tables only copy and compare them. So an opaque symbol has few cases that
// matter: it equals a token that the tables write, or a value that the versions hold, or it is fresh, unlike all those.
//
// A fresh value is a symbol of the shape freshShape. It is never replaced during the search, and equals only itself.
// Like any symbol it is renumbered by pack, so positions that differ only in the names of their values are one.
//
// An environment's "any" must list its values, so versions that choose opaque values get plain tokens instead: as many
// as both can hold, and be given or choose in one step. Where none rows leave a choice of local states these may hold
// more, and the search then says that it ran short.
const freshShape = shapeMask

// maxOffer bounds the combinations of one row's choices, which grow quickly with the tokens.
const maxOffer = 1 << 14

func isFresh(n int64) bool { return isSymbol(n) && n&shapeMask == freshShape }

// isOpen reports whether n is a symbol that still stands for several values.
func isOpen(n int64) bool { return isSymbol(n) && !isFresh(n) }

// tokenPlan says how a search treats opaque values.
type tokenPlan struct {
	written int // the highest token that either version writes
	// plain is the number of tokens if a version chooses opaque values, and otherwise 0.
	plain int
	// perStep is the most values of one type that a step can bring in.
	perStep int
	// capped is set if the tokens that are needed would make a row too wide.
	capped bool
}

func planTokens(versions [2]*model.Machine) tokenPlan {
	var plan tokenPlan
	held := 0
	chosen := 0
	for _, m := range versions {
		plan.written = max(plan.written, m.HighestToken())
		held += opaqueParts(localType(m))
		for _, in := range m.Inputs {
			if in.Signal != nil {
				plan.perStep = max(plan.perStep, opaqueParts(in.Signal.Type))
			}
		}
		for _, row := range m.Rows {
			var types []*model.Type
			for _, c := range row.Choices {
				if c.Values == nil {
					types = append(types, c.Type)
				}
			}
			chosen = max(chosen, opaqueParts(types...))
		}
	}
	if chosen == 0 {
		return plan
	}
	plan.perStep = max(plan.perStep, chosen)
	plan.plain = max(plan.written+held+plan.perStep, model.DefaultTokens)
	tooWide := func(row *model.Row) bool {
		return row.Offer(plan.plain).Combinations() > max(maxOffer, row.Combinations())
	}
	rows := slices.Concat(versions[older].Rows, versions[newer].Rows)
	for plan.plain > max(plan.written, model.DefaultTokens) && slices.ContainsFunc(rows, tooWide) {
		plan.plain--
		plan.capped = true
	}
	return plan
}

// opaqueParts returns the most parts of any one opaque type that values of the types have together.
func opaqueParts(types ...*model.Type) int {
	counts := map[*model.Type]int{}
	most := 0
	for _, t := range types {
		t.WalkOpaque(nil, func(opaque *model.Type, _ int) {
			counts[opaque]++
			most = max(most, counts[opaque])
		})
	}
	return most
}

// opaqueCases lists what an opaque symbol may be at a position, in an order that renumbering does not change.
func (s *search) opaqueCases(p position) []int64 {
	var cases []int64
	for token := range max(s.tokens.written, s.tokens.plain) {
		cases = append(cases, int64(token))
	}
	if s.tokens.plain > 0 {
		return cases
	}
	for side, locals := range p.locals {
		input := p.given[side][len(p.given[side])-1]
		for _, n := range slices.Concat(slices.Concat(locals...), input) {
			if isFresh(n) && !slices.Contains(cases, n) {
				cases = append(cases, n)
			}
		}
	}
	s.made++
	return append(cases, numbered(freshShape, s.made))
}

// shortOfTokens reports whether the local states may hold so many plain tokens that a step finds too few new ones.
func (s *search) shortOfTokens(locals [2][]model.Value) bool {
	if s.tokens.capped {
		return true
	}
	if len(locals[older]) <= 1 && len(locals[newer]) <= 1 {
		return false
	}
	held := map[int64]bool{}
	for side, list := range locals {
		t := localType(s.runners[side].Machine)
		for _, local := range list {
			// A part that is absent or not yet looked at is counted too, which errs on the safe side.
			t.WalkOpaque(nil, func(_ *model.Type, offset int) {
				if local[offset] >= int64(s.tokens.written) {
					held[local[offset]] = true
				}
			})
		}
	}
	return s.tokens.written+len(held)+s.tokens.perStep > s.tokens.plain
}

// usual returns the value that a sequence shows for a symbol that no longer matters.
// A fresh value gets a token that nothing else has been given for being fresh.
func (s *search) usual(symbol int64) [2]model.Value {
	if !isFresh(symbol) {
		return s.nth(symbol, 0)
	}
	token := model.Value{int64(s.tokens.written + s.named)}
	s.named++
	return [2]model.Value{token, token}
}
