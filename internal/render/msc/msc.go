// Package msc draws message sequence charts with the symbols of ITU-T Z.120.
package msc

import (
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/render/svg"
)

// Outside is the Peer of a message that leaves the chart.
const Outside = -1

// Kind tells the events apart.
type Kind uint8

// The events. A message that is sent but neither received nor lost is drawn as still on its way.
const (
	Send    Kind = iota // Message goes from Lane towards Peer, labelled Text
	Receive             // Message arrives; straight after its Send, that makes a level arrow
	Lose                // Message ends in a black dot
	State               // a condition: Lane is in the state Text
	Action              // a box on Lane
	Start               // Lane starts the timer Text
	Stop
	Expire
	Loop   // all later events repeat; Text says how
	Remark // Text across the whole chart
)

// Event is one thing that a chart shows.
type Event struct {
	Kind       Kind
	Lane, Peer int
	Message    int // pairs a Send with its Receive or Lose
	Text       string
	Step       string // a short mark beside the lane, such as a step's number
	Margin     string // text in the left margin, such as a frame's number and time
	Link, Tip  string // where a click leads, and what hovering shows
	Bad        bool   // drawn in red
}

// Lane is an instance.
type Lane struct{ Name, Machine string }

// Chart lists events in the order in which they happen.
type Chart struct {
	Title  string
	Lanes  []Lane
	Events []Event
}

const (
	pageWidth  = 1100 // what the lanes share
	boxWidth   = 130
	labelLines = 3 // the rest of a longer label is left to its tip
	padding    = 10
)

// flight is a message that has been sent.
type flight struct {
	Event
	from, bend svg.Point // it runs level under its label, and slopes from there
	label      []string
}

type drawing struct {
	x      []int // by lane
	half   []int // by lane: half the width of its widest box
	free   []int // by lane: where its next event may start
	gap    []int // by lane: the same for the space on its right
	width  int
	room   int // for a label
	loop   *Event
	loopAt int

	flights      []flight
	lines, boxes svg.Canvas
}

// Draw lays the chart out. Each lane keeps its own order, as in Z.120; unrelated events may stand side by side.
func (c *Chart) Draw() svg.Picture {
	d := &drawing{free: make([]int, len(c.Lanes)), gap: make([]int, len(c.Lanes))}
	d.room = min(max(pageWidth/max(len(c.Lanes), 1)-70, 110), 240)
	d.space(c)
	const top = 2*padding + svg.LineHeight
	for i, lane := range c.Lanes {
		d.boxes.Text("middle faint", svg.Point{X: d.x[i], Y: top - 16}, lane.Machine)
		d.boxes.Rect("shape", svg.Point{X: d.x[i] - d.half[i], Y: top}, 2*d.half[i], 24, 0)
		d.boxes.Text("middle bold", svg.Point{X: d.x[i], Y: top + 5}, lane.Name)
	}
	d.level(top + 32)
	for _, e := range c.Events {
		d.draw(e)
	}
	d.finishFlights()
	bottom := d.level(0) + 4
	if d.loop != nil {
		d.drawLoop(bottom)
		bottom += padding
	}

	var all svg.Canvas
	for _, x := range d.x {
		all.Line("axis", svg.Point{X: x, Y: top}, svg.Point{X: x, Y: bottom})
		all.Rect("head", svg.Point{X: x - 24, Y: bottom}, 48, 5, 0)
	}
	all.Append(&d.lines, svg.Point{})
	all.Append(&d.boxes, svg.Point{})
	return all.Picture(c.Title, d.width, bottom+5+padding)
}

// space sets the lanes far enough apart that no label meets a box.
func (d *drawing) space(c *Chart) {
	n := len(c.Lanes)
	d.half = make([]int, n)
	for i, lane := range c.Lanes {
		d.half[i] = max(svg.BoldWidth(lane.Name)/2+8, svg.Width(lane.Machine)/2, 34)
	}
	margin, remark := 0, 0
	left, right := make([]int, n), make([]int, n)
	for _, e := range c.Events {
		margin = max(margin, svg.Width(e.Margin))
		switch e.Kind {
		case Send:
			side := right
			if direction(e) < 0 {
				side = left
			}
			side[e.Lane] = max(side[e.Lane], svg.Width(d.label(e)...)+36)
		case State, Action:
			d.half[e.Lane] = max(d.half[e.Lane], svg.Width(svg.Wrap(e.Text, boxWidth)...)/2+12)
		case Start, Stop, Expire:
			right[e.Lane] = max(right[e.Lane], svg.Width(e.Text)+40)
		case Loop, Remark:
			remark = max(remark, min(svg.Width(e.Text), 420)+6*padding)
		}
	}
	x, reach, half := 2*padding+margin, 0, 0
	for i := range n {
		x += max(max(reach, half)+d.half[i], half+left[i])
		d.x = append(d.x, x)
		reach, half = max(right[i], d.half[i]+14), d.half[i]
	}
	d.width = max(x+reach+padding, remark)
}

