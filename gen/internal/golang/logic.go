package golang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Conditions are spelled as go vet and the common linters like them, whatever the tables say.

// comparison is kept in parts so that it can be negated, or become a case of a switch.
type comparison struct {
	left, operator, right string
	subject               string // the side that is compared with a constant, if one is
	value                 string // what the right side stands for, if that is known
}

func (c comparison) code() code {
	return code{text: c.left + " " + c.operator + " " + c.right, prec: precCompare, comparison: &c}
}

var (
	comparisonOperators = map[model.Op]string{
		model.OpEqual: "==", model.OpNotEqual: "!=", model.OpLess: "<", model.OpLessEqual: "<=", model.OpGreater: ">", model.OpGreaterEqual: ">=",
	}
	opposites = map[string]string{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
)

func (w *machineWriter) compare(op model.Op, left, right *model.Expr) code {
	holdsIf := func(equal bool, c code) code {
		if equal == (op == model.OpEqual) {
			return c
		}
		return not(c)
	}
	switch {
	case right.Type.Kind == model.Optional && isZeroConstant(right):
		return holdsIf(false, primary(w.expr(left).within(precPrimary)+".Present()"))
	case right.Type.Kind == model.Bool && right.Op == model.OpConst:
		return holdsIf(right.Value[0] != 0, w.expr(left))
	}
	a, b := w.alike(left, right)
	c := comparison{left: a.within(precCompare + 1), operator: comparisonOperators[op], right: b.within(precCompare + 1)}
	if isFixed(right) {
		c.subject = c.left
	} else if isFixed(left) {
		c.subject = c.right
	}
	if right.Op == model.OpConst && !isFixed(left) {
		c.value = fmt.Sprint(right.Value)
	}
	return c.code()
}

// isFixed reports whether Go may take e for a constant.
func isFixed(e *model.Expr) bool {
	return e.Op == model.OpConst || len(e.Args) > 0 && !slices.ContainsFunc(e.Args, func(arg *model.Expr) bool { return !isFixed(arg) })
}

// alike writes two expressions so that Go can compare them.
func (w *machineWriter) alike(left, right *model.Expr) (a, b code) {
	a, b = w.expr(left), w.expr(right)
	s, t := left.Type, right.Type
	switch {
	case s.Kind == model.Optional && s.Elem.Kind == model.Int && integerOf(s.Elem) != integerOf(t.Elem):
		return primary(call(w.helper("widen"), a.text)), primary(call(w.helper("widen"), b.text))
	case s.Kind != model.Int, s.Duration, a.integer == b.integer, b.integer == integer{} && a.integer.holds(t.Lo, t.Hi):
		return a, b
	}
	return w.as(a, widest), w.as(b, widest)
}

func not(c code) code {
	switch {
	case c.comparison != nil:
		opposite := *c.comparison
		opposite.operator = opposites[opposite.operator]
		return opposite.code()
	case c.prec == precAnd, c.prec == precOr:
		negated := make([]code, len(c.operands))
		for i, operand := range c.operands {
			negated[i] = not(operand)
		}
		return chain(precAnd+precOr-c.prec, negated...)
	case c.operands != nil:
		return c.operands[0]
	}
	return code{text: "!" + c.within(precPrimary), prec: precUnary, operands: []code{c}}
}

// chain joins conditions with && or ||. go vet, which go test runs, refuses a repeated operand, and also
// x == 1 && x == 2 and x != 1 || x != 2. Tables may say those things, so they are spelled otherwise.
func chain(prec int, conditions ...code) code {
	operator, suspect := " || ", "!="
	if prec == precAnd {
		operator, suspect = " && ", "=="
	}
	joined := code{prec: prec}
	var texts []string
	seen, compared := map[string]bool{}, map[string]bool{}
	for _, condition := range conditions {
		operands := []code{condition}
		if condition.prec == prec {
			operands = condition.operands
		}
		for _, c := range operands {
			if seen[c.text] {
				continue
			}
			seen[c.text] = true
			joined.operands = append(joined.operands, c)
			text := c.within(precCompare)
			if test := c.comparison; test != nil && test.subject != "" && test.operator == suspect {
				if compared[test.subject] {
					text = "!(" + not(c).text + ")"
				}
				compared[test.subject] = true
			}
			texts = append(texts, text)
		}
	}
	if len(texts) == 1 {
		return joined.operands[0]
	}
	joined.text = strings.Join(texts, operator)
	return joined
}

// switchCases returns the tag and the cases of a switch that chooses as the conditions do.
// There is a tag if they all compare one thing with different constants.
func switchCases(conditions []code) (tag string, lists []string) {
	var plain []string
	tagged, seen := true, map[string]bool{}
	for _, condition := range conditions {
		tests, values := []code{condition}, []string(nil)
		if condition.prec == precOr {
			tests = condition.operands
		}
		for _, test := range tests {
			c := test.comparison
			if c == nil || c.operator != "==" || c.value == "" || seen[c.value] || tag != "" && tag != c.left {
				tagged = false
				break
			}
			tag, values, seen[c.value] = c.left, append(values, c.right), true
		}
		plain, lists = append(plain, condition.text), append(lists, strings.Join(values, ", "))
	}
	if !tagged {
		return "", plain
	}
	return tag, lists
}
