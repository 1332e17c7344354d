package model

import (
	"slices"
	"strconv"
	"strings"
)

// The checker stands tokens in for the strings of an opaque type. Types and machines are shared between systems, so
// they describe DefaultTokens. Whatever counts, packs or lists values for a system widens them by WithTokens first.
const (
	DefaultTokens = 2
	MaxTokens     = 16
)

// TokenText writes the token with a number from 0.
func TokenText(token int64) string { return "#" + strconv.FormatInt(token+1, 10) }

// ParseToken is the inverse of TokenText, for the tokens that a system can have.
func ParseToken(text string) (token int64, ok bool) {
	digits, marked := strings.CutPrefix(text, "#")
	if !marked || digits == "" || digits[0] < '1' {
		return 0, false
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	return n - 1, err == nil && n <= MaxTokens
}

// WithTokens returns a type with t's layout in which each opaque part has that many values. It is not the Same as t.
func (t *Type) WithTokens(tokens int) *Type {
	if tokens <= DefaultTokens {
		return t
	}
	wide := *t
	switch t.Kind {
	case Opaque:
		wide.Hi = int64(tokens - 1)
	case Optional, Array:
		wide.Elem = t.Elem.WithTokens(tokens)
	case Record:
		wide.Fields = nil
		for _, f := range t.Fields {
			field := *f
			field.Type = f.Type.WithTokens(tokens)
			wide.Fields = append(wide.Fields, &field)
		}
	}
	return &wide
}

// WithTokens returns the choice as it is where there are that many tokens.
func (c *Choice) WithTokens(tokens int) *Choice {
	if tokens <= DefaultTokens {
		return c
	}
	return &Choice{Name: c.Name, Type: c.Type.WithTokens(tokens), Values: c.Values}
}

// Offer is a row's choices for some number of tokens.
type Offer []*Choice

// Offer returns what the row's uses of "any" range over where there are that many tokens.
func (r *Row) Offer(tokens int) Offer {
	if tokens <= DefaultTokens {
		return r.Choices
	}
	var offer Offer
	for _, c := range r.Choices {
		offer = append(offer, c.WithTokens(tokens))
	}
	return offer
}

// Combinations is the number of ways to give values to the choices.
func (o Offer) Combinations() uint64 {
	count := uint64(1)
	for _, c := range o {
		count = Times(count, c.Count())
	}
	return count
}

// AppendCombination appends the values of the nth combination to v.
func (o Offer) AppendCombination(v Value, n uint64) Value {
	for _, c := range o {
		count := c.Count()
		v = c.AppendNth(v, n%count)
		n /= count
	}
	return v
}

// WalkOpaque calls visit with the type and offset of each opaque part that is present in v.
// If v is nil, it visits every part that a value of t can have.
func (t *Type) WalkOpaque(v Value, visit func(opaque *Type, offset int)) {
	var walk func(t *Type, offset int)
	walk = func(t *Type, offset int) {
		switch t.Kind {
		case Opaque:
			visit(t, offset)
		case Optional:
			if v == nil || v[offset] != 0 {
				walk(t.Elem, offset+1)
			}
		case Record:
			for _, f := range t.Fields {
				walk(f.Type, offset+f.Offset)
			}
		case Array:
			for i := range t.Len() {
				walk(t.Elem, offset+i*t.Elem.Size)
			}
		}
	}
	walk(t, 0)
}

// HighestToken returns 3 if the highest token in v is #3, and 0 if there is none.
func (t *Type) HighestToken(v Value) int {
	highest := 0
	if v != nil {
		t.WalkOpaque(v, func(_ *Type, offset int) { highest = max(highest, int(v[offset])+1) })
	}
	return highest
}

// HighestToken returns the highest token that the choice lists.
func (c *Choice) HighestToken() int {
	highest := 0
	for _, v := range c.Values {
		highest = max(highest, c.Type.HighestToken(v))
	}
	return highest
}

// HighestToken returns the highest token that is written in e, which may be nil.
func (e *Expr) HighestToken() int {
	highest := 0
	e.Walk(func(part *Expr) {
		switch part.Op {
		case OpConst:
			highest = max(highest, part.Type.HighestToken(part.Value))
		case OpChoice:
			highest = max(highest, part.Choice.HighestToken())
		}
	})
	return highest
}

// HighestToken returns the highest token that is written in m, or in a constant or default that it uses.
func (m *Machine) HighestToken() int {
	highest := 0
	for _, v := range m.Variables {
		highest = max(highest, v.Type.HighestToken(v.Initial))
	}
	for _, e := range m.Exprs() {
		highest = max(highest, e.HighestToken())
	}
	return highest
}

// Exprs lists the whole expressions of m's conditions, procedures and rows.
func (m *Machine) Exprs() []*Expr {
	var all []*Expr
	add := func(a *Action) {
		all = append(all, a.Target, a.Expr)
		all = append(all, a.Args...)
	}
	for _, c := range m.Conditions {
		all = append(all, c.Body)
	}
	for _, p := range m.Procedures {
		WalkActions(p.Body, add)
	}
	for _, row := range m.Rows {
		all = append(all, row.Guard)
		WalkActions(row.Actions, add)
	}
	return slices.DeleteFunc(all, func(e *Expr) bool { return e == nil })
}

// ComparedOpaque names, in order, the opaque types whose values some machine, observer or claim of s compares.
// Comparing is the only way to look at a token, so no verdict depends on how many values any other type has.
func (s *System) ComparedOpaque() []string {
	var exprs []*Expr
	for _, inst := range s.Instances {
		exprs = append(exprs, inst.Machine.Exprs()...)
	}
	for _, p := range s.Properties {
		exprs = append(exprs, p.P, p.Q)
	}
	var names []string
	for _, whole := range exprs {
		whole.Walk(func(e *Expr) {
			if e.Op != OpEqual && e.Op != OpNotEqual && e.Op != OpIn {
				return
			}
			for _, right := range e.Args[1:] {
				names = append(names, comparedOpaque(e.Args[0], right)...)
			}
		})
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// comparedOpaque leaves out the parts that a constant side lacks: "x = absent" looks at no token.
func comparedOpaque(left, right *Expr) []string {
	var constant Value
	for _, side := range []*Expr{left, right} {
		if side.Op == OpConst {
			constant = side.Value
		}
	}
	var names []string
	left.Type.WalkOpaque(constant, func(opaque *Type, _ int) { names = append(names, opaque.Name) })
	return names
}
