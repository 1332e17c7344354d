package syntax

import "slices"

// Expr reads an expression.
func (p *Parser) Expr() *Expr {
	p.enter()
	defer p.leave()
	left := p.chain(p.conjunction, "or")
	t := p.peek(0)
	if p.accept("implies") {
		return binary(t, left, p.Expr())
	}
	return left
}

func binary(operator token, left, right *Expr) *Expr {
	return &Expr{Form: Binary, At: left.At, Name: Name{At: operator.at, Text: operator.key}, Args: []*Expr{left, right}}
}

func (p *Parser) chain(operand func() *Expr, operators ...string) *Expr {
	left := operand()
	for slices.Contains(operators, p.peek(0).key) {
		operator := p.take()
		left = binary(operator, left, operand())
	}
	return left
}

func (p *Parser) prefixed(operator string, operand func() *Expr) *Expr {
	t := p.peek(0)
	if !p.accept(operator) {
		return operand()
	}
	p.enter()
	defer p.leave()
	return &Expr{Form: Unary, At: t.at, Name: Name{At: t.at, Text: operator}, Args: []*Expr{p.prefixed(operator, operand)}}
}

func (p *Parser) conjunction() *Expr { return p.chain(p.negation, "and") }
func (p *Parser) negation() *Expr    { return p.prefixed("not", p.comparison) }
func (p *Parser) sum() *Expr         { return p.chain(p.product, "+", "-") }
func (p *Parser) product() *Expr     { return p.chain(p.signed, "*", "mod") }
func (p *Parser) signed() *Expr {
	return p.prefixed("-", func() *Expr { return p.postfix(p.primary()) })
}

var comparisons = []string{"=", "/=", "<", "<=", ">", ">="}

func (p *Parser) comparison() *Expr {
	e := p.sum()
	switch {
	case p.accept("in"):
		e = &Expr{Form: In, At: e.At, Args: append([]*Expr{e}, p.members()...)}
	case p.sees("not") && p.peek(1).key == "in":
		p.fail(p.peek(0).at, `"not" goes in front, as in not x in (a, b)`)
	case slices.Contains(comparisons, p.peek(0).key):
		operator := p.take()
		e = binary(operator, e, p.sum())
	}
	if t := p.peek(0); slices.Contains(comparisons, t.key) {
		p.fail(t.at, "comparisons do not chain; use brackets or \"and\"")
	}
	return e
}

// members reads what follows "in": a list in brackets, or one name.
func (p *Parser) members() []*Expr {
	if !p.accept("(") {
		return []*Expr{p.ident()}
	}
	return p.exprs(")")
}

func (p *Parser) exprs(closer string) []*Expr {
	list := []*Expr{p.Expr()}
	for p.accept(",") {
		list = append(list, p.Expr())
	}
	p.expect(closer)
	return list
}

func (p *Parser) ident() *Expr {
	name := p.Name()
	return &Expr{Form: Ident, At: name.At, Name: name}
}

func (p *Parser) postfix(e *Expr) *Expr {
	for {
		switch {
		case p.accept("."):
			e = &Expr{Form: Select, At: e.At, Name: p.PortName(), Args: []*Expr{e}}
		case p.accept("["):
			e = &Expr{Form: Index, At: e.At, Args: []*Expr{e, p.Expr()}}
			p.expect("]")
		default:
			return e
		}
	}
}

func (p *Parser) primary() *Expr {
	t := p.peek(0)
	e := &Expr{At: t.at}
	switch {
	case p.seesDuration():
		e.Form = Duration
		e.Value = p.nanoseconds()
	case t.class == digits:
		e.Value = p.Number()
	case p.accept("true"):
		e.Form = Truth
		e.Value = 1
	case p.accept("false"):
		e.Form = Truth
	case p.accept("#"):
		e.Form = Token
		e.Value = p.Number()
	case p.accept("any"):
		e.Form = Any
		if p.accept("in") {
			p.expect("(")
			e.Args = p.exprs(")")
		}
	case p.accept("("):
		e = p.Expr()
		p.expect(")")
	case p.accept("["):
		p.array(e)
	case p.seesQuantifier():
		p.quantifier(e)
	case p.seesBareQuantifier():
		p.fail(t.at, t.key+" needs brackets, as in "+t.key+"(i in 1..4: ...)")
	case p.conditional(e):
	case t.class != word || slices.Contains(reserved, t.key):
		p.expected("a value")
	case p.peek(1).key == "(":
		return p.application(p.isRecord(t.text))
	default:
		return p.ident()
	}
	return e
}

func (p *Parser) array(e *Expr) {
	isFill := !p.seesQuantifier() && p.asKeyword("all", func() {
		e.Form = Fill
		e.Args = []*Expr{p.Expr()}
		p.expect("]")
	})
	if isFill {
		return
	}
	e.Form = List
	e.Args = p.exprs("]")
}

// asKeyword tries to read the next word as a keyword, and then the rest. If that fails, the word is a name.
// Each word is tried once only, or nested ones would take exponential time.
func (p *Parser) asKeyword(keyword string, rest func()) bool {
	start := p.next
	if !p.sees(keyword) || p.names[start] {
		return false
	}
	isKeyword := p.try(func() {
		p.take()
		rest()
	})
	p.names[start] = !isKeyword
	return isKeyword
}

// conditional reads "if c then a else b". Without the "then", "if" is a name.
func (p *Parser) conditional(e *Expr) bool {
	var condition *Expr
	isIf := p.asKeyword("if", func() {
		condition = p.Expr()
		p.expect("then")
	})
	if !isIf {
		return false
	}
	then := p.Expr()
	p.expect("else")
	e.Form = If
	e.Args = []*Expr{condition, then, p.Expr()}
	return true
}

// application reads a name and the brackets after it, if there are any.
func (p *Parser) application(record bool) *Expr {
	e := p.ident()
	e.Form = Apply
	if !p.accept("(") || p.accept(")") {
		return e
	}
	if !record {
		e.Args = p.exprs(")")
		return e
	}
	if p.peek(1).key != "=" {
		e.Args = []*Expr{p.Expr()}
		if p.sees(",") {
			p.fail(e.Args[0].At, "fields are given by name, as in field = value")
		}
	}
	if e.Args == nil || p.accept("with") {
		e.Fields = p.Bindings()
	}
	p.expect(")")
	return e
}

// Bindings reads "name = value, ...".
func (p *Parser) Bindings() []Binding {
	var bindings []Binding
	p.list(func() {
		name := p.Name()
		p.expect("=")
		bindings = append(bindings, Binding{name, p.Expr()})
	})
	return bindings
}
