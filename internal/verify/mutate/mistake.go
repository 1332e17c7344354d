package mutate

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// mistake makes comparisons take one value of an operand for another. That moves a boundary, or widens a test to a
// second value. Made in all the guards of some siblings at once, it leaves each case with exactly one row, if it had one.
type mistake struct {
	operand string // as text
	// Either the value from is taken for the value to, or, where the operand is compared with other and equals it,
	// it is taken for other + to.
	other    string
	from, to int64
	local    bool // the operand reads an argument, so its text means something else in a condition that is called
}

// comparison is a test of a number or an enumeration's value, turned so that a constant is on the right.
type comparison struct {
	op      model.Op
	operand *model.Expr
	others  []*model.Expr
}

var mirrored = map[model.Op]model.Op{
	model.OpEqual: model.OpEqual, model.OpNotEqual: model.OpNotEqual,
	model.OpLess: model.OpGreater, model.OpGreater: model.OpLess,
	model.OpLessEqual: model.OpGreaterEqual, model.OpGreaterEqual: model.OpLessEqual,
}

func comparisonOf(e *model.Expr) (c comparison, ok bool) {
	mirror, binary := mirrored[e.Op]
	if !binary && e.Op != model.OpIn {
		return c, false
	}
	c = comparison{e.Op, e.Args[0], e.Args[1:]}
	if binary {
		_, leftFixed := scalarOf(e.Args[0])
		_, rightFixed := scalarOf(e.Args[1])
		// Two variables are put in order of text, so that "a < b" and "b <= a" are seen to share a boundary.
		if leftFixed || !rightFixed && e.Args[0].String() > e.Args[1].String() {
			c = comparison{mirror, e.Args[1], e.Args[:1]}
		}
	}
	_, fixed := scalarOf(c.operand)
	kind := c.domain().Kind
	return c, !fixed && (kind == model.Int || kind == model.Enum) && !c.domain().Duration
}

func (c comparison) domain() *model.Type {
	if c.operand.Type.Kind == model.Optional {
		return c.operand.Type.Elem
	}
	return c.operand.Type
}

// scalarOf returns the value of a constant that is a scalar, or an optional that holds one.
func scalarOf(e *model.Expr) (n int64, ok bool) {
	switch {
	case e.Op == model.OpWrap:
		return scalarOf(e.Args[0])
	case e.Op == model.OpConst && e.Type.IsScalar():
		return e.Value[0], true
	case e.Op == model.OpConst && e.Type.Kind == model.Optional && e.Type.Elem.IsScalar():
		return e.Value[1], e.Value[0] != 0
	}
	return e.Type.Lo, e.Type.Kind == model.Int && e.Type.Lo == e.Type.Hi
}

func readsArgument(e *model.Expr) bool {
	reads := false
	e.Walk(func(part *model.Expr) { reads = reads || part.Op == model.OpArgument })
	return reads
}

// namedMistake is a mistake with the words for it.
type namedMistake struct {
	mistake
	change string
}

// mistakesIn lists the mistakes that the comparisons in e suggest, and those in the conditions that it calls.
func mistakesIn(e *model.Expr) []namedMistake {
	var list []namedMistake
	e.Walk(func(part *model.Expr) {
		if c, ok := comparisonOf(part); ok {
			list = append(list, c.mistakes(part.String(), readsArgument(part))...)
		}
		if part.Op == model.OpCondition {
			called := mistakesIn(part.Condition.Body)
			list = append(list, slices.DeleteFunc(called, func(m namedMistake) bool { return m.local })...)
		}
	})
	return list
}

