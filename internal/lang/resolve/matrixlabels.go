package resolve

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// labels ties the words that a standard prints along a matrix's edges to a machine's states and inputs.
type labels struct {
	r        *resolver
	m        *machine
	byLetter map[string][]*model.State // by lettersOf their names
	byNumber map[string]*model.State
	events   map[string][]row // the rows of the Event table, by eventKey
	used     map[string]bool  // by eventKey

	// A label serves a whole line or column, and is judged once.
	statesAt map[diag.Pos]*cell
	inputsAt map[diag.Pos][]transitionCells
}

func (r *resolver) newLabels(m *machine) *labels {
	l := &labels{
		r: r, m: m, byLetter: map[string][]*model.State{}, byNumber: map[string]*model.State{}, events: map[string][]row{},
		used: map[string]bool{}, statesAt: map[diag.Pos]*cell{}, inputsAt: map[diag.Pos][]transitionCells{},
	}
	for _, state := range m.States {
		l.byLetter[lettersOf(state.Name)] = append(l.byLetter[lettersOf(state.Name)], state)
	}
	for _, w := range m.section.tables[table.States] {
		number := r.cell(w, "Number")
		switch {
		case number.blank():
		case isNumber(number.Text):
			l.number(number, number.Text, m.states.entries[r.cell(w, "State").Text])
		default:
			number.fail(0, "expected a whole number")
		}
	}
	for _, w := range m.section.tables[table.Events] {
		name := r.cell(w, "Event")
		if name.blank() {
			name.fail(0, "this cell must not be empty")
			continue
		}
		l.events[eventKey(name.Text)] = append(l.events[eventKey(name.Text)], w)
	}
	return l
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// lettersOf lets "Req-Sent" and "Wait for ACK" stand for the states ReqSent and WaitForAck.
func lettersOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// eventKey evens out the spaces and dashes that a word processor changes.
func eventKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Dash, r) {
			return '-'
		}
		return r
	}, strings.Join(strings.Fields(name), " "))
}

// named returns the one state that a name can stand for, or nil.
func (l *labels) named(name string) *model.State {
	if state := l.m.states.entries[name]; state != nil {
		return state
	}
	if states := l.byLetter[lettersOf(name)]; len(states) == 1 {
		return states[0]
	}
	return nil
}

var (
	numberFirst = regexp.MustCompile(`^\(?(\d+)[.):]?(?:\s+(.+))?$`)
	numberLast  = regexp.MustCompile(`^(.+?)\s*\((\d+)\)$`)
)

// splitLabel takes apart "6 Req-Sent", "Req-Sent (6)", "6" or "Req-Sent".
func splitLabel(label string) (number, name string) {
	label = strings.Join(strings.Fields(label), " ")
	if match := numberFirst.FindStringSubmatch(label); match != nil {
		return match[1], match[2]
	}
	if match := numberLast.FindStringSubmatch(label); match != nil {
		return match[2], match[1]
	}
	return "", label
}

func (l *labels) namesState(label string) bool {
	number, name := splitLabel(label)
	return l.named(name) != nil || name == "" && number != ""
}

// isDeclared reports whether a word is the name of a state, an event, a signal or a timer.
func (l *labels) isDeclared(word string) bool {
	return l.named(word) != nil || l.events[word] != nil || l.m.timers.entries[word] != nil || l.r.all.signals.entries[word] != nil
}

// declareState notes the number that a label gives to a state.
func (l *labels) declareState(c cell) {
	if number, name := splitLabel(c.Text); number != "" {
		l.number(c, number, l.named(name))
	}
}

func (l *labels) number(c cell, number string, state *model.State) {
	switch earlier := l.byNumber[number]; {
	case state == nil:
	case earlier != nil && earlier != state:
		c.fail(0, fmt.Sprintf("%s is already the number of %s", number, earlier.Name))
	default:
		l.byNumber[number] = state
	}
}

