package msc

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// FromTrace charts a trace. Link gives the address of a table row, or "" for no link.
func FromTrace(title string, t *result.Trace, link func(result.Place) string) *Chart {
	c := &Chart{Title: title}
	for _, inst := range t.Start {
		if !inst.Observer {
			c.Events = append(c.Events, Event{Kind: State, Lane: len(c.Lanes), Text: inst.State})
			c.Lanes = append(c.Lanes, Lane{inst.Name, inst.Machine})
		}
	}
	now := "" // the time that the margin last gave
	for i, st := range t.Steps {
		if t.Loop != nil && *t.Loop == i {
			c.Events = append(c.Events, Event{Kind: Loop, Text: "loop <inf>", Tip: "These steps repeat for ever.", Bad: true})
		}
		events := c.stepEvents(st)
		events[0].Step = strconv.Itoa(i + 1)
		if st.Time != nil && st.Time.String() != now {
			now = st.Time.String()
			events[0].Margin = now
		}
		for _, e := range events {
			e.Tip += "step " + events[0].Step
			if st.Time != nil {
				e.Tip += " at " + now
			}
			if st.Line != 0 {
				e.Link, e.Tip = link(st.Place), strings.TrimSpace(e.Tip+", "+st.Pos().Row()+"\n"+st.Clause)
			}
			c.Events = append(c.Events, e)
		}
		if st.Fault != "" {
			c.Events = append(c.Events, Event{Kind: Remark, Text: string(st.Fault) + ": " + st.Detail, Bad: true})
		}
	}
	if t.Loop != nil && *t.Loop == len(t.Steps) {
		c.Events = append(c.Events, Event{Kind: Remark, Text: "Nothing more is owed, so the run may stay here for ever.", Bad: true})
	}
	if t.Until != nil {
		c.Events = append(c.Events, Event{Kind: Remark, Text: "Time passes until " + t.Until.String() + "."})
	}
	if t.Untimely != "" {
		c.Events = append(c.Events, Event{Kind: Remark, Text: t.Untimely})
	}
	return c
}

// abridged leaves out what is within a long record or array.
func abridged(value string) string {
	const longest = 32
	if open := strings.IndexAny(value, "(["); open >= 0 && len(value) > longest {
		return value[:open+1] + "…" + value[len(value)-1:]
	}
	return value
}

func (c *Chart) lane(instance string) int {
	return slices.IndexFunc(c.Lanes, func(l Lane) bool { return l.Name == instance })
}

// stepEvents returns at least one event.
func (c *Chart) stepEvents(st result.TraceStep) []Event {
	var events []Event
	add := func(e Event) {
		e.Lane, e.Bad = c.lane(st.Instance), st.Fault != ""
		events = append(events, e)
	}
	switch st.Kind {
	case sim.Receive:
		add(Event{Kind: Receive, Message: st.Signal.ID})
	case sim.Lose:
		add(Event{Kind: Lose, Message: st.Signal.ID})
	case sim.Duplicate:
		// Z.120 has no sign for it, so the copy is drawn as a further message from the sender.
		return []Event{{Kind: Send, Message: st.Copy, Lane: c.lane(st.Signal.From), Peer: c.lane(st.Instance), Text: st.Signal.String() + " (duplicate)"}}
	case sim.Expire:
		add(Event{Kind: Expire, Text: st.Timer})
	}
	var brief, full string
	for _, change := range st.Changes {
		if change.Instance == st.Instance {
			brief += change.Name + " := " + abridged(change.To) + "\n"
			full += change.Name + " := " + change.To + "\n"
		}
	}
	if brief != "" {
		add(Event{Kind: Action, Text: brief, Tip: full})
	}
	for _, s := range st.Sends {
		e := Event{Kind: Send, Message: s.ID, Peer: Outside, Text: s.FromPort + "." + s.String()}
		if s.To != "" {
			e.Peer, e.Text = c.lane(s.To), s.String()
		}
		add(e)
	}
	for _, change := range st.Timers {
		e := Event{Kind: Stop, Text: change.String()}
		if change.Started {
			e.Kind = Start
		}
		add(e)
	}
	if st.To != "" && st.To != st.From {
		add(Event{Kind: State, Text: st.To})
	}
	if len(events) == 0 {
		add(Event{Kind: Action, Text: "none"})
	}
	return events
}