// level brings all lanes down to the lowest of them, and at least to y.
func (d *drawing) level(y int) int {
	y = slices.Max(slices.Concat(d.free, d.gap, []int{y}))
	for i := range d.free {
		d.free[i], d.gap[i] = y, y
	}
	return y
}

func (d *drawing) draw(e Event) {
	if e.Margin != "" {
		d.boxes.Text("faint", svg.Point{X: padding, Y: d.level(0) + 4}, e.Margin)
	}
	switch e.Kind {
	case Send:
		d.send(e)
	case Receive, Lose:
		if i := slices.IndexFunc(d.flights, func(f flight) bool { return f.Message == e.Message }); i >= 0 {
			d.land(d.flights[i], e)
			d.flights = slices.Delete(d.flights, i, i+1)
		}
	case State, Action:
		d.boxes.In(group(e), func() { d.box(e) })
	case Start, Stop, Expire:
		d.boxes.In(group(e), func() { d.timer(e) })
	case Loop:
		d.loop, d.loopAt = &e, d.level(0)+4
		d.level(d.loopAt + 28)
	case Remark:
		d.boxes.In(group(e), func() { d.remark(e) })
	}
}

func group(e Event) svg.Group {
	g := svg.Group{Link: e.Link, Tip: e.Tip}
	if e.Bad {
		g.Class = "bad"
	}
	return g
}

// mark writes the event's step beside a point of a lane, on the side given by its sign.
func (d *drawing) mark(e Event, at svg.Point, side int) {
	if e.Step == "" {
		return
	}
	class := "small faint halo"
	if side < 0 {
		class += " end"
	}
	d.boxes.Text(class, svg.Point{X: at.X + 4*side, Y: at.Y - 8}, e.Step)
}

func direction(e Event) int {
	if e.Peer != Outside && e.Peer < e.Lane {
		return -1
	}
	return 1
}

func (d *drawing) label(e Event) []string {
	lines := svg.Wrap(e.Text, d.room)
	if len(lines) > labelLines {
		lines = append(lines[:labelLines-1], lines[labelLines-1]+" …")
	}
	return lines
}

func (d *drawing) send(e Event) {
	e.Tip = strings.TrimSpace(e.Text + "\n" + e.Tip)
	f := flight{Event: e, label: d.label(e)}
	height := len(f.label) * svg.LineHeight
	first, last := e.Lane, e.Lane+1 // the gaps that it crosses
	y := d.free[e.Lane] + height
	if e.Peer != Outside && e.Peer != e.Lane {
		first, last = min(e.Lane, e.Peer), max(e.Lane, e.Peer)
		y = max(y, slices.Max(d.free[first:last+1])+4)
	}
	y = max(y, slices.Max(d.gap[first:last])+height) + 2
	for i := first; i < last; i++ {
		d.gap[i] = y + 5
		if i > first {
			d.free[i] = y + 7
		}
	}
	d.free[e.Lane] = y + 7
	f.from = svg.Point{X: d.x[e.Lane], Y: y}
	f.bend = svg.Point{X: f.from.X + direction(e)*(svg.Width(f.label...)+12), Y: y}
	d.mark(e, f.from, -direction(e))
	if e.Peer == Outside {
		tip := svg.Point{X: f.bend.X + 14, Y: y}
		d.arrow(f, e, "line", tip)
		d.lines.Line("line", svg.Point{X: tip.X + 1, Y: y - 6}, svg.Point{X: tip.X + 1, Y: y + 6})
		return
	}
	d.flights = append(d.flights, f)
}

// land draws a message whose end is now known. Its label leads to the row that sent it, and its line to the one that took it.
func (d *drawing) land(f flight, e Event) {
	side := direction(f.Event)
	tip := svg.Point{X: d.x[f.Peer], Y: f.from.Y}
	if d.free[f.Peer] > tip.Y {
		tip.Y = d.free[f.Peer] + 8
	}
	if e.Kind == Lose {
		tip = svg.Point{X: f.bend.X + 10*side, Y: f.from.Y}
		d.lines.Circle("head", svg.Point{X: tip.X + 5*side, Y: tip.Y}, 5)
		d.mark(e, svg.Point{X: tip.X + 9*side, Y: tip.Y}, side)
	} else {
		d.free[f.Peer] = tip.Y + 9
		d.mark(e, tip, side)
	}
	if e.Kind == Lose || tip.Y == f.from.Y {
		d.arrow(f, e, "line", tip)
		return
	}
	// It slopes only where neither lane has boxes, and comes in level.
	f.bend.X = f.from.X + side*max(side*(f.bend.X-f.from.X), d.half[f.Lane]+6)
	knee := svg.Point{X: tip.X - side*(d.half[f.Peer]+8), Y: tip.Y}
	if f.Peer == f.Lane {
		knee.X = f.bend.X
	}
	d.arrow(f, e, "line", knee, tip)
}

