package diagram

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/render/svg"
)

// shape is a symbol of ITU-T Z.100.
type shape uint8

const (
	stateShape shape = iota
	inputShape
	priorityShape
	saveShape
	outputShape
	taskShape
	callShape
	decisionShape
	conditionShape
	startShape
	procedureShape
	answerShape // bare text on a branch
)

const (
	textWidth  = 140
	stripWidth = 930 // what fits across a printed page
	flowLength = 12
	columnGap  = 16
)

// block is part of a process diagram. Flow enters at (0, 0) and, unless it ends within, leaves at (0, height).
type block struct {
	left, right, height int
	canvas              svg.Canvas
}

func (b *block) width() int { return b.left + b.right }

// put draws another block with its entry at (x, y).
func (b *block) put(other *block, x, y int) {
	b.canvas.Append(&other.canvas, svg.Point{X: x, Y: y})
	b.left, b.right = max(b.left, other.left-x), max(b.right, other.right+x)
	b.height = max(b.height, y+other.height)
}

func (b *block) line(x1, y1, x2, y2 int) {
	b.canvas.Line("line", svg.Point{X: x1, Y: y1}, svg.Point{X: x2, Y: y2})
}

// then continues the flow with another block.
func (b *block) then(next *block) *block {
	b.line(0, b.height, 0, b.height+flowLength)
	b.put(next, 0, b.height+flowLength)
	return b
}

// branch continues the flow with blocks side by side, and returns where each one's flow leaves it.
func (b *block) branch(branches []*block) []svg.Point {
	top := b.height + flowLength
	b.line(0, b.height, 0, top)
	var exits []svg.Point
	x := -branches[0].left
	for _, next := range branches {
		x += next.left
		b.line(x, top, x, top+flowLength)
		b.put(next, x, top+flowLength)
		exits = append(exits, svg.Point{X: x, Y: top + flowLength + next.height})
		x += next.right + columnGap
	}
	b.line(0, top, exits[len(exits)-1].X, top)
	return exits
}

// join brings branches together again.
func (b *block) join(exits []svg.Point) *block {
	b.height += flowLength
	for _, exit := range exits {
		b.canvas.Line("line", exit, svg.Point{X: exit.X, Y: b.height}, svg.Point{Y: b.height})
	}
	b.canvas.Head(svg.Point{X: 1, Y: b.height}, svg.Point{Y: b.height})
	return b
}

// fan is branch for blocks that end within. Those that do not fit across the page are led round to a further tier.
func (b *block) fan(branches []*block) *block {
	tiers := strips(branches)
	for i, tier := range tiers {
		top := b.height + flowLength
		b.branch(tier)
		if i < len(tiers)-1 {
			side := -tier[0].left - 10
			b.height += flowLength
			b.left = max(b.left, -side)
			b.canvas.Path("line", fmt.Sprintf("M0 %dH%dV%dH0", top, side, b.height))
		}
	}
	return b
}

// strips divides blocks into runs that each fit across the page.
func strips(blocks []*block) [][]*block {
	var all [][]*block
	width := stripWidth
	for _, b := range blocks {
		if width += b.width() + columnGap; width > stripWidth {
			all, width = append(all, nil), b.width()
		}
		all[len(all)-1] = append(all[len(all)-1], b)
	}
	return all
}

func (b *block) picture(title string) svg.Picture {
	const margin = 4
	var c svg.Canvas
	c.Append(&b.canvas, svg.Point{X: b.left + margin, Y: margin})
	return c.Picture(title, b.width()+2*margin, b.height+2*margin)
}

func symbol(s shape, text string, g svg.Group) *block { return wideSymbol(s, text, textWidth, g) }

func wideSymbol(s shape, text string, width int, g svg.Group) *block {
	lines, class := svg.Wrap(text, width), "middle"
	half, height := max(svg.Width(lines...)/2+14, 36), max(len(lines), 1)*svg.LineHeight+10
	switch s {
	case stateShape:
		half, class = max(svg.BoldWidth(lines...)/2+14, 36), "middle bold"
	case decisionShape:
		half, height = max(svg.Width(lines...)*4/5+8, 30), len(lines)*svg.LineHeight*2+14
	case answerShape:
		half, height = svg.Width(lines...)/2+2, len(lines)*svg.LineHeight+2
	case procedureShape, priorityShape:
		half += 6
	}
	b := &block{left: half, right: half, height: height}
	b.canvas.In(g, func() {
		outline(&b.canvas, s, half, height)
		b.canvas.Text(class, svg.Point{Y: (height - len(lines)*svg.LineHeight) / 2}, lines...)
	})
	return b
}

// outline draws a symbol that reaches w to each side of x = 0, and from y = 0 down to h.
func outline(c *svg.Canvas, s shape, w, h int) {
	p := func(x, y int) svg.Point { return svg.Point{X: x, Y: y} }
	bars := func(inset int) {
		c.Line("line", p(inset-w, 0), p(inset-w, h))
		c.Line("line", p(w-inset, 0), p(w-inset, h))
	}
	switch s {
	case stateShape:
		c.Path("shape state", fmt.Sprintf("M%d 0H%dq14 %d 0 %dH%[1]dq-14 -%[3]d 0 -%[4]dZ", 7-w, w-7, h/2, h))
	case inputShape, priorityShape:
		c.Polygon("shape input", p(-w, 0), p(w, 0), p(w-9, h/2), p(w, h), p(-w, h))
		if s == priorityShape {
			c.Line("line", p(w-5, 0), p(w-14, h/2), p(w-5, h))
		}
	case saveShape:
		c.Polygon("shape input", p(10-w, 0), p(w, 0), p(w-10, h), p(-w, h))
	case outputShape:
		c.Polygon("shape output", p(-w, 0), p(w-9, 0), p(w, h/2), p(w-9, h), p(-w, h))
	case taskShape, callShape:
		c.Rect("shape", p(-w, 0), 2*w, h, 0)
		if s == callShape {
			bars(6)
		}
	case decisionShape:
		c.Polygon("shape", p(0, 0), p(w, h/2), p(0, h), p(-w, h/2))
	case conditionShape:
		c.Line("line", p(9-w, 0), p(-w, h/2), p(9-w, h))
		c.Line("line", p(w-9, 0), p(w, h/2), p(w-9, h))
	case startShape, procedureShape:
		c.Rect("shape", p(-w, 0), 2*w, h, 12)
		if s == procedureShape {
			bars(12)
		}
	}
}

func returnSymbol() *block {
	b := &block{left: 10, right: 10, height: 20}
	b.canvas.Circle("shape", svg.Point{Y: 10}, 10)
	b.canvas.Cross(svg.Point{Y: 10}, 7)
	return b
}

// caption writes small text under a block.
func (b *block) caption(text string) *block {
	if text == "" {
		return b
	}
	lines := svg.Wrap(text, textWidth)
	b.canvas.Text("middle small faint", svg.Point{Y: b.height + 1}, lines...)
	half := svg.Width(lines...) * 5 / 12
	b.left, b.right, b.height = max(b.left, half), max(b.right, half), b.height+len(lines)*svg.LineHeight
	return b
}
