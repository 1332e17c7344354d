package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// alternatives reads a matrix's cell: "ACTIONS / NEXT", or several of "[GUARD] ACTIONS / NEXT", each on a new line.
// It leaves out those that it has reported.
func (l *labels) alternatives(c cell) (all []transitionCells) {
	if len(c.Text) > table.MaxCellSize {
		c.fail(0, fmt.Sprintf("a cell may hold %d characters at most", table.MaxCellSize))
		return nil
	}
	for i, text := range strings.Split(c.Text, "\n[") {
		if i > 0 {
			text = "[" + text
		}
		guard, rest, closed := cutGuard(text)
		if !closed {
			c.fail(0, `the guard's "[" is never closed`)
			continue
		}
		actions, next, ok := l.cutNext(c, rest)
		if ok {
			all = append(all, transitionCells{guard: c.rewritten(guard), actions: c.rewritten(withCalls(actions)), next: c.rewritten(next)})
		}
	}
	return all
}

// cutGuard takes off a leading "[GUARD]", which may hold brackets of its own.
func cutGuard(text string) (guard, rest string, closed bool) {
	if !strings.HasPrefix(text, "[") {
		return "", text, true
	}
	depth := 0
	for i, r := range text {
		switch r {
		case '[':
			depth++
		case ']':
			depth--
		}
		if depth == 0 {
			return strings.TrimSpace(text[1:i]), strings.TrimSpace(text[i+1:]), true
		}
	}
	return "", "", false
}

var (
	// beforeNext matches up to the last "/" or arrow. The "/" of "/=" is none.
	beforeNext = regexp.MustCompile(`(?s)^(.*)(?:/|\p{Pd}>|→|⇒)([^=/]*)$`)
	// footnoted is a state's number with the letters that point at footnotes, as in 3r.
	footnoted = regexp.MustCompile(`^(\d+)\p{Ll}*$`)
	lone      = regexp.MustCompile(`^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_\p{Pd}]*$`)
)

const footnoteMarks = " *†‡⁰¹²³⁴⁵⁶⁷⁸⁹"

// cutNext divides a transition into its actions and the name of its next state. Either may be empty.
func (l *labels) cutNext(c cell, text string) (actions, next string, ok bool) {
	if match := beforeNext.FindStringSubmatch(text); match != nil {
		next, ok = l.nextState(c, strings.TrimSpace(match[2]))
		return strings.TrimSpace(match[1]), next, ok
	}
	// With no sign between them, the last line is the next state if it names one.
	start := strings.LastIndex(text, "\n") + 1
	last := strings.TrimRight(strings.TrimSpace(text[start:]), footnoteMarks)
	isAction := l.isAction(last)
	switch {
	case isAction && (l.m.states.entries[last] != nil || strings.Contains(last, " ") && l.named(last) != nil):
		c.fail(0, fmt.Sprintf(`%s is both a state and an action; write "/ %[1]s" for the state or "%[1]s /" for the action`, last))
		return "", "", false
	case isAction:
	case footnoted.MatchString(last) || l.namesState(last):
		next, ok = l.nextState(c, last)
		return strings.TrimSpace(text[:start]), next, ok
	case lone.MatchString(last):
		if len(l.m.States) > 0 {
			c.unknown(last+" is neither a state nor a procedure", syntax.Name{Text: last}, concat(l.m.states.names(), l.m.procedures.names()))
		}
		return "", "", false
	}
	return text, "", true
}

func (l *labels) nextState(c cell, written string) (name string, ok bool) {
	written = strings.TrimRight(written, footnoteMarks)
	if syntax.IsBlank(written) {
		return "", true
	}
	number, name := splitLabel(written)
	if match := footnoted.FindStringSubmatch(written); match != nil {
		number = match[1]
		name = ""
	}
	state := l.named(name)
	numbered := l.byNumber[number]
	switch {
	case name == "" && numbered == nil:
		c.fail(0, unknownNumber(number))
	case name == "":
		return numbered.Name, true
	case state == nil:
		c.unknown("unknown state "+name, syntax.Name{Text: name}, l.m.states.names())
	case numbered != nil && numbered != state:
		c.fail(0, fmt.Sprintf("%s is the number of %s, not of %s", number, numbered.Name, state.Name))
	default:
		return state.Name, true
	}
	return "", false
}

// isAction knows the actions that are nothing but words, and so could pass for a state's label.
func (l *labels) isAction(text string) bool {
	verb, name, _ := strings.Cut(text, " ")
	switch strings.ToLower(verb) {
	case "start", "stop":
		if l.m.timers.entries[name] != nil {
			return true
		}
	case "call":
		if l.m.procedures.entries[name] != nil {
			return true
		}
	}
	return l.m.procedures.entries[text] != nil || isActionWord(text)
}

func isActionWord(word string) bool {
	return slices.Contains([]string{"ignore", "save", "else", "end"}, strings.ToLower(word))
}

// bareCall is a procedure's name on its own, with any arguments.
var bareCall = regexp.MustCompile(`(?s)^([\p{L}_][\p{L}\p{M}\p{N}_]*)(\(.*\))?$`)

// withCalls writes "irc, scr" as "call irc; call scr", and leaves the language's own actions as they are.
func withCalls(actions string) string {
	var b strings.Builder
	start, depth := 0, 0
	flush := func(end int, separator string) {
		item := strings.TrimSpace(actions[start:end])
		start = end + 1
		if item == "" {
			return
		}
		if match := bareCall.FindStringSubmatch(item); match != nil && !isActionWord(match[1]) {
			item = "call " + item
		}
		b.WriteString(item + separator)
	}
	for i, r := range actions {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case depth == 0 && (r == ',' || r == ';'):
			flush(i, "; ")
		case depth == 0 && r == '\n':
			flush(i, "\n")
		}
	}
	flush(len(actions), "")
	return strings.TrimSpace(b.String())
}
