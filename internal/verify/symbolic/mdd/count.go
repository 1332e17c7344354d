package mdd

import (
	"math/big"
	"math/bits"
)

// number is a count that allocates only once it outgrows a word.
type number struct {
	small uint64
	large *big.Int // added to small
}

func (n *number) add(other number) {
	sum, carry := bits.Add64(n.small, other.small, 0)
	n.small = sum
	if carry == 0 && other.large == nil {
		return
	}
	if n.large == nil {
		n.large = new(big.Int)
	}
	if carry != 0 {
		n.large.Add(n.large, wordRange)
	}
	if other.large != nil {
		n.large.Add(n.large, other.large)
	}
}

var wordRange = new(big.Int).Lsh(big.NewInt(1), 64)

func (n number) exact() *big.Int {
	sum := new(big.Int).SetUint64(n.small)
	if n.large != nil {
		sum.Add(sum, n.large)
	}
	return sum
}

// Witness is told of the parts of the steps that a Census finds, perhaps more than once. Either func may be nil.
type Witness struct {
	Event func(tag int32)
	Op    func(tag int, from, to uint32)
}

// census counts paths, and remembers each count by its position in numbers.
type census struct {
	forest  *Forest
	witness Witness
	known   memo
	numbers []number
}

// Count returns the number of vectors in a set.
func (f *Forest) Count(s Set) *big.Int {
	if s == Empty {
		return new(big.Int)
	}
	c := census{forest: f}
	return c.rule(f.Levels, s, nil, Anything).exact()
}

// Census counts the steps from the set into the constraint: one for each vector, event and way to take it.
func (r *Relation) Census(s, into Set, witness Witness) *big.Int {
	if s == Empty || into == Empty {
		return new(big.Int)
	}
	c := census{forest: r.forest, witness: witness}
	return c.anyEvent(r, r.forest.Levels, s, into).exact()
}

func (c *census) anyEvent(r *Relation, level int, s, into Set) (sum number) {
	if level < r.lowest {
		return sum
	}
	f := c.forest
	f.Work += lookupWork
	if at, known := c.known.get(s, into, r.id); known {
		return c.numbers[at]
	}
	for _, h := range f.hops(level, f.edges(s), stay, into) {
		sum.add(c.anyEvent(r, level-1, h.below, h.within))
	}
	if root := r.roots[level]; root != nil {
		sum.add(c.rule(level, s, root, into))
	}
	c.remember(s, into, r.id, sum)
	return sum
}

func (c *census) rule(level int, s Set, next *rule, into Set) (sum number) {
	if level == 0 {
		return number{small: 1}
	}
	if next == nil {
		next = stay
	}
	f := c.forest
	f.Work += lookupWork
	if at, known := c.known.get(s, into, next.id); known {
		return c.numbers[at]
	}
	for _, h := range f.hops(level, f.edges(s), next, into) {
		count := c.rule(level-1, h.below, h.next, h.within)
		if count == (number{}) {
			continue
		}
		sum.add(count)
		if h.op != nil && c.witness.Op != nil {
			c.witness.Op(h.op.Tag, h.from, h.to)
		}
		if h.tag != noTag && c.witness.Event != nil {
			c.witness.Event(h.tag)
		}
	}
	c.remember(s, into, next.id, sum)
	return sum
}

func (c *census) remember(s, into Set, id uint32, sum number) {
	c.known.put(s, into, id, Set(len(c.numbers)))
	c.numbers = append(c.numbers, sum)
}

// Size returns about how many vectors a set has.
func (f *Forest) Size(s Set) float64 {
	if s < firstNode {
		return float64(s)
	}
	f.sizes = extended(f.sizes, uint32(s))
	if f.sizes[s] == 0 {
		sum := 0.0
		for _, e := range f.edges(s) {
			sum += f.Size(e.child)
		}
		f.sizes[s] = sum
	}
	return f.sizes[s]
}

// LargestSoFar returns about the size of the largest node that is being built. The result of a saturation that is
// under way will be no smaller.
func (f *Forest) LargestSoFar() float64 {
	largest := 0.0
	for i := range f.builders {
		b := &f.builders[i]
		sum := 0.0
		for _, value := range b.values {
			sum += f.Size(b.children[value])
		}
		largest = max(largest, sum)
	}
	return largest
}
