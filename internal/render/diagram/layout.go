package diagram

import (
	"cmp"
	"math"
	"slices"
)

// box is a thing in a layered drawing: a state, a note, a label, or the place where an arrow passes a layer.
type box struct {
	width, height int
	layer         int
	above, below  []*box // the boxes in the next layers that it is joined to
	passing       bool   // part of an arrow

	order int // within its layer
	x, y  int // its centre
}

// layers is a drawing in the manner of Sugiyama: arrows join only boxes in adjacent layers.
type layers [][]*box

func (l *layers) add(b *box) *box {
	for len(*l) <= b.layer {
		*l = append(*l, nil)
	}
	b.order = len((*l)[b.layer])
	(*l)[b.layer] = append((*l)[b.layer], b)
	return b
}

// route joins two boxes through a new box in each layer between them, and returns them all, from the top down.
func (l *layers) route(top, bottom *box) []*box {
	path := []*box{top}
	for layer := top.layer + 1; layer < bottom.layer; layer++ {
		path = append(path, l.add(&box{layer: layer, passing: true}))
	}
	path = append(path, bottom)
	for i, b := range path[1:] {
		path[i].below = append(path[i].below, b)
		b.above = append(b.above, path[i])
	}
	return path
}

func (l layers) width(layer int) int {
	sum := 0
	for _, b := range l[layer] {
		sum += b.width + 14
	}
	return sum
}

// untangle orders each layer so that few arrows cross.
func (l layers) untangle() {
	best, fewest := l.clone(), l.crossings()
	for sweep := 0; sweep < 24 && fewest > 0; sweep++ {
		for i := range l {
			if sweep%2 == 0 {
				sortByNeighbours(l[i], func(b *box) []*box { return b.above })
			} else {
				sortByNeighbours(l[len(l)-1-i], func(b *box) []*box { return b.below })
			}
		}
		for pass := range 8 {
			if !l.swapNeighbours(sweep%4 >= 2 && pass == 0) {
				break
			}
		}
		if n := l.crossings(); n < fewest {
			best, fewest = l.clone(), n
		}
	}
	copy(l, best)
	for _, layer := range l {
		renumber(layer)
	}
}

func (l layers) clone() layers {
	clone := make(layers, len(l))
	for i, layer := range l {
		clone[i] = slices.Clone(layer)
	}
	return clone
}

func renumber(layer []*box) {
	for i, b := range layer {
		b.order = i
	}
}

// sortByNeighbours moves each box to the mean place of its neighbours. One without any stays where it is.
func sortByNeighbours(layer []*box, neighbours func(*box) []*box) {
	mean := func(b *box) int {
		sum := 0
		for _, n := range neighbours(b) {
			sum += n.order
		}
		return 64 * sum / len(neighbours(b))
	}
	moving := slices.DeleteFunc(slices.Clone(layer), func(b *box) bool { return len(neighbours(b)) == 0 })
	slices.SortStableFunc(moving, func(a, b *box) int { return cmp.Compare(mean(a), mean(b)) })
	for i, b := range layer {
		if len(neighbours(b)) > 0 {
			layer[i], moving = moving[0], moving[1:]
		}
	}
	renumber(layer)
}

// swapNeighbours swaps adjacent boxes where that helps, or, to get out of a rut, where it does no harm.
func (l layers) swapNeighbours(onTies bool) (swapped bool) {
	for _, layer := range l {
		for i := 1; i < len(layer); i++ {
			a, b := layer[i-1], layer[i]
			now := inversions(a.above, b.above) + inversions(a.below, b.below)
			then := inversions(b.above, a.above) + inversions(b.below, a.below)
			if then < now || onTies && then == now && now > 0 {
				layer[i-1], layer[i], a.order, b.order = b, a, i, i-1
				swapped = true
			}
		}
	}
	return swapped
}

// inversions counts the crossings between the arrows of a box and those of a box to its right.
func inversions(left, right []*box) int {
	count := 0
	for _, a := range left {
		for _, b := range right {
			if a.order > b.order {
				count++
			}
		}
	}
	return count
}

func (l layers) crossings() int {
	count := 0
	for _, layer := range l {
		for i, a := range layer {
			for _, b := range layer[i+1:] {
				count += inversions(a.below, b.below)
			}
		}
	}
	return count
}

