package specgen

import (
	"fmt"
	"slices"
	"strings"
)

// TwinSuffix ends the name of a claim that says, with an observer, just what the ordering claim of that name says.
const TwinSuffix = "_twin"

// ordering is an ordering claim, and what its twin is made of.
type ordering struct {
	property, text, observer string
	judged                   event
	wipes                    []event
	needed                   []event
	// history joins the needed events, as a format.
	history string
}

type event struct {
	instance     *instance
	input, where string
}

func (g *generator) event(inst *instance) event {
	in := pick(g, events(inst.name, inst.machine))
	e := event{instance: inst, input: in.text}
	if in.signal != nil && len(in.signal.fields) > 0 && g.chance(40) {
		e.where = g.condition(scope{places: []place{{in.signal.text, in.signal}}, tokens: true}, 0)
	}
	return e
}

func (e event) String() string {
	if e.where == "" {
		return e.input
	}
	return e.input + " where (" + e.where + ")"
}

func (g *generator) ordering(property string) ordering {
	machines := slices.DeleteFunc(slices.Clone(g.instances), func(i *instance) bool { return i.machine.observer })
	o := ordering{property: property, observer: g.name("Twin"), judged: g.event(pick(g, machines))}
	o.history = pick(g, []string{"%s", "%s", "%s or %s", "%s and %s", "not %s", "(%s or not %s) and %s"})
	for range strings.Count(o.history, "%s") {
		o.needed = append(o.needed, g.event(pick(g, machines)))
	}
	for range g.below(5) / 2 {
		o.wipes = append(o.wipes, g.event(pick(g, machines)))
	}

	past := func(e event) string {
		if e.instance != o.judged.instance || g.chance(50) {
			return e.String()
		}
		return "it" + strings.NewReplacer(" receives ", " received ", " expires ", " expired ", " starts ", " started ", " stops ", " stopped ").Replace(e.String()[len(e.instance.name):])
	}
	o.text = fmt.Sprint(o.judged, " only after ", o.join(each(o.needed, past)))
	if len(o.wipes) > 0 {
		o.text += " since " + strings.Join(each(o.wipes, past), " or ")
	}
	return o
}

func (o ordering) join(parts []string) string {
	text := o.history
	for _, part := range parts {
		text = strings.Replace(text, "%s", part, 1)
	}
	return text
}

// writeTwin spells the claim out as docs/language.md words it: an event is judged, then wipes, then counts as seen.
func (g *generator) writeTwin(o ordering) {
	broken, seen := g.name("broken"), g.names("seen", len(o.needed))
	var subjects, inputs []string
	actions := map[string][]string{}
	on := func(e event, action string) {
		if subject := cells(e.instance.name, e.instance.machine.name); !slices.Contains(subjects, subject) {
			subjects = append(subjects, subject)
		}
		if actions[e.input] == nil {
			inputs = append(inputs, e.input)
		}
		if e.where != "" {
			action = "if " + e.where + " then " + action + " end"
		}
		actions[e.input] = append(actions[e.input], action)
	}
	on(o.judged, broken+" := "+broken+" or not ("+o.join(seen)+")")
	for _, e := range o.wipes {
		on(e, strings.Join(seen, " := false; ")+" := false")
	}
	for i, e := range o.needed {
		on(e, seen[i]+" := true")
	}

	g.out.WriteString("## Observer " + o.observer + "\n\n")
	g.table("Subject | Machine", subjects)
	g.table("Variable | Type | Initial", each(append(seen, broken), func(v string) string { return cells(v, "bool", "false") }))
	g.table("State | Input | Actions", each(inputs, func(in string) string { return cells("*", in, strings.Join(actions[in], "; ")) }))
	g.table("Property | Claim", []string{cells(o.property+TwinSuffix, "never "+broken)})
}
