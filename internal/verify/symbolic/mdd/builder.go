package mdd

import "slices"

// builder is the node that is being made at one level.
type builder struct {
	children []Set    // by value
	values   []uint32 // those that have a child
	hops     []hop

	// For a saturation:
	pending []uint32 // the values whose child has grown since events were last fired from it
	queued  []bool   // by value: it is among pending
	source  Set      // the child that events are being fired from
	log     *[]firing
}

func (b *builder) child(value uint32) Set {
	if int(value) < len(b.children) {
		return b.children[value]
	}
	return Empty
}

// add adds paths that begin with a value, and reports whether any is new.
func (f *Forest) add(b *builder, value uint32, below Set) bool {
	if below == Empty {
		return false
	}
	b.children = extended(b.children, value)
	before := b.children[value]
	if before == Empty {
		b.values = append(b.values, value)
		b.children[value] = below
		return true
	}
	b.children[value] = f.union(before, below)
	return b.children[value] != before
}

// finish returns the node, and empties the builder.
func (f *Forest) finish(b *builder) Set {
	slices.Sort(b.values)
	from := len(f.stack)
	for _, value := range b.values {
		f.stack = append(f.stack, edge{value, b.children[value]})
		b.children[value] = Empty
	}
	b.values = b.values[:0]
	b.source = Empty
	return f.pop(from)
}
