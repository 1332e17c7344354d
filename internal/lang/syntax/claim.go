package syntax

import "strings"

// Claim reads a claim. Its keywords may also be names, so each form is tried in turn.
func (p *Parser) Claim() *Claim {
	var c *Claim
	after := func(form ClaimForm, keywords ...string) func() {
		return func() {
			for _, keyword := range keywords {
				p.expect(keyword)
			}
			c = &Claim{Form: form, P: p.Expr()}
			if p.sees("leads") {
				p.fail(p.peek(0).at, `"P leads to Q" is a whole claim, with no "`+strings.Join(keywords, " ")+`" in front`)
			}
			if p.sees("within") {
				p.fail(p.peek(0).at, `only "P leads to Q" can have "within"`)
			}
		}
	}
	readings := []func(){
		after(AlwaysReachable, "always", "reachable"),
		after(Always, "always"),
		after(Never, "never"),
		after(Reachable, "reachable"),
		func() { c = p.leadsTo() },
	}
	if p.sees("reachable") {
		readings = append(readings, func() { c = p.reachableEvent() })
	}
	if p.happening(p.afterMember()) != 0 {
		readings = append(readings, func() { c = p.ordering() })
	}
	for _, reading := range readings {
		fits := p.try(func() {
			reading()
			p.finish()
		})
		if fits {
			return c
		}
	}
	p.failed = true
	return nil
}

func (p *Parser) leadsTo() *Claim {
	c := &Claim{Form: LeadsTo, P: p.Expr()}
	if !p.accept("leads") {
		p.expected(`"leads to", or a claim that begins with always, never or reachable`)
	}
	p.expect("to")
	c.Q = p.Expr()
	if p.accept("within") {
		c.Within = p.spanEnd()
	}
	return c
}

var happenings = map[string]Happening{
	"sends": Sends, "sent": Sends, "receives": Receives, "received": Receives, "expires": Expires, "expired": Expires,
	"starts": Starts, "started": Starts, "stops": Stops, "stopped": Stops,
}

func (p *Parser) happening(ahead int) Happening { return happenings[p.peek(ahead).key] }

// events reads events, each of which may take its instance and verb from the one before.
type events struct {
	*Parser
	last Event
}

func (p *Parser) ordering() *Claim {
	e := &events{Parser: p}
	c := &Claim{Form: Ordering, Events: e.alternatives()}
	p.expect("only")
	p.expect("after")
	c.After = e.history()
	if p.accept("since") {
		c.Since = e.alternatives()
	}
	return c
}

func (p *Parser) reachableEvent() *Claim {
	p.expect("reachable")
	if p.happening(p.afterMember()) == 0 {
		p.failed = true // another reading has a better message
		return nil
	}
	e := &events{Parser: p}
	return &Claim{Form: ReachableEvent, Events: e.alternatives()}
}

// Events reads an observer's Input cell.
func (p *Parser) Events() []*Event {
	e := &events{Parser: p}
	var list []*Event
	p.list(func() { list = append(list, e.event()) })
	return list
}

func (e *events) alternatives() []*Event {
	list := []*Event{e.narrowed()}
	for e.accept("or") {
		list = append(list, e.narrowed())
	}
	return list
}

func (e *events) event() *Event {
	event := e.last
	verb := e.afterMember()
	if e.happening(verb) != 0 || e.peek(verb).key == "last" && e.happening(verb+1) != 0 {
		event.Instance = e.Member()
		e.accept("last")
		event.Happening = happenings[e.take().key]
	} else if event.Happening == 0 {
		e.fail(e.peek(0).at, "expected an event, such as node sends port.SIGNAL, node receives port.SIGNAL or node expires T")
	}
	event.What = e.signalOrTimer()
	timer := event.What.First.Text == ""
	ofSignal := event.Happening == Sends || event.Happening == Receives
	if timer && ofSignal {
		e.fail(event.What.Second.At, "expected port.SIGNAL")
	} else if !timer && !ofSignal {
		e.fail(event.What.First.At, "expected a timer's name")
	}
	e.last = event
	return &event
}

func (e *events) narrowed() *Event {
	event := e.event()
	if e.accept("where") {
		e.expect("(")
		event.Where = e.Expr()
		e.expect(")")
	}
	return event
}

func (e *events) history() *History {
	return e.joined("or", func() *History { return e.joined("and", e.seen) })
}

func (e *events) joined(operator string, operand func() *History) *History {
	left := operand()
	for e.accept(operator) {
		left = &History{Operator: operator, Args: []*History{left, operand()}}
	}
	return left
}

func (e *events) seen() *History {
	e.enter()
	defer e.leave()
	switch {
	case e.accept("not"):
		return &History{Operator: "not", Args: []*History{e.seen()}}
	case e.accept("("):
		h := e.history()
		e.expect(")")
		return h
	}
	return &History{Event: e.narrowed()}
}
