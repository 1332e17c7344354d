package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// quantifier writes out all(i in R: P), some(i in R: P) or count(i in R: P), with a term for each value of i.
func (s *scope) quantifier(x *syntax.Expr) *model.Expr {
	values, ok := s.indexesOf(x.Name.Subscript)
	if !ok {
		return nil
	}
	outer := s.indexes
	defer func() { s.indexes = outer }()
	var terms []*model.Expr
	for _, value := range values {
		s.indexes = append(slices.Clip(outer), value)
		term := s.truth(x.Args[0])
		if term == nil || !s.chargeTerm(x, term) {
			return nil
		}
		terms = append(terms, term)
	}
	switch x.Name.Text {
	case "all":
		return s.joined(model.OpAnd, 1, terms)
	case "some":
		return s.joined(model.OpOr, 0, terms)
	}
	return counted(terms)
}

// chargeTerm bounds the work of writing out a cell's quantifiers, which multiplies as they nest.
func (s *scope) chargeTerm(x *syntax.Expr, term *model.Expr) bool {
	reported := s.termsSize > maxExpandedCell
	size := s.expandedSize(term, 0)
	s.termsSize += size
	if s.termsSize > maxExpandedCell && !reported {
		s.fail(x.At, fmt.Sprintf("with all, some and count written out, this has more than %d parts", maxExpandedCell))
	}
	return s.termsSize <= maxExpandedCell && s.chargeSpec(size)
}

// joined puts "and" or "or" between the terms, less those that have the neutral value whatever the state.
func (s *scope) joined(op model.Op, neutral int64, terms []*model.Expr) *model.Expr {
	terms = slices.DeleteFunc(terms, func(term *model.Expr) bool {
		value, fixed := evaluate(term)
		return fixed && value[0] == neutral
	})
	if len(terms) == 0 {
		return constant(model.BoolType, neutral)
	}
	all := terms[0]
	for _, term := range terms[1:] {
		all = operation(op, model.BoolType, all, term)
	}
	return all
}

// counted adds up 1 for each term that holds.
func counted(terms []*model.Expr) *model.Expr {
	zero := func() *model.Expr { return constant(model.NewRange(0, 0), 0) }
	sum := zero()
	for i, term := range terms {
		one := operation(model.OpIf, model.NewRange(0, 1), term, constant(model.NewRange(1, 1), 1), zero())
		if i == 0 {
			sum = one
		} else {
			sum = operation(model.OpAdd, model.NewRange(0, int64(i+1)), sum, one)
		}
	}
	return sum
}

// decided returns the value of a condition that the indexes settle. What such a condition rules out is not resolved,
// so that "i < N implies x[i + 1] in Idle" asks for no member beyond the last.
func (s *scope) decided(condition *model.Expr) (holds, settled bool) {
	if condition == nil || len(s.indexes) == 0 {
		return false, false
	}
	value, fixed := evaluate(condition)
	return fixed && value[0] != 0, fixed
}

// connective resolves "and", "or" or "implies".
func (s *scope) connective(op model.Op, x *syntax.Expr) *model.Expr {
	left := s.truth(x.Args[0])
	holds, settled := s.decided(left)
	switch {
	case !settled:
		return operation(op, model.BoolType, left, s.truth(x.Args[1]))
	case holds != (op == model.OpOr):
		return s.truth(x.Args[1])
	case op == model.OpAnd:
		return constant(model.BoolType, 0)
	}
	return constant(model.BoolType, 1)
}

// branchTaken returns the branch of an "if" that the indexes choose, or nil.
func (s *scope) branchTaken(condition *model.Expr, x *syntax.Expr) *syntax.Expr {
	holds, settled := s.decided(condition)
	switch {
	case !settled:
		return nil
	case holds:
		return x.Args[1]
	}
	return x.Args[2]
}
