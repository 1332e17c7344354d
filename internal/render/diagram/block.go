package diagram

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/svg"
)

// A block diagram has a column for each distance, in links, from an instance at the system's edge.
// So a link joins either neighbouring columns, or two blocks of one column.
const (
	maxBlocks           = 200
	blockHead           = 38 // for the names of the instance and the machine
	portHeight          = 30 // for a port, and two lines about its link
	blockGap            = 22
	blockMargin         = 12
	stubLength          = 14
	leftSide, rightSide = 0, 1
)

type instanceBox struct {
	instance    *model.Instance
	column      int // -1 until it has one
	at          svg.Point
	width, tall int
	sides       [2][]blockPort
}

type blockPort struct {
	port *model.Port
	peer *instanceBox // nil if it is not linked
}

// Blocks draws a system's machines and the links between them. Observers have no block. Link gives the address of a machine.
func Blocks(sys *model.System, link func(*model.Machine) string) (picture svg.Picture, ok bool) {
	blocks := map[*model.Instance]*instanceBox{}
	var all []*instanceBox
	for _, inst := range sys.Instances {
		if inst.Machine.Role != model.Observer {
			blocks[inst] = &instanceBox{instance: inst, column: -1}
			all = append(all, blocks[inst])
		}
	}
	if len(all) == 0 || len(all) > maxBlocks {
		return svg.Picture{}, false
	}
	peers := map[model.End]*instanceBox{}
	gap := 60
	for _, l := range sys.Links {
		peers[model.End{Instance: l.A.Instance, Port: l.A.Port}] = blocks[l.B.Instance]
		peers[model.End{Instance: l.B.Instance, Port: l.B.Port}] = blocks[l.A.Instance]
		gap = max(gap, svg.Width(linkLabel(sys, l)...)+50)
	}
	columns := intoColumns(all, peers)
	width, height := placeBlocks(columns, peers, gap)

	var c svg.Canvas
	for _, l := range sys.Links {
		drawLink(&c, blocks[l.A.Instance], blocks[l.B.Instance], l, linkLabel(sys, l))
	}
	for _, b := range all {
		c.In(svg.Group{Link: link(b.instance.Machine)}, func() { b.draw(&c) })
	}
	return c.Picture("Block diagram of "+sys.Name, width, height), true
}

func linkLabel(sys *model.System, l *model.Link) []string {
	first := fmt.Sprint("capacity ", l.Capacity)
	if l.Wait {
		first += ", wait"
	}
	second := l.Faults()
	if sys.Timed && second != "" {
		second += ", "
	}
	if sys.Timed {
		second += l.Delay.String()
	}
	return []string{first, second}
}

// intoColumns searches breadth first, from the first of the instances with the fewest links.
func intoColumns(all []*instanceBox, peers map[model.End]*instanceBox) (columns [][]*instanceBox) {
	neighbours := map[*instanceBox][]*instanceBox{}
	for _, b := range all {
		for _, port := range b.instance.Machine.Ports {
			if peer := peers[model.End{Instance: b.instance, Port: port}]; peer != nil {
				neighbours[b] = append(neighbours[b], peer)
			}
		}
	}
	starts := slices.Clone(all)
	slices.SortStableFunc(starts, func(a, b *instanceBox) int { return len(neighbours[a]) - len(neighbours[b]) })
	for _, start := range starts {
		if start.column >= 0 {
			continue
		}
		start.column = 0
		for queue := []*instanceBox{start}; len(queue) > 0; queue = queue[1:] {
			b := queue[0]
			if b.column == len(columns) {
				columns = append(columns, nil)
			}
			columns[b.column] = append(columns[b.column], b)
			for _, peer := range neighbours[b] {
				if peer.column < 0 {
					peer.column = b.column + 1
					queue = append(queue, peer)
				}
			}
		}
	}
	return columns
}

