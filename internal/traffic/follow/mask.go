package follow

import (
	"math"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Mask says which numbers of a Value count. The others are taken as 0, so an optional that does not count is absent.
type Mask []bool

// Everything is the mask that hides nothing of a type.
func Everything(t *model.Type) Mask { return slices.Repeat(Mask{true}, t.Size) }

// Select returns the mask of those scalars and optionals within t that counts accepts. Each is named by the path of
// fields that leads to it, such as "bat.action", and what lies within an optional counts only if the optional does.
func Select(t *model.Type, counts func(path string, t *model.Type) bool) Mask {
	var mask Mask
	var visit func(path string, t *model.Type)
	visit = func(path string, t *model.Type) {
		switch {
		case t.Kind == model.Record:
			for _, f := range t.Fields {
				visit(strings.TrimPrefix(path+"."+f.Name, "."), f.Type)
			}
		case t.Kind == model.Array || !counts(path, t):
			mask = append(mask, make(Mask, t.Size)...)
		default:
			mask = append(mask, true) // a scalar, or an optional's flag of presence
			if t.Kind == model.Optional {
				visit(path, t.Elem)
			}
		}
	}
	visit("", t)
	return append(Mask{}, mask...) // never nil
}

// Apply returns the part of v that counts.
func (m Mask) Apply(v model.Value) model.Value {
	kept := make(model.Value, len(v))
	for i, counts := range m {
		if counts {
			kept[i] = v[i]
		}
	}
	return kept
}

// values lists the values of t that the mask can tell apart.
func (m Mask) values(t *model.Type) []model.Value {
	all := []model.Value{{}}
	switch {
	case !slices.Contains(m, true):
		return []model.Value{make(model.Value, t.Size)}
	case t.Kind == model.Record:
		for _, f := range t.Fields {
			all = product(all, m[f.Offset:][:f.Type.Size].values(f.Type))
		}
	case t.Kind == model.Array:
		for part := range slices.Chunk(m, t.Elem.Size) {
			all = product(all, part.values(t.Elem))
		}
	case t.Kind == model.Optional:
		present := product([]model.Value{{1}}, m[1:].values(t.Elem))
		absent := make(model.Value, t.Size)
		all = slices.Concat(present, []model.Value{absent})
	default:
		all = nil
		for n := t.Lo; n <= t.Hi; n++ {
			all = append(all, model.Value{n})
		}
	}
	return all
}

// Count is how many values of t the mask can tell apart. It is the largest uint64 if an opaque value counts.
func (m Mask) Count(t *model.Type) uint64 {
	count := uint64(1)
	switch {
	case !slices.Contains(m, true):
	case t.Kind == model.Opaque:
		return math.MaxUint64
	case t.Kind == model.Record:
		for _, f := range t.Fields {
			count = model.Times(count, m[f.Offset:][:f.Type.Size].Count(f.Type))
		}
	case t.Kind == model.Optional:
		return min(m[1:].Count(t.Elem), math.MaxUint64-1) + 1
	default:
		return t.Count()
	}
	return count
}

// product joins each head with each tail.
func product(heads, tails []model.Value) (all []model.Value) {
	for _, head := range heads {
		for _, tail := range tails {
			all = append(all, slices.Concat(head, tail))
		}
	}
	return all
}

// Reads returns, for any signal, the parts that the machine's rows use when they receive it.
func Reads(m *model.Machine) func(*model.Signal) Mask {
	masks := map[*model.Type]Mask{}
	of := func(t *model.Type) Mask {
		if masks[t] == nil {
			masks[t] = make(Mask, t.Size)
		}
		return masks[t]
	}
	// part returns the piece of an input's mask that e stands for, or nil. It marks the optionals on the way there.
	var part func(e *model.Expr) Mask
	part = func(e *model.Expr) Mask {
		if e.Op == model.OpInput {
			return of(e.Type)
		}
		if e.Op != model.OpField && e.Op != model.OpUnwrap && e.Op != model.OpPresent {
			return nil
		}
		whole := part(e.Args[0])
		switch {
		case whole == nil:
			return nil
		case e.Op == model.OpField:
			return whole[e.Field.Offset:][:e.Type.Size]
		case e.Op == model.OpPresent:
			return whole[:1]
		}
		whole[0] = true
		return whole[1:]
	}
	var mark func(e *model.Expr)
	mark = func(e *model.Expr) {
		if e == nil {
			return
		}
		if used := part(e); used != nil {
			copy(used, Everything(e.Type))
			return
		}
		for _, arg := range e.Args {
			mark(arg)
		}
	}
	for _, row := range m.Rows {
		mark(row.Guard)
		model.WalkActions(row.Actions, func(action *model.Action) {
			for _, e := range append([]*model.Expr{action.Target, action.Expr}, action.Args...) {
				mark(e)
			}
		})
	}
	return func(s *model.Signal) Mask { return of(s.Type) }
}
