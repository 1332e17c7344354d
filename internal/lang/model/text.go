package model

import "strings"

// Precedence levels, loosest first.
const (
	levelIf = iota
	levelImplies
	levelOr
	levelAnd
	levelNot
	levelCompare
	levelSum
	levelProduct
	levelNegate
	levelOperand
)

// infixes gives each binary operator's spelling and level, and how much tighter each side must bind.
var infixes = map[Op]struct {
	text               string
	level, left, right int
}{
	OpImplies:      {"implies", levelImplies, 1, 0},
	OpOr:           {"or", levelOr, 0, 1},
	OpAnd:          {"and", levelAnd, 0, 1},
	OpEqual:        {"=", levelCompare, 1, 1},
	OpNotEqual:     {"/=", levelCompare, 1, 1},
	OpLess:         {"<", levelCompare, 1, 1},
	OpLessEqual:    {"<=", levelCompare, 1, 1},
	OpGreater:      {">", levelCompare, 1, 1},
	OpGreaterEqual: {">=", levelCompare, 1, 1},
	OpAdd:          {"+", levelSum, 0, 1},
	OpSubtract:     {"-", levelSum, 0, 1},
	OpMultiply:     {"*", levelProduct, 0, 1},
	OpMod:          {"mod", levelProduct, 0, 1},
}

// String writes e as a table would.
func (e *Expr) String() string { return e.within(levelIf) }

// within writes e for a place that needs at least the given level.
func (e *Expr) within(needed int) string {
	text, level := e.text()
	if level < needed {
		return "(" + text + ")"
	}
	return text
}

func (e *Expr) text() (string, int) {
	if op, ok := infixes[e.Op]; ok {
		return e.Args[0].within(op.level+op.left) + " " + op.text + " " + e.Args[1].within(op.level+op.right), op.level
	}
	switch e.Op {
	case OpWrap, OpUnwrap, OpNarrow:
		return e.Args[0].text()
	case OpIf:
		return "if " + e.Args[0].within(levelImplies) + " then " + e.Args[1].within(levelImplies) + " else " + e.Args[2].String(), levelIf
	case OpNot:
		return "not " + e.Args[0].within(levelNot), levelNot
	case OpNegate:
		return "-" + e.Args[0].within(levelOperand), levelNegate
	case OpIn:
		return e.Args[0].within(levelSum) + " in (" + joinExprs(e.Args[1:]) + ")", levelCompare
	case OpInState:
		names := make([]string, len(e.States))
		for i, s := range e.States {
			names[i] = s.Name
		}
		if len(names) == 1 {
			return e.Instance.Name + " in " + names[0], levelCompare
		}
		return e.Instance.Name + " in (" + strings.Join(names, ", ") + ")", levelCompare
	}
	return e.operand(), levelOperand
}

func (e *Expr) operand() string {
	owner := ""
	if e.Instance != nil {
		owner = e.Instance.Name + "."
	}
	switch e.Op {
	case OpVariable, OpArgument:
		return owner + e.Variable.Name
	case OpInput:
		return e.Type.Name
	case OpChoice:
		return e.Choice.String()
	case OpActive:
		return "active(" + owner + e.Timer.Name + ")"
	case OpEmpty:
		return "empty(" + owner + e.Port.Name + ")"
	case OpField:
		return e.Args[0].within(levelOperand) + "." + e.Field.Name
	case OpIndex:
		return e.Args[0].within(levelOperand) + "[" + e.Args[1].String() + "]"
	case OpRecord:
		fields := make([]string, len(e.Args))
		for i, f := range e.Type.Fields {
			fields[i] = f.Name + " = " + e.Args[i].String()
		}
		return e.Type.Name + "(" + strings.Join(fields, ", ") + ")"
	case OpArray:
		return "[" + joinExprs(e.Args) + "]"
	case OpPresent:
		return "present(" + e.Args[0].String() + ")"
	case OpCondition:
		return strings.TrimSuffix(e.Condition.Name+"("+joinExprs(e.Args)+")", "()")
	}
	if e.Constant != nil {
		return e.Constant.Name
	}
	return e.Type.Format(e.Value)
}

func joinExprs(list []*Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.String()
	}
	return strings.Join(texts, ", ")
}

func (c *Choice) String() string {
	if c.Values == nil {
		return "any"
	}
	texts := make([]string, len(c.Values))
	for i, v := range c.Values {
		texts[i] = c.Type.Format(v)
	}
	return "any in (" + strings.Join(texts, ", ") + ")"
}
