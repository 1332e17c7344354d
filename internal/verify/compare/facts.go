package compare

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// Fact is a declaration, in a form that ignores its place, spacing, clause and note.
type Fact struct {
	Name string // such as "timer T8"
	Text string
	Pos  diag.Pos
}

// Change is the two versions of a declaration, one of which may be nil.
type Change [2]*Fact

type facts []*Fact

func (f *facts) add(origin model.Origin, name, text string) {
	*f = append(*f, &Fact{name, text, origin.Pos})
}

func changes(before, after facts) []Change {
	var list []Change
	for _, p := range pairs(before, after, func(f *Fact) string { return f.Name }) {
		if p[older] == nil || p[newer] == nil || p[older].Text != p[newer].Text {
			list = append(list, p)
		}
	}
	return list
}

func sorted(texts []string) string { return strings.Join(slices.Sorted(slices.Values(texts)), ", ") }

func globalFacts(spec *model.Spec) (f facts) {
	for _, s := range spec.Closure() {
		for _, t := range s.Types {
			f.add(t.Origin, "type "+t.Name, definition(t))
		}
		for _, signal := range s.Signals {
			f.add(signal.Origin, "signal "+signal.Name, definition(signal.Type))
		}
		for _, k := range s.Constants {
			f.add(k.Origin, "constant "+k.Name, k.Type.String()+" = "+k.Type.Format(k.Value))
		}
	}
	return f
}

func definition(t *model.Type) string {
	switch t.Kind {
	case model.Enum:
		return strings.Join(t.Values, ", ") // their order is that of an array's elements
	case model.Opaque:
		return "opaque"
	case model.Record:
		var fields []string
		for _, f := range t.Fields {
			text := f.Name + ": " + f.Type.String()
			if f.Default != nil && (f.Type.Kind != model.Optional || f.Default[0] != 0) {
				text += " = " + f.Type.Format(f.Default)
			}
			fields = append(fields, text)
		}
		return "(" + sorted(fields) + ")"
	default:
		return fmt.Sprintf("%d..%d", t.Lo, t.Hi)
	}
}

var roles = map[model.Role]string{model.Product: "product", model.Environment: "environment", model.Observer: "observer"}

func machineFacts(m *model.Machine) (f facts) {
	f.add(m.Origin, "role", roles[m.Role])
	f.add(m.States[0].Origin, "initial state", m.States[0].Name)
	for _, s := range m.States {
		f.add(s.Origin, "state "+s.Name, map[bool]string{true: "rest", false: "not rest"}[s.Rest])
	}
	for _, s := range m.Subjects {
		f.add(s.Origin, "subject "+s.Name, s.Machine.Name)
	}
	for _, p := range m.Parameters {
		f.add(p.Origin, "parameter "+p.Name, p.Type.String())
	}
	for _, v := range m.Variables {
		f.add(v.Origin, "variable "+v.Name, v.Type.String()+" = "+v.InitialText())
	}
	for _, t := range m.Timers {
		f.add(t.Origin, "timer "+t.Name, durations(t))
	}
	for _, p := range m.Ports {
		for _, s := range p.Receives {
			f.add(p.Origin, "port "+p.Name+" receives "+s.Name, "")
		}
		for _, s := range p.Sends {
			f.add(p.Origin, "port "+p.Name+" sends "+s.Name, "")
		}
	}
	for _, c := range m.Conditions {
		if c.Type == model.BoolType {
			f.add(c.Origin, "condition "+c.Name, arguments(c.Arguments)+c.Body.String())
		} else {
			f.add(c.Origin, "function "+c.Name, arguments(c.Arguments)+c.Type.String()+" = "+c.Body.String())
		}
	}
	for _, p := range m.Procedures {
		f.add(p.Origin, "procedure "+p.Name, arguments(p.Arguments)+actionsText(p.Body))
	}
	return f
}

func durations(t *model.Timer) string {
	if t.Min == t.Max {
		return duration(t.Min)
	}
	return duration(t.Min) + ".." + duration(t.Max)
}

func duration(d time.Duration) string {
	if d > time.Minute && d%time.Minute == 0 {
		return fmt.Sprint(int64(d/time.Minute), "min")
	}
	return strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + "s"
}

func arguments(list []*model.Variable) string {
	if list == nil {
		return ""
	}
	var texts []string
	for _, v := range list {
		texts = append(texts, v.Name+": "+v.Type.String())
	}
	return "(" + strings.Join(texts, ", ") + ") "
}