func (d *drawing) finishFlights() {
	for _, f := range d.flights {
		d.arrow(f, Event{Link: f.Link, Tip: "still on its way"}, "line dashed", svg.Point{X: f.bend.X + 20*direction(f.Event), Y: f.from.Y})
	}
}

func (d *drawing) arrow(f flight, end Event, class string, onward ...svg.Point) {
	path := append([]svg.Point{f.from, f.bend}, onward...)
	end.Bad = end.Bad || f.Bad
	if end.Link == "" {
		end.Link = f.Link
	}
	d.lines.In(group(end), func() {
		d.lines.Line("target", path...)
		d.lines.Line(class, path...)
		d.lines.Head(path[len(path)-2], path[len(path)-1])
	})
	f.Bad = end.Bad
	d.boxes.In(group(f.Event), func() {
		at := svg.Point{X: f.from.X + 6, Y: f.from.Y - len(f.label)*svg.LineHeight - 2}
		if direction(f.Event) < 0 {
			at.X -= svg.Width(f.label...) + 12
		}
		d.boxes.Text("halo", at, f.label...)
	})
}

func (d *drawing) box(e Event) {
	lines := svg.Wrap(e.Text, boxWidth)
	x, y := d.x[e.Lane], d.free[e.Lane]
	half, height := svg.Width(lines...)/2+6, len(lines)*svg.LineHeight+6
	if e.Kind == State {
		middle := y + height/2
		d.boxes.Polygon("shape state", svg.Point{X: x - half, Y: y}, svg.Point{X: x + half, Y: y}, svg.Point{X: x + half + 6, Y: middle},
			svg.Point{X: x + half, Y: y + height}, svg.Point{X: x - half, Y: y + height}, svg.Point{X: x - half - 6, Y: middle})
	} else {
		d.boxes.Rect("shape", svg.Point{X: x - half, Y: y}, 2*half, height, 0)
	}
	d.boxes.Text("middle", svg.Point{X: x, Y: y + 3}, lines...)
	d.mark(e, svg.Point{X: x - half - 4, Y: y + 10}, -1)
	d.free[e.Lane] = y + height + 6
}

func (d *drawing) timer(e Event) {
	at := svg.Point{X: d.x[e.Lane], Y: d.free[e.Lane] + 7}
	symbol := svg.Point{X: at.X + 24, Y: at.Y}
	d.boxes.Line("line", at, symbol)
	if e.Kind == Stop {
		d.boxes.Cross(symbol, 5)
	} else {
		d.boxes.Hourglass(symbol)
	}
	if e.Kind == Expire {
		d.boxes.Head(symbol, at)
	}
	d.boxes.Text("halo", svg.Point{X: symbol.X + 9, Y: at.Y - 7}, e.Text)
	d.mark(e, at, -1)
	d.free[e.Lane] = at.Y + 12
}

func (d *drawing) remark(e Event) {
	lines := svg.Wrap(e.Text, d.width-6*padding)
	y, height := d.level(0)+4, len(lines)*svg.LineHeight+10
	d.boxes.Rect("shape aside", svg.Point{X: 2 * padding, Y: y}, d.width-4*padding, height, 0)
	d.boxes.Text("middle", svg.Point{X: d.width / 2, Y: y + 5}, lines...)
	d.level(y + height + 6)
}

// drawLoop draws an inline expression round all that follows the Loop event.
func (d *drawing) drawLoop(bottom int) {
	x, y, tab := padding/2, d.loopAt, svg.Width(d.loop.Text)+18
	d.boxes.In(group(*d.loop), func() {
		d.boxes.Rect("line", svg.Point{X: x, Y: y}, d.width-padding, bottom-y, 0)
		d.boxes.Polygon("shape", svg.Point{X: x, Y: y}, svg.Point{X: x + tab, Y: y}, svg.Point{X: x + tab, Y: y + 12},
			svg.Point{X: x + tab - 8, Y: y + 20}, svg.Point{X: x, Y: y + 20})
		d.boxes.Text("", svg.Point{X: x + 6, Y: y + 3}, d.loop.Text)
	})
}
