package msc

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// journey is what became of a message.
type journey struct {
	send Event
	// end is its Receive or Lose, and nil while it is still on its way.
	end *Event
	// crossed is set if the receiver did something else between the sending and the end.
	crossed bool
}

// journeys returns each message's journey by its number.
func (c *Chart) journeys() map[int]*journey {
	all := map[int]*journey{}
	sentAt := map[int]int{}
	lastAt := make([]int, len(c.Lanes)) // by lane: the index of its last event
	for i, e := range c.Events {
		switch e.Kind {
		case Loop, Remark:
			continue
		case Send:
			all[e.Message] = &journey{send: e}
			sentAt[e.Message] = i
		case Receive, Lose:
			if j := all[e.Message]; j != nil {
				j.end = &c.Events[i]
				j.crossed = lastAt[e.Lane] > sentAt[e.Message]
			}
		}
		lastAt[e.Lane] = i
	}
	return all
}

// PlantUML writes the chart as a PlantUML sequence diagram. Its arrows cannot cross, so each stands where its signal is
// sent, and a note marks where one is taken if the receiver did something else first.
func (c *Chart) PlantUML() string {
	var b strings.Builder
	fmt.Fprintf(&b, "@startuml\ntitle %s\nhide footbox\n", plantText(c.Title))
	for i, lane := range c.Lanes {
		fmt.Fprintf(&b, "participant \"%s\" as p%d\n", plantText(lane.Name+": "+lane.Machine), i)
	}
	journeys := c.journeys()
	loops := false
	for _, e := range c.Events {
		if e.Margin != "" {
			fmt.Fprintf(&b, "== %s ==\n", plantText(e.Margin))
		}
		note := func(shape, text string) { fmt.Fprintf(&b, "%s over p%d : %s\n", shape, e.Lane, plantText(text)) }
		switch j := journeys[e.Message]; e.Kind {
		case Send:
			fmt.Fprintf(&b, "p%d %s : %s\n", e.Lane, j.arrow(), plantText(e.Text))
		case Receive:
			if j != nil && j.crossed {
				note("rnote", "takes "+j.send.Text)
			}
		case State:
			note("hnote", e.Text)
		case Action:
			note("rnote", e.Text)
		case Start:
			note("rnote", "starts "+e.Text)
		case Stop:
			note("rnote", "stops "+e.Text)
		case Expire:
			note("rnote", e.Text+" expires")
		case Loop:
			b.WriteString("loop for ever\n")
			loops = true
		case Remark:
			fmt.Fprintf(&b, "note across : %s\n", plantText(e.Text))
		}
	}
	if loops {
		b.WriteString("end\n")
	}
	return b.String() + "@enduml\n"
}

func (j *journey) arrow() string {
	switch {
	case j.send.Peer == Outside:
		return "->]"
	case j.end == nil:
		return fmt.Sprint("--> p", j.send.Peer)
	case j.end.Kind == Lose:
		return fmt.Sprint("->x p", j.send.Peer)
	}
	return fmt.Sprint("-> p", j.send.Peer)
}

// plantText writes by its code each sign that PlantUML could take for markup or a directive. The signs of ordinary
// labels mean something only at the start of a line, or twice in a row.
func plantText(text string) string {
	var b strings.Builder
	previous := '\n'
	for _, r := range strings.TrimSpace(text) {
		ordinary := strings.ContainsRune(",.:;=()_-#", r) && previous != '\n' && previous != r
		switch {
		case r == '\n':
			b.WriteString(`\n`)
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == ' ' || ordinary:
			b.WriteRune(r)
		case unicode.IsPrint(r):
			fmt.Fprintf(&b, "<U+%04X>", r)
		}
		previous = r
	}
	return b.String()
}

