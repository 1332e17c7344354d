package syntax

import "time"

// Span is a range of durations, each of which may be computed from constants. Most is nil if there is only one.
type Span struct{ Least, Most *Expr }

// Span reads "4s", "15s..60s" or "T1..64 * T1".
func (p *Parser) Span() Span {
	span := Span{Least: p.spanEnd()}
	if p.accept("..") {
		span.Most = p.spanEnd()
	}
	return span
}

func (p *Parser) spanEnd() *Expr {
	if p.peek(0).class == digits && p.peek(1).key != "*" {
		// Say what a bare number lacks.
		start := p.next
		p.nanoseconds()
		p.next = start
	}
	return p.Expr()
}

var units = map[string]string{"ms": "ms", "s": "s", "m": "m", "min": "m", "h": "h"}

// seesDuration reports whether a number with a unit comes next. A word on a new line begins something else.
func (p *Parser) seesDuration() bool {
	unit := p.peek(1)
	if unit.key == "." && p.peek(2).class == digits {
		unit = p.peek(3)
	}
	return p.peek(0).class == digits && units[unit.key] != "" && !unit.newLine
}

// nanoseconds reads a number with a unit.
func (p *Parser) nanoseconds() int64 {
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
		p.fail(first.at, "a duration must be under 290 years")
	}
	return int64(d)
}
