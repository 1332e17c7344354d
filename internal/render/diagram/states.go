package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
)

// Linker gives the address of a table row, or "" for no link.
type Linker func(*model.Row) string

// Nobody can read a diagram past these sizes, and laying it out would take long.
const (
	maxStates = 120
	maxArrows = 400
)

// arrow runs along a path of boxes, listed from the top down.
type arrow struct {
	class  string
	path   []*box
	upward bool
	label  []phrase
	holder *box   // the box of the path that holds the label
	ends   [2]int // x where it meets the top and the bottom box
}

type stateDiagram struct {
	machine *model.Machine
	link    Linker
	layers  layers
	states  []*box
	arrows  []*arrow
	canvas  svg.Canvas
}

// States draws a machine's state diagram, unless the machine is too large for one.
//
// Every element has the class "sN" of each state number N that it concerns, so that a page can pick them out.
func States(m *model.Machine, link Linker) (picture svg.Picture, ok bool) {
	if len(m.States) > maxStates {
		return picture, false
	}
	all := transitions(m)
	moves, stays := splitStays(m, all)
	drawn, common := splitCommon(m, moves)
	if len(drawn) > maxArrows {
		return picture, false
	}
	d := &stateDiagram{machine: m, link: link}
	for s, rank := range ranks(m, moves, drawn) {
		width, height := size(stays[s])
		width = max(width, svg.BoldWidth(m.States[s].Name), 50)
		d.states = append(d.states, d.layers.add(&box{layer: 2*rank + 1, width: width + 28, height: height + 32}))
	}
	start := d.layers.add(&box{width: 10, height: 10})
	d.arrows = append(d.arrows, &arrow{class: "s0", path: d.layers.route(start, d.states[0])})
	notes := make([]*box, len(m.States))
	for s, groups := range common {
		if len(groups) > 0 {
			width, height := size(d.note(groups))
			notes[s] = d.layers.add(&box{layer: d.states[s].layer - 1, width: width + 14, height: height + 10})
			d.arrows = append(d.arrows, &arrow{class: noteClass(s, groups), path: d.layers.route(notes[s], d.states[s])})
		}
	}
	d.addArrows(drawn)
	d.layers.untangle()
	width, height := d.layers.place()

	d.spreadEnds()
	for _, a := range d.arrows {
		d.drawArrow(a)
	}
	d.canvas.Circle("head", svg.Point{X: start.x, Y: start.y}, 5)
	for s, state := range m.States {
		d.drawState(state, stays[s])
		if b := notes[s]; b != nil {
			d.canvas.In(svg.Group{Class: "part " + noteClass(s, common[s])}, func() {
				d.canvas.Rect("shape aside dashed", b.corner(0, 0), b.width, b.height, 3)
				d.write(d.note(common[s]), b.corner(7, 5))
			})
		}
	}
	return d.canvas.Picture("State diagram of "+m.Name, width, height), true
}

func (b *box) corner(right, down int) svg.Point {
	return svg.Point{X: b.x - b.width/2 + right, Y: b.y - b.height/2 + down}
}

// addArrows puts each label in the emptiest of the two layers for labels nearest to where its arrow starts.
// Short arrows, which have no choice, go first.
func (d *stateDiagram) addArrows(drawn []transition) {
	span := func(t transition) int {
		n := d.states[t.from].layer - d.states[t.to].layer
		return max(n, -n)
	}
	slices.SortStableFunc(drawn, func(a, b transition) int { return span(a) - span(b) })
	for _, t := range drawn {
		from, to := d.states[t.from], d.states[t.to]
		a := &arrow{class: fmt.Sprintf("s%d s%d", t.from, t.to), upward: to.layer < from.layer, label: label(t.causes, d.link)}
		near, next := 1, 3
		if a.upward {
			from, to, near, next = to, from, span(t)-1, span(t)-3
		}
		a.path = d.layers.route(from, to)
		a.holder = a.path[near]
		if span(t) > 2 && d.layers.width(a.path[next].layer)+200 < d.layers.width(a.holder.layer) {
			a.holder = a.path[next]
		}
		a.holder.width, a.holder.height = size(a.label)
		a.holder.width += 5
		d.arrows = append(d.arrows, a)
	}
}

