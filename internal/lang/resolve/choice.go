package resolve

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// maxCombinations bounds the values that the uses of "any" in a row or system range over together.
const maxCombinations = 1 << 20

// valueOrAny resolves a value that may also be "any".
func (s *scope) valueOrAny(x *syntax.Expr, to *model.Type, name string) *model.Expr {
	if x.Form != syntax.Any || s.choiceRow == nil || to == nil {
		return s.value(x, to)
	}
	choice := s.choice(x, to, name)
	if choice == nil {
		return nil
	}
	s.choiceRow.Choices = append(s.choiceRow.Choices, choice)
	return s.placed(x, &model.Expr{Op: model.OpChoice, Type: to, Choice: choice})
}

// choice resolves "any", "any in (...)" or one fixed value.
func (s *scope) choice(x *syntax.Expr, t *model.Type, name string) *model.Choice {
	choice := &model.Choice{Name: name, Type: t}
	listed := []*syntax.Expr{x}
	if x.Form == syntax.Any {
		listed = x.Args
	}
	if listed == nil && withoutOptional(t).Duration {
		s.fail(x.At, "list the durations to try, as in any in (1s, 4s)")
		return nil
	}
	seen := map[string]bool{}
	for _, item := range listed {
		value := s.fixed(item, t)
		if value == nil {
			return nil
		}
		text := t.Format(value)
		if seen[text] {
			s.fail(item.At, text+" is listed twice")
		}
		seen[text] = true
		choice.Values = append(choice.Values, value)
	}
	return choice
}