func systemFacts(s *model.System) (f facts) {
	f.add(s.Origin, "timers", s.TimersSetting())
	f.add(s.Origin, "tokens", fmt.Sprint(s.Tokens))
	ordering := map[diag.Pos]bool{}
	for _, instance := range s.Instances {
		if ordering[instance.Pos] = instance.Implicit; !instance.Implicit {
			f.add(instance.Origin, "instance "+instance.Name, instance.Machine.Name+configuration(instance))
		}
	}
	for _, l := range s.Links {
		text := fmt.Sprint("capacity ", l.Capacity)
		if l.Wait {
			text += ", wait"
		}
		if faults := l.Faults(); faults != "" {
			text += ", " + faults
		}
		if l.Delay.Most > 0 {
			text += ", delay " + l.Delay.String()
		}
		f.add(l.Origin, "link "+sorted([]string{l.A.String(), l.B.String()}), text)
	}
	for _, p := range s.Properties {
		text := p.Text
		if !ordering[p.Pos] {
			text = claimText(p)
		}
		if p.ExpectFail {
			text += " (expected to fail)"
		}
		f.add(p.Origin, "claim "+p.Name, text)
	}
	for _, check := range model.Builtins {
		if origin, ok := s.ExpectedFailures[check]; ok {
			f.add(origin, "check "+string(check), "expected to fail")
		}
	}
	return f
}

var claimWords = map[model.ClaimKind]string{
	model.Always: "always ", model.Never: "never ", model.Reachable: "reachable ", model.AlwaysReachable: "always reachable ",
}

func claimText(p *model.Property) string {
	if p.Within != nil {
		return p.P.String() + " leads to " + p.Q.String() + " within " + model.FormatDuration(*p.Within)
	}
	if p.Kind == model.LeadsTo {
		return p.P.String() + " leads to " + p.Q.String()
	}
	return claimWords[p.Kind] + p.P.String()
}

func configuration(instance *model.Instance) string {
	var given []string
	for i, watched := range instance.Subjects {
		given = append(given, instance.Machine.Subjects[i].Name+" = "+watched.Name)
	}
	for i, a := range instance.Arguments {
		name := instance.Machine.Parameters[i].Name + " = "
		switch {
		case a.Choice == nil:
			given = append(given, name+a.Instance.Name+"."+a.Parameter.Name)
		case len(a.Choice.Values) == 1:
			given = append(given, name+a.Choice.Type.Format(a.Choice.Values[0]))
		default:
			given = append(given, name+a.Choice.String())
		}
	}
	return strings.TrimSuffix("("+sorted(given)+")", "()")
}

// usesAny reports whether a machine depends on one of the global declarations.
func usesAny(m *model.Machine, globals []Change) bool {
	u := uses{}
	for _, v := range slices.Concat(m.Parameters, m.Variables) {
		u.typ(v.Type)
	}
	for _, in := range m.Inputs {
		if in.Signal != nil {
			u.typ(in.Signal.Type)
		}
	}
	for _, c := range m.Conditions {
		c.Body.Walk(u.expr)
	}
	for _, p := range m.Procedures {
		model.WalkActions(p.Body, u.action)
	}
	for _, row := range m.Rows {
		row.Guard.Walk(u.expr)
		model.WalkActions(row.Actions, u.action)
	}
	return slices.ContainsFunc(globals, func(c Change) bool {
		_, name, _ := strings.Cut(either(c).Name, " ")
		return u[name]
	})
}

// uses is a set of names of types, signals and constants.
type uses map[string]bool

func (u uses) typ(t *model.Type) {
	if t == nil {
		return
	}
	u[t.Name] = true
	u.typ(t.Elem)
	u.typ(t.Index)
	for _, f := range t.Fields {
		u.typ(f.Type)
	}
}

func (u uses) expr(e *model.Expr) {
	if u.typ(e.Type); e.Constant != nil {
		u[e.Constant.Name] = true
	}
	if e.Condition != nil {
		u.arguments(e.Condition.Arguments)
	}
}

func (u uses) action(a *model.Action) {
	for _, e := range append([]*model.Expr{a.Target, a.Expr}, a.Args...) {
		e.Walk(u.expr)
	}
	if a.Procedure != nil {
		u.arguments(a.Procedure.Arguments)
	}
}

func (u uses) arguments(list []*model.Variable) {
	for _, v := range list {
		u.typ(v.Type)
	}
}