// Z120 writes the chart in the event-oriented text form of ITU-T Z.120. A signal's fields are a comment, since Z.120
// leaves data to another language.
func (c *Chart) Z120() string {
	var b strings.Builder
	fmt.Fprintf(&b, "msc %s;\n", z120Name(c.Title))
	names := make([]string, len(c.Lanes))
	for i, lane := range c.Lanes {
		names[i] = z120Name(lane.Name)
		for slices.Contains(names[:i], names[i]) {
			names[i] += "x"
		}
		fmt.Fprintf(&b, "%s: instance process %s;\n", names[i], z120Name(lane.Machine))
	}
	journeys := c.journeys()
	loops := false
	for _, e := range c.Events {
		if e.Margin != "" {
			fmt.Fprintf(&b, "text %s;\n", z120String(e.Margin))
		}
		switch e.Kind {
		case Loop:
			b.WriteString("all: loop <inf> begin;\n")
			loops = true
		case Remark:
			fmt.Fprintf(&b, "text %s;\n", z120String(e.Text))
		default:
			if event := z120Event(e, journeys[e.Message], names); event != "" {
				fmt.Fprintf(&b, "%s: %s;\n", names[e.Lane], event)
			}
		}
	}
	if loops {
		b.WriteString("loop end;\n")
	}
	for _, name := range names {
		fmt.Fprintf(&b, "%s: endinstance;\n", name)
	}
	return b.String() + "endmsc;\n"
}

func z120Event(e Event, j *journey, lanes []string) string {
	name, comment := nameAndComment(e.Text)
	switch {
	case e.Kind == Send && e.Peer == Outside:
		return fmt.Sprintf("out %s,%d to env%s", name, e.Message, comment)
	case e.Kind == Send && (j.end == nil || j.end.Kind == Lose):
		// Z.120 has one form for every message that does not arrive within the chart.
		return fmt.Sprintf("out %s,%d to lost %s%s", name, e.Message, lanes[e.Peer], comment)
	case e.Kind == Send:
		return fmt.Sprintf("out %s,%d to %s%s", name, e.Message, lanes[e.Peer], comment)
	case e.Kind == Receive && j != nil:
		name, _ = nameAndComment(j.send.Text)
		return fmt.Sprintf("in %s,%d from %s", name, e.Message, lanes[j.send.Lane])
	case e.Kind == State:
		return "condition " + name
	case e.Kind == Action:
		return "action " + z120String(e.Text)
	case e.Kind == Start:
		return "starttimer " + name + comment
	case e.Kind == Stop:
		return "stoptimer " + name
	case e.Kind == Expire:
		return "timeout " + name
	}
	return ""
}

// nameAndComment divides a label such as "IAM(test = true)".
func nameAndComment(label string) (name, comment string) {
	end := strings.IndexAny(label, "( ")
	if end < 0 {
		return z120Name(label), ""
	}
	return z120Name(label[:end]), " comment " + z120String(label[end:])
}

var z120Keywords = strings.Fields(`action after all alt as before begin bind block by call comment concurrent condition
	connect create data decomposed def empty end endafter endbefore endconcurrent endexpr endinstance endmethod endmsc
	endsuspension env equalpar escape exc expr external final finalized found from gate in inf inherits initial inline inst
	instance int_boundary label language loop lost method msc mscdocument msg nestable nonnestable offset opt order origin
	otherwise out par parenthesis process receive redefined reference related replyin replyout reset seq service set shared
	startafter startbefore starttimer stop stoptimer suspension system text time timeout timer to top undef using utilities
	variables via virtual when wildcards`)

// z120Name keeps what a name may hold. It must not be a keyword, nor end in an underscore, which would join it to the next word.
func z120Name(text string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' {
			return r
		}
		return '_'
	}, text)
	if name == "" || strings.HasSuffix(name, "_") || slices.Contains(z120Keywords, strings.ToLower(name)) {
		return name + "_0"
	}
	return name
}

func z120String(text string) string {
	text = strings.ReplaceAll(strings.TrimSpace(text), "\n", "; ")
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
