package resolve

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Limits on expanded size: the nodes that expressions and actions come to once conversions, conditions and
// procedures are inlined. That can be exponential in the length of the text.
const (
	maxExpandedCell = 100_000    // in one cell
	maxExpandedSpec = 20_000_000 // in one spec
)

// validated refuses a cell's whole expression if it is too large, or makes up a token where none may be.
func (s *scope) validated(e *model.Expr) *model.Expr {
	if e == nil {
		return nil
	}
	if !s.chargeCell(s.expandedSize(e, 0)) {
		return nil
	}
	if s.machine != nil && s.machine.Role == model.Product && makesToken(e) {
		s.fail(0, tokenInProduct)
		return nil
	}
	return e
}

// expandedSize adds the expanded size of an expression to a total, and gives up once that is too large.
func (s *scope) expandedSize(e *model.Expr, total int) int {
	total++
	if e.Condition != nil {
		total += s.r.routineSizes[e.Condition.Pos]
	}
	for _, arg := range e.Args {
		if total > maxExpandedCell {
			break
		}
		total = s.expandedSize(arg, total)
	}
	return total
}

// chargeCell counts a size against the limits for the cell and for the spec, and reports whether both still hold.
// Only the charge that crosses a limit gives an error.
func (s *scope) chargeCell(size int) bool {
	reported := s.cellSize > maxExpandedCell
	s.cellSize += size
	if s.cellSize <= maxExpandedCell {
		return s.chargeSpec(size)
	}
	if !reported {
		s.fail(0, fmt.Sprintf("with conditions and procedures written out, this has more than %d parts", maxExpandedCell))
	}
	return false
}

// chargeSpec counts a size against the limit for the spec alone, and reports whether it still holds.
func (c cell) chargeSpec(size int) bool {
	reported := c.r.specSize > maxExpandedSpec
	c.r.specSize += size
	if c.r.specSize > maxExpandedSpec && !reported {
		c.fail(0, fmt.Sprintf("with every *, condition and procedure written out, the spec has more than %d parts", maxExpandedSpec))
	}
	return c.r.specSize <= maxExpandedSpec
}