// state returns a label as a transition's State cell, or reports false.
func (l *labels) state(c cell) (cell, bool) {
	found, judged := l.statesAt[c.Pos]
	if !judged {
		found = l.findState(c)
		l.statesAt[c.Pos] = found
	}
	if found == nil {
		return c, false
	}
	return *found, true
}

func (l *labels) findState(c cell) *cell {
	number, name := splitLabel(c.Text)
	state := l.named(name)
	if name == "" {
		state = l.byNumber[number]
	}
	switch {
	case state != nil:
		c = c.rewritten(state.Name)
		return &c
	case strings.ContainsAny(c.Text, "*,"):
		return &c // a list, as in any State cell
	case c.Text == "":
		c.fail(0, "this line of the matrix has no state")
	case name == "":
		c.fail(0, unknownNumber(number))
	case len(l.m.States) > 0:
		c.unknown("unknown state "+name+" in this state-by-event matrix", syntax.Name{Text: name}, l.m.states.names())
	}
	return nil
}

func unknownNumber(number string) string {
	return "no state has the number " + number + "; put it before the state's name in the matrix, or in a column Number of the State table"
}

// inputs returns the input, guard and actions of each row that an event's label stands for.
func (l *labels) inputs(c cell) []transitionCells {
	found, judged := l.inputsAt[c.Pos]
	if !judged {
		found = l.findInputs(c)
		l.inputsAt[c.Pos] = found
	}
	return found
}

func (l *labels) findInputs(c cell) (found []transitionCells) {
	key := eventKey(c.Text)
	l.used[key] = true
	for _, w := range l.events[key] {
		found = append(found, transitionCells{input: l.r.cell(w, "Input"), guard: l.r.cell(w, "Guard"), actions: l.r.cell(w, "Actions")})
	}
	if found != nil {
		return found
	}
	t := transitionCells{input: c, guard: c.rewritten(""), actions: c.rewritten("")}
	if name, guard, ok := strings.Cut(c.Text, "["); ok && strings.HasSuffix(guard, "]") {
		t.input = c.rewritten(strings.TrimSpace(name))
		t.guard = c.rewritten(strings.TrimSpace(strings.TrimSuffix(guard, "]")))
	}
	name := t.input.Text
	ports := l.portsReceiving(name)
	switch {
	case name == "":
		c.fail(0, "this line of the matrix has no event")
		return nil
	case l.m.timers.entries[name] != nil || l.m.Role == model.Observer || isInputCell(name):
	case len(ports) == 1:
		t.input = c.rewritten(ports[0] + "." + name)
	case len(ports) > 1:
		c.fail(0, fmt.Sprintf("several ports receive %s; write %s.%[1]s or %[3]s.%[1]s", name, ports[0], ports[1]))
		return nil
	default:
		known := concat(maps.Keys(l.events), l.m.timers.names(), l.r.all.signals.names())
		message := "unknown event " + name + " in this state-by-event matrix: it needs a port that receives it, a timer, or a row in a table of Event, Input"
		c.unknown(message, syntax.Name{Text: name}, known)
		return nil
	}
	return []transitionCells{t}
}

// isInputCell reports whether a label is written as a transition's Input is.
func isInputCell(label string) bool {
	first, _, _ := strings.Cut(label, " ")
	return strings.ContainsAny(label, ".,*") || strings.EqualFold(first, "none")
}

func (l *labels) portsReceiving(signal string) (ports []string) {
	for _, port := range l.m.Ports {
		if slices.ContainsFunc(port.Receives, func(s *model.Signal) bool { return s.Name == signal }) {
			ports = append(ports, port.Name)
		}
	}
	return ports
}

func (l *labels) warnOfUnusedEvents() {
	for key, rows := range l.events {
		if !l.used[key] && !l.m.section.incomplete {
			l.r.diags.Warn(rows[0].Pos, fmt.Sprintf("event %s is in no matrix", key))
		}
	}
}
