package golang

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Go's precedences. A composite literal counts as loosest, since the header of an if needs it in brackets.
const (
	precComposite = iota
	precOr
	precAnd
	precCompare
	precSum
	precProduct
	precUnary
	precPrimary
)

// code is a Go expression.
type code struct {
	text    string
	prec    int
	integer integer // the type of a number; none for an untyped constant

	operands   []code // of &&, || and !
	comparison *comparison
}

func primary(text string) code { return code{text: text, prec: precPrimary} }

func (c code) within(needed int) string {
	if c.prec < needed {
		return "(" + c.text + ")"
	}
	return c.text
}

const failedFlag = "&out.failed"

// value writes e for a place of type to, which it is known to fit.
func (w *machineWriter) value(e *model.Expr, to *model.Type) code {
	c := w.expr(e)
	if to.Kind == model.Int {
		return w.as(c, integerOf(to))
	}
	return c
}

func (f *file) as(c code, to integer) code {
	if c.integer == to || c.integer == (integer{}) {
		return c
	}
	return code{text: call(f.integerName(to), c.text), prec: precPrimary, integer: to}
}

// widestFor returns the type in which a result of type t is computed.
func widestFor(t *model.Type) integer {
	if t.Duration {
		return durations
	}
	return widest
}

func (w *machineWriter) expr(e *model.Expr) code {
	switch e.Op {
	case model.OpConst:
		return w.constant(e)
	case model.OpRecord, model.OpArray:
		return w.composite(e.Type, w.parts(e))
	case model.OpWrap:
		return w.some(e.Type.Elem, w.value(e.Args[0], e.Type.Elem))
	case model.OpInput:
		w.usedInput = true
		return code{text: "*in", prec: precUnary}
	case model.OpNot:
		return not(w.expr(e.Args[0]))
	case model.OpAnd:
		return chain(precAnd, w.expr(e.Args[0]), w.expr(e.Args[1]))
	case model.OpOr:
		return chain(precOr, w.expr(e.Args[0]), w.expr(e.Args[1]))
	case model.OpImplies:
		return chain(precOr, not(w.expr(e.Args[0])), w.expr(e.Args[1]))
	case model.OpIn:
		var tests []code
		for _, other := range e.Args[1:] {
			tests = append(tests, w.compare(model.OpEqual, e.Args[0], other))
		}
		return chain(precOr, tests...)
	case model.OpEqual, model.OpNotEqual, model.OpLess, model.OpLessEqual, model.OpGreater, model.OpGreaterEqual:
		return w.compare(e.Op, e.Args[0], e.Args[1])
	case model.OpNarrow, model.OpNegate, model.OpAdd, model.OpSubtract, model.OpMultiply, model.OpMod:
		return w.arithmetic(e)
	}
	c := primary(w.operand(e))
	if e.Type.Kind == model.Int {
		c.integer = integerOf(e.Type)
	}
	return c
}

func (w *machineWriter) constant(e *model.Expr) code {
	name, declared := w.pkg.constants[e.Constant]
	switch {
	case !declared:
		return w.literal(e.Type, e.Value)
	case !e.Constant.Type.IsScalar():
		return primary(call(w.refer(name)))
	case e.Type.Kind == model.Int:
		return code{text: w.refer(name), prec: precPrimary, integer: integerOf(e.Constant.Type)}
	}
	return primary(w.refer(name))
}

func (w *machineWriter) parts(e *model.Expr) []string {
	var parts []string
	for i, arg := range e.Args {
		if e.Op == model.OpArray {
			parts = append(parts, w.value(arg, e.Type.Elem).text)
		} else if field := e.Type.Fields[i]; !isZeroConstant(arg) || arg.Constant != nil || arg.Type.Kind == model.Enum {
			parts = append(parts, w.pkg.types[e.Type].fields[field]+": "+w.value(arg, field.Type).text)
		}
	}
	if e.Op == model.OpArray && !slices.ContainsFunc(e.Args, func(arg *model.Expr) bool { return !isZeroConstant(arg) }) {
		return nil
	}
	return parts
}

func isZeroConstant(e *model.Expr) bool { return e.Op == model.OpConst && isZero(e.Type, e.Value) }

