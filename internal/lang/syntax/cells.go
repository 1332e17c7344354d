package syntax

// Type reads a type.
func (p *Parser) Type() *Type {
	p.enter()
	defer p.leave()
	t := &Type{At: p.peek(0).at}
	if p.peek(0).class == word {
		t.Name = p.Name().Text
	} else {
		t = p.bounds()
	}
	for depth := 0; ; depth++ {
		switch {
		case depth > MaxDepth:
			p.fail(t.At, "the type is nested too deep")
			return t
		case p.accept("?"):
			t = &Type{At: t.At, Elem: t}
		case p.accept("["):
			t = &Type{At: t.At, Elem: t, Index: p.index()}
			p.expect("]")
		default:
			return t
		}
	}
}

func (p *Parser) index() *Type {
	if first := p.peek(0); first.class == digits && p.peek(1).key == "]" {
		count := p.Number()
		if count == 0 {
			p.fail(first.at, "an array needs at least one element")
		}
		return &Type{At: first.at, Hi: count - 1}
	}
	return p.Type()
}

func (p *Parser) bounds() *Type {
	t := &Type{At: p.peek(0).at}
	if p.peek(0).class != digits && !p.sees("-") {
		p.expected("a type")
	}
	bound := p.signedNumber
	if p.seesDuration() {
		t.Duration = true
		bound = p.nanoseconds
	}
	t.Lo = bound()
	p.expect("..")
	t.Hi = bound()
	if t.Hi < t.Lo {
		p.fail(t.At, "the range is empty: its lower bound comes first")
	}
	return t
}

func (p *Parser) signedNumber() int64 {
	if p.accept("-") {
		return -p.Number()
	}
	return p.Number()
}

// Values is a Values cell: a Range, or else Names.
type Values struct {
	Range *Type
	Names []Name
}

// Values reads a Values cell.
func (p *Parser) Values() Values {
	if p.peek(0).class == word {
		return Values{Names: p.Names()}
	}
	return Values{Range: p.bounds()}
}

// Fields reads "name: Type, name: Type = default, ...".
func (p *Parser) Fields() []Field {
	var fields []Field
	p.list(func() {
		f := Field{Name: p.Name()}
		p.expect(":")
		f.Type = p.Type()
		if p.accept("=") {
			f.Default = p.Expr()
		}
		fields = append(fields, f)
	})
	return fields
}

// States reads a transition's State cell.
func (p *Parser) States() States {
	s := States{Star: p.accept("*")}
	if s.Star && p.atEnd() {
		return s
	}
	if s.Star {
		p.expect("except")
	}
	s.Names = p.Names()
	return s
}

// Inputs reads a machine's Input cell.
func (p *Parser) Inputs() Inputs {
	if p.accept("*") {
		return Inputs{Star: true}
	}
	if p.peek(1).class == word && p.accept("none") {
		return Inputs{RowName: p.Member()}
	}
	var in Inputs
	if p.peek(1).class == word { // otherwise "priority" would be the name of a port or timer
		in.Priority = p.accept("priority")
	}
	p.list(func() { in.Paths = append(in.Paths, p.signalOrTimer()) })
	return in
}

func (p *Parser) signalOrTimer() Path {
	if p.peek(1).key != "." {
		return Path{Second: p.Member()}
	}
	port := p.PortName()
	p.take()
	return Path{port, p.Name()}
}

// End reads "instance.port".
func (p *Parser) End() Path {
	instance := p.Member()
	if !p.accept(".") {
		p.fail(instance.At, "expected instance.port")
	}
	return Path{instance, p.PortName()}
}
