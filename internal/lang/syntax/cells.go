package syntax

import "time"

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
	t.Lo = p.signedNumber()
	p.expect("..")
	t.Hi = p.signedNumber()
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
		return Inputs{RowName: p.Name()}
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
		return Path{Second: p.Name()}
	}
	port := p.PortName()
	p.take()
	return Path{port, p.Name()}
}

// End reads "instance.port".
func (p *Parser) End() Path {
	instance := p.Name()
	if !p.accept(".") {
		p.fail(instance.At, "expected instance.port")
	}
	return Path{instance, p.PortName()}
}

// UnlimitedLoss is what Loss returns for "loss" without a count.
const UnlimitedLoss = -1

// Loss reads "loss N" or "loss".
func (p *Parser) Loss() int64 {
	p.expect("loss")
	if p.atEnd() {
		return UnlimitedLoss
	}
	return p.Number()
}

// Durations is a timer's permitted range.
type Durations struct{ Min, Max time.Duration }

// Durations reads "4s" or "15s..60s".
func (p *Parser) Durations() Durations { return p.durations(p.duration) }

// Delay reads a link's delay, which is like a timer's range but may be zero.
func (p *Parser) Delay() Durations { return p.durations(p.durationOrZero) }

func (p *Parser) durations(duration func() time.Duration) Durations {
	least := duration()
	d := Durations{least, least}
	at := p.peek(0).at
	if p.accept("..") {
		d.Max = duration()
		if d.Max < d.Min {
			p.fail(at, "the shorter duration comes first")
		}
	}
	return d
}

var units = map[string]string{"ms": "ms", "s": "s", "m": "m", "min": "m", "h": "h"}

func (p *Parser) duration() time.Duration {
	at := p.peek(0).at
	d := p.durationOrZero()
	if d == 0 {
		p.fail(at, "a duration must be above zero and under 290 years")
	}
	return d
}

func (p *Parser) durationOrZero() time.Duration {
	first := p.peek(0)
	if first.class != digits {
		p.expected("a duration such as 4s")
	}
	amount := p.take().text
	if p.peek(1).class == digits && p.accept(".") {
		amount += "." + p.take().text
	}
	unit := units[p.peek(0).key]
	if unit == "" {
		p.expected("a unit (ms, s, min or h)")
	}
	p.take()
	d, err := time.ParseDuration(amount + unit)
	if err != nil {
		p.fail(first.at, "a duration must be above zero and under 290 years")
	}
	return d
}
