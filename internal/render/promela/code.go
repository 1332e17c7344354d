package promela

import (
	"fmt"
	"strings"
	"unicode"
)

// code is lines of Promela.
type code []string

func (c *code) add(lines ...string) { *c = append(*c, lines...) }

func (c code) indented() code {
	out := make(code, len(c))
	for i, line := range c {
		if out[i] = line; line != "" && line[0] != '#' {
			out[i] = "  " + line
		}
	}
	return out
}

// option is one option of an if or a do.
func option(guard string, body code) code {
	switch len(body) {
	case 0:
		return code{":: " + guard}
	case 1:
		return code{":: " + guard + " -> " + body[0]}
	}
	return append(code{":: " + guard + " ->"}, body.indented()...)
}

// arm is code that runs on a condition.
type arm struct {
	when term
	body code
}

// selection runs the arm whose condition holds, of which there is one at most, or else otherwise.
func selection(arms []arm, otherwise code) code {
	out, idle := code{"if"}, len(otherwise) == 0
	for _, a := range arms {
		switch {
		case a.when.is(1):
			return a.body
		case a.when.is(0), len(a.body) == 0 && len(otherwise) == 0:
			continue
		}
		out.add(option(a.when.text, a.body)...)
		idle = false
	}
	if idle || len(out) == 1 {
		return otherwise
	}
	out.add(option("else", otherwise)...)
	return append(out, "fi;")
}

func onlyIf(when term, body code) code { return selection([]arm{{when, body}}, nil) }

// firstOf runs the first arm whose condition holds, or else otherwise.
func firstOf(arms []arm, otherwise code) code {
	for i := len(arms) - 1; i >= 0; i-- {
		otherwise = selection(arms[i:i+1], otherwise)
	}
	return otherwise
}

// stepLimit keeps a d_step well within the 2047 statements that SPIN allows.
const stepLimit = 1500

// weight is no less than the number of statements that SPIN finds in c.
func (c code) weight() int {
	weight := 0
	for _, line := range c {
		weight += 1 + strings.Count(line, ";") + strings.Count(line, "CHECK")
	}
	return weight
}

// indivisible makes one transition of deterministic code that stands within an atomic sequence.
// Code that is too long for that is slower to search, but means the same.
func indivisible(body code) code {
	keyword := "d_step"
	if body.weight() > stepLimit {
		keyword = "atomic"
	}
	return append(append(code{keyword + " {"}, body.indented()...), "};")
}

// comment makes any text a comment of one line. The preprocessor sees it too.
func comment(text string) string {
	text = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
	return "/* " + strings.ReplaceAll(strings.ReplaceAll(text, "*/", "* /"), "/*", "/ *") + " */"
}

// names hands out identifiers, each only once. SPIN copies identifiers into C, among its own and the C library's,
// so each has a prefix or a double underscore that those lack.
type names map[string]bool

// make returns a global identifier, of two parts or more.
func (n names) make(parts ...string) string {
	name := strings.Join(words(parts), "__")
	if name[0] == '_' {
		name = "x__" + name
	}
	return n.unique(name)
}

// field returns an identifier for use within a structure. Without a double underscore, it is no macro's.
func (n names) field(parts []string) string {
	return n.unique(strings.Join(strings.FieldsFunc(strings.Join(words(parts), "_"), func(r rune) bool { return r == '_' }), "_"))
}

func (n names) unique(name string) string {
	unique := name
	for i := 2; n[unique]; i++ {
		unique = fmt.Sprintf("%s_%d", name, i)
	}
	n[unique] = true
	return unique
}

// words spells names in ASCII, and cuts those that are too long for SPIN.
func words(parts []string) []string {
	const longest = 48
	out := make([]string, len(parts))
	for i, part := range parts {
		part = strings.Map(func(r rune) rune {
			if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) {
				return '_'
			}
			return r
		}, part)
		out[i] = part[:min(len(part), longest)]
	}
	return out
}
