package syntax

import "slices"

// Member reads a name that may have a subscript.
func (p *Parser) Member() Name {
	name := p.Name()
	if p.accept("[") {
		name.Subscript = p.subscript()
		p.expect("]")
	}
	return name
}

func (p *Parser) subscript() *Subscript {
	s := &Subscript{At: p.peek(0).at}
	if p.peek(0).class == word && p.peek(1).key == "in" {
		s.Index = p.Name()
		p.take()
	}
	s.From = p.Expr()
	if p.accept("..") {
		s.To = p.Expr()
	}
	return s
}

// afterMember returns how far ahead the token after the next name and its subscript is.
func (p *Parser) afterMember() int {
	if p.peek(1).key != "[" {
		return 1
	}
	return p.closing(1, "") + 1
}

// closing returns how far ahead the bracket is that closes the one given, or else the end of the cell.
// It stops sooner at a token with the key early, unless that is within further brackets.
func (p *Parser) closing(ahead int, early string) int {
	for depth := 0; ; ahead++ {
		t := p.peek(ahead)
		switch t.key {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		if t.class == endOfCell || depth == 0 || depth == 1 && t.class == symbol && t.key == early {
			return ahead
		}
	}
}

var quantifiers = []string{"all", "some", "count"}

// seesQuantifier reports whether "all(i in ...:" comes next. The colon tells it from a condition that is called all.
func (p *Parser) seesQuantifier() bool {
	return slices.Contains(quantifiers, p.peek(0).key) && p.peek(1).key == "(" && p.peek(3).key == "in" &&
		p.peek(p.closing(1, ":")).key == ":"
}

// seesBareQuantifier reports whether a quantifier seems to lack its brackets.
func (p *Parser) seesBareQuantifier() bool {
	index := p.peek(1)
	return slices.Contains(quantifiers, p.peek(0).key) && index.class == word && !index.newLine && p.peek(2).key == "in" &&
		!slices.Contains(reserved, index.key) && slices.ContainsFunc(p.tokens[p.next:], func(t token) bool { return t.key == ":" })
}

func (p *Parser) quantifier(e *Expr) {
	t := p.take()
	p.expect("(")
	e.Form = Quantifier
	e.Name = Name{At: t.at, Text: t.key, Subscript: p.subscript()}
	p.expect(":")
	e.Args = []*Expr{p.Expr()}
	p.expect(")")
}