func noteClass(to int, groups []sharedCauses) string {
	states := []int{to}
	for _, g := range groups {
		states = append(states, g.from...)
	}
	slices.Sort(states)
	var classes []string
	for _, s := range slices.Compact(states) {
		classes = append(classes, fmt.Sprintf("s%d", s))
	}
	return strings.Join(classes, " ")
}

func (d *stateDiagram) drawState(state *model.State, stays []phrase) {
	b := d.states[state.Index]
	d.canvas.In(svg.Group{Class: fmt.Sprintf("node s%d", state.Index), Tip: state.Note}, func() {
		d.canvas.Rect("shape state", b.corner(0, 0), b.width, b.height, 12)
		if state.Rest {
			d.canvas.Rect("line", b.corner(3, 3), b.width-6, b.height-6, 9)
		}
		d.canvas.Text("bold middle", b.corner(b.width/2, 9), state.Name)
		width, _ := size(stays)
		d.write(stays, b.corner((b.width-width)/2, 10+svg.LineHeight))
	})
}

// spreadEnds spaces the arrows along the top and the bottom of each box, in the order in which they leave it.
func (d *stateDiagram) spreadEnds() {
	for end := range 2 {
		meeting := map[*box][]*arrow{}
		for _, a := range d.arrows {
			b := a.path[end*(len(a.path)-1)]
			meeting[b] = append(meeting[b], a)
		}
		next := func(a *arrow) int { return a.path[1+end*(len(a.path)-3)].order }
		for b, arrows := range meeting {
			slices.SortStableFunc(arrows, func(p, q *arrow) int { return next(p) - next(q) })
			pitch := min(28, (b.width-16)/len(arrows))
			for i, a := range arrows {
				a.ends[end] = b.x + pitch*(2*i+1-len(arrows))/2
			}
		}
	}
}

// drawArrow runs straight down through each layer and curves between layers, so it never touches a box or a label.
func (d *stateDiagram) drawArrow(a *arrow) {
	top, bottom := a.path[0], a.path[len(a.path)-1]
	first := svg.Point{X: a.ends[0], Y: top.y + top.height/2}
	last := svg.Point{X: a.ends[1], Y: bottom.y - bottom.height/2}
	const straight = 8 // room for the head
	at := svg.Point{X: first.X, Y: top.y + d.layers.height(top.layer)/2}
	if a.upward {
		at.Y = max(at.Y, first.Y+straight)
	}
	data := fmt.Sprintf("M%d %dV%d", first.X, first.Y, at.Y)
	for _, b := range a.path[1:] {
		half := d.layers.height(b.layer) / 2
		to, leave := svg.Point{X: b.x + b.shaft(), Y: b.y - half}, b.y+half
		if b == bottom {
			to.X, leave = last.X, last.Y
			if !a.upward {
				to.Y = min(to.Y, last.Y-straight)
			}
		}
		middle := (at.Y + to.Y) / 2
		data += fmt.Sprintf("C%d %d %d %d %d %dV%d", at.X, middle, to.X, middle, to.X, to.Y, leave)
		at = svg.Point{X: to.X, Y: leave}
	}
	class, tip, behind := "part ", last, -straight
	if a.upward {
		class, tip, behind = "part back ", first, straight
	}
	d.canvas.In(svg.Group{Class: class + a.class}, func() {
		d.canvas.Path("line", data)
		d.canvas.Head(svg.Point{X: tip.X, Y: tip.Y + behind}, tip)
		if a.holder != nil {
			d.write(a.label, a.holder.corner(5, 0))
		}
	})
}
