package mdd

// There may be as many operations as values. So an operation keeps its answers in an array only up to a value
// that is in proportion to how many it has given, and the rest in a map.
const (
	leastDense     = 64
	densePerAnswer = 16
)

// Op is what an event does at one level: it gives each value any number of successors.
type Op struct {
	Level int
	// Tag is for the caller, who gets it back from Census.
	Tag int
	// If there is an Index, only values that have Key have successors.
	Index *Index
	Key   uint32

	apply   func(value uint32) []uint32
	dense   []span // by value; zero until apply has been asked
	sparse  map[uint32]span
	asked   int
	results []uint32
}

type span struct{ start, end uint32 }

// Index says which keys the values of one level have, so that many operations need not each be tried on many values.
// Both funcs must be right for all values of the sets that a relation is applied to.
type Index struct {
	KeysOf   func(value uint32) []uint32
	ValuesOf func(key uint32) []uint32
}

// NewOp returns an operation. What apply gives for a value must never change.
func NewOp(level int, apply func(value uint32) []uint32) *Op {
	return &Op{Level: level, apply: apply, results: make([]uint32, 1)}
}

func (op *Op) successors(value uint32) []uint32 {
	var at span
	if int(value) < len(op.dense) {
		at = op.dense[value]
	}
	if at.start == 0 {
		at = op.learn(value)
	}
	return op.results[at.start:at.end]
}

func (op *Op) learn(value uint32) span {
	at, known := op.sparse[value]
	if !known {
		results := op.apply(value)
		at = span{uint32(len(op.results)), uint32(len(op.results) + len(results))}
		op.results = append(op.results, results...)
		op.asked++
	}
	switch {
	case int(value) < max(len(op.dense), leastDense+densePerAnswer*op.asked):
		op.dense = extended(op.dense, value)
		op.dense[value] = at
	case op.sparse == nil:
		op.sparse = map[uint32]span{value: at}
	case !known:
		op.sparse[value] = at
	}
	return at
}

// Inverse returns the operation that leads back to these values from their successors, and perhaps to others.
func (op *Op) Inverse(values []uint32) *Op {
	if op.Index != nil {
		values = op.Index.ValuesOf(op.Key)
	}
	sources := map[uint32][]uint32{}
	for _, value := range values {
		for _, next := range op.successors(value) {
			sources[next] = append(sources[next], value)
		}
	}
	return NewOp(op.Level, func(value uint32) []uint32 { return sources[value] })
}
