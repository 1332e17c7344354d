package compare

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

var (
	signs     = [2]string{"-", "+"}
	sideNames = [2]string{"old", "new"}
)

// Print writes the differences for a person to read.
func (d *Differences) Print(w io.Writer) {
	if d.Globals != nil {
		fmt.Fprintln(w, "Declarations")
		printChanges(w, d.Globals)
		fmt.Fprintln(w)
	}
	for _, m := range d.Machines {
		m.print(w)
		fmt.Fprintln(w)
	}
	for _, s := range d.Systems {
		s.print(w)
		fmt.Fprintln(w)
	}
	switch outcome := d.Outcome(); {
	case outcome == result.Fail:
		fmt.Fprintln(w, "DIFFERENT: behaviour or verdicts have changed")
	case outcome == result.Unknown:
		fmt.Fprintln(w, "UNKNOWN: no change in behaviour or verdicts was found, but a search was cut short")
	case d.Globals == nil && d.Machines == nil && d.Systems == nil:
		fmt.Fprintln(w, "SAME: the tables say the same")
	default:
		fmt.Fprintln(w, "SAME: the tables differ, but behaviour and verdicts do not")
	}
}

func printChanges(w io.Writer, list []Change) {
	for _, c := range list {
		for side, f := range c {
			if f != nil {
				fmt.Fprintf(w, "  %s %s [%s]\n", signs[side], strings.TrimSuffix(f.Name+": "+f.Text, ": "), f.Pos.Row())
			}
		}
	}
}

func presence(hasOlder, hasNewer bool) string {
	switch {
	case !hasOlder:
		return ": added"
	case !hasNewer:
		return ": removed"
	}
	return ""
}

func (m *Machine) print(w io.Writer) {
	kind := "Machine"
	if either(m.Versions).Role == model.Observer {
		kind = "Observer"
	}
	fmt.Fprintf(w, "%s %s%s\n", kind, m.Name, presence(m.Versions[older] != nil, m.Versions[newer] != nil))
	printChanges(w, m.Changes)
	for _, c := range m.Rows {
		fmt.Fprintf(w, "  %s:\n", placesText(c.Places))
		for side, rows := range c.Rows {
			for _, row := range rows {
				fmt.Fprintf(w, "    %s %s [%s]\n", signs[side], rowText(row), row.Pos.Row())
			}
		}
	}
	if m.Behaviour != nil {
		m.Behaviour.print(w, m.Versions)
	}
}

// placesText names the states that have the same inputs together.
func placesText(places []Place) string {
	inputs := map[string][]string{}
	var states []string
	for _, p := range places {
		if inputs[p.State] = append(inputs[p.State], p.Input); len(inputs[p.State]) == 1 {
			states = append(states, p.State)
		}
	}
	sharing := map[string][]string{}
	var lists []string
	for _, state := range states {
		list := strings.Join(inputs[state], ", ")
		if sharing[list] = append(sharing[list], state); len(sharing[list]) == 1 {
			lists = append(lists, list)
		}
	}
	for i, list := range lists {
		lists[i] = "in " + strings.Join(sharing[list], ", ") + " on " + list
	}
	return strings.Join(lists, "; ")
}

func rowText(row *model.Row) string {
	text := cmp.Or(strings.Trim(row.Text.Actions, "-"), "no actions")
	if row.Guard != nil || row.Else {
		text = "(" + row.Text.Guard + ") " + text
	}
	if row.Priority {
		text = "priority " + text
	}
	if row.Name != "" {
		text = row.Name + ": " + text
	}
	if row.Next != nil {
		text += " → " + row.Next.Name
	}
	return text
}

func (b *Behaviour) print(w io.Writer, versions [2]*model.Machine) {
	if b.Incomparable {
		fmt.Fprintln(w, "  A parameter or a signal's field has another type altogether, so the two cannot be given the same inputs.")
		return
	}
	if b.Partial {
		fmt.Fprintln(w, "  Its parameters or signals have changed, so only the values that both versions have are compared.")
	}
	switch {
	case b.Sequence != nil:
		b.Sequence.print(w, versions)
	case b.Sampled:
		fmt.Fprintln(w, "  Unknown (durations): no sequence was found that tells the two apart, but only some of a duration's values were tried.")
	case b.Stopped != "":
		fmt.Fprintf(w, "  Unknown (%s): no sequence of up to %s tells the two apart.\n", b.Stopped, chart.Count(b.Depth, "input"))
	case b.ShortOfTokens:
		fmt.Fprintln(w, "  Unknown (tokens): no sequence tells the two apart, but they choose more opaque values than could be tried.")
	default:
		fmt.Fprintln(w, "  No input sequence tells the two apart.")
	}
}

func (s *Sequence) print(w io.Writer, versions [2]*model.Machine) {
	fmt.Fprintf(w, "  A shortest input sequence that tells the two apart (%s):\n", chart.Count(len(s.Steps), "input"))
	var given []string
	for side, m := range versions {
		for _, f := range parameters(m).Fields {
			if text := f.Name + " = " + f.Type.Format(f.Of(s.Parameters[side])); !slices.Contains(given, text) {
				given = append(given, text)
			}
		}
	}
	if given != nil {
		fmt.Fprintf(w, "    with %s\n", strings.Join(given, ", "))
	}
	for i, st := range s.Steps {
		fmt.Fprintf(w, "   %2d. %s\n", i+1, st.Input)
		if i < len(s.Steps)-1 {
			fmt.Fprintf(w, "         both: %s\n", st.Responses[newer])
			continue
		}
		for side, text := range st.Responses {
			if row := st.Rows[side]; row != nil {
				text += " [" + row.Pos.Row() + "]"
			}
			fmt.Fprintf(w, "         %s:  %s\n", sideNames[side], text)
		}
	}
}

func (s *System) print(w io.Writer) {
	fmt.Fprintf(w, "System %s%s\n", s.Name, presence(s.Versions[older] != nil, s.Versions[newer] != nil))
	printChanges(w, s.Changes)
	changed := s.changedChecks()
	for _, c := range changed {
		steps := ""
		if c[newer] != nil && c[newer].Verdict == result.Fail && c[newer].Steps != nil {
			steps = ", after " + chart.Count(*c[newer].Steps, "step")
		}
		fmt.Fprintf(w, "  %s: %s → %s%s\n", either(c).Name, verdictText(c[older]), verdictText(c[newer]), steps)
	}
	switch {
	case s.stopped() != "":
		fmt.Fprintf(w, "  Unknown (%s): a search was cut short.\n", s.stopped())
	case s.Results[newer] == nil:
	case s.Results[older] == nil:
		fmt.Fprintf(w, "  Its outcome is %s.\n", s.Results[newer].Outcome())
	case changed == nil:
		fmt.Fprintln(w, "  No verdict has changed.")
	}
}
