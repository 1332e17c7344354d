package syntax

import (
	"fmt"
	"slices"
	"strconv"
)

const (
	// MaxDepth bounds the nesting of brackets and ifs within a cell.
	MaxDepth = 100
	// MaxNumber bounds every number, so that no sum of two overflows.
	MaxNumber = 1<<62 - 1
)

// Parser parses one cell. After a mistake it sees only the end of the cell, so every loop ends.
type Parser struct {
	tokens   []token
	next     int
	depth    int
	isRecord func(name string) bool

	failed   bool
	furthest *Error       // of all the readings tried, the mistake furthest into the cell
	names    map[int]bool // the tokens that have proved to be names rather than keywords
}

// Parse reads all of text by one of Parser's methods. The brackets after a record's name hold fields
// rather than expressions, so isRecord must say which names those are.
func Parse[T Tree](text string, isRecord func(name string) bool, rule func(*Parser) T) (T, *Error) {
	p := &Parser{tokens: scan(text), isRecord: isRecord, names: map[int]bool{}}
	tree := rule(p)
	p.finish()
	if p.failed {
		var none T
		return none, p.furthest
	}
	return tree, nil
}

// Tree is whatever a cell parses to.
type Tree interface {
	Name | []Name | Path | *Expr | []*Action | *Type | []Field | []Binding | States | Inputs | []*Event | *Claim | Values |
		[]Fault | Span | int64
}

func (p *Parser) peek(ahead int) token {
	last := len(p.tokens) - 1
	if p.failed {
		return p.tokens[last]
	}
	return p.tokens[min(p.next+ahead, last)]
}

func (p *Parser) take() token {
	t := p.peek(0)
	if t.class != endOfCell {
		p.next++
	}
	return t
}

func (p *Parser) sees(key string) bool { return p.peek(0).key == key }
func (p *Parser) atEnd() bool          { return p.peek(0).class == endOfCell }

func (p *Parser) accept(key string) bool {
	if !p.sees(key) {
		return false
	}
	p.next++
	return true
}

func (p *Parser) expect(key string) {
	if !p.accept(key) {
		p.expected(strconv.Quote(key))
	}
}

func (p *Parser) finish() {
	switch {
	case p.atEnd():
	case p.next == 1 && p.tokens[0].class == word && (p.sees("-") || p.peek(0).class == word):
		p.expected("the end of the cell (a name is one word, with _ for a space or a hyphen)")
	default:
		p.expected("the end of the cell")
	}
}

func (p *Parser) fail(at int, message string) {
	if !p.failed && (p.furthest == nil || at >= p.furthest.At) {
		p.furthest = &Error{at, message}
	}
	p.failed = true
}

// foreign maps other languages' operators to this one's.
var foreign = map[string]string{"==": "=", "!=": "/=", "<>": "/=", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not", "%": "mod"}

func (p *Parser) expected(what string) {
	t := p.peek(0)
	switch {
	case t.class == endOfCell:
		p.fail(t.at, "expected "+what+", but the cell ends")
	case foreign[t.key] != "":
		p.fail(t.at, fmt.Sprintf("%q is not an operator; did you mean %s?", t.text, foreign[t.key]))
	default:
		p.fail(t.at, fmt.Sprintf("expected %s, found %.40q", what, t.text))
	}
}

// try runs a reading, and goes back to where it began if that fails.
func (p *Parser) try(reading func()) bool {
	if p.failed {
		return false
	}
	start := p.next
	reading()
	if !p.failed {
		return true
	}
	p.next = start
	p.failed = false
	return false
}

// enter begins a rule that can recur, and bounds the depth of the stack. The rule defers leave.
func (p *Parser) enter() {
	p.depth++
	if p.depth > MaxDepth {
		p.fail(p.peek(0).at, fmt.Sprintf("nested more than %d deep", MaxDepth))
	}
}

func (p *Parser) leave() { p.depth-- }

// list reads one or more items, between which stand commas or line breaks.
func (p *Parser) list(item func()) {
	for {
		item()
		separated := p.accept(",") || p.peek(0).newLine
		if !separated || p.atEnd() || p.sees(")") || p.sees("]") {
			return
		}
	}
}

// Name reads a name.
func (p *Parser) Name() Name {
	t := p.peek(0)
	if t.class != word {
		p.expected("a name")
	} else if slices.Contains(reserved, t.key) {
		p.fail(t.at, fmt.Sprintf("expected a name, found the reserved word %q", t.text))
	}
	p.take()
	return Name{At: t.at, Text: t.text}
}

// PortName reads a name that may also be "in", which no expression can be mistaken for where ports stand.
func (p *Parser) PortName() Name {
	t := p.peek(0)
	if p.accept("in") {
		return Name{At: t.at, Text: t.text}
	}
	return p.Name()
}

// Names reads a list of names.
func (p *Parser) Names() []Name {
	var names []Name
	p.list(func() { names = append(names, p.Name()) })
	return names
}

// Number reads a whole number without a sign.
func (p *Parser) Number() int64 {
	t := p.peek(0)
	if t.class != digits {
		p.expected("a number")
		return 0
	}
	n, err := strconv.ParseInt(t.text, 10, 64)
	if err != nil || n > MaxNumber {
		p.fail(t.at, "numbers must be below 2^62")
	}
	p.take()
	return n
}
