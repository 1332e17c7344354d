package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// instances lists a system's machines, then its observers. All are named before any Parameters cell is resolved,
// since those name other instances.
func (r *resolver) instances(sys *model.System, rows []row, named *namespace[model.Instance]) {
	var observers []*model.Instance
	cells := map[*model.Instance]cell{}
	for _, w := range rows {
		instance := &model.Instance{Origin: w.Origin}
		m := r.all.machines.named(r.cell(w, "Machine"))
		var ok bool
		instance.Name, ok = named.declareMember(r.cell(w, "Instance"), instance)
		if !ok || m == nil {
			continue
		}
		instance.Machine = m.Machine
		cells[instance] = r.cell(w, "Parameters")
		if m.Role == model.Observer {
			observers = append(observers, instance)
		} else {
			sys.Instances = append(sys.Instances, instance)
		}
	}
	named.checkFamilies(r, rows, "Instance")
	sys.Instances = append(sys.Instances, observers...)
	for i, instance := range sys.Instances {
		instance.Index = i
	}
	starts := uint64(1) // the number of initial states
	for _, instance := range sys.Instances {
		c := cells[instance]
		configuration{c, instance, named}.resolve()
		for i, a := range instance.Arguments {
			if a.Choice == nil || starts > maxCombinations {
				continue
			}
			choice := a.Choice.WithTokens(sys.Tokens)
			instance.Arguments[i].Choice = choice
			starts = model.Times(starts, choice.Count())
			if starts > maxCombinations {
				c.fail(0, fmt.Sprintf("the system's uses of any make more than %d initial states", maxCombinations))
			}
		}
	}
}

// configuration is an instance's Parameters cell.
type configuration struct {
	cell
	instance *model.Instance
	named    *namespace[model.Instance]
}

func (c configuration) resolve() {
	m := c.instance.Machine
	given, complete := c.bindings()
	for _, subject := range m.Subjects {
		c.instance.Subjects = append(c.instance.Subjects, c.subject(subject, given[subject.Name], complete))
	}
	var missing []string
	for _, p := range m.Parameters {
		var argument model.Argument
		switch x := given[p.Name]; {
		case p.Mirrors != nil:
			argument = mirrored(c.instance, p)
		case p.Type == nil:
		case x == nil && p.Type.Kind == model.Optional:
			argument = c.argument(p, &syntax.Expr{Form: syntax.Ident, Name: syntax.Name{Text: "absent"}})
		case x == nil:
			missing = append(missing, p.Name)
		default:
			argument = c.argument(p, x)
		}
		c.instance.Arguments = append(c.instance.Arguments, argument)
	}
	if complete && missing != nil {
		c.fail(0, fmt.Sprintf("%s needs a value for %s, as in %s = any", c.instance.Name, strings.Join(missing, ", "), missing[0]))
	}
}

// bindings parses the cell. If it is not complete, a name that is missing may only be misspelt, and is not reported.
func (c configuration) bindings() (given map[string]*syntax.Expr, complete bool) {
	if c.blank() {
		return nil, true
	}
	m := c.r.machineOf(c.instance)
	bindings, complete := parse(c.cell, (*syntax.Parser).Bindings)
	given = map[string]*syntax.Expr{}
	for _, b := range bindings {
		switch name := b.Name.Text; {
		case parameterOf(m.Machine, name) == nil && m.subjects.entries[name] == nil:
			c.unknown(fmt.Sprintf("%s has no parameter %s", m.Name, name), b.Name, concat(variableNames(m.Parameters), m.subjects.names()))
			complete = false
		case given[name] != nil:
			c.fail(b.Name.At, name+" is given twice")
		default:
			given[name] = b.Value
		}
	}
	return given, complete
}

// subject returns the instance that an observer watches: the one that x names, or else the one of the subject's name.
func (c configuration) subject(subject *model.Subject, x *syntax.Expr, complete bool) *model.Instance {
	name := syntax.Name{Text: subject.Name}
	if x != nil {
		x = subscripted(x)
	}
	switch {
	case x != nil && x.Form != syntax.Ident:
		c.fail(x.At, "expected an instance's name")
		return nil
	case x != nil:
		name = x.Name
	case !complete:
		return nil
	case c.named.entries[name.Text] == nil:
		c.fail(0, fmt.Sprintf("%s needs an instance to watch, as in %s = NAME", c.instance.Name, subject.Name))
		return nil
	}
	watched := c.named.find(c.cell, name)
	switch {
	case watched == nil || watched.Machine == nil || subject.Machine == nil:
	case watched.Machine != subject.Machine:
		c.fail(name.At, fmt.Sprintf("the subject %s must be a %s, but %s is a %s", subject.Name, subject.Machine.Name, watched.Name, watched.Machine.Name))
	case slices.Contains(c.instance.Subjects, watched):
		c.fail(name.At, watched.Name+" cannot be two subjects of one observer")
	}
	return watched
}

func (c configuration) argument(p *model.Variable, x *syntax.Expr) model.Argument {
	x = c.withInstance(c.named, x)
	if x == nil {
		return model.Argument{}
	}
	if x.Form == syntax.Select && x.Args[0].Form == syntax.Ident {
		owner := x.Args[0].Name
		if other := c.named.entries[owner.Text]; other != nil {
			return c.tie(p, other, x)
		}
	}
	return model.Argument{Choice: c.r.scope(c.cell).choice(x, p.Type, p.Name)}
}

// tie resolves "p = other.q", which gives p whatever value q has in each initial state.
func (c configuration) tie(p *model.Variable, other *model.Instance, x *syntax.Expr) model.Argument {
	if other.Machine == nil {
		return model.Argument{}
	}
	q := parameterOf(other.Machine, x.Name.Text)
	switch {
	case q == nil:
		c.unknown(fmt.Sprintf("%s has no parameter %s", other.Machine.Name, x.Name.Text), x.Name, variableNames(other.Machine.Parameters))
	case other.Index >= c.instance.Index:
		c.fail(x.At, "a parameter can be tied only to that of a machine listed earlier")
	case q.Type == nil:
	case q.Type.Same(p.Type) || q.Type.Kind == model.Int && p.Type.Kind == model.Int && compatible(q.Type, p.Type) && within(q.Type, p.Type):
		c.r.used[lineOf(q.Pos)] = true
	default:
		c.fail(x.At, fmt.Sprintf("expected %s, found %s", p.Type, q.Type))
	}
	return model.Argument{Instance: other, Parameter: q}
}
