package syntax

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/spell"
)

// Actions reads actions, between which stand semicolons or line breaks.
func (p *Parser) Actions() []*Action {
	actions := p.actions()
	if t := p.peek(0); t.key == "end" {
		p.fail(t.at, `this "end" closes no "if"; one "end" closes a whole chain of "else if"`)
	} else if !p.atEnd() {
		p.expected(`";"`)
	}
	return actions
}

func (p *Parser) actions() []*Action {
	var actions []*Action
	for {
		actions = append(actions, p.action())
		separated := p.accept(";") || p.peek(0).newLine
		if !separated || p.atEnd() || p.sees("else") || p.keyword("end") {
			return actions
		}
	}
}

// assigns reports whether the next word begins an assignment, whatever else it could mean.
func (p *Parser) assigns() bool {
	return p.peek(0).class == word && slices.Contains([]string{":=", ".", "["}, p.peek(1).key)
}

func (p *Parser) keyword(key string) bool { return p.sees(key) && !p.assigns() }

func (p *Parser) action() *Action {
	p.enter()
	defer p.leave()
	t := p.peek(0)
	a := &Action{At: t.at}
	switch {
	case p.assigns():
		a.Target = p.postfix(p.ident())
		a.TargetEnd = p.passed()
		p.expect(":=")
		a.Expr = p.Expr()
	case p.accept("send"):
		a.Verb = Send
		a.Name = p.PortName()
		if !p.accept(".") {
			p.fail(a.Name.At, "expected port.SIGNAL after send")
		}
		a.Expr = p.application(true)
	case p.accept("start"):
		a.Verb = Start
		a.Name = p.Member()
		if p.accept("(") {
			a.Expr = p.Expr()
			p.expect(")")
		}
	case p.accept("stop"):
		a.Verb = Stop
		a.Name = p.Member()
	case p.accept("call"):
		a.Verb = Call
		a.Expr = p.application(false)
	case p.accept("if"):
		p.branch(a)
	default:
		p.notAnAction()
	}
	a.End = p.passed()
	return a
}

func (p *Parser) branch(a *Action) {
	a.Verb = Branch
	a.Expr = p.Expr()
	p.expect("then")
	a.Then = p.actions()
	if p.accept("else") {
		if p.keyword("if") {
			a.Else = []*Action{p.action()}
			return
		}
		a.Else = p.actions()
	}
	p.expect("end")
}

func (p *Parser) notAnAction() {
	t := p.peek(0)
	switch {
	case t.class != word:
		p.expected("an action")
	case p.peek(1).key == "=":
		p.fail(p.peek(1).at, `an assignment is written with ":="`)
	case t.key == "ignore" || t.key == "save":
		p.fail(t.at, t.key+" must stand alone in a transition's Actions")
	case t.key == "set" || t.key == "reset" || t.key == "output":
		p.fail(t.at, "SDL's set, reset and output are written start, stop and send")
	default:
		verbs := []string{"send", "start", "stop", "call", "if", "ignore", "save"}
		p.fail(t.at, fmt.Sprintf("expected an action, found %.40q%s", t.text, spell.Hint(t.text, slices.Values(verbs))))
	}
}

// passed returns the offset just after the last token that was read.
func (p *Parser) passed() int { return p.tokens[max(p.next, 1)-1].end() }