// placeBlocks gives each block its ports, size and place, and returns the size of the whole.
func placeBlocks(columns [][]*instanceBox, peers map[model.End]*instanceBox, gap int) (width, height int) {
	heights := make([]int, len(columns))
	x := blockMargin
	for i, column := range columns {
		widest := 0
		for _, b := range column {
			b.measure(peers)
			widest = max(widest, b.width)
			b.at = svg.Point{X: x, Y: blockMargin + heights[i]}
			heights[i] += b.tall + blockGap
		}
		for _, b := range column {
			b.width = widest
		}
		x += widest + gap
	}
	height = slices.Max(heights)
	for i, column := range columns {
		for _, b := range column {
			b.at.Y += (height - heights[i]) / 2
		}
	}
	for _, b := range slices.Concat(columns...) {
		for _, ports := range b.sides {
			// In the order of their peers, links do not cross. Unlinked ports come last.
			slices.SortStableFunc(ports, func(p, q blockPort) int { return cmp.Compare(p.peerHeight(height), q.peerHeight(height)) })
		}
	}
	return x, height - blockGap + 2*blockMargin
}

func (p blockPort) peerHeight(ifUnlinked int) int {
	if p.peer == nil {
		return ifUnlinked
	}
	return p.peer.at.Y
}

func (b *instanceBox) measure(peers map[model.End]*instanceBox) {
	var widest [2]int
	for _, port := range b.instance.Machine.Ports {
		peer := peers[model.End{Instance: b.instance, Port: port}]
		side := rightSide
		if peer != nil && peer.column < b.column {
			side = leftSide
		}
		b.sides[side] = append(b.sides[side], blockPort{port, peer})
		widest[side] = max(widest[side], svg.Width(port.Name))
	}
	b.width = max(svg.BoldWidth(b.instance.Name), svg.Width(b.instance.Machine.Name), widest[leftSide]+widest[rightSide]+10) + 20
	b.tall = blockHead + portHeight*max(len(b.sides[leftSide]), len(b.sides[rightSide]))
}

// point is where a port meets the block's edge.
func (b *instanceBox) point(port *model.Port) svg.Point {
	for side, ports := range b.sides {
		if i := slices.IndexFunc(ports, func(p blockPort) bool { return p.port == port }); i >= 0 {
			return svg.Point{X: b.at.X + side*b.width, Y: b.at.Y + blockHead + i*portHeight + portHeight/2}
		}
	}
	return b.at
}

func (b *instanceBox) draw(c *svg.Canvas) {
	class := "shape state"
	if b.instance.Machine.Role == model.Environment {
		class = "shape aside dashed"
	}
	c.Rect(class, b.at, b.width, b.tall, 3)
	middle := b.at.X + b.width/2
	c.Text("middle bold", svg.Point{X: middle, Y: b.at.Y + 5}, b.instance.Name)
	c.Text("middle faint", svg.Point{X: middle, Y: b.at.Y + 20}, b.instance.Machine.Name)
	for side, ports := range b.sides {
		for _, p := range ports {
			at := b.point(p.port)
			if side == leftSide {
				c.Text("", svg.Point{X: at.X + 7, Y: at.Y - 7}, p.port.Name)
			} else {
				c.Text("end", svg.Point{X: at.X - 7, Y: at.Y - 7}, p.port.Name)
			}
			if p.peer == nil {
				tip := svg.Point{X: at.X + stubLength, Y: at.Y}
				c.Line("line", at, tip)
				c.Head(at, tip)
			}
			c.Circle("head", at, 3)
		}
	}
}

// drawLink writes the label beside the end in the later column, where the links of one block have spread out.
func drawLink(c *svg.Canvas, a, b *instanceBox, l *model.Link, label []string) {
	from, to := a.point(l.A.Port), b.point(l.B.Port)
	if a.column == b.column {
		const bulge = 36
		c.Path("line", fmt.Sprintf("M%d %dC%d %[2]d %[3]d %d %d %[4]d", from.X, from.Y, from.X+bulge, to.Y, to.X))
		c.Text("small faint halo", svg.Point{X: from.X + bulge - 6, Y: (from.Y+to.Y)/2 - svg.LineHeight}, label...)
		return
	}
	if a.column > b.column {
		from, to = to, from
	}
	bend := to.X - svg.Width(label...) - 6
	middle := (from.X + bend) / 2
	c.Path("line", fmt.Sprintf("M%d %dC%d %[2]d %[3]d %d %d %[4]dH%[6]d", from.X, from.Y, middle, to.Y, bend, to.X))
	c.Text("small faint end", svg.Point{X: to.X - 7, Y: to.Y - svg.LineHeight}, label...)
}
