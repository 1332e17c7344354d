package promela

import (
	"slices"
	"strconv"
	"strings"
)

// term is a Promela expression for one number. The functions that make terms fold constants.
type term struct {
	text     string
	op       string // the outermost operator, if there is one
	args     []term
	constant bool
	value    int64
	options  options
}

// tooLong replaces an expression that has outgrown what SPIN reads. It only matters if it is written out.
const (
	tooLong     = "\x00"
	longestTerm = 1 << 15
)

var (
	yes = named("true", 1)
	no  = named("false", 0)
)

func named(name string, value int64) term { return variable(name).among(options{value}) }
func variable(name string) term           { return term{text: name} }

// among returns t, known to have one of these values.
func (t term) among(values options) term {
	if t.options, t.constant = values, len(values) == 1; t.constant {
		t.value = values[0]
	}
	return t
}

func number[T int | int64](n T) term {
	text := strconv.FormatInt(int64(n), 10)
	if n < 0 {
		text = "(" + text + ")"
	}
	return named(text, int64(n))
}

func truth(b bool) term {
	if b {
		return yes
	}
	return no
}

func (t term) is(value int64) bool { return t.constant && t.value == value }

func (t term) same(u term) bool {
	if t.constant && u.constant {
		return t.value == u.value
	}
	return t.text == u.text && !strings.Contains(t.text, tooLong)
}

func compound(text, op string, args ...term) term {
	if len(text) > longestTerm {
		return variable(tooLong)
	}
	return term{text: text, op: op, args: args}
}

// binding ranks the operators. && and || share a rank, so that a mixture is always bracketed.
func binding(op string) int {
	switch op {
	case "&&", "||":
		return 1
	case "==", "!=", "<", "<=", ">", ">=":
		return 2
	case "+", "-":
		return 3
	case "*", "/", "%":
		return 4
	}
	return 5
}

// within returns t's text as an operand of op.
func (t term) within(op string) string {
	if t.op == "" || binding(t.op) > binding(op) {
		return t.text
	}
	return "(" + t.text + ")"
}

func binary(a term, op string, b term) term {
	switch {
	case a.constant && b.constant:
		return fold(a.value, op, b.value)
	case (op == "==" || op == "!=") && a.options.excludes(b.options):
		return truth(op == "!=")
	case op == "+" && a.is(0):
		return b
	case (op == "+" || op == "-") && b.is(0):
		return a
	case op == "==" && b.text == yes.text:
		return a
	case op == "==" && b.text == no.text:
		return not(a)
	}
	return compound(a.within(op)+" "+op+" "+b.within(op), op, a, b)
}

func fold(a int64, op string, b int64) term {
	switch op {
	case "+":
		return number(a + b)
	case "-":
		return number(a - b)
	case "*":
		return number(a * b)
	case "%":
		return number(a % b)
	case "/":
		return number(a / b)
	}
	return truth(a < b && slices.Contains([]string{"<", "<=", "!="}, op) ||
		a == b && slices.Contains([]string{"==", "<=", ">="}, op) ||
		a > b && slices.Contains([]string{">", ">=", "!="}, op))
}

var opposite = map[string]string{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}

func not(t term) term {
	switch {
	case t.constant:
		return truth(t.value == 0)
	case t.op == "!":
		return t.args[0]
	case opposite[t.op] != "":
		op := opposite[t.op]
		return compound(t.args[0].within(op)+" "+op+" "+t.args[1].within(op), op, t.args...)
	}
	return compound("!"+t.within("!"), "!", t)
}

func and(terms ...term) term { return junction("&&", no, terms) }
func or(terms ...term) term  { return junction("||", yes, terms) }

// junction keeps its operands in order: an early one may be what makes a later one safe to evaluate.
func junction(op string, decisive term, terms []term) term {
	var kept []term
	var texts []string
	for _, t := range terms {
		for _, operand := range t.operands(op) {
			switch {
			case operand.is(decisive.value), slices.ContainsFunc(kept, not(operand).same):
				return decisive
			case !operand.constant && !slices.ContainsFunc(kept, operand.same):
				kept, texts = append(kept, operand), append(texts, operand.within(op))
			}
		}
	}
	switch len(kept) {
	case 0:
		return not(decisive)
	case 1:
		return kept[0]
	}
	return compound(strings.Join(texts, " "+op+" "), op, kept...)
}

func (t term) operands(op string) []term {
	if t.op == op {
		return t.args
	}
	return []term{t}
}

// either is a if the condition holds, and b if not.
func either(condition, a, b term) term {
	switch {
	case condition.is(1), a.same(b):
		return a
	case condition.is(0):
		return b
	}
	return compound("("+condition.text+" -> "+a.text+" : "+b.text+")", "").among(a.options.with(b.options))
}

// value is a value of any type, laid out as a model.Value is.
type value []term

func (v value) equals(w value) term {
	all := make([]term, len(v))
	for i := range v {
		all[i] = binary(v[i], "==", w[i])
	}
	return and(all...)
}

func eitherValue(condition term, a, b value) value {
	out := make(value, len(a))
	for i := range a {
		out[i] = either(condition, a[i], b[i])
	}
	return out
}
