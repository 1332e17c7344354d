package resolve

import (
	"iter"
	"maps"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// scope is what the names in one cell can mean. With none of its parts set, only fixed values can be written.
type scope struct {
	cell
	machine     *machine          // whose row or routine the cell is in
	arguments   []*model.Variable // of the routine that the cell is in
	input       *model.Signal     // the signal that the row or event is about
	inputFailed bool              // the Input cell has a mistake
	choiceRow   *model.Row        // a none row, whose actions may say "any"
	claims      *claimScope       // set in a claim, and in the conditions of a system
	// whereSubject is the subject whose parameters go by their bare names, in the "where" of an ordering claim.
	whereSubject *model.Subject
	mustFit      bool // a number that cannot fit is an error rather than a failure of the range check
	inIndex      bool // what is being resolved is the index of a family
	termsSize    int  // the expanded size of all that its quantifiers have built
	cellSize     int  // the expanded size of all that the cell has built
}

func (r *resolver) scope(c cell) *scope { return &scope{cell: c} }

// owner returns the machine whose variables go by their bare names, and in a claim its instance.
func (s *scope) owner() (*machine, *model.Instance) {
	if s.claims != nil && s.claims.self != nil {
		return s.r.machineOf(s.claims.self), s.claims.self
	}
	return s.machine, nil
}

func (s *scope) conditions() *namespace[routine] {
	if m, _ := s.owner(); m != nil {
		return &m.conditions
	}
	if s.claims != nil {
		return &s.claims.conditions
	}
	return &namespace[routine]{}
}

func (s *scope) variable(v *model.Variable, of *model.Instance) *model.Expr {
	if v.Type == nil {
		return nil
	}
	s.r.used[lineOf(v.Pos)] = true
	return &model.Expr{Op: model.OpVariable, Type: v.Type, Variable: v, Instance: of}
}

// knownNames lists the names of values, for suggestions.
func (s *scope) knownNames() iter.Seq[string] {
	names := []string{"true", "false", "absent"}
	for _, v := range s.arguments {
		names = append(names, v.Name)
	}
	if s.input != nil {
		names = append(names, s.input.Name)
	}
	lists := []iter.Seq[string]{slices.Values(names), s.r.all.constants.names(), maps.Keys(s.r.values), s.conditions().names()}
	if m, _ := s.owner(); m != nil {
		lists = append(lists, m.variables.names(), m.subjects.names())
	}
	if s.claims != nil {
		lists = append(lists, s.claims.instances.names())
	}
	return concat(lists...)
}