// operand writes the expressions that need no brackets, and whose Go type is that of their own type.
func (w *machineWriter) operand(e *model.Expr) string {
	switch e.Op {
	case model.OpVariable:
		return w.m.variables[e.Variable]
	case model.OpArgument:
		w.usedArguments[e.Variable] = true
		return w.arguments[e.Variable]
	case model.OpChoice:
		w.usedInput = true
		return "in." + w.m.choices[e.Choice]
	case model.OpActive:
		return "m.running[" + w.m.timers[e.Timer.Index] + "]"
	case model.OpField, model.OpIndex:
		if e.Args[0].Op == model.OpInput {
			w.usedInput = true
			return "in" + w.selector(e)
		}
		return w.expr(e.Args[0]).within(precPrimary) + w.selector(e)
	case model.OpUnwrap:
		return call(w.helper("need"), failedFlag, w.expr(e.Args[0]).text)
	case model.OpPresent:
		return w.expr(e.Args[0]).within(precPrimary) + ".Present()"
	case model.OpIf:
		return w.conditional(e)
	}
	return w.invoke(w.condition(e.Condition), w.pkg.analysis.conditionCanFail(e.Condition), e.Condition.Arguments, e.Args)
}

// selector writes what follows a record or an array to give a part of it.
func (w *machineWriter) selector(e *model.Expr) string {
	whole := e.Args[0].Type
	if e.Op == model.OpField {
		return "." + w.pkg.types[whole].fields[e.Field]
	}
	switch index := e.Args[1]; {
	case whole.Index.Kind == model.Enum:
		return "[" + w.expr(index).text + "]"
	case plainIndex(e):
		return "[" + itoa(index.Value[0]-whole.Index.Lo) + "]"
	case whole.Index.Lo < 0:
		return "[" + w.checked(index, whole.Index) + "+" + itoa(-whole.Index.Lo) + "]"
	case whole.Index.Lo > 0:
		return "[" + w.checked(index, whole.Index) + "-" + itoa(whole.Index.Lo) + "]"
	default:
		return "[" + w.checked(index, whole.Index) + "]"
	}
}

func (w *machineWriter) checked(e *model.Expr, bounds *model.Type) string {
	helper := "within"
	if bounds.Duration {
		helper = "lasting"
	}
	return call(w.helper(helper), failedFlag, w.as(w.expr(e), widestFor(bounds)).text, w.bound(bounds, bounds.Lo), w.bound(bounds, bounds.Hi))
}

func (w *machineWriter) conditional(e *model.Expr) string {
	condition, a, b := w.expr(e.Args[0]).text, w.value(e.Args[1], e.Type).text, w.value(e.Args[2], e.Type).text
	if slices.ContainsFunc(e.Args[1:], w.pkg.analysis.canFail) { // only the branch taken may fail
		return "func() " + w.typeName(e.Type) + " {\nif " + condition + " {\nreturn " + a + "\n}\nreturn " + b + "\n}()"
	}
	return call(w.instantiated(w.helper("either"), e.Type), condition, a, b)
}

// invoke writes a call of a condition or a procedure.
func (w *machineWriter) invoke(method string, withOutput bool, declared []*model.Variable, given []*model.Expr) string {
	var arguments []string
	if withOutput {
		arguments = append(arguments, "out")
	}
	for i, e := range given {
		arguments = append(arguments, w.value(e, declared[i].Type).text)
	}
	return call("m."+method, arguments...)
}

var arithmeticOperators = map[model.Op]struct {
	text string
	prec int
}{model.OpAdd: {"+", precSum}, model.OpSubtract: {"-", precSum}, model.OpMultiply: {"*", precProduct}, model.OpMod: {"%", precProduct}}

func (w *machineWriter) arithmetic(e *model.Expr) code {
	wide := widestFor(e.Type)
	if e.Op == model.OpNarrow {
		return code{text: w.checked(e.Args[0], e.Type), prec: precPrimary, integer: wide}
	}
	a := w.as(w.expr(e.Args[0]), wide)
	if e.Op == model.OpNegate {
		return code{text: "-" + a.within(precPrimary), prec: precUnary, integer: a.integer}
	}
	b := w.as(w.expr(e.Args[1]), wide)
	if e.Op == model.OpMod && !plainModulo(e) {
		return code{text: call(w.helper("modulo"), failedFlag, a.text, b.text), prec: precPrimary, integer: widest}
	}
	op := arithmeticOperators[e.Op]
	c := code{text: a.within(op.prec) + " " + op.text + " " + b.within(op.prec+1), prec: op.prec}
	if a.integer == wide || b.integer == wide {
		c.integer = wide
	}
	return c
}
