package engine

import (
	"math/bits"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
)

// LeavesOf cuts an expression into its leaves: the largest parts that each read one instance, or one queue.
// Their values decide the expression's.
func LeavesOf(e *model.Expr) []*model.Expr {
	if e.Op == model.OpEmpty || !readsQueue(e) && len(InstancesIn(e)) == 1 {
		return []*model.Expr{e}
	}
	var leaves []*model.Expr
	for _, arg := range e.Args {
		leaves = append(leaves, LeavesOf(arg)...)
	}
	return leaves
}

func readsQueue(e *model.Expr) bool {
	reads := false
	e.Walk(func(part *model.Expr) { reads = reads || part.Op == model.OpEmpty })
	return reads
}

// InstancesIn lists the instances that an expression reads, each once.
func InstancesIn(e *model.Expr) []*model.Instance {
	var instances []*model.Instance
	e.Walk(func(part *model.Expr) {
		if part.Instance != nil && !slices.Contains(instances, part.Instance) {
			instances = append(instances, part.Instance)
		}
	})
	return instances
}

// LeafCode returns the rank of a leaf's value in a local state, plus one, or 0 if it cannot be evaluated.
func LeafCode(leaf *model.Expr, local model.Value) uint64 {
	v, err := interp.Evaluate(leaf, localWorld(local))
	if err != nil {
		return 0
	}
	return leaf.Type.Rank(v) + 1
}

// LeafBits returns the bits that a leaf's codes take.
func LeafBits(leaf *model.Expr) int { return bits.Len64(leaf.Type.Count()) }

// localWorld is all that a leaf needs.
type localWorld model.Value

func (w localWorld) Local(*model.Instance) model.Value { return model.Value(w) }
func (localWorld) Empty(model.End) bool                { return true }
