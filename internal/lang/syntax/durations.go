package syntax

import "time"

// Durations is a timer's permitted range.
type Durations struct{ Min, Max time.Duration }

// Durations reads "4s" or "15s..60s".
func (p *Parser) Durations() Durations {
	at := p.peek(0).at
	least := time.Duration(p.nanoseconds())
	if least == 0 {
		p.fail(at, "a timer's duration must be above zero")
	}
	d := Durations{least, least}
	if p.accept("..") {
		d.Max = time.Duration(p.nanoseconds())
		if d.Max < d.Min {
			p.fail(at, "the shorter duration comes first")
		}
	}
	return d
}