// place gives every box its position, and returns the size of the drawing.
func (l layers) place() (width, height int) {
	limit := 760 // about what fits across a printed page
	for _, layer := range l {
		offsets := packed(layer)
		for i, b := range layer {
			b.x = offsets[i] - offsets[len(layer)-1]/2
			limit = max(limit, offsets[i]+(layer[0].width+b.width)/2+40)
		}
	}
	for range 60 {
		for i := range 2 * len(l) {
			straighten(l[min(i, 2*len(l)-1-i)], limit)
		}
	}
	for range 8 {
		for _, b := range slices.Concat(l...) {
			if b.passing && !b.above[0].passing {
				l.align(b, limit)
			}
		}
	}
	const margin = 12
	left := math.MaxInt
	for _, b := range slices.Concat(l...) {
		left = min(left, b.x-b.width/2)
	}
	height = margin
	for i, layer := range l {
		if len(layer) == 0 {
			continue
		}
		tall := l.height(i)
		for _, b := range layer {
			b.y = height + tall/2
		}
		height += tall + headroom(layer)
	}
	for _, b := range slices.Concat(l...) {
		b.x += margin - left
		width = max(width, b.x+b.width/2+margin)
	}
	return width, height
}

func (l layers) height(layer int) int {
	height := 0
	for _, b := range l[layer] {
		height = max(height, b.height)
	}
	return height
}

// headroom is the space under a layer: more where arrows have far to go sideways.
func headroom(layer []*box) int {
	farthest := 0
	for _, b := range layer {
		for _, n := range b.below {
			farthest = max(farthest, b.x-n.x, n.x-b.x)
		}
	}
	return min(18+farthest/8, 64)
}

// packed gives each box's distance from the first when they stand as close as they may.
func packed(layer []*box) []int {
	offsets := make([]int, len(layer))
	for i := 1; i < len(layer); i++ {
		offsets[i] = offsets[i-1] + apart(layer[i-1], layer[i])
	}
	return offsets
}

// apart is the least distance between the centres of two neighbours.
func apart(a, b *box) int {
	if a.passing || b.passing {
		return (a.width+b.width)/2 + 14
	}
	return (a.width+b.width)/2 + 26
}

// align takes the wobble out of the arrow that passes b first: each stretch that has the room runs straight down.
func (l layers) align(b *box, limit int) {
	for b.passing {
		var stretch []*box
		lo, hi, sum := math.MinInt, math.MaxInt, 0
		for ; b.passing; b = b.below[0] {
			left, right := l.room(b, limit)
			if left, right = max(lo, left+b.shaft()), min(hi, right+b.shaft()); left > right {
				break
			}
			stretch, lo, hi, sum = append(stretch, b), left, right, sum+b.x+b.shaft()
		}
		for _, part := range stretch {
			part.x = min(max(sum/len(stretch), lo), hi) - part.shaft()
		}
	}
}

// room is how far a box may move to each side. It may always stay where it is.
func (l layers) room(b *box, limit int) (left, right int) {
	layer := l[b.layer]
	left, right = (b.width-limit)/2, (limit-b.width)/2
	if b.order > 0 {
		left = layer[b.order-1].x + apart(layer[b.order-1], b)
	}
	if b.order < len(layer)-1 {
		right = layer[b.order+1].x - apart(b, layer[b.order+1])
	}
	return min(left, b.x), max(right, b.x)
}

// straighten moves a layer's boxes as near to their neighbours as their order and the width limit allow.
// Boxes that push against each other are pooled and move as one.
func straighten(layer []*box, limit int) {
	type pool struct{ first, sum, weight int }
	var pools []pool
	offsets := packed(layer)
	for i, b := range layer {
		p := pool{first: i, sum: b.x - offsets[i], weight: 1}
		for _, n := range slices.Concat(b.above, b.below) {
			weight := 8
			if b.passing && n.passing {
				weight = 48
			}
			p.sum += weight * (n.x + n.shaft() - b.shaft() - offsets[i])
			p.weight += weight
		}
		for len(pools) > 0 {
			last := pools[len(pools)-1]
			if last.sum*p.weight <= p.sum*last.weight {
				break
			}
			p, pools = pool{last.first, last.sum + p.sum, last.weight + p.weight}, pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		last := len(layer) - 1
		x := int(math.Round(float64(p.sum) / float64(p.weight)))
		x = max(min(x, (limit-layer[last].width)/2-offsets[last]), (layer[0].width-limit)/2)
		for i := p.first; i <= last; i++ {
			layer[i].x = x + offsets[i]
		}
	}
}

// shaft is how far from the box's centre an arrow runs: it passes on the left of its label.
func (b *box) shaft() int {
	if b.passing {
		return -b.width / 2
	}
	return 0
}
