package golang

import (
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// actions returns the statements for the actions, each ending its line.
func (w *machineWriter) actions(actions []*model.Action) string {
	var b strings.Builder
	for _, a := range actions {
		b.WriteString(w.action(a) + "\n")
	}
	return b.String()
}

func (w *machineWriter) action(a *model.Action) string {
	switch a.Kind {
	case model.Assign:
		return w.assign(a)
	case model.Send:
		return call("out."+w.senders[a.Signal], w.m.ports[a.Port.Index].constant, w.expr(a.Expr).text)
	case model.Start:
		if a.Expr != nil {
			w.startsFor = true
			return call("m.startFor", "out", w.m.timers[a.Timer.Index], w.expr(a.Expr).text)
		}
		w.starts = true
		return call("m.start", "out", w.m.timers[a.Timer.Index])
	case model.Stop:
		w.stops = true
		return call("m.stop", "out", w.m.timers[a.Timer.Index])
	case model.Call:
		needsOutput := w.pkg.analysis.procedureEffects(a.Procedure).needsOutput()
		return w.invoke(w.procedure(a.Procedure), needsOutput, a.Procedure.Arguments, a.Args)
	}
	return w.branches(a)
}

// branches writes an if, and a chain of them as a switch.
func (w *machineWriter) branches(a *model.Action) string {
	conditions, bodies := []code{w.expr(a.Expr)}, []string{w.actions(a.Then)}
	for len(a.Else) == 1 && a.Else[0].Kind == model.If {
		a = a.Else[0]
		conditions, bodies = append(conditions, w.expr(a.Expr)), append(bodies, w.actions(a.Then))
	}
	text, otherwise := "if "+conditions[0].text+" {\n"+bodies[0], "} else {\n"
	if len(conditions) > 1 {
		tag, values := switchCases(conditions)
		text, otherwise = "switch "+tag+" {\n", "default:\n"
		for i, body := range bodies {
			text += "case " + values[i] + ":\n" + body
		}
	}
	if len(a.Else) > 0 {
		text += otherwise + w.actions(a.Else)
	}
	return text + "}"
}

// assign writes an assignment. An optional cannot be changed in place, so each one on the way to the target is
// copied out, and put back afterwards.
func (w *machineWriter) assign(a *model.Action) string {
	var takeOut, putBack string
	depth := 0
	var place func(e *model.Expr) string
	place = func(e *model.Expr) string {
		switch e.Op {
		case model.OpField, model.OpIndex:
			return place(e.Args[0]) + w.selector(e)
		case model.OpUnwrap:
			optional := place(e.Args[0])
			depth++
			part := "part" + strings.Repeat("_", depth-1) // no name from the tables has an underscore in Go
			takeOut += part + " := " + call(w.helper("need"), failedFlag, optional) + "\n"
			putBack = optional + " = " + call(w.fsm("Some"), part) + "\n" + putBack
			return part
		}
		return w.operand(e)
	}
	target, value := place(a.Target), w.value(a.Expr, a.Target.Type).text
	switch {
	case depth > 0:
		return "{\n" + takeOut + target + " = " + value + "\n" + putBack + "}"
	case target == value: // go vet refuses to see it assigned
		return "_ = " + value
	}
	return target + " = " + value
}

// condition returns the name of a condition's method, and sees that it gets written.
func (w *machineWriter) condition(c *model.Condition) string {
	if w.conditions[c] == "" {
		verb := "compute"
		if c.Type.Kind == model.Bool {
			verb = "holds"
		}
		w.conditions[c] = w.methods.claim(verb + camel(c.Name))
		w.later = append(w.later, func() {
			w.comment(w.conditions[c], "is declared in", sentence(sourceFile(c.Origin)), remarks(c.Origin))
			w.routine(w.conditions[c], w.pkg.analysis.conditionCanFail(c), c.Arguments, w.typeName(c.Type), func() string {
				return "return " + w.value(c.Body, c.Type).text + "\n"
			})
		})
	}
	return w.conditions[c]
}

// procedure returns the name of a procedure's method, and sees that it gets written.
func (w *machineWriter) procedure(p *model.Procedure) string {
	if w.procedures[p] == "" {
		w.procedures[p] = w.methods.claim("do" + camel(p.Name))
		w.later = append(w.later, func() {
			w.comment(w.procedures[p], "is a procedure in", sentence(sourceFile(p.Origin)), remarks(p.Origin))
			w.routine(w.procedures[p], w.pkg.analysis.procedureEffects(p).needsOutput(), p.Arguments, "", func() string {
				return w.actions(p.Body)
			})
		})
	}
	return w.procedures[p]
}

func (w *machineWriter) routine(name string, withOutput bool, arguments []*model.Variable, result string, body func() string) {
	locals := newScope(lowerCaseNames()...)
	w.arguments, w.usedArguments = map[*model.Variable]string{}, map[*model.Variable]bool{}
	for _, v := range arguments {
		w.arguments[v] = locals.claim(unexported(v.Name))
	}
	statements := body()
	var parameters []string
	if withOutput {
		parameters = append(parameters, "out *"+w.m.output)
	}
	for _, v := range arguments {
		parameters = append(parameters, blankUnless(w.usedArguments[v], w.arguments[v])+" "+w.typeName(v.Type))
	}
	w.method(call(name, parameters...)+" "+result, statements)
}

func blankUnless(used bool, name string) string {
	if used {
		return name
	}
	return "_"
}

func (w *machineWriter) method(signature, statements string) {
	w.line("func (m *", w.m.name, ") ", signature, " {\n", statements, "}\n")
}
