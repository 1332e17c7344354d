package promela

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// choice returns the variable for the ith number that a step chooses, having made room in it for the cell.
func (s *system) choice(i int, c cell) term {
	if i == len(s.choices) {
		s.choices = append(s.choices, cell{})
	}
	s.choices[i].widen(c)
	return variable(choiceName(i))
}

func choiceName(i int) string { return "chosen." + choiceField(i) }

// choiceField ends in a letter, so that no name contains another.
func choiceField(i int) string { return fmt.Sprintf("any%d_value", i) }

func (c *cell) widen(to cell) { c.lo, c.hi = min(c.lo, to.lo), max(c.hi, to.hi) }

// choose gives cells, which are zero, any one of a choice's values.
func (s *system) choose(pos diag.Pos, cells value, c *model.Choice) code {
	if c.Values == nil {
		return s.chooseAny(pos, cells, c.Type)
	}
	var each []code
	for _, v := range c.Values {
		each = append(each, settings(cells, s.literal(pos, c.Type, v)))
	}
	return anyOf(each)
}

// settings gives values to cells that are zero.
func settings(cells, v value) code {
	var out code
	for i, cell := range cells {
		if !v[i].is(0) {
			out.add(assignment(cell, v[i]))
		}
	}
	return out
}

func (s *system) chooseAny(pos diag.Pos, cells value, t *model.Type) code {
	const mostListed = 8
	if t.Kind == model.Opaque {
		t = t.WithTokens(s.Tokens)
	}
	var out code
	switch {
	case t.Kind == model.Record:
		for _, f := range t.Fields {
			out.add(s.chooseAny(pos, cells[f.Offset:], f.Type)...)
		}
	case t.Kind == model.Array:
		for i := range t.Len() {
			out.add(s.chooseAny(pos, cells[i*t.Elem.Size:], t.Elem)...)
		}
	case t.Kind == model.Optional:
		return anyOf([]code{nil, append(code{assignment(cells[0], yes)}, s.chooseAny(pos, cells[1:], t.Elem)...)})
	case t.Count() > mostListed:
		s.wholeMilliseconds(pos, t, model.Value{t.Lo + 1})
		s.fit(pos, t.Lo, t.Hi)
		return code{assignment(cells[0], number(t.Lo)), countUp(cells[0].text, number(t.Hi)), "skip;"}
	default:
		var each []code
		for n := range t.Count() {
			each = append(each, code{assignment(cells[0], s.literal(pos, t, t.AppendNth(nil, n))[0])})
		}
		return anyOf(each)
	}
	return out
}

// countUp raises a variable to any value up to a limit.
func countUp(name string, limit term) string {
	return fmt.Sprintf("do :: %s < %s -> %s++ :: break od;", name, limit.text, name)
}

func anyOf(each []code) code {
	if len(each) == 1 {
		return each[0]
	}
	out := code{"if"}
	for _, body := range each {
		if len(body) == 0 {
			body = code{"skip;"}
		}
		out.add(":: " + body[0])
		out.add(body[1:].indented()...)
	}
	return append(out, "fi;")
}