func (c comparison) mistakes(text string, local bool) []namedMistake {
	t := c.domain()
	var list []namedMistake
	add := func(verb string, from, to int64) {
		if min(from, to) >= t.Lo && max(from, to) <= t.Hi {
			change := fmt.Sprintf("%s `%s`: take %s for %s", verb, text, t.Format(model.Value{from}), t.Format(model.Value{to}))
			list = append(list, namedMistake{mistake{operand: c.operand.String(), from: from, to: to, local: local}, change})
		}
	}
	var listed []int64
	for _, other := range c.others {
		if n, fixed := scalarOf(other); fixed {
			listed = append(listed, n)
		}
	}
	ordering := c.op != model.OpEqual && c.op != model.OpNotEqual && c.op != model.OpIn
	equalIsAbove := c.op == model.OpLess || c.op == model.OpGreaterEqual
	switch {
	case ordering && listed == nil:
		m := mistake{operand: c.operand.String(), other: c.others[0].String(), to: 1, local: local}
		if equalIsAbove {
			m.to = -1
		}
		list = append(list, namedMistake{m, fmt.Sprintf("move the boundary of `%s`: put equal values on its other side", text)})
	case ordering:
		below := listed[0]
		if equalIsAbove {
			below--
		}
		add("move the boundary of", below+1, below)
		add("move the boundary of", below, below+1)
	case listed != nil:
		if from, ok := nearestUnlisted(t, listed); ok {
			add("widen", from, listed[0])
		}
	}
	return list
}

// nearestUnlisted returns the value of t that is nearest to the first in the list, and not in it.
func nearestUnlisted(t *model.Type, listed []int64) (n int64, ok bool) {
	for distance := int64(1); distance <= int64(len(listed)); distance++ {
		for _, n := range []int64{listed[0] + distance, listed[0] - distance} {
			if t.Lo <= n && n <= t.Hi && !slices.Contains(listed, n) {
				return n, true
			}
		}
	}
	return 0, false
}

// apply returns e with the mistake made, or e itself if it has no part in it.
// A condition that e calls is copied, so that its other uses stay as they are.
func (m mistake) apply(e *model.Expr) *model.Expr {
	if e == nil {
		return nil
	}
	changed := *e
	changed.Args = nil
	for _, arg := range e.Args {
		changed.Args = append(changed.Args, m.apply(arg))
	}
	if c, ok := comparisonOf(e); ok && c.operand.String() == m.operand && (m.local || !readsArgument(c.operand)) {
		changed.Args[slices.Index(e.Args, c.operand)] = m.misread(c)
	}
	if e.Op == model.OpCondition && !m.local {
		condition := *e.Condition
		condition.Body = m.apply(condition.Body)
		if condition.Body != e.Condition.Body {
			changed.Condition = &condition
		}
	}
	if changed.Condition == e.Condition && slices.Equal(changed.Args, e.Args) {
		return e
	}
	return &changed
}

// misread returns what stands in the place of the comparison's operand.
func (m mistake) misread(c comparison) *model.Expr {
	t := c.operand.Type
	var from, to *model.Expr
	switch {
	case m.other == "" && t.Kind == model.Optional:
		from = constant(t, 1, m.from)
		to = constant(t, 1, m.to)
	case m.other == "":
		from = constant(t, m.from)
		to = constant(t, m.to)
	case t.Kind == model.Int && c.others[0].String() == m.other:
		from = c.others[0]
		to = operation(model.OpAdd, t, from, constant(model.NewRange(m.to, m.to), m.to))
	default:
		return c.operand
	}
	return operation(model.OpIf, t, operation(model.OpEqual, model.BoolType, c.operand, from), to, c.operand)
}

// mistakes adds a mutant for each mistake that e suggests and that is not in seen. It is made in all of scope.
func (g *generator) mistakes(e *model.Expr, scope []*model.Expr, seen map[mistake]bool) {
	for _, m := range mistakesIn(e) {
		if seen[m.mistake] {
			continue
		}
		seen[m.mistake] = true
		var made edit
		for _, old := range scope {
			if now := m.apply(old); now != old {
				made.exprs = append(made.exprs, swap[model.Expr]{old, now})
			}
		}
		g.add(m.change, made)
	}
}

// guardMistakes makes those of a row's guard, in its siblings too.
func (g *generator) guardMistakes(row *model.Row) {
	group := g.siblings[row.Index]
	var guards []*model.Expr
	for _, sibling := range group {
		guards = append(guards, sibling.Guard)
	}
	if g.mistaken[group[0]] == nil {
		g.mistaken[group[0]] = map[mistake]bool{}
	}
	g.mistakes(row.Guard, guards, g.mistaken[group[0]])
}

// argumentMistakes makes those in a condition's body that are not made where it is called.
func (g *generator) argumentMistakes(body *model.Expr) {
	seen := map[mistake]bool{}
	for _, m := range mistakesIn(body) {
		seen[m.mistake] = !m.local
	}
	g.mistakes(body, []*model.Expr{body}, seen)
}
